"""The families of priors. Each is one class, which has its keys, its transform and its description.

A family maps a *scaled* variable to the physical value. Before any truncation, that variable is a standard normal, or
for a `flat` family uniform with a mean of 0 and a variance of 1. To add a family, subclass `Prior` in this file.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields, replace
from typing import Any, ClassVar, Self

import numpy as np
from scipy import special
from scipy.special import ndtr, ndtri

from reinforced_soil import Array
from reinforced_soil.core.errors import unknown

from ..common.display import Scale
from ..common.errors import InputError

ROOT_12 = math.sqrt(12)
FAMILIES: dict[str, type["Prior"]] = {}
"""The prior families, by their names in a study file."""
_MAX_GSD = 1000
_LEAST_TAIL = 1e-300


@dataclass(frozen=True, kw_only=True)
class Prior(ABC):
    """A distribution that is truncated to [low, high]."""

    name: ClassVar[str]
    keys: ClassVar[tuple[str, ...]]
    """The keys that a study must give. It may add `low` and `high` to any family."""
    unitless: ClassVar[tuple[str, ...]] = ()
    """The keys that are plain numbers. The others are in the parameter's unit."""
    floors: ClassVar[Mapping[str, float]] = {}
    """The value that each of these keys must be above."""
    flat: ClassVar[bool] = False
    can_be_pooled: ClassVar[bool] = True
    """Whether any values above the `floors` make a distribution, so that its keys may be parameters."""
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

    def with_arguments(self, arguments: Mapping[str, Array]) -> Self:
        """Return the prior with arrays for some of its `keys`, which its first fields hold in the same order."""
        own = [each.name for each in fields(self) if not each.kw_only]
        changes: dict[str, Any] = {own[self.keys.index(key)]: values for key, values in arguments.items()}
        return replace(self, **changes)

    def tails(self) -> tuple[Array, Array]:
        """Return the probabilities that truncation removes below and above, for a family that is not flat."""
        with np.errstate(divide="ignore"):
            low = self.to_scaled(np.asarray(max(self.low, 0) if self.logarithmic else self.low))
            return ndtr(low), ndtr(-self.to_scaled(np.asarray(self.high)))

    def from_normal(self, normal: Array) -> Array:
        """Return the values at which a standard normal's cumulative probabilities are those of the truncated prior."""
        return self.from_scaled(truncated(normal, *self.tails()))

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
    floors: ClassVar = {"sd": 0}

    centre: float
    spread: float

    @classmethod
    def from_keys(cls, given: Mapping[str, float], low: float, high: float) -> Self:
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
    floors: ClassVar = {"median": 0, "gsd": 1}
    logarithmic = True

    centre: float
    spread: float

    @classmethod
    def from_keys(cls, given: Mapping[str, float], low: float, high: float) -> Self:
        if given["gsd"] > _MAX_GSD:
            raise InputError(f"gsd is a factor, such as 1.5, and must be at most {_MAX_GSD}")
        return cls(_within(given["median"], low, high), given["gsd"], low=low, high=high)

    @property
    def middle(self) -> float:
        return self.centre

    def from_scaled(self, scaled: Array) -> Array:
        return _exp(np.log(self.centre) + np.log(self.spread) * scaled)

    def to_scaled(self, physical: Array) -> Array:
        return (np.log(physical) - np.log(self.centre)) / np.log(self.spread)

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
    floors: ClassVar = {"low": 0}
    flat = True
    logarithmic = True

    @classmethod
    def from_keys(cls, given: Mapping[str, float], low: float, high: float) -> Self:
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


@dataclass(frozen=True)
class StudentT(Prior):
    """Student's t distribution, for a value that may be far from where it is expected."""

    name = "student_t"
    keys = ("mean", "scale", "df")
    unitless = ("df",)
    floors: ClassVar = {"scale": 0, "df": 1}

    centre: float
    scale: float
    df: float

    @classmethod
    def from_keys(cls, given: Mapping[str, float], low: float, high: float) -> Self:
        return cls(_within(given["mean"], low, high), given["scale"], given["df"], low=low, high=high)

    def from_scaled(self, scaled: Array) -> Array:
        tail = np.maximum(ndtr(-np.abs(scaled)), _LEAST_TAIL)
        return self.centre - self.scale * np.sign(scaled) * special.stdtrit(self.df, tail)

    def to_scaled(self, physical: Array) -> Array:
        t = (physical - self.centre) / self.scale
        return -np.sign(t) * ndtri(special.stdtr(self.df, -np.abs(t)))

    def _description(self, scale: Scale) -> str:
        return f"Student's t, mean {scale(self.centre)}, scale {scale(self.scale)}, {self.df:g} degrees of freedom"


@dataclass(frozen=True)
class Gamma(Prior):
    """A gamma distribution with this mean and standard deviation."""

    name = "gamma"
    keys = ("mean", "sd")
    floors: ClassVar = {"mean": 0, "sd": 0}
    logarithmic = True

    mean: float
    sd: float

    @classmethod
    def from_keys(cls, given: Mapping[str, float], low: float, high: float) -> Self:
        return cls(_within(given["mean"], low, high), given["sd"], low=low, high=high)

    def from_scaled(self, scaled: Array) -> Array:
        shape, tail = (self.mean / self.sd) ** 2, np.maximum(ndtr(-np.abs(scaled)), _LEAST_TAIL)
        standard = np.where(scaled < 0, special.gammaincinv(shape, tail), special.gammainccinv(shape, tail))
        return np.maximum(standard * self.mean / shape, _LEAST_TAIL)

    def to_scaled(self, physical: Array) -> Array:
        shape = (self.mean / self.sd) ** 2
        standard = physical * shape / self.mean
        return _score(special.gammainc(shape, standard), special.gammaincc(shape, standard))

    def _description(self, scale: Scale) -> str:
        return f"gamma, mean {scale(self.mean)}, sd {scale(self.sd)}"


@dataclass(frozen=True)
class Beta(Prior):
    """A beta distribution from `start` to `end`, with this mean and standard deviation."""

    name = "beta"
    keys = ("mean", "sd")
    floors: ClassVar = {"sd": 0}
    can_be_pooled = False

    mean: float
    sd: float
    start: float
    end: float

    @classmethod
    def from_keys(cls, given: Mapping[str, float], low: float, high: float) -> Self:
        start, end = given.get("low", low), given.get("high", high)
        if not math.isfinite(end - start):
            raise InputError("a beta prior needs low and high, since this quantity has no limits of its own")
        mean = _within(given["mean"], low, high)
        widest = math.sqrt((mean - start) * (end - mean))
        if given["sd"] >= widest:
            raise InputError(f"with this mean and these ends, a beta prior's sd must be below {widest:g}")
        return cls(mean, given["sd"], start, end, low=low, high=high)

    def from_scaled(self, scaled: Array) -> Array:
        (a, b), tail, width = self._shapes, ndtr(-np.abs(scaled)), self.end - self.start
        from_start, from_end = special.betaincinv(a, b, tail), special.betaincinv(b, a, tail)
        return np.where(scaled < 0, self.start + width * from_start, self.end - width * from_end)

    def to_scaled(self, physical: Array) -> Array:
        (a, b), share = self._shapes, np.clip((physical - self.start) / (self.end - self.start), 0, 1)
        return _score(special.betainc(a, b, share), special.betainc(b, a, 1 - share))

    def _description(self, scale: Scale) -> str:
        return f"beta, mean {scale(self.mean)}, sd {scale(self.sd)}"

    @property
    def _shapes(self) -> tuple[float, float]:
        share = (self.mean - self.start) / (self.end - self.start)
        total = (self.mean - self.start) * (self.end - self.mean) / self.sd**2 - 1
        return share * total, (1 - share) * total


def truncated(normal: Array, below: Array, above: Array) -> Array:
    """Return a standard normal's values, moved into what is left when these two tails are removed."""
    # Work from the nearer tail, where the cumulative probability does not round to 1.
    upper = normal > 0
    tail = np.where(upper, above, below) + (1 - below - above) * ndtr(-np.abs(normal))
    return np.where(upper, -1, 1) * ndtri(tail)


def untruncated(scaled: Array, below: Array, above: Array) -> Array:
    """Return the inverse of `truncated`."""
    mass = 1 - below - above
    return finite_score((ndtr(scaled) - below) / mass, (ndtr(-scaled) - above) / mass)


def finite_score(below: Array, above: Array) -> Array:
    """Return the normal score with these two tail probabilities, or a very large one if either is zero."""
    return _score(np.maximum(below, _LEAST_TAIL), np.maximum(above, _LEAST_TAIL))


def _score(below: Array, above: Array) -> Array:
    return np.where(below < above, 1, -1) * ndtri(np.minimum(below, above))


def checked_prior(kind: type[Prior], given: Mapping[str, float], low: float, high: float) -> Prior:
    """Return a prior of this family. Raise an `InputError` for a bad key."""
    for key, floor in kind.floors.items():
        if given[key] <= floor:
            hint = " (it is a factor, such as 1.5)" if key == "gsd" else ""
            raise InputError(f"{key} must be above {floor}{hint}, not {given[key]:g}")
    return kind.from_keys(given, low, high)


def family(name: object) -> type[Prior]:
    """Return the family with this name, or raise an `InputError` that offers the nearest."""
    if not isinstance(name, str) or name not in FAMILIES:
        raise InputError(unknown("prior", str(name), FAMILIES))
    return FAMILIES[name]


def recorded_prior(record: Mapping[str, Any]) -> Prior:
    """Return the inverse of `Prior.record`. Older records also hold numbers that their family does not use."""
    kind = family(record["kind"])
    return kind(**{each.name: float(record[each.name]) for each in fields(kind) if each.name in record})


def _within(centre: float, low: float, high: float) -> float:
    if not low <= centre <= high:
        raise InputError(f"the prior's centre, {centre:g}, is outside the possible range, {low:g} to {high:g}")
    return centre


def _exp(values: Array) -> Array:
    return np.exp(np.minimum(values, 700))
