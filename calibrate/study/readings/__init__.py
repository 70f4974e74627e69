"""Turns a table into a test's readings: selects its columns, rows and curves, and screens them."""
