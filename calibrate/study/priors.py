"""The families of priors. Each is one class, which has its keys, its transform and its description.

A family maps a *scaled* variable to the physical value. Before any truncation, that variable is a standard normal, or
for a `flat` family uniform with a mean of 0 and a variance of 1. To add a family, subclass `Prior` in this file.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields
from typing import Any, ClassVar, Self

import numpy as np
from scipy.special import ndtr, ndtri

from reinforced_soil import Array
from reinforced_soil.core.errors import unknown

from ..common.display import Scale
from ..common.errors import InputError

ROOT_12 = math.sqrt(12)
FAMILIES: dict[str, type["Prior"]] = {}
"""The prior families, by their names in a study file."""
_MAX_GSD = 1000


@dataclass(frozen=True, kw_only=True)
class Prior(ABC):
    """A distribution that is truncated to [low, high]."""

    name: ClassVar[str]
    keys: ClassVar[tuple[str, ...]]
    """The keys that a study must give. It may add `low` and `high` to any family."""
    unitless: ClassVar[tuple[str, ...]] = ()
    """The keys that are plain numbers. The others are in the parameter's unit."""
    flat: ClassVar[bool] = False
    logarithmic: ClassVar[bool] = False
    """Whether it has only positive values, and is drawn on a logarithmic axis."""

    low: float = -math.inf
    high: float = math.inf

    def __init_subclass__(cls) -> None:
        if "name" in vars(cls):
            FAMILIES[cls.name] = cls

    @classmethod
    @abstractmethod
    def from_keys(cls, given: Mapping[str, float], low: float, high: float) -> Self:
        """Return the prior with these keys, truncated to `low` and `high`. Raise an `InputError` for a bad key."""

    @abstractmethod
    def from_scaled(self, scaled: Array) -> Array:
        """Return the physical values of a scaled variable."""

    @abstractmethod
    def to_scaled(self, physical: Array) -> Array:
        """Return the inverse of `from_scaled`."""

    @abstractmethod
    def _description(self, scale: Scale) -> str:
        """Return the family and its keys in words, with amounts written by the `scale`."""

    @property
    def middle(self) -> float:
        """The median before truncation, as a representative value."""
        return float(self.from_scaled(np.zeros(())))

    @property
    def scaled_range(self) -> tuple[float, float]:
        """The scaled values of `low` and `high`."""
        with np.errstate(divide="ignore"):
            low, high = self.to_scaled(np.array([max(self.low, 0) if self.logarithmic else self.low, self.high]))
        return float(low), float(high)

    def quantile(self, share: Array) -> Array:
        """Return the quantile of the truncated prior at the probability `share`."""
        if self.flat:
            return self.from_scaled((share - 0.5) * ROOT_12)
        below, above = ndtr(self.scaled_range)
        return self.from_scaled(ndtri(below + share * (above - below)))

    def describe(self, scale: Scale) -> str:
        """Return the prior in words, with any truncation."""
        text = self._description(scale)
        low, high = (end if np.isfinite(end) and end != 0 else None for end in (self.low, self.high))
        if self.flat or (low is None and high is None):
            return text
        return f"{text}, kept {'' if low is None or high is None else 'within '}{scale.span(low, high)}"

    def record(self) -> dict[str, Any]:
        """Return its family, as `kind`, and its numbers."""
        return {"kind": self.name, **{key: float(each) for key, each in asdict(self).items()}}


@dataclass(frozen=True)
class Normal(Prior):
    """A normal distribution whose mean is `centre` and whose standard deviation is `spread`."""

    name = "normal"
    keys = ("mean", "sd")

    centre: float
    spread: float

    @classmethod
    def from_keys(cls, given: Mapping[str, float], low: float, high: float) -> Self:
        _require_above(given, "sd", 0)
        return cls(_within(given["mean"], low, high), given["sd"], low=low, high=high)

    def from_scaled(self, scaled: Array) -> Array:
        return self.centre + self.spread * scaled

    def to_scaled(self, physical: Array) -> Array:
        return (physical - self.centre) / self.spread

    def _description(self, scale: Scale) -> str:
        return f"normal, mean {scale(self.centre)}, sd {scale(self.spread)}"


@dataclass(frozen=True)
class LogNormal(Prior):
    """A lognormal distribution whose median is `centre` and whose geometric standard deviation is `spread`."""

    name = "lognormal"
    keys = ("median", "gsd")
    unitless = ("gsd",)
    logarithmic = True

    centre: float
    spread: float

    @classmethod
    def from_keys(cls, given: Mapping[str, float], low: float, high: float) -> Self:
        _require_above(given, "median", 0)
        _require_above(given, "gsd", 1, hint=" (it is a factor, such as 1.5)")
        if given["gsd"] > _MAX_GSD:
            raise InputError(f"gsd is a factor, such as 1.5, and must be at most {_MAX_GSD}")
        return cls(_within(given["median"], low, high), given["gsd"], low=low, high=high)

    @property
    def middle(self) -> float:
        return self.centre

    def from_scaled(self, scaled: Array) -> Array:
        return _exp(math.log(self.centre) + math.log(self.spread) * scaled)

    def to_scaled(self, physical: Array) -> Array:
        return (np.log(physical) - math.log(self.centre)) / math.log(self.spread)

    def _description(self, scale: Scale) -> str:
        return f"lognormal, median {scale(self.centre)}, gsd {self.spread:g}"


@dataclass(frozen=True)
class Uniform(Prior):
    """A uniform distribution."""

    name = "uniform"
    keys = ("low", "high")
    flat = True

    @classmethod
    def from_keys(cls, given: Mapping[str, float], low: float, high: float) -> Self:
        return cls(low=low, high=high)

    def from_scaled(self, scaled: Array) -> Array:
        return (self.low + self.high) / 2 + (self.high - self.low) / ROOT_12 * scaled

    def to_scaled(self, physical: Array) -> Array:
        return (physical - (self.low + self.high) / 2) / ((self.high - self.low) / ROOT_12)

    def _description(self, scale: Scale) -> str:
        return f"uniform, {scale.span(self.low, self.high)}"


@dataclass(frozen=True)
class LogUniform(Prior):
    """A distribution that is uniform in the logarithm."""

    name = "loguniform"
    keys = ("low", "high")
    flat = True
    logarithmic = True

    @classmethod
    def from_keys(cls, given: Mapping[str, float], low: float, high: float) -> Self:
        _require_above(given, "low", 0)
        return cls(low=low, high=high)

    @property
    def middle(self) -> float:
        return math.sqrt(self.low) * math.sqrt(self.high)

    def from_scaled(self, scaled: Array) -> Array:
        return _exp(self._of_logarithm.from_scaled(scaled))

    def to_scaled(self, physical: Array) -> Array:
        return self._of_logarithm.to_scaled(np.log(physical))

    def _description(self, scale: Scale) -> str:
        return f"log-uniform, {scale.span(self.low, self.high)}"

    @property
    def _of_logarithm(self) -> Uniform:
        return Uniform(low=math.log(self.low), high=math.log(self.high))


def family(name: object) -> type[Prior]:
    """Return the family with this name, or raise an `InputError` that offers the nearest."""
    if not isinstance(name, str) or name not in FAMILIES:
        raise InputError(unknown("prior", str(name), FAMILIES))
    return FAMILIES[name]


def recorded_prior(record: Mapping[str, Any]) -> Prior:
    """Return the inverse of `Prior.record`. Older records also hold numbers that their family does not use."""
    kind = family(record["kind"])
    return kind(**{each.name: float(record[each.name]) for each in fields(kind) if each.name in record})


def _require_above(given: Mapping[str, float], key: str, floor: float, hint: str = "") -> None:
    if given[key] <= floor:
        raise InputError(f"{key} must be above {floor}{hint}, not {given[key]:g}")


def _within(centre: float, low: float, high: float) -> float:
    if not low <= centre <= high:
        raise InputError(f"the prior's centre, {centre:g}, is outside the possible range, {low:g} to {high:g}")
    return centre


def _exp(values: Array) -> Array:
    return np.exp(np.minimum(values, 700))
