"""Priors and error models, from a Study to one vectorised log-posterior."""
