"""Automatically leaves out rows of a file that would distort a curve, each time with a warning."""

from collections.abc import Collection, Iterator

import numpy as np

from reinforced_soil import Array, Input, Model

from .branches import MIN_RISING, off_first_loading
from .curves import CURVE_POINTS, deliberate, records
from .rows import Readings
from .spikes import jumps

TO_KEEP = "If they are true readings, set rows.screen = false."


def drop_spikes(readings: Readings, model: type[Model], heavy_tailed: Collection[str]) -> None:
    """Leave out overflow values, and then spikes. Spikes stay in `heavy_tailed` outputs, which expect outliers."""
    for name in list(readings.overflow):
        rows = readings.overflow[name].to_numpy()
        _drop_values(readings, model, str(name), rows, f"with an overflow value of {name}")
    for name in _read(readings, [*model.inputs, *model.outputs]):
        if name not in heavy_tailed and not readings.separate:
            _drop_values(readings, model, name, _spikes(readings, model, name), f"with a spike in {name}")


def drop_channel_overflows(readings: Readings, channels: Collection[str], chosen: Array) -> None:
    """Leave out the `chosen` rows that have an overflow value in a channel. In other rows it becomes NaN."""
    for name in [name for name in channels if name in readings.overflow]:
        sound = ~(readings.overflow[name].to_numpy() & chosen)
        readings.keep(sound, f"with an overflow value of {name}", TO_KEEP, off_scale=True)
        readings.frame.loc[readings.overflow.pop(name).to_numpy(), name] = np.nan
        chosen = chosen[sound]


def drop_unloading(readings: Readings, model: type[Model]) -> None:
    """Leave out the rows after the peak load, and those in unload-reload loops."""
    for name in _loads(readings, model):
        after_peak, in_loops = np.zeros((2, len(readings.row)), dtype=bool)
        load, outputs = readings.numbers(name), [readings.numbers(each) for each in _read(readings, model.outputs)]
        for rows, varied in _records(readings, model):
            if varied == [name]:
                after_peak[rows], in_loops[rows] = off_first_loading(load[rows], [each[rows] for each in outputs])
        other_causes = "If they are another specimen's, add a specimen column; to keep them, set rows.screen = false."
        advice = f'The model describes a rising load only; rows.until_peak = "{name}" says so. {other_causes}'
        readings.keep(~after_peak, f"on the falling branch after the peak of {name}", advice)
        advice = f"The model describes first loading only; rows.where can select it. {other_causes}"
        readings.keep(~in_loops[~after_peak], f"in unloading and reloading of {name}", advice)


def drop_slack(readings: Readings, model: type[Model]) -> None:
    """Leave out loads just below the valid range, as when a load cell drifts about zero before the test.

    A load well below its range is an error, raised later.
    """
    for name in _loads(readings, model):
        load, lowest = readings.numbers(name), model.inputs[name].valid.low
        if (load < lowest).any():
            wander = (0.05 if len(load) >= CURVE_POINTS else 0.02) * (np.nanmax(load) - lowest)
            keep_above(readings, name, ~((load < lowest) & (load >= lowest - wander)), lowest)


def keep_above(readings: Readings, name: str, rows: Array, lowest: float) -> None:
    """Keep only `rows`, and record that the others had the load `name` below `lowest`."""
    advice = f"If the load cell's zero is off, see zero_first; otherwise rows.where.{name} can say so."
    readings.keep(rows, f"with {name} below {lowest or 'zero'}", advice)


def _drop_values(readings: Readings, model: type[Model], name: str, rows: Array, why: str) -> None:
    """Drop these values. A row is lost with an input, but is kept if it has readings of other outputs."""
    others = [] if name in model.inputs else [each for each in _read(readings, model.outputs) if each != name]
    if not rows.any() or not others:
        readings.keep(~rows, why, TO_KEEP, off_scale=True)
        return
    readings.record(rows, why, TO_KEEP, off_scale=True, hidden=others)
    readings.frame.loc[rows, name] = np.nan
    readings.select(~rows | readings.frame[others].notna().any(axis=1).to_numpy())


def _spikes(readings: Readings, model: type[Model], name: str) -> Array:
    """Return a mask of the jumps in an input that no reading follows, or in a reading that no input explains."""
    is_input = name in model.inputs
    values = readings.numbers(name)
    partners = [readings.numbers(each) for each in _read(readings, model.outputs if is_input else model.inputs)]
    found = np.zeros(len(values), dtype=bool)
    for rows, varied in _records(readings, model):
        if len(np.unique(readings.numbers(varied[0])[rows])) < CURVE_POINTS:
            continue
        # An outlier is left to the noise model, unless it is larger than the whole curve.
        jumped = jumps(values[rows], steps=10, share=0.1 if is_input else 1)
        if jumped.any():
            for partner in partners:
                jumped &= ~jumps(partner[rows], steps=3, share=0.05)
        found[rows] = jumped
    if found.any() and not is_input:
        # A distant gauge may respond only at the last load, with a reading that is still small beside the others.
        found &= np.abs(values) > np.nanquantile(np.abs(values), 0.9)
    return found


def complete_records(readings: Readings, model: type[Model], fewest: int) -> Iterator[Array]:
    """Yield the rows of each specimen at each setting, in file order. Rows that lack an input are skipped."""
    names = _read(readings, model.inputs)
    complete = np.flatnonzero(readings.frame[names].notna().all(axis=1))
    inputs = {name: readings.numbers(name)[complete] for name in names}
    for rows in records(inputs, readings.groups()[complete], fewest):
        yield complete[rows]


def _records(readings: Readings, model: type[Model]) -> Iterator[tuple[Array, list[str]]]:
    """Yield the rows of each record, and the inputs that were varied along it, most finely first."""
    inputs = {name: readings.numbers(name) for name in _read(readings, model.inputs)}
    for rows in complete_records(readings, model, MIN_RISING + 1):
        if varied := list(deliberate({name: values[rows] for name, values in inputs.items()})):
            yield rows, varied


def _read(readings: Readings, names: Collection[str]) -> list[str]:
    return [name for name in names if name in readings.frame]


def _loads(readings: Readings, model: type[Model]) -> list[str]:
    return [name for name in _read(readings, model.inputs) if _may_be_a_load(model.inputs[name])]


def _may_be_a_load(declared: Input) -> bool:
    """Return whether an input could be a load. A position, size or angle may rise and fall freely."""
    return declared.material is None and declared.unit not in ("m", "deg")
