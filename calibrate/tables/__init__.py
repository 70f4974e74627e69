"""A file, sheet or DataFrame, to a typed table. Nothing here knows a study."""
