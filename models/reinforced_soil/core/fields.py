"""The declarations that a model is made of: inputs, choices, repeated parts, outputs, cautions and coordinates.

Each is a descriptor that computes its value on first use. An output therefore requires only the inputs that it reads.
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
    """Older keywords of `output`, which are still accepted and are converted to an `OutputError`."""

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
    """The range of values that an input can take.

    Attributes:
        low: The lower end.
        high: The upper end.
        ends: Which ends are included, in interval notation. For example, "[)" includes `low` but not `high`.
    """

    low: float = -math.inf
    high: float = math.inf
    ends: Literal["()", "[)", "(]", "[]"] = "()"

    def contains(self, value: Array | float) -> Array:
        """Test whether values lie within the interval.

        Args:
            value: A number or an array.

        Returns:
            True where the value lies within the interval, and False elsewhere or for NaN.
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
    """The base of all declarations. Each takes its name from the class attribute that it is assigned to."""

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
        unit: The unit, written with kPa, m, kN and deg. Use "-" for a dimensionless quantity.
        meaning: A short description, used in tables and on the axes of figures.
        symbol: The symbol used in figures.
        percent: Whether reports show the value in per cent.
        usual: The usual range of magnitudes. A value outside it draws a warning, because its unit is probably wrong.
        by_header: Whether a data column with this name is read automatically. If this is the name of an input, the
            column is read automatically only when that input is given.
        valid: The values that are physically possible. Any other value is rejected.
        default: The value used if the input is not given, or a function that computes that value from the model.
        material: The kind of material that supplies this input in a study: "soil", "reinforcement" or "interface".
        stands_for: Makes this input an alternative form of another, as `half_length` is of `length`. It holds the other
            input's name and a function that computes that input from the model. Only one form may be given.
        ends_at_peak: Whether this input is a load that the model assumes only increases, and cannot exceed a peak.
        downward: Whether figures plot it down the vertical axis, like a depth.
        learn_from: The kind of test that measures it. Reports quote this when they advise further testing.
        typical: What `calibrate init` writes in a new study: a wide range of plausible values, or a placeholder.
        follows: The name of another input, or a tuple of names, and a function that computes this input from them when
            it is not given. Unlike with `stands_for`, both inputs may be given.
        modifies: The inputs whose meaning depends on this one, as that of a friction angle depends on the cohesion. A
            case that uses them but ignores this input draws a warning.
        measures: "strength" or "stiffness", if the input is one of these. Reports then give its characteristic values.
        assumed: The range that a study assumes if the input is needed but not given. All values in the range are taken
            as equally likely (a uniform prior).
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
        """The inputs from which this one can be computed. Any one of them is enough."""
        names = self.follows[0] if self.follows else ()
        return (names,) if isinstance(names, str) else names

    def __get__(self, model: Owner, owner: type) -> Array:
        if model is None:
            return self
        value = model.__dict__[self.name] = model._input_value(self)
        return value


@dataclass(eq=False)
class Choice(Declared):
    """An input that selects one of several named options, such as a variant of the model.

    Attributes:
        meaning: A short description of what is selected.
        options: The allowed values.
        default: The option used if none is given. If this is None, any output that depends on the choice requires it.
        material: The kind of material that supplies this choice in a study.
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
    """A list of similar parts, such as soil layers, each with its own inputs. These have names like `layers.1.G_m`.

    Attributes:
        meaning: A short description of the parts and their order.
        part: The subclass of `Model` that declares the inputs of one part.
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
        above: A sentence or two that a report prints if the output is far above the reference value.
        below: A sentence or two that it prints if the output is far below the reference value.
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
        """The name of the output whose model error this one uses: its `multiple_of`, or else its own."""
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
        unit: The unit, written with kPa, m, kN and deg. Use "-" for a dimensionless quantity.
        meaning: A short description, used in tables and on the axes of figures.
        symbol: The symbol used in figures.
        percent: Whether reports show the value in per cent.
        usual: The usual range of magnitudes. A value outside it draws a warning, because its unit is probably wrong.
        by_header: Whether a data column with this name is read automatically. If this is the name of an input, the
            column is read automatically only when that input is given.
        beside: Other outputs, in the same unit, that a report shows next to a prediction of this one for comparison.
        governed_by: If this output is the largest or smallest of several others, their names. A report then says which
            one governs.
        abscissa: Whether figures plot it on the horizontal axis, like a displacement.
        multiple_of: The name of another output to which this one is proportional. The two share one model error.
        ends_at_peak: Whether the model cannot describe softening after the peak, so that a measured curve is used only
            up to its peak.
        exact: Whether the output follows directly from the inputs or from a design rule. It then has no model error,
            unless the study states one.
        resistance: Whether low values are unsafe. By default, failure then means a value below the limit.
        gap: For a reference value that is shown `beside` another output, the reasons why the two may differ widely.
        error: How the model error of this output behaves. See `OutputError`.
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
    """A condition under which the model gives a result that may be unreliable."""

    message: str
    applies: Callable[[Any], Array | bool]
    is_normal: bool = False

    @property
    def limit(self) -> Limit:
        """The `Limit` that reports this caution."""
        return Limit(self.name, self.message)


def caution(message: str, *, is_normal: bool = False) -> Callable[[Callable[[Any], Array | bool]], Caution]:
    """Declare a method that is true where the result may be unreliable. The method's name is the warning's code.

    Args:
        message: The text of the warning, which says why the result is doubtful.
        is_normal: Whether the condition is an ordinary one. `Model.flags` still returns it, but a report gives no
            warning.

    Returns:
        A decorator for a method that takes only `self` and returns a boolean, or an array of them.
    """

    def declare(applies: Callable[[Any], Array | bool]) -> Caution:
        return Caution(message, applies, is_normal)

    return declare


@dataclass(eq=False)
class Coordinate(Declared):
    """A dimensionless measure of the conditions, such as the stress level, on which a model's error may depend."""

    meaning: str
    compute: Callable[[Any], Array]
    learn_from: str = ""
    """The kind of test that would extend the tested range along this coordinate. Reports quote it as advice."""


def coordinate(meaning: str) -> Callable[[Callable[[Any], Array]], Coordinate]:
    """Declare a method as a coordinate: a measure of the conditions, such as stress level, that model error depends on.

    A prediction becomes less certain as its coordinates move away from those of the tests. A coordinate should be
    dimensionless and change by about 1 for a significant change in conditions. It should level off where a further
    change no longer affects the mechanics.

    Args:
        meaning: A short description of what the coordinate measures.

    Returns:
        A decorator for a method that takes only `self` and returns an array.
    """

    def declare(compute: Callable[[Any], Array]) -> Coordinate:
        return Coordinate(meaning, compute)

    return declare
