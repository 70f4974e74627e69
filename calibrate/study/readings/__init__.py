"""From a table to a test's readings: its columns, its rows and curves, and the screening of them."""
