"""Everything that comes from ArviZ. Its two major versions differ in most names, and it is slow to import.

Diagnostics use its NumPy core, arviz-stats, which is the same for both and safe to import in a worker.
"""

import warnings
from typing import Any

import numpy as np

from reinforced_soil import Array


def _stats() -> Any:
    from arviz_stats.base import array_stats

    return array_stats


def rhat(chains: Array) -> Array:
    """Rank R-hat of (..., chain, draw). A constant chain gives NaN."""
    with np.errstate(all="ignore"):
        return _stats().rhat(chains, method="rank")


def ess(chains: Array, method: str) -> Array:
    """The "bulk", "tail" or "mean" effective sample size of (..., chain, draw)."""
    with np.errstate(all="ignore"):
        return _stats().ess(chains, method=method, **({"prob": (0.05, 0.95)} if method == "tail" else {}))


def leave_one_out(log_likelihood: Array, efficiency: float) -> tuple[Array, Array]:
    """For each unit of (chain, draw, unit): its expected log predictive density by PSIS, and Pareto's k."""
    with warnings.catch_warnings(action="ignore"):  # a daily notice, and the high k that the caller acts on
        import arviz

        groups: Any = {"posterior": {"unused": log_likelihood[..., 0]}, "log_likelihood": {"y": log_likelihood}}
        old = arviz.__version__.startswith("0.")
        result = arviz.loo(
            arviz.from_dict(**groups) if old else arviz.from_dict(groups), pointwise=True, reff=efficiency
        )
    return np.asarray(result.loo_i if old else result.elpd_i), np.asarray(result.pareto_k)
