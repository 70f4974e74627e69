"""What every stage uses: errors, units, number formats, names, limits, progress and the catalogue of warnings."""
