"""Sheets and strips embedded in soil."""
