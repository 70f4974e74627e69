"""Reads a file, sheet or DataFrame into a typed table. Nothing here depends on a study."""
