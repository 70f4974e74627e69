"""Whole structures: walls and foundations."""
