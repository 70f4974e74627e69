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
_ARRAYS_AT_ONCE = 8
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
        self.sampled = self._posterior.dimension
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

    def log_density(self, points: Array) -> Array:
        """Return the exact joint log density at each point, up to a constant."""
        density = -0.5 * np.sum(points[:, self.sampled :] ** 2, axis=1)
        if not self.sampled or not len(points):
            return density
        with np.errstate(all="ignore"):
            return density + self._posterior.log_density(self._normal(points))

    def margins(self, points: Array, rows: Array) -> Array:
        """Return the safety margins at these points, shaped (points, rows)."""
        parts = []
        for some in blocks(len(points), _ARRAYS_AT_ONCE * len(rows)):
            with np.errstate(all="ignore"):
                parts.append(self._margins.of(self.forecast(points[some], rows), rows))
        return np.vstack(parts)

    def forecast(self, points: Array, rows: Array) -> Forecast:
        """Return the forecast of these `rows` at the points, and count the model evaluations."""
        self.model_calls += len(points)
        return Forecast.at(self.prediction.take(rows), self._draws(points), list(self._field.parameters))

    def _normal(self, points: Array) -> Array:
        return np.clip(self._centre + points[:, : self.sampled] @ self._root, -_MAX_DISTANCE, _MAX_DISTANCE)

    def _draws(self, points: Array) -> Draws:
        parameters = self._posterior.priors.at_normal(self._normal(points))
        of_field = np.clip(points[:, self.sampled : self.inputs], -_MAX_DISTANCE, _MAX_DISTANCE)
        field = self._field.at_normal(of_field, parameters.values)
        values = {alias: parameters.values[name] for alias, name in self._aliases.items() if name in parameters.values}
        values |= {**parameters.values, **field.values}
        values |= {name: points[:, self.inputs :][:, place] for name, place in self._places.items()}
        for shared in self._shared:
            if shared.effects:
                values |= shared.weights(parameters, None)
            else:
                values |= shared.weights_at(parameters, np.hstack([values[name] for name in shared.counts]))
        return Draws(values, len(points))


def symmetric_root(draws: Array) -> Array:
    """Return a matrix that gives standard normal rows the covariance of `draws`.

    It uses the symmetric root of the correlation matrix, which keeps each coordinate closest to its original variable.
    """
    spread = np.maximum(draws.std(axis=0), 1e-12)
    standard = (draws - draws.mean(axis=0)) / spread
    variances, axes = np.linalg.eigh(standard.T @ standard / len(draws))
    return (axes * np.sqrt(np.maximum(variances, 1e-12))) @ axes.T * spread
