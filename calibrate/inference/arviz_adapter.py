"""Everything that comes from ArviZ. Its two major versions differ in most names, and it is slow to import.

So calculations use only its NumPy core, arviz-stats, which is the same for both and safe to import in a worker.
"""

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy.special import logsumexp

from reinforced_soil import Array

_MIN_IN_A_TAIL = 5
_ROUNDING = 1e-12


def _stats() -> Any:
    from arviz_stats.base import array_stats  # type: ignore[attr-defined]

    return array_stats


def container(groups: Mapping[str, Any]) -> Any:
    """Return xarray datasets, by group name, as an `InferenceData` on ArviZ 0.x or a `DataTree` on 1.x."""
    import arviz
    import xarray

    if arviz.__version__.startswith("0."):
        return arviz.InferenceData(**groups)
    return xarray.DataTree.from_dict(dict(groups))


def rhat(chains: Array) -> Array:
    """Return the rank-normalised split R-hat of (..., chain, draw). A constant chain gives NaN."""
    with np.errstate(all="ignore"):
        return _stats().rhat(chains, method="rank")


def ess(chains: Array, method: str) -> Array:
    """Return the "bulk", "tail" or "mean" effective sample size of (..., chain, draw)."""
    with np.errstate(all="ignore"):
        return _stats().ess(chains, method=method, **({"prob": (0.05, 0.95)} if method == "tail" else {}))


def leave_one_out(log_likelihood: Array, efficiency: float) -> tuple[Array, Array]:
    """Return each unit's expected log predictive density and Pareto k, from (chain, draw, unit).

    It uses Pareto-smoothed importance sampling (PSIS). Where that fails, the density is NaN and k is infinite, which
    calls for a refit. That happens for a unit with a value that is not finite, or with too few distinct values to fit a
    tail to.
    """
    units = log_likelihood.reshape(-1, log_likelihood.shape[-1]).T
    densities, shapes = np.array([_psis(unit, efficiency) for unit in units]).T
    return densities, shapes


def _psis(log_likelihood: Array, efficiency: float) -> tuple[float, float]:
    no_answer = np.nan, np.inf
    # The tail holds the least likely draws. It is no longer than the one that ArviZ fits.
    count = len(log_likelihood)
    tail = np.sort(log_likelihood)[: int(min(count / 5, 3 * np.sqrt(count / efficiency)))]
    distinct = 1 + np.count_nonzero(np.diff(tail) > _ROUNDING) if np.isfinite(log_likelihood).all() else 0
    if distinct < _MIN_IN_A_TAIL:
        return no_answer
    with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):  # the caller acts on a high k
        log_weights, k = _stats().psislw(log_likelihood, r_eff=efficiency)
        density = logsumexp(log_weights + log_likelihood)
    return (float(density), float(k)) if np.isfinite([density, k]).all() else no_answer
