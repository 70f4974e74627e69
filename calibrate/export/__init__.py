"""A result for use elsewhere: figures, tables and methods for a paper, and parameters for a finite-element program."""
