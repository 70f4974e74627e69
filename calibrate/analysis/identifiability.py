"""Whether each parameter is constrained by the data, or only by its prior."""

from dataclasses import dataclass, replace
from itertools import combinations
from typing import Literal

import numpy as np

from reinforced_soil import Array

from ..common.intervals import Z_90
from ..inference.fitting.point_fit import PointFit
from ..inference.fitting.profile import profile_intervals
from ..likelihood.priors import Priors
from ..study.inputs import used_parameters
from ..study.pooling import hyperparameters
from ..study.types import Draws, Parameter, Study, Test

Verdict = Literal["yes", "weakly", "no"]
ProfileInterval = tuple[float | None, float | None]
"""An end is None where the data set no limit."""

_IDENTIFIED, _WEAK, _WEAK_IF_OPEN = 0.5, 0.85, 0.25
_PRIOR_DRAWS = 4000


@dataclass(frozen=True)
class Identifiability:
    """The evidence on whether the data identify one parameter."""

    width_ratio: float
    """The posterior's 90 % interval over the prior's."""
    profile: ProfileInterval | None = None
    """The profile-likelihood interval. Only a model's input has one."""
    unused: bool = False
    """No fitted test depends on it."""
    on_ridge: bool = False
    misfitting_tests: tuple[str, ...] = ()
    """The tests that depend on it, and that their model does not describe."""

    @property
    def open_sides(self) -> int:
        """The number of ends of the profile interval at which the data set no limit."""
        return self.profile.count(None) if self.profile else 0

    @property
    def verdict(self) -> Verdict:
        """Whether the data identify the parameter: "yes", "weakly" or "no"."""
        if self.open_sides:
            return "weakly" if self.width_ratio <= _WEAK_IF_OPEN else "no"
        if self.on_ridge:
            return "weakly" if self.width_ratio <= _IDENTIFIED else "no"
        if self.width_ratio <= _IDENTIFIED:
            return "weakly" if self.misfitting_tests else "yes"
        return "weakly" if self.width_ratio <= _WEAK else "no"


@dataclass(frozen=True)
class Combination:
    """A ratio or product that the data fix when they do not fix its parts."""

    name: str
    parts: tuple[str, str]
    unit: str
    q05: float
    q50: float
    q95: float


def identify(study: Study, fit: PointFit, draws: Draws, misfitting: list[Test]) -> dict[str, Identifiability]:
    """Return the identifiability of each parameter, by name."""
    priors = fit.objective.posterior.priors
    alone = Priors([replace(each, pooling=None) for each in priors.parameters])
    low, high = alone.normal_to_scaled(np.outer([-Z_90, Z_90], np.ones(len(priors.names))))
    ratios = (_width(priors.scaled(draws)) / (high - low)).tolist()
    used = {parameter for test in study.fitted for parameter in used_parameters(test, test.output_names)}
    in_doubt = {test.name: _informed_by(test) for test in misfitting}
    profiled = [priors.names.index(each.name) for each in study.parameters if each.physical and each in used]
    profiles = dict(zip(profiled, profile_intervals(fit, profiled), strict=True))
    # The tests inform a population, and through it the members that have no test, though no model reads either.
    populations = hyperparameters(used)
    pooled = {each for each in study.parameters if populations.intersection(each.with_its_population)} - used
    found = {}
    for parameter in study.parameters:
        index = priors.names.index(parameter.name)
        if not parameter.physical or parameter in pooled:
            found[parameter.name] = Identifiability(ratios[index])
        elif parameter not in used:
            found[parameter.name] = Identifiability(ratios[index], (None, None), unused=True)
        else:
            found[parameter.name] = Identifiability(
                ratios[index],
                profiles[index],
                on_ridge=bool(fit.on_ridge[index]),
                misfitting_tests=tuple(name for name, own in in_doubt.items() if parameter in own),
            )
    return found


def _informed_by(test: Test) -> set[Parameter]:
    """Return the parameters that its outputs depend on, less those that they are declared not to inform."""
    found = set()
    for observed in test.observed:
        spared = [test.inputs.get(name) for name in observed.output.error.does_not_inform if test.model_error]
        spared_names = {each.name for each in spared if isinstance(each, Parameter)}
        found |= {each for each in used_parameters(test, [observed.output.name]) if each.name not in spared_names}
    return found


def fixed_combinations(study: Study, found: dict[str, Identifiability], draws: Draws) -> list[Combination]:
    """Return pairs whose ratio or product is under half as uncertain as either part, and as it was before the data."""
    used = [each for each in study.parameters if each.physical and not found[each.name].unused]
    loose = [each for each in used if found[each.name].open_sides or found[each.name].width_ratio > _IDENTIFIED]
    loose += [each for each in used if found[each.name].on_ridge and each not in loose]
    positive = [each for each in loose if each.prior.low >= 0]
    prior_draws = Priors(positive).draw(_PRIOR_DRAWS, np.random.default_rng(0))
    fixed = []
    for pair in combinations(positive, 2):
        smaller, larger = sorted(pair, key=lambda each: each.prior.middle)
        part_widths = [_width(np.log(draws.values[each.name])) for each in pair]
        for power in (-1, 1):
            after = _log_product(draws, larger, smaller, power)
            before = _log_product(prior_draws, larger, smaller, power)
            if _width(after) < 0.5 * min(_width(before), *part_widths):
                fixed.append(_combination(larger, smaller, power, after))
    return fixed


def _width(values: Array) -> Array:
    low, high = np.quantile(values, [0.05, 0.95], axis=0)
    return high - low


def _log_product(draws: Draws, first: Parameter, second: Parameter, power: int) -> Array:
    return np.log(draws.values[first.name]) + power * np.log(draws.values[second.name])


def _combination(first: Parameter, second: Parameter, power: int, logarithms: Array) -> Combination:
    operator = "×" if power > 0 else "/"
    unit = f"{first.quantity.unit} {operator} {second.quantity.unit}"
    if power < 0 and first.quantity.unit == second.quantity.unit:
        unit = "-"
    quantiles = np.exp(np.quantile(logarithms, [0.05, 0.5, 0.95])).tolist()
    return Combination(f"{first.name} {operator} {second.name}", (second.name, first.name), unit, *quantiles)
