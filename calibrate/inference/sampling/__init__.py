"""Sampling by emcee: the ensembles, their warm-up, and the exploration of the tails."""
