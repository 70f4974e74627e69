"""Reads one `[tests.NAME]` table into a Test."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from reinforced_soil import Array, ErrorPrior, Model, get_model
from reinforced_soil.core.errors import unknown
from reinforced_soil.core.fields import Output

from ..common import limits, units
from ..common.errors import InputError
from ..common.problems import Problems, at
from . import values
from .assumed import with_assumed_priors
from .cases import Context
from .error_models import INFERRED, is_assumed, read_calibration, read_noise, read_scatter
from .inputs import override, read_inputs, used_inputs
from .plausibility import warn_about_plain_numbers, warn_about_sweep, warn_about_unused
from .readings import curves
from .readings.collect import from_files, from_study
from .readings.columns import names_an_input
from .readings.rows import SPECIMEN, Readings, reading_names
from .readings.samples import identify_samples
from .readings.windows import apply_windows
from .schema import CurveEntry, NoiseEntry, TestEntry
from .types import Noise, Observed, Parameter, Size, Test, Value, by_row

_MAX_SPECIMENS = 12


def read_test(name: str, entry: TestEntry, context: Context) -> Test:
    """Return the test, with its readings selected and its noise, scatter and model error set up."""
    model, supplied, own = context.inputs(name, entry)
    readings, own = _readings(name, entry, model, supplied, own, context)
    apply_windows(readings, entry, model, supplied | own)
    reported = identify_samples(readings, entry)
    outputs = _outputs(entry, model, readings, context.planning)
    columns = _input_columns(readings, model, outputs, context.planning)
    if both := columns.keys() & own.keys():
        twice = min(both)
        raise InputError(f"{twice} is both a key here and a column; remove the key, or set columns.{twice} = false")

    frame = readings.frame
    specimen, specimens = pd.factorize(
        frame[SPECIMEN].fillna("unnamed") if SPECIMEN in frame else pd.Series([name] * len(frame))
    )
    group = readings.groups()
    observed = [_observed(name, entry, output, readings, columns, group, context) for output in outputs]

    rows = np.unique(np.concatenate([each.rows for each in observed]))
    columns = {key: _constant_if_equal(column[rows]) for key, column in columns.items()}
    inputs = override(model, supplied, own | columns)
    used_inputs(model, [output.name for output in outputs], inputs)
    readings.notes += _default_forms(model, inputs)
    present, specimen = np.unique(specimen[rows], return_inverse=True)

    assumed = any(is_assumed(each.noise) for each in observed)
    model_error = context.read_model_error(name, entry, outputs, by_default=assumed)
    prior = context.error_prior(model, outputs[0])
    names = tuple(specimens[present])
    if SPECIMEN not in frame and (_measures_peaks(model) or (assumed and entry.scatter is None)):
        specimen, names = _by_specimen_inputs(specimen, names, model, prior, inputs)
    # One structure's departure from the model is its own error, which a prediction shares. A scatter would not be.
    has_own_error = model_error is not None and model_error.own is not None
    scatters = len(names) > 1 or (assumed and not has_own_error)
    scatter = INFERRED if entry.scatter is None and scatters else entry.scatter
    test = Test(
        name=name,
        model=model,
        inputs=inputs,
        size=len(rows),
        soil=entry.soil,
        reinforcement=entry.reinforcement,
        scatter=read_scatter(scatter, name, (prior if model_error else Model.error_prior).scatter, context.problems),
        model_error=model_error,
        observed=tuple(replace(each, rows=np.searchsorted(rows, each.rows)) for each in observed),
        specimen=specimen,
        specimens=names,
        places=tuple(map(readings.place, rows)),
        columns=tuple(columns),
        role=entry.role,
        source=entry.source,
        notes=tuple(readings.notes),
        left_out=tuple(readings.left_out),
        reported=reported,
        derived=entry.origin == "derived",
        calibration=read_calibration(
            entry.calibration_error, name, model.name if has_own_error else None, context.problems
        ),
    )
    for warning in readings.warnings:
        context.problems.warn(warning.code, f"tests.{name}: {warning.message}")
    for sentence in readings.unasked:
        context.problems.warn("readings_left_out", f"tests.{name}: {sentence}")
    warn_about_plain_numbers(test, readings.unitless, context.problems)
    stated = [key for key in own | columns if key not in _used_in_reading(entry)]
    warn_about_unused(test, stated, f"tests.{name}", context.problems)
    return with_assumed_priors(test, context.materials)


def count_readings(more: int, problems: Problems) -> None:
    """Add to the study's count of readings, and raise a `LimitError` if there are too many."""
    problems.count(more, limits.FITTED_READINGS, "rows to fit, over all tests and outputs (see rows.points)")


def _measures_peaks(model: type[Model]) -> bool:
    """Return whether each of the model's readings is a specimen's failure, so that no two stresses share a specimen."""
    return bool(model.loading_curve and model.loading_curve.peak)


def _by_specimen_inputs(
    specimen: Array, names: tuple[str, ...], model: type[Model], prior: ErrorPrior, inputs: Mapping[str, Value]
) -> tuple[Array, tuple[str, ...]]:
    """Split unlabelled rows into specimens, if they differ in an input that cannot change during a test."""
    varying = {name: values for name, values in by_row(inputs).items() if name in prior.specimen_inputs}
    if not varying:
        return specimen, names
    distinct, specimen = np.unique(np.column_stack(list(varying.values())), axis=0, return_inverse=True)
    if len(distinct) > _MAX_SPECIMENS and not _measures_peaks(model):
        return np.zeros(len(specimen), dtype=int), names  # the input was logged, and wanders about its set value
    units_of = [model.inputs[name].unit for name in varying]
    labels = [", ".join(f"{value:g} {unit}" for value, unit in zip(row, units_of, strict=True)) for row in distinct]
    return specimen.ravel(), tuple(labels)


def _default_forms(model: type[Model], inputs: Mapping[str, Value]) -> list[str]:
    """Return a note for each model form chosen by default, since a parameter may mean something else in another."""
    left_out = {name: each for name, each in model.choices.items() if name not in inputs and not each.material}
    return [
        f'{name} = "{each.default}", by default ({each.meaning})' for name, each in left_out.items() if each.default
    ]


def _used_in_reading(entry: TestEntry) -> set[str]:
    """Return the names that the windows and offsets refer to."""
    tables = [entry.columns, *(curve.columns for curve in entry.curves)]
    offsets = [each.offset for table in tables for each in table.values() if each and names_an_input(each.offset)]
    return {*offsets, *entry.rows.where, *([entry.rows.until_peak.of] if entry.rows.until_peak else [])}


def _readings(
    name: str,
    entry: TestEntry,
    model: type[Model],
    supplied: Mapping[str, Value],
    own: Mapping[str, Value],
    context: Context,
) -> tuple[Readings, dict[str, Value]]:
    """Return the rows, and those of the test's own inputs that are not among them."""
    lists = by_row(own)
    single = {key: value for key, value in own.items() if key not in lists}
    if entry.data is None and not entry.curves:
        if entry.columns:
            raise InputError("columns: there is no data file to take them from")
        if entry.dimensions.model_fields_set:
            raise InputError("dimensions: there is no data file of raw channels to reduce")
        return from_study(entry, model, lists, name, context.problems), single
    if entry.observed or lists:
        raise InputError("with a data file, readings and lists of inputs go in the file, not here")
    constants: list[Mapping[str, float]] = []
    for number, curve in enumerate(entry.curves, start=1):
        with at(f"curves.{number}"):
            inputs = read_inputs(
                model, curve.inputs, context.materials, name, context.problems, CurveEntry.model_fields
            )
            if any(isinstance(value, str | Parameter) or np.ndim(value) for value in inputs.values()):
                raise InputError("a curve's own inputs must be single numbers")
            constants.append({key: float(np.asarray(value)) for key, value in inputs.items()})
    return from_files(entry, model, {**supplied, **single}, constants, context.source, context.problems), single


def _reading_columns(frame: pd.DataFrame, output: Output) -> pd.DataFrame:
    return frame.reindex(columns=reading_names(output.name))


def _outputs(entry: TestEntry, model: type[Model], readings: Readings, planning: bool) -> list[Output]:
    measured = [
        name for name, each in model.outputs.items() if _reading_columns(readings.frame, each).notna().any(axis=None)
    ]
    notes = "".join(f" ({note})" for note in readings.notes)
    for name in entry.noise:
        if name not in model.outputs:
            raise InputError("noise: " + unknown("output", name, model.outputs))
        if name not in measured and name not in readings.derived and not planning:
            raise InputError(f"noise.{name}: there are no readings of {name}{notes}")
    if planning:
        measured += [name for name in entry.noise if name not in measured]
    if not measured:
        remedy = (
            "name the output to measure with noise.OUTPUT" if planning else "give observed.OUTPUT, or columns.OUTPUT"
        )
        raise InputError(f"nothing is observed; {remedy}{notes}")
    return [model.outputs[name] for name in measured]


def _input_columns(readings: Readings, model: type[Model], outputs: list[Output], planning: bool) -> dict[str, Array]:
    """Leave out rows that lack an input or every reading, and refuse an impossible input."""
    names = [name for name in readings.frame if name in model.inputs]
    complete = readings.frame[names].notna().all(axis=1)
    if not planning:
        complete &= pd.concat([_reading_columns(readings.frame, each) for each in outputs], axis=1).notna().any(axis=1)
    readings.keep(complete, "with an empty or NaN reading", "Fill the cells in, or select the rows with rows.where.")
    columns = {str(name): readings.frame[name].to_numpy(dtype=float) for name in names}
    for name, column in columns.items():
        outside = np.flatnonzero(~model.inputs[name].valid.contains(column))
        if outside.size:
            fault = values.out_of_range(column[outside[0]], model.inputs[name])
            raise InputError(
                f"{readings.place(outside[0])}: {name} {fault}; correct it, or see flip_sign and rows.where"
            )
    return columns


def _observed(
    name: str,
    entry: TestEntry,
    output: Output,
    readings: Readings,
    columns: Mapping[str, Array],
    group: Array,
    context: Context,
) -> Observed:
    value, low, high = _reading_columns(readings.frame, output).to_numpy(dtype=float).T
    plain, ranged = ~np.isnan(value), ~(np.isnan(low) & np.isnan(high))
    noise = entry.noise.get(output.name, NoiseEntry())
    sd = readings.frame[f"{output.name}_sd"].to_numpy(dtype=float) if f"{output.name}_sd" in readings.frame else None
    if not (plain | ranged).any():
        if noise.sd is None and noise.cov is None and sd is None:
            raise InputError(f"noise.{output.name}: a test with no readings yet must state its sd or cov")
        value, plain = np.zeros(len(value)), ~plain
    _check_readings(readings, output, value, low, high, sd)
    low = np.where(plain, value, np.nan_to_num(low, nan=-np.inf))
    high = np.where(plain, value, np.nan_to_num(high, nan=np.inf))

    rows = np.flatnonzero(plain | ranged)
    if len(rows) < len(value):
        readings.notes.append(f"{len(value) - len(rows):,} of {len(value):,} rows have no reading of {output.name}")
    model, varying = get_model(entry.model), {key: column[rows] for key, column in columns.items()}
    series, position = curves.find_series(varying, group[rows])
    observed = Observed(output, rows, low[rows], high[rows], series, position, Noise(Size()))
    if (entry.data or entry.curves) and not readings.separate:
        warn_about_sweep(observed, columns, f"tests.{name}", context.problems)
    if readings.separate or (model.loading_curve and model.loading_curve.peak):
        series = curves.split_long_series(series)
        observed = replace(observed, series=series)
    # Creep goes with the logarithm of time, so each decade keeps as many points.
    times = [key for key in varying if units.is_time(model.inputs[key].unit)]
    spacing = curves.find_series(varying, group[rows], times)[1] if times else position
    is_whole = context.planning or readings.separate
    kept = curves.thin(series, spacing, len(rows) if is_whole else entry.rows.points)
    if len(kept) < len(rows):
        scale = " in log time" if (spacing != position).any() else ""
        readings.notes.append(
            f"{output.name} reduced from {len(rows):,} readings to {len(kept):,}: on each curve, those nearest to "
            f"{entry.rows.points} evenly spaced points{scale}, with no averaging"
        )
        others = [each for each in model.outputs if each != output.name]
        readings.sample(np.delete(rows, kept), "by thinning to rows.points", hidden=others)
    observed, rows = observed.take(kept), rows[kept]
    count_readings(len(rows), context.problems)
    with at(f"noise.{output.name}"):
        row_sd = None if sd is None else sd[rows]
        usual = context.error_prior(model, output).noise
        found = read_noise(noise, observed, row_sd, f"{name}.{output.name}", usual, context.problems)
        return replace(observed, noise=found)


def _check_readings(
    readings: Readings, output: Output, value: Array, low: Array, high: Array, sd: Array | None
) -> None:
    """Refuse the first row whose reading cannot be meant. The arrays are NaN where nothing was written."""
    plain, ranged = ~np.isnan(value), ~(np.isnan(low) & np.isnan(high))
    faults = {
        "has both a value and a range": plain & ranged,
        "has low above high": low > high,
        "is too large a number": (np.abs([value, low, high]) > units.LARGEST).any(axis=0),
    }
    if sd is not None:
        faults["needs an sd above 0"] = (plain | ranged) & ~(sd > 0)
    for fault, where in faults.items():
        if where.any():
            raise InputError(f"{readings.place(int(where.argmax()))}: {output.name} {fault}")


def _constant_if_equal(column: Array) -> Array:
    """Collapse a constant column to a scalar, so that a model solves what depends on it once and not for every row."""
    return np.asarray(column[0]) if (column == column[0]).all() else column
