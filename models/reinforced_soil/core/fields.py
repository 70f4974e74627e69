"""The declarations that a model is made of: inputs, choices, repeated parts, outputs and cautions.

Each is a descriptor that works its value out on first use, so only what an output needs is computed or required.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, field
from typing import TYPE_CHECKING, Any, Generic, Literal, TypeVar

import numpy as np
from numpy.typing import NDArray

from .errors import Limit, MissingInput

if TYPE_CHECKING:
    from .model import Model

Array = NDArray[Any]
Material = Literal["soil", "reinforcement", "interface"]
Part = TypeVar("Part", bound="Model")


@dataclass(frozen=True)
class Interval:
    """The values that an input can take. `ends` marks closed ends as mathematics does: "[)" includes only `low`."""

    low: float = -math.inf
    high: float = math.inf
    ends: Literal["()", "[)", "(]", "[]"] = "()"

    def contains(self, value: Array | float) -> Array:
        above = value >= self.low if self.ends[0] == "[" else value > self.low
        below = value <= self.high if self.ends[1] == "]" else value < self.high
        return np.asarray(above & below)

    def __str__(self) -> str:
        sides = []
        if math.isfinite(self.low):
            sides.append(f"{'at least' if self.ends[0] == '[' else 'above'} {self.low:g}")
        if math.isfinite(self.high):
            sides.append(f"{'at most' if self.ends[1] == ']' else 'below'} {self.high:g}")
        elif self.ends[1] == ")":
            sides.insert(0, "finite")
        return " and ".join(sides)


FINITE = Interval()
POSITIVE = Interval(0)
NON_NEGATIVE = Interval(0, ends="[)")
FRACTION = Interval(0, 1, "[]")


@dataclass(eq=False)
class Declared:
    """Something that takes its name from the class attribute it is assigned to."""

    name: str = field(default="", init=False)

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name


@dataclass(eq=False)
class Quantity(Declared):
    """A number with a unit made of kPa, m, kN and deg; "-" if it has none."""

    unit: str
    meaning: str
    symbol: str = ""
    _: KW_ONLY
    percent: bool = False
    """Shown in per cent."""
    usual: tuple[float, float] = (0, math.inf)
    """A size outside this range was probably written in another unit."""


@dataclass(eq=False, kw_only=True)
class Input(Quantity):
    """A numeric input: a constant, a data column or an uncertain parameter."""

    valid: Interval = FINITE
    default: float | Callable[[Any], Array] | None = None
    material: Material | None = None
    """The kind of material that supplies it in a study."""
    stands_for: tuple[str, Callable[[Any], Array]] | None = None
    """Another input that this one may replace, and how to work that one out from the model."""
    ends_at_peak: bool = False
    """A load that the model takes as only rising, up to a peak that it cannot pass."""
    downward: bool = False
    """Drawn down the vertical axis, as a depth is."""
    learn_from: str = ""
    """The kind of test that measures it, as advice."""
    typical: tuple[float, float] | float | None = None
    """For a new study: a wide range for its prior, or a placeholder."""

    def __get__(self, model: Model, owner: type) -> Array:
        if model is None:
            return self
        value = model.__dict__[self.name] = self._value(model)
        return value

    def _value(self, model: Model) -> Array:
        if model.given(self.name):
            return model._read(self.name)
        spellings = model.spellings(self.name)
        for other in spellings:
            if model.given(other) and (replacement := model.inputs[other].stands_for):
                return replacement[1](model)
        if self.default is None:
            raise MissingInput(*(model._prefix + name for name in spellings))
        return self.default(model) if callable(self.default) else np.asarray(self.default)


@dataclass(eq=False)
class Choice(Declared):
    """A word that selects a form of the model."""

    meaning: str
    options: tuple[str, ...]
    default: str | None = None

    def __get__(self, model: Model, owner: type) -> str:
        if model is None:
            return self
        if model.given(self.name):
            return model._read(self.name)
        if self.default is None:
            raise MissingInput(self.name)
        return self.default


@dataclass(eq=False)
class Parts(Declared, Generic[Part]):
    """A list of like pieces, each with its own inputs and materials. Their inputs are named `layers.1.G_m`."""

    meaning: str
    part: type[Part]

    def __get__(self, model: Model, owner: type) -> list[Part]:
        if model is None:
            return self
        parts = model.__dict__[self.name] = model._parts(self.name, self.part)
        return parts


@dataclass(eq=False, kw_only=True)
class Output(Quantity):
    """A result that may be observed or predicted."""

    compute: Callable[[Any], Array]
    beside: tuple[str, ...] = ()
    """Outputs in the same unit that a report shows next to a prediction of this one."""
    governed_by: tuple[str, ...] = ()
    """Outputs of which this one is always equal to one, so that a report can say which."""
    abscissa: bool = False
    """Drawn along the horizontal axis, as a displacement is."""

    def __get__(self, model: Model, owner: type) -> Array:
        if model is None:
            return self
        with np.errstate(all="ignore"):
            value = model.__dict__[self.name] = model._finish(self.compute(model))
        return value


def output(unit: str, meaning: str, symbol: str = "", **options: Any) -> Callable[[Callable[[Any], Array]], Output]:
    """Declare a method as an output. `options` are the other fields of `Output`."""
    return lambda compute: Output(unit, meaning, symbol, compute=compute, **options)


@dataclass(eq=False)
class Caution(Declared):
    """A state in which the model still answers, but the answer needs a second look."""

    message: str
    applies: Callable[[Any], Array | bool]

    @property
    def limit(self) -> Limit:
        return Limit(self.name, self.message)


def caution(message: str) -> Callable[[Callable[[Any], Array | bool]], Caution]:
    """Declare a method that is true where the answer needs a second look."""
    return lambda applies: Caution(message, applies)
