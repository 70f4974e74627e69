"""What a model declares about its tests: an ordinary case, how its columns are headed, and where a curve starts."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from .fields import Quantity


@dataclass(frozen=True)
class Words:
    """A way to name a quantity. A header with any word that neither pattern allows names something else.

    The patterns see plain words in lower case, without the unit. Digits stand apart, Greek letters are spelt out, a
    prime is a leading "eff", and a slash is "per": σ'3 (kPa) is "eff sigma 3".
    """

    says: str
    may_say: str = ""


@dataclass(frozen=True)
class Per:
    """A size of the specimen that a raw reading is divided by. `words` find it in the lines above a table."""

    meaning: str
    unit: str
    placeholder: str
    words: Words


@dataclass(frozen=True)
class Header:
    """A column that gives the input or output called `name`, if its words and its unit both fit."""

    name: str
    words: Words
    meaning: str = ""
    """What the column holds, where that is not the quantity itself."""
    per: Per | None = None
    offset: str = ""
    """An input that is added to the column."""
    zero_first: bool = False
    sign: int = 1
    """The sign of most readings, or 0 if it may be either. A column of the other sign is flipped."""
    least: float | None = None
    """A column with a reading below this holds something else."""
    each_at: str = ""
    """The input that tells several such columns apart, such as the place of each gauge."""
    doubt: str = ""
    """What the user must confirm."""
    channel: str = ""
    """The channel of the model's `LoadingCurve` that the column is read as, and from which `name` is worked out."""


@dataclass(frozen=True)
class Sum:
    """An input that is constant during a test, and that a file gives only as a weighted sum of its columns."""

    name: str
    formula: str
    terms: Mapping[Words, float]


@dataclass(frozen=True)
class Window:
    """A column that the model does not take, by which the rows that suit the model must be chosen."""

    words: Words
    advice: str
    keep: tuple[float, float] = (0, 1)
    """The part of the column's range to start with."""
    only_if_held: bool = True
    """Whether it matters only where the inputs stay the same as the column grows."""


@dataclass(frozen=True)
class Kind:
    """A kind of material. `pattern` finds a mention of it. A value is a prior's range, a placeholder or a choice."""

    name: str
    pattern: str
    values: Mapping[str, tuple[float, float] | float | str]
    layout: Mapping[str, float] = field(default_factory=dict)
    """Placeholders for inputs of the test that only this kind has, such as the spacing of strips."""

    def but(self, **values: tuple[float, float] | float | str) -> "Kind":
        """Return the same kind, with the values that one model needs."""
        return replace(self, values={**self.values, **values})


@dataclass(frozen=True)
class TypicalTest:
    """An ordinary case, which `calibrate init` starts from.

    Attributes:
        output: The output that such a test observes.
        inputs: Its geometry and loading. A list gives a value for each reading.
        headers: For an input or output, a pattern that finds it among a laboratory's headers. The first to match wins.
        suggest: Whether `calibrate next-test` offers it.
        columns: The columns that laboratories write, the most wanted first. Stricter than `headers`, and tried first.
        axes: What a plot of the test has across and up. The draft asks for these where it recognises no header.
        lookalikes: Inputs and outputs whose names, in a laboratory's header, usually mean something else.
        sums: Inputs that follow from other columns.
        loads: Inputs that the model takes as only rising.
        linear_up_to: The share of the peak load to keep, of a curve that bends.
        peaks: For a load, the output that its greatest value is.
        windows: Columns by which rows must be chosen.
        remarks: For a pattern among the headers' words, what the user must then do.
        kinds: The kinds of material that have their own priors. The first is the default.
        extras: Columns for the channels of the model's `LoadingCurve`, which are read only where they are needed.
    """

    output: str
    inputs: Mapping[str, Any] = field(default_factory=dict)
    headers: Mapping[str, str] = field(default_factory=dict)
    suggest: bool = True
    columns: tuple[Header, ...] = ()
    axes: tuple[Header, ...] = ()
    lookalikes: tuple[str, ...] = ()
    sums: tuple[Sum, ...] = ()
    loads: tuple[str, ...] = ()
    linear_up_to: float = 1.0
    peaks: Mapping[str, str] = field(default_factory=dict)
    windows: tuple[Window, ...] = ()
    remarks: Mapping[str, str] = field(default_factory=dict)
    kinds: tuple[Kind, ...] = ()
    extras: tuple[Header, ...] = ()


@dataclass(frozen=True)
class CurveStart:
    """How a curve is taken whose first reading is not at the origin, as after a seating load."""

    along: str
    """The input that counts from the first reading."""
    load: str
    initial_load: str
    """The input that takes the first reading of the `load`, which is an output."""
    zeroed: tuple[str, ...] = ()
    """Outputs that count from the first reading too."""


@dataclass(frozen=True, kw_only=True)
class LoadingCurve:
    """The curve that one specimen traces as it is loaded, so that a reader can reduce, correct and check it.

    Each name is that of an input, an output or a channel.

    Attributes:
        movements: The ways to give the strain or displacement along which it runs. The first that is read is used.
        loads: The ways to give the load, likewise.
        confinement: The stress that the specimen is tested under.
        ratio: The principal stress ratio, 1 + load / confinement, if the test has one. Failure is at its greatest.
        volume: The volumetric strain, positive in compression.
        peak: For a model of strength alone, the output that is the load at failure.
        channels: Columns that a file may give, besides the model's inputs and outputs.
        if_not_held: What to say if the confinement changes along a curve. Empty if it may.
        area_advice: What to say if the load is divided by a fixed area. Empty if that is sound.
    """

    movements: tuple[str, ...]
    loads: tuple[str, ...]
    confinement: str = ""
    ratio: str = ""
    volume: str = ""
    peak: str = ""
    channels: Mapping[str, Quantity] = field(default_factory=dict)
    if_not_held: str = ""
    area_advice: str = ""

    def __post_init__(self) -> None:
        for name, channel in self.channels.items():
            channel.name = name
