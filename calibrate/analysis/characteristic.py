"""Characteristic values of strength and stiffness, in the sense of EN 1997-1: for the mean, and for a local value.

The first is the posterior's 5 % point. The second is the 5 % point for one more specimen, which differs from the mean
as the tested specimens did. An angle varies through its tangent, in step with its cohesion.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtri

from reinforced_soil import Array, Input

from ..likelihood.forward import forward
from ..likelihood.model_error import log_sd
from ..study.inputs import used_inputs
from ..study.readings.curves import CURVE_POINTS
from ..study.types import Case, Draws, Observed, Parameter, Study, Test
from .streams import stream

_LEVEL = 0.05
_STEP = 0.01
_MIN_ELASTICITY = 0.3
"""A test that responds less than this to a property says too little about how the property varies."""
_MAX_DRAWS = 20_000


@dataclass(frozen=True)
class Characteristic:
    """The two cautious estimates of one parameter."""

    mean: float
    local: float
    test: str | None
    """The test whose specimens show how the property varies. With None, the two values are the same."""


@dataclass(frozen=True)
class _Response:
    """The reading of a test that responds most to one material's strength, or to its stiffness."""

    test: Test
    observed: Observed
    parameters: dict[str, Input]
    reading: int
    value: float
    elasticity: float
    """The change in the logarithm of the reading, over that in the logarithm of the property."""

    @property
    def rank(self) -> tuple[float, int, str]:
        """The most direct measurement ranks highest, and then the one with the most specimens."""
        return round(min(self.elasticity, 1), 1), len(self.test.specimens), self.test.name

    def log_sd(self, draws: Draws) -> Array:
        """Return, for each draw, the log standard deviation of the property from one specimen to the next."""
        test, observed = self.test, self.observed.take(np.array([self.reading]))
        variance = log_sd(observed.noise.size.at(np.asarray(self.value), draws) / self.value) ** 2
        # A single result carries all of its noise, as in the code's sample deviation. Along a curve it averages out.
        on_its_curve = np.sum(self.observed.series == observed.series[0])
        if on_its_curve >= CURVE_POINTS:
            variance = variance / on_its_curve
        if test.scatter is not None:
            shapes = observed.shapes.of_specimens.values() if observed.shapes else ()
            gain = 1 + sum(np.sum(each**2) for each in shapes)
            variance = variance + gain * log_sd(test.scatter_of(observed.output, draws)) ** 2
        return np.broadcast_to(np.sqrt(variance), (draws.count, 1))[:, 0] / self.elasticity


def characteristic_values(study: Study, posterior: Draws, seed: int) -> dict[str, Characteristic]:
    """Return the characteristic values of each sampled parameter that is a strength or a stiffness."""
    declared = {name: each for case in study.cases for name, each in _measured(case).items()}
    declared = {name: each for name, each in declared.items() if name in posterior.values}
    if not declared:
        return {}
    draws = posterior.subset(_MAX_DRAWS)
    medians = Draws({name: np.atleast_1d(each) for name, each in draws.medians.items()}, 1)
    responses = [each for test in study.fitted for each in _responses(test, medians)]
    # Evenly spread normal scores in a random order have less Monte Carlo error than random ones.
    scores = stream(seed, "specimen").permutation(ndtri((np.arange(draws.count) + 0.5) / draws.count))
    found = {}
    for name, quantity in declared.items():
        mean = float(np.quantile(posterior.values[name], _LEVEL))
        best = max((each for each in responses if name in each.parameters), key=lambda each: each.rank, default=None)
        if best is None:
            found[name] = Characteristic(mean, mean, None)
            continue
        of_specimens = _scaled(draws.values[name], quantity, np.exp(best.log_sd(draws) * scores))
        found[name] = Characteristic(mean, min(float(np.quantile(of_specimens, _LEVEL)), mean), best.test.name)
    return found


def _measured(case: Case) -> dict[str, Input]:
    """Return the declarations of the case's uncertain strengths and stiffnesses, by the parameter's name."""
    uncertain = {key: value for key, value in case.inputs.items() if isinstance(value, Parameter)}
    declared = {value.name: case.model.numeric(key) for key, value in uncertain.items()}
    return {name: each for name, each in declared.items() if each.measures}


def _scaled(values: Array, quantity: Input, factor: Array | float) -> Array:
    if quantity.unit == "deg":
        return np.degrees(np.arctan(factor * np.tan(np.radians(values))))
    return factor * values


def _responses(test: Test, medians: Draws) -> Iterator[_Response]:
    """Yield the response of each output to each material's strength and stiffness, where there is one."""
    if test.model_error and test.model_error.own:
        return  # a structure's gauges are not specimens
    groups: dict[tuple[object, object], dict[str, Input]] = {}
    for name, each in _measured(test).items():
        groups.setdefault((each.material, each.measures), {})[name] = each
    for observed in test.observed:
        base, output = _readings(test, observed, medians), observed.output
        informed = used_inputs(test.model, [output.name], test.inputs) - set(output.error.does_not_inform)
        for group in groups.values():
            used = {name: each for name, each in group.items() if each.name in informed}
            elasticity = _elasticity(test, observed, medians, used, base)
            reading = int(elasticity.argmax())
            if elasticity[reading] >= _MIN_ELASTICITY:
                yield _Response(test, observed, used, reading, abs(base[reading]), float(elasticity[reading]))


def _readings(test: Test, observed: Observed, draws: Draws) -> Array:
    return forward(test, [observed.output.name], draws).values[observed.output.name][0, observed.rows]


def _elasticity(test: Test, observed: Observed, medians: Draws, properties: dict[str, Input], base: Array) -> Array:
    """Return the size of each reading's elasticity to the `properties` together. It is 0 where it is undefined."""
    changed = {name: _scaled(medians.values[name], each, 1 + _STEP) for name, each in properties.items()}
    with np.errstate(all="ignore"):
        ratio = _readings(test, observed, replace(medians, values={**medians.values, **changed})) / base
        return np.nan_to_num(np.abs(np.log(ratio)) / np.log1p(_STEP), posinf=0)
