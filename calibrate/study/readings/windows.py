"""Which of a test's rows are used: the windows that the study sets, and the rising part of a pull."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from reinforced_soil import Array, Model
from reinforced_soil.core.typical import LoadingCurve

from ...common.errors import InputError
from ...common.problems import at
from ..schema import TestEntry, UntilPeak
from ..types import Parameter, Value
from .branches import MIN_RISING
from .columns import quantities
from .curve_start import single_curves, start_from_first_readings
from .curves import CURVE_POINTS
from .failure import take_failures
from .labels import inside, picks_values
from .loading_curves import put_in_order
from .rows import SPECIMEN, Readings
from .screening import drop_channel_overflows, drop_slack, drop_spikes, drop_unloading, keep_above
from .stages import count_from_stage_start, shearing_stages
from .suitability import drop_derived_outputs, warn_about_fixed_area, warn_if_not_held
from .toes import correct_toes
from .triaxial_cell import finish_reduction, reduced_names, start_reduction

# One noisy reading near the peak would rule out every parameter value whose peak is below it.
_BELOW_PEAK = 0.95


def apply_windows(readings: Readings, entry: TestEntry, model: type[Model], inputs: Mapping[str, Value]) -> None:
    """Select and screen the rows, in place. The study's windows come first, so rows outside them raise no warning."""
    screen = entry.rows.screen and bool(entry.data or entry.curves)
    curve = model.loading_curve if entry.data or entry.curves else None
    in_file = {name: rule for name, rule in entry.rows.where.items() if name in readings.filters or name == SPECIMEN}
    if curve:
        _start_at_shearing(readings, model, curve, in_file, inputs, screen=screen)
    for name, rule in entry.rows.where.items():
        with at(f"rows.where.{name}"):
            column, unit = _column(readings, name, model, inputs)
            _warn_about_absent_labels(readings, name, column, rule)
            readings.keep(inside(column, rule, unit), f"that rows.where.{name} does not select")
    if curve and screen and not readings.separate:
        put_in_order(readings, model, curve)
    if screen:
        # Before the peak is looked for, since a spike would pass for it.
        drop_spikes(readings, model, [name for name, noise in entry.noise.items() if noise.tails == "heavy"])
    drop_derived_outputs(readings, model, inputs, preferred=entry.noise)
    if curve:
        warn_about_fixed_area(readings, curve)
    if curve and curve.peak:
        take_failures(readings, curve, inputs, screen=screen)
        return
    if curve and not readings.separate:
        warn_if_not_held(readings, curve)
        if entry.rows.toe == "correct" or (entry.rows.toe is None and screen):
            correct_toes(readings, model, curve)
    for name, declared in model.inputs.items():
        if declared.ends_at_peak and name in readings.frame and len(readings.frame) >= CURVE_POINTS:
            # A load that is mostly negative is an error, raised later.
            slack = readings.numbers(name) < 0
            if slack.mean() < 0.5:
                keep_above(readings, name, ~slack, 0)
    _stop_at_peak(readings, entry.rows.until_peak, model, inputs)
    if screen and not readings.separate:
        if not entry.rows.until_peak:
            _stop_at_peak_reading(readings, model)
        start_from_first_readings(readings, model, inputs)
        drop_unloading(readings, model)
        drop_slack(readings, model)


def _start_at_shearing(
    readings: Readings,
    model: type[Model],
    curve: LoadingCurve,
    rules: Mapping[str, Any],
    inputs: Mapping[str, Value],
    *,
    screen: bool,
) -> None:
    """Reduce any raw channels, and start each curve at its shearing stage. `rules` are those on the file's own columns.

    This comes before the rules are applied, since the rows that they leave out hold the earlier stages.
    """

    def selected(wanted: Callable[[Any], bool]) -> Array:
        rows = np.ones(len(readings.row), dtype=bool)
        for name in filter(lambda name: wanted(rules[name]), rules):
            with at(f"rows.where.{name}"):
                rows &= inside(_column(readings, name, model, inputs)[0], rules[name], "-")
        return rows

    if screen:
        drop_channel_overflows(readings, curve.channels, selected(lambda _: True))
    if not curve.ratio:
        return  # only a test in a cell is consolidated on the same record
    is_in_cell, chosen = bool(reduced_names(curve)), selected(lambda _: True)
    if is_in_cell:
        start_reduction(readings, curve)
    stages = shearing_stages(readings, curve, chosen, screen=screen)
    if is_in_cell:
        finish_reduction(readings, curve, stages)
    count_from_stage_start(readings, curve, stages, selected(picks_values))
    consolidating = np.zeros(len(chosen), dtype=bool)
    for stage in stages:
        consolidating[stage.earlier] = chosen[stage.earlier]
    advice = "If the file has a stage column, rows.where can select the shearing stage; rows.screen = false keeps them."
    readings.keep(~consolidating, f"in consolidation, while {curve.confinement} rises before shearing", advice)


def _warn_about_absent_labels(readings: Readings, name: str, column: pd.Series, rule: Any) -> None:
    if isinstance(rule, list) and not pd.api.types.is_numeric_dtype(column):
        for label in rule:
            if not inside(column, label, "-").any():
                readings.warn("label_not_found", f"rows.where.{name}: no row that is left has the label {label!r}.")


def _stop_at_peak(readings: Readings, asked: UntilPeak | None, model: type[Model], inputs: Mapping[str, Value]) -> None:
    until = asked or _default_peak(readings.frame, model)
    if until is None:
        return
    with at("rows.until_peak"):
        column, _ = _column(readings, until.of, model, inputs)
        rising = column.groupby(readings.groups()).transform(lambda curve: _rising(curve, until.fraction))
        share = "the peak" if until.fraction == 1 else f"{100 * until.fraction:g} % of the peak"
        setting = f'rows.until_peak = {{ of = "{until.of}", fraction = {until.fraction} }}'
        advice = None if asked else f"The model has no answer above its own peak; {setting} says so."
        readings.keep(rising, f"beyond {share} of {until.of}", advice)


def _stop_at_peak_reading(readings: Readings, model: type[Model]) -> None:
    """Leave out the rows after the peak of an output whose softening the model cannot describe."""
    name = next((name for name, each in model.outputs.items() if each.ends_at_peak and name in readings.frame), None)
    if name is None:
        return
    values, before_peak = np.nan_to_num(readings.numbers(name), nan=-np.inf), np.ones(len(readings.row), dtype=bool)
    for rows in single_curves(readings, model, MIN_RISING):
        # The last of equal readings, so that a plateau is kept whole.
        peak = np.flatnonzero(values[rows] == values[rows].max())[-1]
        before_peak[rows[peak + 1 :]] = False
    advice = f'The model does not soften; rows.until_peak = "{name}" says so, and rows.screen = false keeps them.'
    readings.keep(before_peak, f"beyond the peak of {name}", advice)


def _default_peak(frame: pd.DataFrame, model: type[Model]) -> UntilPeak | None:
    for name, declared in model.inputs.items():
        if declared.ends_at_peak and name in frame and frame[name].nunique() >= CURVE_POINTS:
            return UntilPeak(of=name, fraction=_BELOW_PEAK)
    return None


def _rising(curve: pd.Series, fraction: float) -> pd.Series:
    """Return the rows before the peak that are at most `fraction` of it.

    Where the same rise is written again, as for one gauge after another, no row counts as after the peak.
    """
    values = curve.fillna(-np.inf).to_numpy()
    peak = values.argmax()
    rising = values <= fraction * abs(values[peak])
    written_again = values[-1] == values[peak] and np.isin(values[peak + 1 :], values[: peak + 1]).all()
    if not written_again:
        rising[peak + 1 :] = False
    return pd.Series(rising, index=curve.index)


def _column(readings: Readings, name: str, model: type[Model], inputs: Mapping[str, Value]) -> tuple[pd.Series, str]:
    """Return a column that was read, or an input that follows from them, as stress_ratio does from sigma_1."""
    frame, known = readings.frame, quantities(model)
    if name in frame:
        return frame[name], known[name].unit if name in known else "-"
    if name in readings.filters:
        return readings.filters[name], "-"
    fixed = {key: value for key, value in inputs.items() if not isinstance(value, Parameter)}
    derived = model.conditions(fixed | {key: frame[key].to_numpy() for key in frame if key in model.inputs})
    if name not in derived:
        raise InputError(f"{name!r} is not among the columns that were read")
    declared, values = derived[name]
    return pd.Series(np.broadcast_to(values, len(frame))), declared.unit
