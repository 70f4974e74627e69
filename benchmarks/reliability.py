"""The chance that the deepest layer of a gauged wall passes three limits, over 20 seeds, against brute force."""

from typing import Any

import numpy as np
from scipy.stats import norm

import calibrate
from calibrate.analysis.forecast import Forecast, forecast_draws
from calibrate.analysis.reliability import Chance, assess
from calibrate.inference.sampling.chains import Budget
from calibrate.inference.sampling.result import sample_posterior
from calibrate.likelihood.posterior import Posterior

from .common import Rows, for_seeds

_LIMITS = (11.0, 26.0, 90.0)  # kN/m, for indices near 1.3, 3.5 and 4.75
_SEEDS = 20
_BATCHES, _BATCH_ESS, _BATCH_DRAWS = 12, 40_000, 12_000_000
_WALL = {"model": "wall", "soil": "fill", "reinforcement": "grid", "spacing": "0.6 m", "unit_weight": "20 kN/m3"}
_GAUGES = {"depth": [0.9, 2.1, 3.3, 4.5, 5.7], "observed": {"strain": [0.00244, 0.00573, 0.00811, 0.00751, 0.00992]}}
_STUDY: dict[str, Any] = {
    "format": 1,
    "origin": "simulated",
    "model_error": "inferred",
    "soils": {
        "fill": {
            "G_m": {"prior": "lognormal", "median": "13 MPa", "gsd": 1.3},
            "nu_m": {"prior": "normal", "mean": 0.3, "sd": 0.03},
            "phi": {"prior": "normal", "mean": "38 deg", "sd": "2 deg"},
        }
    },
    "reinforcements": {"grid": {"stiffness": {"prior": "lognormal", "median": "600 kN/m", "gsd": 1.15}}},
    "tests": {"gauges": _WALL | _GAUGES | {"scatter": "inferred"}},
    "predictions": {f"{each}": _WALL | {"depth": 5.7, "output": "force_per_width", "limit": each} for each in _LIMITS},
}


def _brute_force(batch: int) -> tuple[list[float], int]:
    """The share of loads above each limit, and their number. Each draw of a long run is used with many specimens."""
    study, seed = calibrate.load_study(_STUDY), _SEEDS + batch
    posterior, rng = Posterior.of(study), np.random.default_rng(seed)
    sample, _ = sample_posterior(posterior, seed, Budget(ess=_BATCH_ESS))
    draws = posterior.with_weights(sample.draws, rng)
    repeats = _BATCH_DRAWS // draws.count + 1
    loads = (Forecast.of(study.predictions[0], draws, rng).values for _ in range(repeats))
    return np.mean([(each > _LIMITS).mean(axis=0) for each in loads], axis=0).tolist(), repeats * draws.count


def _ours(seed: int) -> list[tuple[Chance, int]]:
    """For each limit, from a run with the default settings: the chance, and the model calls that it took."""
    study = calibrate.load_study(_STUDY)
    sample, _ = sample_posterior(Posterior.of(study), seed, Budget())
    draws, rng, found = forecast_draws(study, sample, seed), np.random.default_rng(seed), []
    for prediction in study.predictions:
        reliability = assess(Forecast.of(prediction, draws, rng), study, rng)
        found.append((reliability.any_row, draws.count + reliability.model_calls))
    return found


def measure() -> Rows:
    shares, counts = zip(*for_seeds(_brute_force, _BATCHES), strict=True)
    references, reference_errors = np.mean(shares, axis=0), np.std(shares, axis=0, ddof=1) / np.sqrt(_BATCHES)
    by_limit = zip(*for_seeds(_ours, _SEEDS), strict=True)
    for p, p_error, runs in zip(references, reference_errors, by_limit, strict=True):
        estimates = [(chance.probability, chance.error, calls) for chance, calls in runs if chance.error is not None]
        ours, errors, calls = np.array(estimates).T
        index = norm.isf(p)
        plain_calls = (1 - p) / p / np.mean((errors / ours) ** 2)
        yield {
            "brute force": f"{index:.3f} ± {p_error / norm.pdf(index):.3f}",
            "its draws": f"{sum(counts):.2g}",
            "ours, mean": f"{norm.isf(ours).mean():.3f}",
            "worst miss": f"{np.abs(norm.isf(ours) - index).max():.3f}",
            "stated error, %": float(100 * np.mean(errors / ours)),
            "spread over seeds, %": float(100 * ours.std(ddof=1) / ours.mean()),
            "within two errors": f"{np.sum(np.abs(ours - p) < 2 * np.hypot(errors, p_error))} of {len(runs)}",
            "model calls": float(calls.mean()),
            "times fewer than plain": float(plain_calls / calls.mean()),
        }
