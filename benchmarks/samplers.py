"""The smallest bulk ESS per second, fits and warm-up included, and the worst quantile's error in posterior sds.

On the reference study. The others get its log-posterior as a user would write it, in plain NumPy. The plain emcee runs
start, free of charge, from draws around the best fit, and discard their first fifth.
"""

import json
from collections.abc import Callable
from functools import partial
from typing import Any

import emcee
import lmfit
import numpy as np
from scipy import special, stats

import calibrate
from calibrate.inference import arviz_adapter
from calibrate.inference.fitting.modes import find_modes
from calibrate.inference.sampling.chains import Budget
from calibrate.inference.sampling.result import sample_posterior
from calibrate.likelihood.posterior import Posterior
from calibrate.parallel import numerical_work

from . import by_hand
from .common import REFERENCE, Rows, timed

_LEVELS = {"q05": 0.05, "q50": 0.5, "q95": 0.95}
Result = tuple[float, Any, Any]
"""The ESS, draws in normal coordinates, and their weights."""


def measure() -> Rows:
    arviz_adapter.rhat(np.random.default_rng(0).random((2, 8)))  # no sampler pays for the import
    posterior = Posterior.of(calibrate.load_study(REFERENCE))
    mode = find_modes(posterior, np.random.default_rng(0))[0]
    laplace = stats.multivariate_normal(mode.point, np.linalg.inv(mode.information), seed=0)
    expected, sds = _published(posterior)
    toolkit = partial(_toolkit, posterior)
    others = {
        "lmfit's emcee, 32 walkers": partial(_lmfit, laplace.rvs(32), 3000),
        "emcee, one walker at a call, 32 walkers": partial(_emcee, laplace.rvs(32), 3000, False),
        "emcee vectorised, 32 walkers": partial(_emcee, laplace.rvs(32), 10_000, True),
        "emcee vectorised, 124 walkers": partial(_emcee, laplace.rvs(124), 5000, True),
        "nautilus": partial(_nautilus, posterior.dimension),
    }
    for sampler, function in {"this toolkit": toolkit, **others}.items():
        rounds = [_beside(function, toolkit) for _ in range(1 if sampler == "nautilus" else 3)]
        ratio, seconds, (ess, normal, weights) = sorted(rounds, key=lambda each: each[0])[len(rounds) // 2]
        error = np.abs(_quantiles(posterior, normal, weights) - expected) / sds
        row = {"sampler": sampler, "seconds": seconds, "ESS": ess, "ESS/s": ess / seconds}
        yield row | {"toolkit is faster by": ratio, "error": float(error.max())}


def _beside(function: Callable[[], Result], toolkit: Callable[[], Result]) -> tuple[float, float, Result]:
    """How much faster the toolkit is, with the other's seconds and result.

    A shared machine's speed drifts, so the toolkit is timed just before and just after.
    """
    ours = [timed(toolkit) for _ in range(3)]
    seconds, result = timed(function)
    ours += [timed(toolkit) for _ in range(3)]
    our_rate = sum(ess for _, (ess, _, _) in ours) / sum(own_seconds for own_seconds, _ in ours)
    return our_rate * seconds / result[0], seconds, result


@numerical_work()
def _toolkit(posterior: Posterior) -> Result:
    sample, _ = sample_posterior(posterior, 0, Budget())
    normal = posterior.priors.normal(sample.draws)
    return min(each.ess_bulk for each in sample.diagnostics.values()), normal, None


def _lmfit(start: Any, steps: int) -> Result:
    parameters = lmfit.create_params(**{f"p{index}": value for index, value in enumerate(start[0])})

    def log_density(at: lmfit.Parameters) -> float:
        return float(by_hand.log_posterior(np.array([each.value for each in at.values()])))

    options = {
        "steps": steps,
        "nwalkers": len(start),
        "pos": start,
        "seed": 0,
        "progress": False,
        "nan_policy": "propagate",
    }
    return _from_chain(lmfit.minimize(log_density, parameters, method="emcee", **options).chain)


def _emcee(start: Any, steps: int, vectorised: bool) -> Result:
    sampler = emcee.EnsembleSampler(*start.shape, by_hand.log_posterior, vectorize=vectorised)
    sampler.run_mcmc(emcee.State(start, random_state=np.random.RandomState(0).get_state()), steps)
    return _from_chain(sampler.get_chain())


def _from_chain(chain: Any) -> Result:
    kept = chain[len(chain) // 5 :]
    return float(arviz_adapter.ess(kept.T, "bulk").min()), kept.reshape(-1, kept.shape[-1]), None


def _nautilus(dimension: int) -> Result:
    """Its own effective sample size, that of its importance weights."""
    import nautilus

    sampler = nautilus.Sampler(special.ndtri, by_hand.log_likelihood, dimension, n_live=1000, vectorized=True, seed=0)
    sampler.run(discard_exploration=True)
    normal, log_weights, _ = sampler.posterior()
    return float(sampler.n_eff), normal, np.exp(log_weights)


def _quantiles(posterior: Posterior, normal: Any, weights: Any) -> Any:
    physical = posterior.priors.scaled_to_physical(posterior.priors.normal_to_scaled(normal))
    return np.quantile(physical, list(_LEVELS.values()), axis=0, weights=weights, method="inverted_cdf")


def _published(posterior: Posterior) -> tuple[Any, Any]:
    stored = json.loads(REFERENCE.with_name("reference-posterior.json").read_text())
    table = np.array([[stored[name][key] for name in posterior.priors.names] for key in (*_LEVELS, "sd")])
    return table[:3], table[3]
