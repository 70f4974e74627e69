"""The point fit and its profiles, the sampler, and its convergence."""
