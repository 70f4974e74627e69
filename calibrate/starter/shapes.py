"""What the shape of the readings calls for: a window on the rows, an end at the peak, or the peaks alone."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

from reinforced_soil import Array, Model, TypicalTest
from reinforced_soil.core.typical import Window

from ..study.readings.curves import CURVE_POINTS
from .curves import Curve
from .headings import Heading
from .matching import Match, plain_header, suits
from .toml import quoted, written
from .words import names

_MIN_ON_CURVE = 5
_MIN_TO_MARK = 3
_CONSTANT_WITHIN = 0.1
_FALL = 0.05
_SECOND_RISE = 0.25
_LINEAR_CORRELATION = 0.98  # the correlation of load and reading


@dataclass(frozen=True)
class Peak:
    """One specimen's greatest load, whether the load was still rising there, and the inputs at that row."""

    value: float
    still_rising: bool
    inputs: dict[str, float]


@dataclass(frozen=True)
class WindowRule:
    """A `rows.where` line of the draft."""

    heading: Heading
    line: str
    advice: str
    is_stage: bool
    """Whether it selects one value of the column, and not a range."""


def windows(model: type[Model], typical: TypicalTest, curve: Curve) -> list[WindowRule]:
    """Return a `rows.where` rule for each column by which the rows must be filtered."""
    found = []
    for window in typical.windows:
        named = [each for each in _named_by(window, curve) if isinstance(each.reference, str)]
        named = [each for each in named if _grows_along_rows(model, curve, window, each)]
        if named and not window.gives:
            heading = named[0]
            low, high = (_value_at_fraction(heading.present, share) for share in window.keep)
            rule = f"rows.where.{quoted(heading.label)} = {{ low = {low}, high = {high} }}"
            found.append(WindowRule(heading, f"{rule}  # CHANGE: {window.advice}", window.advice, low == high))
    return found


def window_match(model: type[Model], curve: Curve, window: Window) -> Match | None:
    """Return the match of the input that the window `gives`, if the curve has a column for it."""
    header, quantity = plain_header(window.gives, window.advice), model.inputs[window.gives]
    found = [each for each in _named_by(window, curve) if suits(header, quantity, each)]
    return Match(header, quantity, found[0], tuple(found[1:])) if found else None


def calls_for(model: type[Model], curve: Curve, window: Window) -> bool:
    """Return whether the readings can only be described with the window's column."""
    # An input whose column is still to be named may well vary.
    if any(each.rivals and not each.heading for name, each in curve.matches.items() if name in model.inputs):
        return False
    return any(_grows_along_rows(model, curve, window, each) for each in _named_by(window, curve))


def after_start(model: type[Model], typical: TypicalTest, curves: list[Curve]) -> list[str]:
    """Return a rule that leaves out the rows at a time of zero, where a power law of creep has no finite stiffness."""
    lines = []
    for name in (window.gives for window in typical.windows):
        matches = [curve.matches[name] for curve in curves if name in curve.matches]
        if not matches or any(each.lacks_unit for each in matches):
            continue
        values = np.concatenate([each.numbers for each in matches])
        if (values <= 0).any() and (values > 0).any():
            low = written(float(f"{values[values > 0].min() / 2:.1g}"), model.inputs[name].unit)
            lines.append(f"rows.where.{name} = {{ low = {low} }}  # check: the model has no answer at a {name} of zero")
    return lines


def until_peak(model: type[Model], typical: TypicalTest, curves: list[Curve]) -> list[str]:
    """Return the line that ends each curve at or before its peak, if one falls or bends."""
    name = next((name for name in typical.loads if name in curves[0].matches), None)
    if name is None or curves[0].matches[name].heading is None:
        return []
    if model.inputs[name].ends_at_peak:
        return [f"# The curve is read only up to its peak. Add the peak as a test with observed.{typical.output}."]
    load_curves = [pull for curve in curves for pull in _load_curves(model, curve, name)]
    falls = any(_falls(load) for load, _ in load_curves)
    if any(_rises_again(load) for load, _ in load_curves):
        why = "the load falls and rises again; name the specimens, or choose rows"
        return [f'# rows.until_peak = "{name}"  # CHANGE: {why}']
    if typical.linear_up_to < 1 and (falls or any(_bends(load, reading) for load, reading in load_curves)):
        rule = f'{{ of = "{name}", fraction = {typical.linear_up_to} }}'
        line = f"rows.until_peak = {rule}  # CHANGE: the curve bends, and the model holds only well below its peak"
        # After a stage of consolidation, the load may start above that share of its peak.
        starts_high = any(load[0] >= typical.linear_up_to * load.max() for load, _ in load_curves)
        return [f"# {line}" if starts_high or windows(model, typical, curves[0]) else line]
    return [f'rows.until_peak = "{name}"  # check: the load falls after its peak'] if falls else []


def peaks(model: type[Model], curve: Curve, load: str) -> list[Peak]:
    """Return the greatest load on each specimen. There are none if the rows are single results, and no curve."""
    settings = {name: each.numbers for name, each in _inputs(model, curve).items()}
    pull = settings.pop(load)
    found, is_curve = [], False
    for rows in _specimens(curve, list(settings.values())):
        rows = rows[np.isfinite([pull[rows], *(each[rows] for each in settings.values())]).all(axis=0)]
        if rows.size:
            top = rows[pull[rows].argmax()]
            is_curve |= len(rows) > 2 and np.ptp(pull[rows]) > pull[top] / 2
            inputs = {name: float(each[top]) for name, each in settings.items()}
            found.append(Peak(float(pull[top]), len(rows) > 1 and top == rows[-1], inputs))
    return found if is_curve else []


def _named_by(window: Window, curve: Curve) -> list[Heading]:
    """Return the unused columns that have the window's words."""
    return [each for each in curve.headings if each.column not in curve.taken and names(window.words, each.words)]


def _specimens(curve: Curve, settings: list[Array]) -> list[Array]:
    """Return each specimen's row indexes: runs with one label or, with no labels, with no jump in a setting."""
    size = len(curve.table.rows)
    starts = np.zeros(size - 1, dtype=bool)
    if curve.labels:
        labels = pd.Series([cell or None for cell in curve.labels.table.labels(curve.labels.column)], dtype=object)
        starts = np.diff(pd.factorize(labels.ffill())[0]) != 0
    else:
        for values in settings:
            starts |= np.abs(np.diff(values)) > _CONSTANT_WITHIN * np.abs(values[1:])
    return np.split(np.arange(size), np.flatnonzero(starts) + 1)


def _inputs(model: type[Model], curve: Curve) -> dict[str, Match]:
    return {name: each for name, each in curve.matches.items() if name in model.inputs and each.heading}


def _grows_along_rows(model: type[Model], curve: Curve, window: Window, heading: Heading) -> bool:
    """Return whether the column grows along the rows, as a logger's does."""
    values = heading.present
    # A window over the whole range drops no rows, so a few rows at a constant input are enough evidence.
    fewest = _MIN_TO_MARK if window.keep == (0, 1) and _inputs(model, curve) else _MIN_ON_CURVE
    if len(values) < fewest or not np.ptp(values) or np.mean(np.diff(values) >= 0) < 0.75:
        return False
    if not window.only_if_held:
        return len(values) >= CURVE_POINTS * len(np.unique(values))
    inputs = [each.numbers for each in _inputs(model, curve).values()]
    restarts = np.flatnonzero(np.diff(heading.numbers) < -np.ptp(values) / 4) + 1
    for start, end in pairwise([0, *restarts, len(heading.numbers)]):
        if end - start >= fewest and all(_is_constant(each[start:end]) for each in inputs):
            return True
    return False


def _is_constant(values: Array) -> bool:
    low, high = pd.Series(values).quantile([0.1, 0.9])
    return bool(high - low <= _CONSTANT_WITHIN * abs(high))


def _value_at_fraction(values: Array, share: float) -> float:
    if share in (0, 1):
        return float(values.max() if share else values.min())
    return float(f"{values.min() + share * np.ptp(values):.3g}")


def _load_curves(model: type[Model], curve: Curve, load: str) -> Iterator[tuple[Array, Array]]:
    """Yield the load, with isolated spikes filtered out, and one output, for each specimen with a logged curve."""
    outputs = [each for name, each in curve.matches.items() if name not in model.inputs and each.heading]
    inputs = _inputs(model, curve)
    if not outputs or load not in inputs:
        return
    settings = [each.numbers for name, each in inputs.items() if name != load]
    both = np.column_stack([inputs[load].numbers, outputs[0].numbers])
    for rows in _specimens(curve, settings):
        pull, reading = both[rows][np.isfinite(both[rows]).all(axis=1)].T
        if len(pull) >= _MIN_ON_CURVE and not _is_constant(pull) and np.mean(np.diff(reading) >= 0) > 0.6:
            yield pd.Series(pull).rolling(3, center=True).median().fillna(pd.Series(pull)).to_numpy(), reading


def _falls(load: Array) -> bool:
    return bool(load[load.argmax() :].min() < load.max() - _FALL * np.ptp(load))


def _rises_again(load: Array) -> bool:
    after = load[load.argmax() :]
    return bool((after - np.minimum.accumulate(after)).max() > _SECOND_RISE * np.ptp(load))


def _bends(load: Array, reading: Array) -> bool:
    return bool(np.ptp(load) and np.ptp(reading) and abs(np.corrcoef(load, reading)[0, 1]) < _LINEAR_CORRELATION)
