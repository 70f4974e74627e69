"""What a model declares about its tests: an ordinary case, how its columns are headed, and where a curve starts."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from .fields import Quantity


@dataclass(frozen=True)
class Words:
    """The words that identify a quantity in a column's header.

    A header must match the pattern `says`, and each of its other words must match `says` or `may_say`.

    The patterns see plain words in lower case, without the unit. Digits stand apart, Greek letters are spelt out, a
    prime is a leading "eff", and a slash is "per": σ'3 (kPa) is "eff sigma 3".
    """

    says: str
    may_say: str = ""


@dataclass(frozen=True)
class Per:
    """A dimension of the specimen by which a raw reading is divided. `words` identify it in the lines above a table."""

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
    """A column that is not an input of the model, but is needed to select the rows that the model describes."""

    words: Words
    advice: str
    keep: tuple[float, float] = (0, 1)
    """The part of the column's range to start with."""
    only_if_held: bool = True
    """Whether the selection is needed only if the inputs stay constant while this column increases."""
    gives: str = ""
    """The input that such a column is read as, in place of choosing rows by it."""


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
    """A typical test for a model. `calibrate init` uses it to recognise a data file and to draft a study.

    Attributes:
        output: The output that the test measures.
        inputs: The test's geometry and loading. A list gives one value for each reading.
        headers: For each input or output, a regular expression that matches its column's header. The first match is
            used.
        suggest: Whether `calibrate next-test` may suggest this test.
        columns: The columns that laboratory files usually have, in order of preference. They are matched more strictly
            than `headers`, and are tried first.
        axes: The quantities on the horizontal and vertical axes of the test's usual plot. The draft asks for these if
            it recognises no header.
        lookalikes: Inputs and outputs whose names usually mean something else in a laboratory's header.
        sums: Inputs that are computed as a weighted sum of other columns.
        loads: Inputs that the model assumes only increase during a test.
        linear_up_to: For a linear model, the fraction of the peak load up to which a nonlinear curve is used.
        peaks: For each load, the output that is its peak value.
        windows: Columns that are needed to select the rows to fit, such as the stage of a test.
        remarks: Advice for the user, keyed by a regular expression. It is given if a header matches.
        kinds: The kinds of material, such as steel, that have their own typical ranges. The first is the default.
        extras: Columns for the raw channels of the model's `LoadingCurve`. They are read only if they are needed.
        determined_by: For an optional property, the input that a test must have to determine it, as creep needs a time.
            Only the draft of such a test gives the property a prior.
        in_field: Inputs of the drafted prediction that differ from the test's, such as a full-scale length.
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
    determined_by: Mapping[str, str] = field(default_factory=dict)
    in_field: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class CurveStart:
    """How to treat a curve whose first reading is not at the origin, as after a seating load."""

    along: str
    """The input that is measured from the first reading."""
    load: str
    initial_load: str
    """The input that takes the first reading of the `load`, which is an output."""
    zeroed: tuple[str, ...] = ()
    """Outputs that are also measured from the first reading."""


@dataclass(frozen=True, kw_only=True)
class LoadingCurve:
    """The curve that one specimen traces as it is loaded, so that a reader can reduce, correct and check it.

    Each name is that of an input, an output or a channel.

    Attributes:
        movements: The names under which the strain or displacement may be given. The first one found is used.
        loads: The names under which the load may be given. The first one found is used.
        confinement: The stress that the specimen is tested under.
        ratio: The principal stress ratio, 1 + load / confinement, if the test has one. Failure is at its greatest.
        volume: The volumetric strain, positive in compression.
        peak: For a model of strength alone, the output that is the load at failure.
        channels: Columns that a file may give, besides the model's inputs and outputs.
        if_not_held: The warning to give if the confinement changes during the test. Empty if a change is allowed.
        area_advice: The advice to give if the load is divided by a constant area. Empty if no correction is needed.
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
