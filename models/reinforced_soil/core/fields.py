"""The declarations that a model is made of: inputs, choices, repeated parts, outputs, cautions and coordinates.

Each is a descriptor that works its value out on first use, so only what an output needs is computed or required.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Any, Generic, Literal, Protocol, TypedDict, TypeVar, Unpack

import numpy as np
from numpy.typing import NDArray

from .errors import Limit, unknown
from .model_error import OutputError

Array = NDArray[Any]
Material = Literal["soil", "reinforcement", "interface"]
Part = TypeVar("Part")

# The relative tolerance on a bound, so that the rounding error of a unit conversion does not violate it.
ROUNDING = 1e-9


class OlderErrorKeywords(TypedDict, total=False):
    """The keywords that described an output's error before `OutputError` did."""

    errs_along: tuple[str, ...] | None
    errs_as: tuple[type[Any], str] | None
    own_error: float
    rough: bool
    either_sign: bool
    exact_at_end_of: str


_NEWER_NAMES = {
    "errs_along": "along",
    "errs_as": "shared_with",
    "own_error": "structural_size",
    "rough": "separate_size",
    "either_sign": "crosses_zero",
    "exact_at_end_of": "zero_at_end_of",
}


class Owner(Protocol):
    """The methods that a declaration needs from the model that it belongs to."""

    def _input_value(self, declared: Input) -> Array: ...

    def _choice_value(self, declared: Choice) -> str: ...

    def _parts(self, group: str, kind: type[Any]) -> list[Any]: ...

    def _finish(self, value: Array) -> Array: ...


@dataclass(frozen=True)
class Interval:
    """The values that an input can take.

    Attributes:
        low: The lower end.
        high: The upper end.
        ends: Which ends are included, as mathematics marks them: "[)" includes only `low`.
    """

    low: float = -math.inf
    high: float = math.inf
    ends: Literal["()", "[)", "(]", "[]"] = "()"

    def contains(self, value: Array | float) -> Array:
        """Test values against the interval.

        Args:
            value: A number or an array.

        Returns:
            True where the value lies within it. NaN never does.
        """
        above = value >= self.low if self._includes_low else value > self.low
        below = value <= self.high if self._includes_high else value < self.high
        return np.asarray(above & below)

    def __str__(self) -> str:
        sides = []
        if not math.isfinite(self.high) and not self._includes_high:
            sides.append("finite")
        if math.isfinite(self.low):
            sides.append(f"at least {self.low:g}" if self._includes_low else f"above {self.low:g}")
        if math.isfinite(self.high):
            sides.append(f"at most {self.high:g}" if self._includes_high else f"below {self.high:g}")
        return " and ".join(sides)

    @property
    def _includes_low(self) -> bool:
        return self.ends.startswith("[")

    @property
    def _includes_high(self) -> bool:
        return self.ends.endswith("]")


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
    """A number with a unit. `Input` describes the attributes."""

    unit: str
    meaning: str
    symbol: str = ""
    _: KW_ONLY
    percent: bool = False
    usual: tuple[float, float] = (0, math.inf)
    by_header: bool | str = True


@dataclass(eq=False, kw_only=True)
class Input(Quantity):
    """A numeric input: a constant, a data column or an uncertain parameter.

    Attributes:
        unit: Made of kPa, m, kN and deg; "-" if it has none.
        meaning: A few words for lists and axes.
        symbol: Its symbol in figures.
        percent: Whether it is shown in per cent.
        usual: A range of sizes. One outside it was probably written in another unit.
        by_header: Whether a column is read just because it has this name; or the input with which it is.
        valid: The values that it can take. Others are refused.
        default: Its value if left out, or a function that works that out from the model.
        material: The kind of material that supplies it in a study.
        stands_for: Another input that this one may replace, and a function that works that one out from the model.
        ends_at_peak: Whether it is a load that the model takes as only rising, up to a peak that it cannot pass.
        downward: Whether it is drawn down the vertical axis, as a depth is.
        learn_from: The kind of test that measures it, as advice.
        typical: For a new study: a wide range for its prior, or a placeholder.
        follows: Another input, or a tuple of several, and a function that works this one out if only that is given.
            Both may be given.
        modifies: The inputs whose meaning depends on this one. A case that uses them and ignores this draws a warning.
        measures: Whether it is a strength or a stiffness, and so has characteristic values.
        assumed: The range of the uniform prior that a study gives it, where it is needed and left out.
    """

    valid: Interval = FINITE
    default: float | Callable[[Any], Array] | None = None
    material: Material | None = None
    stands_for: tuple[str, Callable[[Any], Array]] | None = None
    ends_at_peak: bool = False
    downward: bool = False
    learn_from: str = ""
    typical: tuple[float, float] | float | None = None
    follows: tuple[str | tuple[str, ...], Callable[[Any], Array]] | None = None
    assumed: tuple[float, float] | None = None
    modifies: tuple[str, ...] = ()
    measures: Literal["strength", "stiffness"] | None = None

    @property
    def follows_from(self) -> tuple[str, ...]:
        """The inputs from any of which this one can be worked out."""
        names = self.follows[0] if self.follows else ()
        return (names,) if isinstance(names, str) else names

    def __get__(self, model: Owner, owner: type) -> Array:
        if model is None:
            return self
        value = model.__dict__[self.name] = model._input_value(self)
        return value


@dataclass(eq=False)
class Choice(Declared):
    """A word that selects a form of the model.

    Attributes:
        meaning: What it selects.
        options: The words allowed.
        default: The word taken if it is left out. With None, an output that depends on it needs it given.
        material: The kind of material that supplies it in a study.
    """

    meaning: str
    options: tuple[str, ...]
    default: str | None = None
    material: Material | None = None

    def __get__(self, model: Owner, owner: type) -> str:
        if model is None:
            return self
        return model._choice_value(self)


@dataclass(eq=False)
class Parts(Declared, Generic[Part]):
    """A list of like pieces, each with its own inputs and materials. Their inputs are named `layers.1.G_m`.

    Attributes:
        meaning: What the pieces are, and their order.
        part: The subclass of `Model` that declares the inputs of one piece.
    """

    meaning: str
    part: type[Part]

    def __get__(self, model: Owner, owner: type) -> list[Part]:
        if model is None:
            return self
        parts = model.__dict__[self.name] = model._parts(self.name, self.part)
        return parts


@dataclass(frozen=True)
class Gap:
    """Why an output may differ widely from a reference value that is shown beside it, such as a design code's value.

    Attributes:
        above: A sentence or two, for where the output is far above the reference value.
        below: The same, for where it is far below.
    """

    above: str
    below: str


@dataclass(eq=False, kw_only=True)
class Output(Quantity):
    """A result that may be observed or predicted. `output` makes one, and describes the attributes."""

    compute: Callable[[Any], Array]
    beside: tuple[str, ...] = ()
    governed_by: tuple[str, ...] = ()
    abscissa: bool = False
    multiple_of: str = ""
    ends_at_peak: bool = False
    exact: bool = False
    resistance: bool = False
    error: OutputError = field(default_factory=OutputError)
    gap: Gap | None = None

    @property
    def kind(self) -> str:
        """Outputs of one kind share their model error."""
        return self.multiple_of or self.name

    def __post_init__(self) -> None:
        # So that help() on a model shows each output's equation, and not the docstring of this class.
        self.__doc__ = self.compute.__doc__ or self.meaning

    def __get__(self, model: Owner, owner: type) -> Array:
        if model is None:
            return self
        with np.errstate(all="ignore"):
            value = model.__dict__[self.name] = model._finish(self.compute(model))
        return value


def output(
    unit: str,
    meaning: str,
    symbol: str = "",
    *,
    percent: bool = False,
    usual: tuple[float, float] = (0, math.inf),
    by_header: bool | str = True,
    beside: tuple[str, ...] = (),
    governed_by: tuple[str, ...] = (),
    abscissa: bool = False,
    multiple_of: str = "",
    ends_at_peak: bool = False,
    exact: bool = False,
    resistance: bool = False,
    gap: Gap | None = None,
    error: OutputError | None = None,
    **older: Unpack[OlderErrorKeywords],
) -> Callable[[Callable[[Any], Array]], Output]:
    """Declare a method as an output. The method's docstring, which should give its equation, becomes the output's.

    Args:
        unit: Made of kPa, m, kN and deg; "-" if it has none.
        meaning: A few words for lists and axes.
        symbol: Its symbol in figures.
        percent: Whether it is shown in per cent.
        usual: A range of sizes. A reading outside it was probably written in another unit.
        by_header: Whether a column is read just because it has this name; or the input with which it is.
        beside: Outputs in the same unit that a report shows next to a prediction of this one.
        governed_by: Outputs of which this one is always equal to one, so that a report can say which.
        abscissa: Whether it is drawn along the horizontal axis, as a displacement is.
        multiple_of: Another output that this one is a multiple of, and shares its model error with.
        ends_at_peak: Whether the model cannot follow it down from its peak, so that a curve ends there.
        exact: Whether it only restates inputs or a rule, and so has no model error unless its case states one.
        resistance: Whether low values are the unsafe ones, so that by default it fails below a limit.
        gap: For an output that stands `beside` another, why that one may be far from it.
        error: How its model error behaves.
        **older: `errs_along`, `errs_as`, `own_error`, `rough`, `either_sign` and `exact_at_end_of`, which are older
            names for six attributes of `error`.

    Returns:
        A decorator for a method that takes only `self` and returns an array.

    Raises:
        TypeError: A keyword is unknown.
    """
    if unexpected := sorted(older.keys() - _NEWER_NAMES.keys()):
        raise TypeError(unknown("keyword", unexpected[0], [*(output.__kwdefaults__ or ()), *_NEWER_NAMES]))
    renamed: dict[str, Any] = {_NEWER_NAMES[key]: value for key, value in older.items()}
    error = replace(error or OutputError(), **renamed)

    def declare(compute: Callable[[Any], Array]) -> Output:
        return Output(
            unit, meaning, symbol, compute=compute, percent=percent, usual=usual, by_header=by_header, beside=beside,
            governed_by=governed_by, abscissa=abscissa, multiple_of=multiple_of, ends_at_peak=ends_at_peak, exact=exact,
            resistance=resistance, gap=gap, error=error,
        )  # fmt: skip

    return declare


@dataclass(eq=False)
class Caution(Declared):
    """A state in which the model still answers, but the answer needs a second look."""

    message: str
    applies: Callable[[Any], Array | bool]
    is_normal: bool = False

    @property
    def limit(self) -> Limit:
        """The `Limit` that reports this caution."""
        return Limit(self.name, self.message)


def caution(message: str, *, is_normal: bool = False) -> Callable[[Callable[[Any], Array | bool]], Caution]:
    """Declare a method that is true where the answer needs a second look. The method's name is the warning's code.

    Args:
        message: What is doubtful there.
        is_normal: Whether the state is an ordinary one, which `Model.flags` gives but a report does not warn of.

    Returns:
        A decorator for a method that takes only `self` and returns a boolean, or an array of them.
    """

    def declare(applies: Callable[[Any], Array | bool]) -> Caution:
        return Caution(message, applies, is_normal)

    return declare


@dataclass(eq=False)
class Coordinate(Declared):
    """One of the directions along which a model's error may change."""

    meaning: str
    compute: Callable[[Any], Array]
    learn_from: str = ""
    """The kind of test that brings a distant case within the tested range, as advice."""


def coordinate(meaning: str) -> Callable[[Callable[[Any], Array]], Coordinate]:
    """Declare a method as a coordinate of the model's error, which grows with the distance from the tests.

    It should have no unit, change by about 1 for a change that matters, and level off where the mechanics does.

    Args:
        meaning: A few words for what it measures.

    Returns:
        A decorator for a method that takes only `self` and returns an array.
    """

    def declare(compute: Callable[[Any], Array]) -> Coordinate:
        return Coordinate(meaning, compute)

    return declare
