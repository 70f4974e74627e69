"""A study's posterior as functions of arrays in physical units, for other samplers."""

import pickle
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from reinforced_soil import Array

from ..common.errors import InputError
from ..likelihood.posterior import Posterior
from ..study.types import Draws

_LEAST_PROBABILITY = 2.0**-53


class LogPosterior:
    """The density that `run` samples, as `posterior` returns it. It can be pickled.

    A point has a value for each of `names`, in kPa, m, kN and degrees. A method given one point returns a number, and
    given an array of (points, parameters) it returns an array with a value for each point.

    Attributes:
        names: The parameters, in the order of a point. A sampled scatter or model error adds `TEST.effect.N`.
        units: The unit of each.
    """

    def __init__(self, posterior: Posterior) -> None:
        self._posterior = posterior
        self.names = list(posterior.priors.names)
        self.units = [each.quantity.unit for each in posterior.priors.parameters]

    def __repr__(self) -> str:
        return f"LogPosterior(names={self.names})"

    def __reduce__(self) -> tuple[Callable[[bytes], "LogPosterior"], tuple[bytes]]:
        # A pool of processes uses plain pickle, which cannot store a model's outputs.
        import cloudpickle

        return _restore, (cloudpickle.dumps(self._posterior),)

    def sample_prior(self, n: int, seed: int = 0) -> Array:
        """Return independent draws from the prior, as (n, parameters). A model may have no answer at some.

        Args:
            n: The number of draws.
            seed: The random seed.
        """
        for name, value in (("n", n), ("seed", seed)):
            if not isinstance(value, int | np.integer) or value < 0:
                raise InputError(f"{name} must be a whole number from 0 up, not {value!r}")
        return self._from_normal(np.random.default_rng(seed).standard_normal((n, len(self.names))))

    def prior_transform(self, u: ArrayLike) -> Array:
        """Return the points that correspond to points of the unit cube, as a nested sampler needs.

        Args:
            u: One point or several, from 0 to 1. If they are uniform, the results follow the prior.
        """
        cube = self._points(u)
        if ((cube < 0) | (cube > 1)).any():
            raise InputError("a point of the unit cube must lie from 0 to 1")
        return self._from_normal(ndtri(np.clip(cube, _LEAST_PROBABILITY, 1 - _LEAST_PROBABILITY))).reshape(np.shape(u))

    def log_prior(self, x: ArrayLike) -> Array | float:
        """Return the normalised log density of the prior, which is minus infinity outside its support.

        Args:
            x: One point, or an array of (points, parameters).
        """
        return _shaped_like(x, self._log_prior(self._points(x)))

    def log_likelihood(self, x: ArrayLike) -> Array | float:
        """Return the log-likelihood of the fitted tests, with all its constants.

        It is minus infinity where a model has no answer, and outside the prior's support, where no model is run.

        Args:
            x: One point, or an array of (points, parameters).
        """
        points = self._points(x)
        return _shaped_like(x, self._log_likelihood(points, self._log_prior(points)))

    def log_prob(self, x: ArrayLike) -> Array | float:
        """Return `log_prior` plus `log_likelihood`: the log posterior, up to a constant. It is never NaN.

        Args:
            x: One point, or an array of (points, parameters).
        """
        points = self._points(x)
        prior = self._log_prior(points)
        likelihood = self._log_likelihood(points, prior)
        return _shaped_like(x, np.add(prior, likelihood, out=likelihood, where=likelihood > -np.inf))

    def _points(self, x: ArrayLike) -> Array:
        """Return the points as (points, parameters), refusing any other shape."""
        columns = getattr(x, "columns", None)
        if columns is not None and list(columns) != self.names:
            raise InputError(f"the table's columns must be {', '.join(self.names)}, in that order")
        points = np.asarray(x, dtype=float)
        if points.ndim not in (1, 2) or points.shape[-1] != len(self.names):
            raise InputError(
                f"a point needs one value for each of {', '.join(self.names)}, so the shape must be "
                f"({len(self.names)},) or (points, {len(self.names)}), not {points.shape}"
            )
        if np.isnan(points).any():
            raise InputError("a point holds NaN")
        return np.atleast_2d(points)

    def _from_normal(self, normal: Array) -> Array:
        priors = self._posterior.priors
        return priors.scaled_to_physical(priors.normal_to_scaled(normal))

    def _log_prior(self, points: Array) -> Array:
        found, finite = np.full(len(points), -np.inf), np.isfinite(points).all(axis=1)
        found[finite] = self._posterior.priors.log_density(points[finite])
        return found

    def _log_likelihood(self, points: Array, log_prior: Array) -> Array:
        # Models do not check their inputs here, and may give a number for an impossible one.
        found, inside = np.full(len(points), -np.inf), log_prior > -np.inf
        if inside.any():
            draws = Draws(dict(zip(self.names, points[inside].T, strict=True)), int(inside.sum()))
            found[inside] = self._posterior.log_likelihood(draws)
        return found


def _restore(pickled: bytes) -> LogPosterior:
    return LogPosterior(pickle.loads(pickled))


def _shaped_like(x: ArrayLike, values: Array) -> Array | float:
    return float(values[0]) if np.ndim(x) == 1 else values
