"""The keys of a study file. Values with units are left as written, since only the model knows what each must be."""

from difflib import get_close_matches
from typing import Annotated, Any, Literal, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, model_validator

from reinforced_soil.core.errors import unknown

from ..common.display import UnitSystem
from ..common.errors import InputError
from ..tables.options import ReadOptions

FORMAT = 1
Origin = Literal["measured", "published", "simulated"]


class Entry(BaseModel):
    """A table of a study file. Types are strict, and an unknown key is an error."""

    model_config = ConfigDict(extra="forbid", strict=True, frozen=True, protected_namespaces=())

    @model_validator(mode="before")
    @classmethod
    def _name_the_nearest_key(cls, table: Any) -> Any:
        if not isinstance(table, dict) or cls.model_config["extra"] != "forbid":
            return table
        unknown_keys = [name for name in table if name not in cls.model_fields]
        if unknown_keys:
            raise ValueError("\n".join(unknown("key", name, cls.model_fields) for name in unknown_keys))
        return table


class EntryWithInputs(Entry):
    """A table whose extra keys are a model's inputs."""

    model_config = ConfigDict(extra="allow")

    @property
    def inputs(self) -> dict[str, Any]:
        """The model's inputs, as written."""
        return self.model_extra or {}


class ReadEntry(Entry):
    """A `read` table: how to parse a data file."""

    sheet: str | None = None
    group: str | None = None
    encoding: str | None = None
    separator: Literal[",", ";", "\t", "|", " "] | None = None
    decimal: Literal[".", ","] | None = None
    header_row: Annotated[int, Field(ge=0)] | None = None
    plain: bool = False

    @property
    def options(self) -> ReadOptions:
        """These settings as options for the table reader."""
        return ReadOptions(**self.model_dump(exclude={"plain"}))


def _header_or_position(value: Any) -> Any:
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise ValueError("should be a header, or a position counted from 1")
    return value


class ColumnEntry(Entry):
    """An entry of `columns`: which column to read, and how to convert it."""

    column: Annotated[str | int, BeforeValidator(_header_or_position)]
    unit: str | None = None
    flip_sign: bool = False
    zero_first: bool = False
    per: str | None = None
    offset: Any = None


def _column_shorthand(value: Any) -> Any:
    if value is False:
        return None
    return value if isinstance(value, dict) else {"column": value}


Columns = dict[str, Annotated[ColumnEntry | None, BeforeValidator(_column_shorthand)]]


class Bounds(Entry):
    """A range with a low end, a high end or both."""

    low: Any = None
    high: Any = None


class UntilPeak(Entry):
    """The `rows.until_peak` setting: keep the rows up to a fraction of a column's peak."""

    of: str
    fraction: Annotated[float, Field(gt=0, le=1)] = 1.0


def _peak_shorthand(value: Any) -> Any:
    return {"of": value} if isinstance(value, str) else value


class RowsEntry(Entry):
    """A `rows` table: how a test's rows are selected, screened and thinned."""

    where: dict[str, Any] = {}
    until_peak: Annotated[UntilPeak | None, BeforeValidator(_peak_shorthand)] = None
    points: Annotated[int, Field(ge=2)] = 40
    screen: bool = True
    toe: Literal["correct", "keep"] | None = None
    """Left out, a toe is corrected unless `screen` is false."""


class DimensionsEntry(Entry):
    """A `dimensions` table: a cylindrical specimen's size. Each is a length, or a table that names its column."""

    diameter: Any = None
    height: Any = None


class SizeEntry(Entry):
    """The size of an error: a standard deviation, a coefficient of variation or both."""

    sd: Any = None
    cov: Any = None


class ModelErrorEntry(SizeEntry):
    """A `model_error` table."""

    bias: Any = None
    trend: Any = None
    drift: Any = None
    source: str = ""


class NoiseEntry(SizeEntry):
    """A `noise.OUTPUT` table."""

    correlation: Any = None
    correlated_share: Any = None
    tails: Literal["normal", "heavy"] = "normal"


class CurveEntry(EntryWithInputs):
    """One of a test's `curves`, with the inputs that are constant along it."""

    data: str | None = None
    specimen: str | None = None
    read: ReadEntry = ReadEntry()
    columns: Columns = {}
    dimensions: DimensionsEntry = DimensionsEntry()


class CaseEntry(EntryWithInputs):
    """The keys that tests and predictions have in common."""

    model: str
    soil: str | None = None
    reinforcement: str | None = None
    scatter: Any = None
    model_error: Any = None


class TestEntry(CaseEntry):
    """A `[tests.NAME]` table."""

    role: Literal["fit", "check"] = "fit"
    source: str = ""
    origin: Literal["derived"] | None = None
    calibration_error: Any = None
    observed: dict[str, Any] = {}
    noise: dict[str, NoiseEntry] = {}
    data: str | None = None
    read: ReadEntry = ReadEntry()
    columns: Columns = {}
    dimensions: DimensionsEntry = DimensionsEntry()
    curves: list[CurveEntry] = []
    rows: RowsEntry = RowsEntry()


class PredictionEntry(CaseEntry):
    """A `[predictions.NAME]` table."""

    output: str
    title: str = ""
    limit: Any = None
    fails: Literal["above", "below"] | None = None
    values: Literal["characteristic"] | None = None
    options: dict[str, Any] = {}
    target_index: Annotated[float, Field(ge=0, le=5.9)] | None = None
    paired: bool = False


class LimitOutputEntry(Entry):
    """A `limit` that is another output of the same model."""

    output: str
    scatter: Any = None
    model_error: Any = None


class ReportEntry(Entry):
    """The `[report]` table."""

    project: str = ""
    author: str = ""
    checked_by: str = ""
    units: UnitSystem = "SI"


class StudyEntry(Entry):
    """The top level of a study file."""

    format: int = FORMAT
    title: str = ""
    origin: Origin | None = None
    draft: bool = False
    notes: list[str] = []
    model_error: Any = None
    include: list[str] = []
    report: ReportEntry = ReportEntry()
    parameters: dict[str, Any] = {}
    truth: dict[str, Any] = {}
    soils: dict[str, dict[str, Any]] = {}
    reinforcements: dict[str, dict[str, Any]] = {}
    interfaces: dict[str, dict[str, dict[str, Any]]] = {}
    tests: dict[str, Any] = {}
    predictions: dict[str, Any] = {}


Checked = TypeVar("Checked", bound=Entry)


def validate(kind: type[Checked], table: Any, place: str = "") -> Checked:
    """Return `table` as a `kind`, or raise an `InputError` that lists each bad key, prefixed with `place`."""
    try:
        return kind.model_validate(table)
    except ValidationError as error:
        raise InputError(*(line for fault in error.errors() for line in _describe(fault, place))) from None


def _describe(fault: Any, place: str) -> list[str]:
    steps = [str(step + 1) if isinstance(step, int) else step for step in fault["loc"]]
    where = ".".join(filter(None, [place, *steps]))
    if fault["type"] == "missing":
        typos = get_close_matches(steps[-1], list(fault["input"]), n=1, cutoff=0.7)
        lines = ["this key is required" + (f"; is {typos[0]!r} a misspelling of it?" if typos else "")]
    elif fault["type"] in ("dict_type", "model_type"):
        lines = [f"should be a table, such as {{ key = value }}, not {str(fault['input'])[:40]!r}"]
    elif fault["type"] == "value_error":
        lines = str(fault["ctx"]["error"]).split("\n")
    else:
        lines = [f"{fault['msg'].removeprefix('Input ')}, not {str(fault['input'])[:40]!r}"]
    return [f"{where}: {line}" if where else line for line in lines]
