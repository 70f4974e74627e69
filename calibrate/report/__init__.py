"""Figures, the HTML report and the result files."""
