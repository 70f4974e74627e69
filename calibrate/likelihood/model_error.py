"""Applies a model error's basis functions, size and weights to the model's values.

A relative error is added in the inverse hyperbolic sine of the value over a floor. Well above the floor that makes it
a factor, and near zero a sum.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr

from reinforced_soil import Array

from ..study.types import Case, Draws, ErrorBasis, ModelError


@dataclass(frozen=True)
class ScaledBasis:
    """An error basis scaled to the model's values. Arrays broadcast to (draws, rows)."""

    shapes: ErrorBasis
    centre: Array
    """The model's value, times any stated bias."""
    smooth: Array
    sloping: Array
    """What one unit of a smooth basis function, and of a sloping one, adds to the value if the error is small."""
    scatter: Array | float = 0.0
    """The coefficient of variation between specimens, which scales the basis functions in which they differ."""

    @classmethod
    def of(cls, case: Case, shapes: ErrorBasis, values: Array, least: Array, draws: Draws) -> "ScaledBasis":
        """Return the basis scaled to `values`. Below the magnitude `least`, a relative error shrinks no further."""
        error = case.model_error
        assert error
        bias = 1.0 if error.bias is None else error.bias
        taper = 1.0 if shapes.taper is None else shapes.taper
        if shapes.rough and error.rough_cov:
            error = replace(error, cov=error.rough_cov)
        if shapes.floor is None:
            magnitude = np.maximum(np.abs(values), least) * bias
            return cls(shapes, values * bias, taper * error.at(magnitude, draws), magnitude)
        size = log_size(error, draws)
        centre = values if error.bias is None else values * bias * np.exp(-(size**2) / 2)
        magnitude = _magnitude(centre, least)
        scatter = draws.of(case.scatter) if shapes.of_specimens else 0.0
        return cls(shapes, centre, taper * size * magnitude, magnitude, scatter)

    def amplitudes(self) -> Iterable[tuple[str, Array, Array]]:
        """Yield the name, matrix and amplitude of each set of basis functions."""
        yield from ((name, matrix, self.smooth) for name, matrix in self.shapes.smooth.items())
        yield from ((name, matrix, self.sloping) for name, matrix in self.shapes.sloping.items())
        yield from ((name, matrix, self.scatter * self.sloping) for name, matrix in self.shapes.of_specimens.items())

    def known_part(self, draws: Draws) -> Array:
        """Return the error's mean, plus the contribution of the weights that are in the draws."""
        total = np.zeros(self.centre.shape)
        if self.shapes.mean is not None:
            total = total + self.sloping * self.shapes.mean
        for name, matrix, amplitude in self.amplitudes():
            if name in draws.values:
                total = total + amplitude * (draws.values[name] @ matrix.T)
        return total

    @property
    def sd(self) -> Array:
        """The prior standard deviation of the error."""
        return np.sqrt(sum(amplitude**2 * np.sum(matrix**2, axis=1) for _, matrix, amplitude in self.amplitudes()))


def log_size(error: ModelError, draws: Draws) -> Array:
    """Return the log standard deviation of the model error, including a structure's own error."""
    of_cov = 0.0 if error.cov is None else log_sd(draws.of(error.cov))
    return np.hypot(of_cov, 0.0 if error.own is None else draws.of(error.own))


def log_sd(cov: Array) -> Array:
    """Return the log standard deviation of a lognormal variable with this coefficient of variation."""
    return np.sqrt(np.log1p(cov**2))


def with_error(centre: Array, error: Array, floor: Array) -> Array:
    """Return `centre` with an `error` applied. A small error is added; a large one is a factor above the floor."""
    with np.errstate(all="ignore"):
        steps = error / np.hypot(centre, floor)
        as_factor = np.where(centre == 0, 0, centre * np.exp(np.sign(centre) * steps))
        return np.where(floor > 0, floor * np.sinh(np.arcsinh(centre / floor) + steps), as_factor)


def error_of(centre: Array, value: Array, floor: Array) -> tuple[Array, Array]:
    """Return the inverse of `with_error` for a floor above zero, and the logarithm of d(value)/d(error)."""
    of_centre, of_value = _magnitude(centre, floor), _magnitude(value, floor)
    error = of_centre * (_asinh_over(value, of_value, floor) - _asinh_over(centre, of_centre, floor))
    return error, np.log(of_value / of_centre)


def _asinh_over(value: Array, magnitude: Array, floor: Array) -> Array:
    """Return asinh(value / floor). np.arcsinh is three times slower."""
    return np.copysign(np.log((np.abs(value) + magnitude) / floor), value)


def _magnitude(value: Array, floor: Array) -> Array:
    """Return hypot(value, floor). np.hypot is five times slower."""
    return np.sqrt(value * value + floor * floor)


def with_heavy_tails(draws: Draws, shapes: ErrorBasis) -> Draws:
    """Return `draws` with the heavy-tailed weights transformed from normal to Student's t with 4 degrees of freedom."""
    values = dict(draws.values)
    for name in shapes.heavy_tailed:
        # That distribution's quantile has a closed form.
        root = np.sqrt(np.maximum(4 * ndtr(values[name]) * ndtr(-values[name]), 1e-300))
        ratio = np.cos(np.arccos(np.minimum(root, 1)) / 3) / root
        values[name] = 2 * np.sign(values[name]) * np.sqrt(np.maximum(ratio - 1, 0))
    return Draws(values, draws.count)


def with_prior_weights(draws: Draws, shapes: Iterable[ErrorBasis | None], rng: np.random.Generator) -> Draws:
    """Return `draws` with standard normal weights for any basis functions that have none."""
    values = dict(draws.values)
    for each in filter(None, shapes):
        for name, count in each.counts.items():
            if name not in values:
                values[name] = rng.standard_normal((draws.count, count))
    return Draws(values, draws.count)
