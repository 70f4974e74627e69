"""Long measurements of speed and of statistical calibration. `python -m benchmarks [NAME ...]` runs them."""
