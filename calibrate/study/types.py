"""A validated study, in kPa, m, kN and degrees."""

import hashlib
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce
from pathlib import Path
from typing import Any, Literal, Self

import numpy as np

from reinforced_soil import Array, ErrorPrior, Model
from reinforced_soil.core.errors import unknown
from reinforced_soil.core.fields import Output, Quantity
from reinforced_soil.core.registry import is_built_in

from ..common.display import UnitSystem
from ..common.errors import InputError, Notice
from .priors import Prior
from .schema import Origin

STUDY_FILE = "study.toml"
ROW = "row number"
EVERY_COORDINATE = "*"


@dataclass(frozen=True)
class Parameter:
    """An uncertain number, named by its place in the study, or by its name under `[parameters]`."""

    name: str
    prior: Prior
    quantity: Quantity = field(compare=False)
    physical: bool = True
    """False if it is not a model's input: a parameter of an error model, or a limit."""
    assumed: bool = False
    """The study left it out, so its prior is a default."""
    pooling: "Pooling | None" = None
    """Its true prior, if that has parameters as arguments. `prior` is then only an approximation of its marginal."""

    @property
    def with_its_population(self) -> "list[Parameter]":
        """The parameters that its prior depends on, each before those that depend on it, and lastly itself."""
        above = self.pooling.parameters if self.pooling else []
        return [*(each for parameter in above for each in parameter.with_its_population), self]


@dataclass(frozen=True)
class Pooling:
    """A prior with parameters for some of its arguments."""

    typical: Prior
    """The prior with each of those at a representative value."""
    arguments: tuple[tuple[str, Parameter], ...]

    @property
    def parameters(self) -> list[Parameter]:
        return [parameter for _, parameter in self.arguments]

    def given(self, values: Mapping[str, Array]) -> Prior:
        """Return the prior at these draws of its arguments, by their parameters' names."""
        return self.typical.with_arguments({key: values[parameter.name] for key, parameter in self.arguments})


def _parameters_among(values: Iterable[Any]) -> list[Parameter]:
    return [each for value in values if isinstance(value, Parameter) for each in value.with_its_population]


Number = Array | Parameter
Value = Number | str


def by_row(inputs: Mapping[str, Value]) -> dict[str, Array]:
    """Return the inputs that have a value for each row."""
    return {name: value for name, value in inputs.items() if isinstance(value, np.ndarray) and value.ndim}


@dataclass(frozen=True)
class Draws:
    """`count` values of each parameter, by name. The weights of a model error are (count, basis functions)."""

    values: Mapping[str, Array]
    count: int

    def of(self, value: Any) -> Any:
        """Return a study's value as an array that broadcasts to (draws, rows)."""
        return self.values[value.name][:, None] if isinstance(value, Parameter) else value

    def take(self, which: Array | slice) -> "Draws":
        """Return the selected draws."""
        return Draws({name: each[which] for name, each in self.values.items()}, len(np.arange(self.count)[which]))

    def subset(self, count: int) -> "Draws":
        """Return at most `count` draws, evenly spread."""
        return self.take(np.linspace(0, self.count - 1, min(count, self.count)).astype(int))

    def without_repeats(self, names: Iterable[str]) -> tuple[Array, Array]:
        """Return the draws that differ from the one before in any of `names`, and each draw's place among those.

        Many draws repeat: a walker often stays where it is, and most finite differences are in other parameters.
        """
        differs = np.arange(self.count) == 0
        for name in names:
            values = self.values[name]
            differs[1:] |= np.any(values[1:] != values[:-1], axis=tuple(range(1, values.ndim)))
        return np.flatnonzero(differs), np.cumsum(differs) - 1

    @cached_property
    def medians(self) -> dict[str, Array]:
        """The median of each parameter over the draws."""
        return {name: np.asarray(np.median(each, axis=0)) for name, each in self.values.items()}


@dataclass(frozen=True)
class Size:
    """An error with variance sd^2 + (cov * model value)^2."""

    sd: Number | None = None
    cov: Number | None = None

    @property
    def stated(self) -> bool:
        """Whether it is known, and not inferred."""
        return not isinstance(self.sd, Parameter) and not isinstance(self.cov, Parameter)

    def at(self, model_value: Array, draws: Draws) -> Array:
        """Return the standard deviation at these model values."""
        sd, cov = (0.0 if each is None else draws.of(each) for each in (self.sd, self.cov))
        return np.sqrt(sd**2 + (cov * model_value) ** 2)


@dataclass(frozen=True)
class ModelError(Size):
    """The size of a model's error, and how it may change with the conditions."""

    bias: Array | None = None
    """The known mean of measured over predicted. Without one, their median is 1."""
    own: Number | None = None
    """A structure's own error, as a log standard deviation. It is uncertain only if gauges can inform it."""
    of_output: str | None = None
    """The output whose value the error is a factor on, where published statistics are for another one."""
    rough_cov: Parameter | None = None
    rough_scatter: Parameter | None = None
    """For an output with a `separate_size`, in place of `cov` and of a scatter that is left to its default."""
    trend: Mapping[str, float] | None = None
    drift: Mapping[str, float] | None = None
    """As the study states them: standard deviations, by a coordinate's name or for `EVERY_COORDINATE`."""
    source: str = ""
    """Where the study says that its numbers come from."""
    prior: ErrorPrior | None = None
    """What the model declares. None in a run that was stored before models declared one."""

    @property
    def parameters(self) -> list[Parameter]:
        """The sizes that are inferred."""
        return [
            each
            for each in (self.sd, self.cov, self.own, self.rough_cov, self.rough_scatter)
            if isinstance(each, Parameter)
        ]


@dataclass(frozen=True)
class ErrorBasis:
    """The model error at some rows, as a weighted sum of basis functions.

    Each matrix is (rows, basis functions), and the weights are standard normal. Cases that use the same name for a
    matrix share those weights, and that is how a test's residuals come to correct a prediction.
    """

    smooth: Mapping[str, Array]
    """The smooth part, in units of the error's size."""
    sloping: Mapping[str, Array]
    """The trend and the drift, relative to the model's value."""
    floor: Array | None
    """The error is a factor on values well above this, and added to those near zero. With None it is always added."""
    taper: Array | None = None
    """What the size of the smooth part is multiplied by at each row. None for 1. Only format 2 has one."""
    rough: bool = False
    """Whether it belongs to an output with a `separate_size`."""
    mean: Array | None = None
    """The error where all weights are zero, relative to the model's value. None for 0."""
    heavy_tailed: tuple[str, ...] = ()
    """The names in `sloping` whose weights a forecast transforms from normal to Student's t."""
    function: str | None = None
    """The key of its error function. None in a run of format 1, whose tests shared none."""
    of_specimens: Mapping[str, Array] = field(default_factory=dict)
    """In units of the scatter: the ways in which specimens differ, besides a plain factor."""

    @property
    def counts(self) -> dict[str, int]:
        """The number of weights under each name."""
        return {name: matrix.shape[1] for name, matrix in {**self.smooth, **self.sloping, **self.of_specimens}.items()}

    def take(self, rows: Array) -> "ErrorBasis":
        """Return the basis at these rows."""
        return replace(
            self,
            smooth={name: matrix[rows] for name, matrix in self.smooth.items()},
            sloping={name: matrix[rows] for name, matrix in self.sloping.items()},
            of_specimens={name: matrix[rows] for name, matrix in self.of_specimens.items()},
            floor=None if self.floor is None else self.floor[rows],
            taper=None if self.taper is None else self.taper[rows],
            mean=None if self.mean is None else self.mean[rows],
        )


@dataclass(frozen=True)
class ErrorTrend:
    """A sum of terms, whose coefficients are `mean + mixing @ weights` for standard normal weights.

    The terms are, in order: the distances from the centre along the coordinates that have `slopes`, the model's `basis`
    functions, the smooth basis if it `holds_smooth`, and the gradients of the model's logarithm in the `parameters`.
    """

    slopes: tuple[str, ...]
    basis: tuple[str, ...]
    parameters: tuple[str, ...]
    mixing: Array
    mean: Array
    tested: int = 0
    """How many of the weights, from the first, the fitted readings depend on."""
    holds_smooth: bool = False


@dataclass(frozen=True)
class ErrorFunction:
    """The model error that the tests of one model, kind of output and set of materials share.

    The smooth basis at any point is its correlations with the `inducing_points`, times the `projection`.
    """

    coordinates: tuple[str, ...]
    inducing_points: Array
    projection: Array
    centre: Array
    trend: ErrorTrend
    exact_along: str | None = None
    """The coordinate at whose `centre` the smooth part vanishes."""
    response: Array | None = None
    """As (parameters, smooth basis functions): the parameter change that mimics each, and is subtracted from it."""


@dataclass(frozen=True)
class Noise:
    """The measurement noise of one output: its size, its correlation along a curve and its tails."""

    size: Size
    correlation: Number | None = None
    """The correlation length of the residuals, as a share of the curve."""
    correlated_share: Number | None = None
    heavy_tails: bool = False

    @property
    def parameters(self) -> list[Parameter]:
        """The settings that are inferred."""
        values = (self.size.sd, self.size.cov, self.correlation, self.correlated_share)
        return [each for each in values if isinstance(each, Parameter)]


@dataclass(frozen=True)
class Observed:
    """The readings of one output, in order along each series. A plain reading has low == high."""

    output: Output
    rows: Array
    low: Array
    high: Array
    series: Array
    position: Array
    """From 0 to 1 along its series."""
    noise: Noise
    shapes: ErrorBasis | None = None
    """The basis functions of its model error, if the test has one."""

    @property
    def exact(self) -> Array:
        """For each reading, whether it is a single value and not a range."""
        return self.low == self.high

    @property
    def middle(self) -> Array:
        """The reading, the middle of its range, or its one bound."""
        low, high = (
            np.where(np.isinf(self.low), self.high, self.low),
            np.where(np.isinf(self.high), self.low, self.high),
        )
        return (low + high) / 2

    def take(self, keep: Array) -> "Observed":
        """Return the selected readings, with their noise and error basis."""
        size = self.noise.size
        if isinstance(size.sd, np.ndarray) and size.sd.ndim:
            size = replace(size, sd=size.sd[keep])
        columns = {name: getattr(self, name)[keep] for name in ("rows", "low", "high", "series", "position")}
        shapes = self.shapes.take(keep) if self.shapes else None
        return replace(self, noise=replace(self.noise, size=size), shapes=shapes, **columns)


@dataclass(frozen=True)
class LeftOut:
    """Rows that one rule left out, for drawing."""

    why: str
    count: int
    columns: Mapping[str, Array]
    """An even sample of the rows: each input and reading by its name, and `ROW`."""
    off_scale: bool = False
    moved: bool = False
    """Whether the rows were corrected and not left out, so that these are their values as they were read."""


@dataclass(frozen=True)
class ReportedStrength:
    """The laboratory's own envelope for one sample, as its file gives it. It takes no part in the fit."""

    sample: str
    cohesion: float | None
    angle: float | None


@dataclass(frozen=True, kw_only=True)
class Case:
    """A model with its inputs: each a constant, an array with a value for each row, a word or a parameter."""

    name: str
    model: type[Model]
    inputs: Mapping[str, Value]
    size: int
    soil: str | None = None
    reinforcement: str | None = None
    scatter: Number | None = None
    model_error: ModelError | None = None

    @property
    def thread_safe(self) -> bool:
        """Whether the model is built in. A user's model may keep state, or call a program that writes files."""
        return is_built_in(self.model)

    @property
    def varying(self) -> dict[str, Array]:
        """The inputs that have a value for each row."""
        return by_row(self.inputs)

    @property
    def output_names(self) -> list[str]:
        """The names of the outputs that are observed or predicted."""
        raise NotImplementedError

    def at_rows(self, rows: Array) -> Self:
        """Return the case with its inputs at these rows, to run its model. Readings and error basis are unchanged."""
        inputs = {**self.inputs, **{name: each[rows] for name, each in self.varying.items()}}
        return replace(self, inputs=inputs, size=len(rows))

    def at_some_rows(self, most: int) -> Self:
        """Return `at_rows` for up to `most` evenly spaced rows."""
        return self.at_rows(np.unique(np.linspace(0, self.size - 1, most).astype(int)))

    def resolved(self, draws: Draws) -> dict[str, Any]:
        """Return the inputs with each parameter replaced by its draws."""
        return {name: draws.of(value) for name, value in self.inputs.items()}

    def scatter_of(self, output: Output, draws: Draws) -> Array:
        """Return the coefficient of variation between specimens, for a case that has a scatter."""
        is_default = isinstance(self.scatter, Parameter) and self.scatter.assumed
        if output.error.separate_size and is_default and self.model_error and self.model_error.rough_scatter:
            return draws.of(self.model_error.rough_scatter)
        return draws.of(self.scatter)

    def _values(self) -> Iterator[Any]:
        yield from self.inputs.values()
        yield self.scatter
        yield from self.model_error.parameters if self.model_error else ()

    @property
    def parameters(self) -> list[Parameter]:
        """All the parameters of its inputs and errors, each once."""
        return list(dict.fromkeys(_parameters_among(self._values())))


@dataclass(frozen=True, kw_only=True)
class Test(Case):
    """A case with readings, which are either fitted or kept as a check."""

    observed: tuple[Observed, ...]
    specimen: Array
    """For each row, an index into `specimens`."""
    specimens: tuple[str, ...]
    columns: tuple[str, ...]
    """The inputs that came with the rows."""
    places: tuple[str, ...]
    """Where each row was written."""
    role: Literal["fit", "check"] = "fit"
    source: str = ""
    notes: tuple[str, ...] = ()
    """How the file was read, and what was left out."""
    left_out: tuple[LeftOut, ...] = field(default=(), compare=False, repr=False)
    """The rows that were left out, for plotting. A stored run does not keep these."""
    derived: bool = False
    """Its readings are worked out from a published statement, and were not measured as they stand."""
    calibration: Parameter | None = None
    """A factor on all its readings, which predictions do not have."""
    reported: tuple[ReportedStrength, ...] = ()

    @property
    def output_names(self) -> list[str]:
        """The names of the observed outputs."""
        return [each.output.name for each in self.observed]

    @property
    def label(self) -> str:
        """Its name, with a mark if its readings are derived."""
        return f"{self.name} (derived)" if self.derived else self.name

    @property
    def reading_count(self) -> int:
        return sum(len(each.rows) for each in self.observed)

    def readings(self) -> list[tuple[str, ...]]:
        """Return each reading with its output, specimen and varying inputs, to nine figures, to compare tests."""
        inputs = [self.varying[name] for name in sorted(self.varying)]
        found = []
        for observed in self.observed:
            for row, low, high in zip(observed.rows, observed.low, observed.high, strict=True):
                numbers = [low, high, *(values[row] for values in inputs)]
                specimen = self.specimens[self.specimen[row]]
                found.append((observed.output.name, specimen, *(f"{each:.9g}" for each in numbers)))
        return found

    def _values(self) -> Iterator[Any]:
        yield from super()._values()
        yield self.calibration
        for each in self.observed:
            yield from each.noise.parameters


@dataclass(frozen=True, kw_only=True)
class Prediction(Case):
    """A case whose output is to be predicted, and perhaps compared with a limit."""

    output: Output
    title: str = ""
    limit: Number | None = None
    """A constant, an array with a value for each row, or a parameter."""
    limit_output: "Prediction | None" = None
    """In place of a `limit`: another output at the same inputs, with its own errors."""
    fails: Literal["above", "below"] = "above"
    """The side of the limit that is failure: "below" for a resistance."""
    shapes: ErrorBasis | None = None
    """The basis functions of its model error, if it has one."""
    floor_output: str | None = None
    """The output, of the same kind, that the floor of its error basis refers to."""
    other_scatters: tuple[Number, ...] = ()
    """The scatters of other, equally similar tests. Each draw takes the largest of these and its `scatter`."""
    options: tuple[Mapping[str, Number], ...] = ()
    """The inputs of each alternative design, in order of preference. The prediction's own `inputs` are the first's."""
    target_index: float | None = None
    characteristic: bool = False
    """Whether it is one deterministic answer, at each parameter's cautious value."""

    def scatter_of(self, output: Output, draws: Draws) -> Array:
        """Return the largest of its scatters in each draw, as a coefficient of variation."""
        return reduce(np.maximum, map(draws.of, self.other_scatters), super().scatter_of(output, draws))

    @property
    def output_names(self) -> list[str]:
        """The name of the predicted output, as a list of one."""
        return [self.output.name]

    @property
    def has_limit(self) -> bool:
        return self.limit is not None or self.limit_output is not None

    @property
    def sides(self) -> "tuple[Prediction, ...]":
        """This prediction, followed by its `limit_output` if it has one."""
        return (self, self.limit_output) if self.limit_output else (self,)

    def take(self, rows: Array) -> "Prediction":
        """Return the prediction at these rows, with their limits and error basis."""
        return replace(
            self.at_rows(rows),
            limit=self.limit[rows] if isinstance(self.limit, np.ndarray) and self.limit.ndim else self.limit,
            limit_output=self.limit_output.take(rows) if self.limit_output else None,
            shapes=self.shapes.take(rows) if self.shapes else None,
        )

    def _values(self) -> Iterator[Any]:
        yield from super()._values()
        yield from self.other_scatters
        yield from (each for option in self.options for each in option.values())
        yield self.limit
        yield from self.limit_output.parameters if self.limit_output else ()


@dataclass(frozen=True)
class Materials:
    """The properties of each material, by its name."""

    soils: dict[str, dict[str, Value]] = field(default_factory=dict)
    reinforcements: dict[str, dict[str, Value]] = field(default_factory=dict)
    interfaces: dict[tuple[str, str], dict[str, Value]] = field(default_factory=dict)

    @property
    def parameters(self) -> list[Parameter]:
        """The uncertain properties of all the materials."""
        tables = [*self.soils.values(), *self.reinforcements.values(), *self.interfaces.values()]
        return _parameters_among(value for table in tables for value in table.values())

    def supply(self, model: type[Model], soil: Any, reinforcement: Any) -> dict[str, Value]:
        """Return the inputs that `model` takes from the named materials."""
        for kind, name, known in (("soil", soil, self.soils), ("reinforcement", reinforcement, self.reinforcements)):
            if name is not None and (not isinstance(name, str) or name not in known):
                raise InputError(unknown(kind, str(name), known))
        offered = self.soils.get(soil, {}) | self.reinforcements.get(reinforcement, {})
        offered |= self.interfaces.get((soil, reinforcement), {})
        taken = {name for name, each in model.inputs.items() if each.material}
        taken |= {name for name, each in model.choices.items() if each.material}
        return {name: value for name, value in offered.items() if name in taken}


@dataclass(frozen=True)
class ReportSettings:
    """The report's title block, and the units that it shows."""

    project: str = ""
    author: str = ""
    checked_by: str = ""
    units: UnitSystem = "SI"


@dataclass(frozen=True, kw_only=True)
class Study:
    """Materials, tests and questions, as `load_study` read them.

    Attributes:
        title: As the study states it, or else its name.
        origin: "measured", "published" or "simulated"; None if it is not stated.
        truth: For simulated data, the true value of each parameter.
        warnings: The warnings raised while it was read.
    """

    name: str
    """A short name, for folders."""
    label: str
    """Where it came from, for messages."""
    title: str
    origin: Origin | None
    notes: tuple[str, ...]
    parameters: tuple[Parameter, ...]
    """The parameters that are sampled. One that only a check or a prediction has is drawn from its prior."""
    materials: Materials
    model_error: Any
    """The study-wide setting, as written."""
    tests: tuple[Test, ...]
    predictions: tuple[Prediction, ...]
    error_functions: Mapping[str, ErrorFunction]
    aliases: Mapping[str, str]
    """Other names of parameters: replicates in separate tests share one scatter, which each test still names."""
    truth: Mapping[str, float]
    warnings: tuple[Notice, ...]
    files: Mapping[str, bytes] = field(repr=False)
    """The study file, its data and whatever it includes, under names that work from one folder."""
    report: ReportSettings = field(default_factory=ReportSettings)
    shared: Mapping[str, Any] = field(default_factory=dict)
    """The `[parameters]`, as written."""
    includes: tuple[str, ...] = ()
    """The `include` list, as written."""
    included_paths: tuple[Path, ...] = field(default=(), compare=False, repr=False)
    """Where the included studies and runs were found. A stored run does not keep these."""
    error_priors: Mapping[str, ErrorPrior] | None = None
    """The error priors by model name, as when the study was read. None for a run stored before models had them."""
    best_fit: Mapping[str, float] = field(default_factory=dict)
    """The parameters at which the model error was set up, in normal coordinates."""

    def __repr__(self) -> str:
        unknown = [each.name for each in self.parameters if each.physical]
        parts = {"parameters": unknown, "tests": [each.name for each in self.tests]}
        parts["predictions"] = [each.name for each in self.predictions]
        lines = [f"  {kind}: {', '.join(names) or 'none'}" for kind, names in parts.items()]
        return "\n".join([f"Study {self.title!r}" + (f" ({self.origin} data)" if self.origin else ""), *lines])

    def save(self, out: str | Path) -> Path:
        """Write the study file, with its data and whatever it includes beside it.

        Args:
            out: A .toml file, or a folder in which to write study.toml. No file with other contents is replaced.

        Returns:
            The path of the study file.
        """
        path = Path(out) if Path(out).suffix == ".toml" else Path(out, STUDY_FILE)
        targets = {path if name == STUDY_FILE else path.parent / name: each for name, each in self.files.items()}
        for target, content in targets.items():
            if target.exists() and not (target.is_file() and target.read_bytes() == content):
                raise InputError(
                    f"{target}: this is already there, and is left as it is; choose another name or folder"
                )
        for target, content in targets.items():
            target.parent.mkdir(parents=True, exist_ok=True)
            target.write_bytes(content)
        return path

    @property
    def fitted(self) -> tuple[Test, ...]:
        """The tests that are fitted, without the checks."""
        return tuple(test for test in self.tests if test.role == "fit")

    @property
    def cases(self) -> tuple[Case, ...]:
        """All the tests and predictions, including outputs that serve as limits."""
        return (*self.tests, *(side for each in self.predictions for side in each.sides))

    @property
    def tested_parameters(self) -> dict[str, Parameter]:
        """The parameters of the materials and the tests, checks included, by name."""
        of_tests = [each for test in self.tests for each in test.parameters]
        return {each.name: each for each in (*self.materials.parameters, *of_tests)}

    def without_predictions(self) -> "Study":
        """Return the study without its predictions, or the warnings about them or about unused parameters.

        A warning about a prediction is recognised by the place that its message starts with.
        """
        others = {*(each.name for each in self.tests), *self.materials.soils, *self.materials.reinforcements}
        only_asked = {each.name for each in self.predictions} - others
        places = ("predictions.", *(f"{name}." for name in only_asked))
        kept = [
            each for each in self.warnings if each.code != "parameter_unused" and not each.message.startswith(places)
        ]
        return replace(self, predictions=(), warnings=tuple(kept))

    @property
    def sha256(self) -> str:
        """A hash of the names and contents of the study's files."""
        digest = hashlib.sha256()
        for name, content in sorted(self.files.items()):
            digest.update(f"{name}\0{len(content)}\0".encode() + content)
        return digest.hexdigest()
