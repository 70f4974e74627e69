"""The smallest bulk ESS per second, fits and warm-up included, and the worst quantile's error in posterior sds.

Every sampler gets the same log-posterior, in coordinates where the priors are standard normal. The two plain emcee runs
start, free of charge, from draws around the best fit, and discard their first fifth.
"""

import json
from typing import Any

import emcee
import lmfit
import numpy as np
from scipy import special, stats

import calibrate
from calibrate.inference import arviz_adapter
from calibrate.inference.modes import find_modes
from calibrate.inference.result import sample_posterior
from calibrate.inference.sampling import Budget
from calibrate.likelihood.posterior import Posterior

from .common import REFERENCE, Rows, timed

_LEVELS = {"q05": 0.05, "q50": 0.5, "q95": 0.95}
Result = tuple[float, Any, Any]
"""The ESS, draws in normal coordinates, and their weights."""


def measure() -> Rows:
    arviz_adapter.rhat(np.random.default_rng(0).random((2, 8)))  # no sampler pays for the import
    for name, study, steps in (("reference.toml", REFERENCE, 1500), ("apsr-simulated", "apsr-simulated", 800)):
        posterior = Posterior.of(calibrate.load_study(study))
        mode = find_modes(posterior, np.random.default_rng(0))[0]
        laplace = stats.multivariate_t(mode.point, np.linalg.inv(mode.information), df=10, seed=0)
        expected = _published(posterior) if study == REFERENCE else _by_importance(posterior, laplace)
        contenders = {
            "this toolkit": (_toolkit,),
            "lmfit's emcee, 32 walkers": (_lmfit, laplace.rvs(32), steps),
            "emcee vectorised, 32 walkers": (_emcee, laplace.rvs(32), 2 * steps),
            "emcee vectorised, 124 walkers": (_emcee, laplace.rvs(124), 2 * steps),
            "nautilus": (_nautilus,),
        }
        ours = None
        for sampler, (function, *arguments) in contenders.items():
            seconds, (ess, normal, weights) = timed(function, posterior, *arguments)
            ours = ours or ess / seconds
            error = np.abs(_quantiles(posterior, normal, weights) - expected[0]) / expected[1]
            row = {"study": name, "sampler": sampler, "seconds": seconds, "ESS": ess, "ESS/s": ess / seconds}
            yield row | {"toolkit is faster by": ours * seconds / ess, "error": float(error.max())}


def _toolkit(posterior: Posterior) -> Result:
    sample, _ = sample_posterior(posterior, 0, Budget())
    normal = posterior.priors.scaled_to_normal(posterior.priors.scaled(sample.draws))
    return min(each.ess_bulk for each in sample.diagnostics.values()), normal, None


def _lmfit(posterior: Posterior, start: Any, steps: int) -> Result:
    parameters = lmfit.create_params(**{f"p{index}": value for index, value in enumerate(start[0])})

    def log_density(at: lmfit.Parameters) -> float:
        return float(posterior.log_density(np.array([[each.value for each in at.values()]]))[0])

    options = {
        "steps": steps,
        "nwalkers": len(start),
        "pos": start,
        "seed": 0,
        "progress": False,
        "nan_policy": "propagate",
    }
    return _from_chain(lmfit.minimize(log_density, parameters, method="emcee", **options).chain)


def _emcee(posterior: Posterior, start: Any, steps: int) -> Result:
    sampler = emcee.EnsembleSampler(*start.shape, posterior.log_density, vectorize=True)
    sampler.run_mcmc(emcee.State(start, random_state=np.random.RandomState(0).get_state()), steps)
    return _from_chain(sampler.get_chain())


def _from_chain(chain: Any) -> Result:
    kept = chain[len(chain) // 5 :]
    return float(arviz_adapter.ess(kept.T, "bulk").min()), kept.reshape(-1, kept.shape[-1]), None


def _nautilus(posterior: Posterior) -> Result:
    """Its own effective sample size, that of its importance weights."""
    import nautilus

    def log_likelihood(normal: Any) -> Any:
        return posterior.log_likelihood(posterior.priors.at_normal(normal))

    sampler = nautilus.Sampler(special.ndtri, log_likelihood, posterior.dimension, n_live=1000, vectorized=True, seed=0)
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


def _by_importance(posterior: Posterior, proposal: Any) -> tuple[Any, Any]:
    normal = proposal.rvs(100_000)
    log_weights = np.concatenate([posterior.log_density(each) for each in np.split(normal, 100)]) - proposal.logpdf(
        normal
    )
    quantiles = _quantiles(posterior, normal, special.softmax(log_weights))
    return quantiles, (quantiles[2] - quantiles[0]) / 3.29
