"""Hierarchical priors: those whose own arguments are parameters, so that several materials inform each other."""

from collections.abc import Iterable

import numpy as np
from scipy.special import ndtri

from reinforced_soil import Input
from reinforced_soil.core.fields import FINITE, Interval, Quantity

from ..common.intervals import sd_of_band
from .priors import LogNormal, Normal, Prior
from .types import Parameter, Pooling

_DRAWS = 4000


def argument_quantity(kind: type[Prior], key: str, of: Quantity) -> Input:
    """Return the description of one argument of a prior, for a parameter that stands for it."""
    is_centre = key == kind.keys[0]
    valid = of.valid if is_centre and isinstance(of, Input) else FINITE
    if key in kind.floors:
        valid = Interval(max(valid.low, kind.floors[key]), valid.high)
    is_plain = key in kind.unitless
    return Input(
        "-" if is_plain else of.unit, f"{key} of the population of the {of.meaning}", valid=valid,
        percent=of.percent and not is_plain, usual=of.usual if is_centre else (0, np.inf),
    )  # fmt: skip


def marginal_prior(pooling: Pooling) -> Prior:
    """Return a simple prior with about the median and the 90 % interval that the pooled one has before any test.

    It serves where the parameter is looked at alone: to start a search, to draw it, and to judge what the data add.
    """
    rng = np.random.default_rng(0)
    values = {each.name: each.prior.quantile(_shares(rng)) for each in pooling.parameters}
    low, median, high = np.quantile(pooling.given(values).from_normal(ndtri(_shares(rng))), [0.05, 0.5, 0.95])
    ends = {"low": pooling.typical.low, "high": pooling.typical.high}
    if pooling.typical.logarithmic:
        return LogNormal(float(median), float(np.exp(sd_of_band(np.log(low), np.log(high)))), **ends)
    return Normal(float(median), sd_of_band(float(low), float(high)), **ends)


def _shares(rng: np.random.Generator) -> np.ndarray:
    return rng.permutation((np.arange(_DRAWS) + 0.5) / _DRAWS)


def hyperparameters(parameters: Iterable[Parameter]) -> set[Parameter]:
    """Return the parameters that are arguments of these ones' priors, directly or through another."""
    return {each for parameter in parameters for each in parameter.with_its_population[:-1]}
