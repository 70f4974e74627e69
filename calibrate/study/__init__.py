"""Study file, units and data files, to a validated Study."""
