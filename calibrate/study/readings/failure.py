"""For a model of strength alone, takes each specimen's row at failure from its whole curve."""

from collections.abc import Mapping

import numpy as np

from reinforced_soil import Array
from reinforced_soil.core.typical import LoadingCurve

from ...common.errors import InputError
from ..types import Value
from .loading_curves import column_or_nan, confinement_of, first_read, is_curve, loading_curves
from .rows import Readings
from .screening import TO_KEEP
from .spikes import jumps


def take_failures(readings: Readings, curve: LoadingCurve, inputs: Mapping[str, Value], *, screen: bool) -> None:
    """Keep one row of each curve, with its load as the model's output. Rows that are separate results all stay."""
    name = first_read(readings, curve.loads)
    if name is None:
        return
    if name == curve.ratio:
        readings.frame[curve.peak] = (readings.numbers(name) - 1) * confinement_of(readings, curve, inputs)
    elif name != curve.peak:
        if curve.peak in readings.frame:
            raise InputError(f"{name} and {curve.peak} are both read; set the entry of columns to false for one")
        readings.frame[curve.peak] = readings.numbers(name)
    if readings.separate:
        return
    load, confinement = readings.numbers(curve.peak), confinement_of(readings, curve, inputs)
    movement = column_or_nan(readings, first_read(readings, curve.movements))
    curves = [
        rows for rows in loading_curves(readings, curve) if is_curve(load[rows], movement[rows], confinement[rows])
    ]
    if not curves:
        return
    kept, spikes, unfinished = np.ones(len(load), dtype=bool), np.zeros(len(load), dtype=bool), []
    for rows in curves:
        if screen:
            spikes[rows] = jumps(load[rows], steps=10, share=0.1) | jumps(confinement[rows], steps=10, share=0.1)
        kept[rows], sound = False, rows[~spikes[rows]]
        failure = sound[_failure(load[sound], confinement[sound], by_ratio=bool(curve.ratio))]
        kept[failure] = True
        if failure == sound[-1]:
            unfinished.append(readings.place(failure))
    # Beside a specimen's curve, a stray row must not pass for a result of its own.
    groups, on_curves = readings.groups(), np.concatenate(curves)
    stray = np.isin(groups, groups[on_curves]) & np.isfinite(load)
    stray[on_curves] = False
    rule = "greatest effective stress ratio" if curve.ratio else "peak"
    subject = "the curve" if len(curves) == 1 else f"each of the {len(curves)} curves"
    readings.notes.append(f"only the point of failure is fitted, which is the {rule} of {subject}")
    if unfinished:
        places = "; ".join(unfinished[:6])
        readings.notes.append(f"the curve is still rising at its last row, so the strength may be higher: {places}")
    readings.keep(~spikes, "with a spike", TO_KEEP, off_scale=True)
    advice = "If they are separate results, give them their own labels in a specimen column."
    readings.keep(~stray[~spikes], "on no rising curve", advice)
    readings.keep(kept[~spikes & ~stray], "before or after failure")


def _failure(load: Array, confinement: Array, *, by_ratio: bool) -> int:
    """Return the position of the greatest stress ratio, or of the greatest load."""
    confined = confinement > 0
    if not by_ratio or not confined.any():
        return int(load.argmax())
    return int(np.argmax(np.where(confined, load, -np.inf) / np.where(confined, confinement, 1)))
