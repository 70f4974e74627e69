"""Everything that is uncertain in a prediction, as coordinates in which it is about standard normal."""

from dataclasses import dataclass

import numpy as np

from reinforced_soil import Array

from ...common.blocks import blocks
from ...likelihood.likelihood import weight_slices
from ...likelihood.posterior import Posterior
from ...likelihood.priors import Priors
from ...study.types import Draws, Study
from ..forecast import Forecast, specimen_names

_MAX_DISTANCE = 37.0  # beyond this, a normal tail probability underflows
_ARRAYS = 8  # that a forecast holds at once
_SCALE_DRAWS = 1000


@dataclass(frozen=True)
class Margins:
    """How far each row is from failing: below zero where it fails, and NaN where the model has no answer.

    It is about the logarithm of the factor of safety, in which loads and resistances are nearly linear. The inverse
    hyperbolic sine stands for the logarithm, so that either may pass through zero.
    """

    scales: Array
    """For each row, the size under which a value counts by its differences, not by its ratios."""

    @classmethod
    def suited_to(cls, forecast: Forecast) -> "Margins":
        """Return margins whose scale at each row is the smaller non-zero standard deviation of value and limit."""
        some = slice(None, None, forecast.draws.count // _SCALE_DRAWS + 1)
        sides = [np.ma.masked_invalid(each[some]).std(axis=0).filled(0) for each in (forecast.values, forecast.limits)]
        least = np.where(np.array(sides) > 1e-9 * np.max(sides, axis=0), sides, np.inf).min(axis=0)
        return cls(np.where(np.isfinite(least), least, 1.0))

    def of(self, forecast: Forecast, rows: Array | slice = slice(None)) -> Array:
        """Return the safety margins of a forecast of these `rows`, shaped (draws, rows)."""
        scales = self.scales[rows]
        room = np.arcsinh(forecast.limits / scales)
        room -= np.arcsinh(forecast.values / scales)
        return room if forecast.prediction.fails == "above" else -room


def fails(margins: Array) -> Array:
    """Return where the margins show failure. A draw with no answer is not known to be safe, so it fails."""
    return ~(margins >= 0)


class Space:
    """The approximately standard normal space of a prediction's uncertain quantities.

    Points are (draws, coordinates). The posterior's parameters come first, centred and whitened by its draws.
    Then come the field's inputs, the weights of the model errors and the specimens, which are exactly standard normal.
    """

    def __init__(self, forecast: Forecast, study: Study) -> None:
        self.prediction, self._field, self._aliases = forecast.prediction, Priors(forecast.field), study.aliases
        self._margins, self._posterior = Margins.suited_to(forecast), Posterior.of(study)
        self.sampled, self.noise_groups = self._posterior.dimension, self._posterior.noise_groups
        self.inputs = self.sampled + len(forecast.field)
        """The coordinates up to here are all that a model's inputs depend on."""
        self.model_calls = 0

        priors = self._posterior.priors
        normal = priors.normal(forecast.draws)
        self._centre, self._root = normal.mean(axis=0), symmetric_root(normal)
        self.stored = np.linalg.solve(self._root.T, (normal - self._centre).T).T
        """The posterior's draws, in the first coordinates."""

        names = [*priors.names, *self._field.names]
        sizes = [each for each in self.prediction.parameters if not each.physical and each is not self.prediction.limit]
        self.error_sizes = [names.index(each.name) for each in sizes if each.name in names]
        """The coordinates of the model errors' and the scatters' sizes."""

        sides = self.prediction.sides
        counts = {name: count for side in sides if side.shapes for name, count in side.shapes.counts.items()}
        self._shared = [each for each in self._posterior.shared_errors if each.counts.keys() & counts.keys()]
        for shared in self._shared:
            counts |= shared.counts
            if shared.effects:  # the posterior's parameters then fix its weights
                counts = {name: count for name, count in counts.items() if name not in shared.counts}
        counts |= dict.fromkeys(specimen_names(self.prediction), 1)
        self._places = weight_slices(counts)
        self.groups = np.repeat(np.arange(self.inputs + len(counts)), [1] * self.inputs + list(counts.values()))
        """For each coordinate, the number of its parameter, set of weights or specimen."""
        self.dimension = len(self.groups)

        solved = {each.test.name for shared in self._shared if not shared.effects for each in shared.likelihoods}
        self._other_tests = Posterior([], [each for each in study.fitted if each.name not in solved])

    def log_density(self, points: Array) -> Array:
        """Return the exact joint log density at each point, up to a constant."""
        density = -0.5 * np.sum(points[:, self.sampled :] ** 2, axis=1)
        if not self.sampled or not len(points):
            return density
        with np.errstate(all="ignore"):
            return density + self._posterior.log_density(self._normal(points))

    def margins(self, points: Array, rows: Array) -> Array:
        """Return the safety margins at these points, shaped (points, rows)."""
        return self._margins_at(self._draws(points)[0], rows)

    def log_density_and_margins(self, points: Array, rows: Array) -> tuple[Array, Array]:
        """Return both `log_density` and `margins`, with one evaluation of the tests' models."""
        draws, log_likelihood = self._draws(points)
        normal = self._normal(points)
        with np.errstate(all="ignore"):
            log_likelihood += self._other_tests.log_likelihood(self._posterior.priors.at_normal(normal))
        log_prior = -0.5 * (np.sum(normal**2, axis=1) + np.sum(points[:, self.sampled :] ** 2, axis=1))
        return log_likelihood + log_prior, self._margins_at(draws, rows)

    def forecast(self, points: Array, rows: Array) -> Forecast:
        """Return the forecast of these `rows` at the points."""
        return self._forecast_at(self._draws(points)[0], rows)

    def _margins_at(self, draws: Draws, rows: Array) -> Array:
        with np.errstate(all="ignore"):
            forecasts = (self._forecast_at(draws.take(some), rows) for some in blocks(draws.count, _ARRAYS * len(rows)))
            return np.vstack([self._margins.of(each, rows) for each in forecasts])

    def _forecast_at(self, draws: Draws, rows: Array) -> Forecast:
        self.model_calls += draws.count
        return Forecast.at(self.prediction.take(rows), draws, list(self._field.parameters))

    def _normal(self, points: Array) -> Array:
        return np.clip(self._centre + points[:, : self.sampled] @ self._root, -_MAX_DISTANCE, _MAX_DISTANCE)

    @np.errstate(all="ignore")
    def _draws(self, points: Array) -> tuple[Draws, Array]:
        """Return the points' physical values, and the log-likelihood of the tests that were solved to find them."""
        parameters = self._posterior.priors.at_normal(self._normal(points))
        of_field = np.clip(points[:, self.sampled : self.inputs], -_MAX_DISTANCE, _MAX_DISTANCE)
        field = self._field.at_normal(of_field, parameters.values)
        values = {alias: parameters.values[name] for alias, name in self._aliases.items() if name in parameters.values}
        values |= {**parameters.values, **field.values}
        values |= {name: points[:, self.inputs :][:, place] for name, place in self._places.items()}
        log_likelihood = np.zeros(len(points))
        for shared in self._shared:
            if shared.effects:
                values |= shared.weights(parameters, None)
            else:
                solution = shared.solved(parameters, np.hstack([values[name] for name in shared.counts]))
                values |= solution.weights
                log_likelihood += solution.log_likelihood
        return Draws(values, len(points)), log_likelihood


def symmetric_root(draws: Array) -> Array:
    """Return a matrix that gives standard normal rows the covariance of `draws`.

    It uses the symmetric root of the correlation matrix, which keeps each coordinate closest to its original variable.
    """
    spread = np.maximum(draws.std(axis=0), 1e-12)
    standard = (draws - draws.mean(axis=0)) / spread
    variances, axes = np.linalg.eigh(standard.T @ standard / len(draws))
    return (axes * np.sqrt(np.maximum(variances, 1e-12))) @ axes.T * spread
