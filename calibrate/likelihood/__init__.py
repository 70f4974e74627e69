"""Turns a Study's priors and error models into one vectorised log-posterior."""
