"""Which of a test's rows are used: the windows that the study sets, and the rising part of a pull."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from reinforced_soil import Model

from ...common import units
from ...common.errors import InputError
from ...common.problems import at
from ..schema import Bounds, TestEntry, UntilPeak, validate
from ..types import Parameter, Value
from .branches import MIN_RISING
from .columns import quantities
from .curve_start import single_curves, start_from_first_readings
from .curves import CURVE_POINTS
from .rows import Readings
from .screening import drop_slack, drop_spikes, drop_unloading, keep_above

# One noisy reading near the peak would rule out every parameter value whose peak is below it.
_BELOW_PEAK = 0.95


def apply_windows(readings: Readings, entry: TestEntry, model: type[Model], inputs: Mapping[str, Value]) -> None:
    """Select and screen the rows, in place. The study's windows come first, so rows outside them raise no warning."""
    screen = entry.rows.screen and bool(entry.data or entry.curves)
    for name, rule in entry.rows.where.items():
        with at(f"rows.where.{name}"):
            column, unit = _column(readings, name, model, inputs)
            readings.keep(_inside(column, rule, unit), f"outside the window on {name}")
    if screen:
        # Before the peak is looked for, since a spike would pass for it.
        drop_spikes(readings, model, [name for name, noise in entry.noise.items() if noise.tails == "heavy"])
    for name, declared in model.inputs.items():
        if declared.ends_at_peak and name in readings.frame and len(readings.frame) >= CURVE_POINTS:
            # A load that is mostly negative is an error, raised later.
            slack = readings.numbers(name) < 0
            if slack.mean() < 0.5:
                keep_above(readings, name, ~slack, 0)
    _stop_at_peak(readings, entry.rows.until_peak, model, inputs)
    if screen:
        if not entry.rows.until_peak:
            _stop_at_peak_reading(readings, model)
        start_from_first_readings(readings, model, inputs)
        drop_unloading(readings, model)
        drop_slack(readings, model)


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


def _inside(column: pd.Series, rule: Any, unit: str) -> pd.Series:
    if not pd.api.types.is_numeric_dtype(column):
        return column.isin([str(each) for each in (rule if isinstance(rule, list) else [rule])])
    bounds = validate(Bounds, rule if isinstance(rule, dict) else {"low": rule, "high": rule})
    low = -np.inf if bounds.low is None else units.parse(bounds.low, unit)
    high = np.inf if bounds.high is None else units.parse(bounds.high, unit)
    return column.between(low - 1e-9 * abs(low), high + 1e-9 * abs(high))
