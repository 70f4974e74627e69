"""Reads a study file, with its units and data files, into a validated Study."""
