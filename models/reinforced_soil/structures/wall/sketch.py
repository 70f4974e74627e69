"""A sketch of the wall in section, with its face on the left."""

from dataclasses import replace

import numpy as np

from ...core.fields import Array
from ...core.sketch import Dimension, Line, Pressure, Region, RowMarks, Shape, Sketch, box
from ...core.stated import Stated

_TALLEST, _WIDEST = 250, 175
_BEHIND = 14
_OPEN_ENDED = 130  # how much is drawn of layers whose length is not given
_FACING = 6
_CLOSEST_LAYERS = 4
_ROUNDING = 0.05  # of a spacing, in depths as they are written


def section(case: Stated) -> Sketch | None:
    """Return a section through the wall, or None if there is no depth.

    With no height, it is left open below the deepest layer. With no length, the layers run to the edge.
    """
    depths = case.values("depth")
    if depths is None:
        return None
    spacing, lengths = case.largest("soil_height", 0), case.values("length")
    height = max(case.largest("height", depths.max() + spacing / 2), depths.max()) or 1
    scale = _TALLEST / height if lengths is None else min(_TALLEST / height, _WIDEST / lengths.max())
    ends = np.full(case.rows, _OPEN_ENDED) if lengths is None else scale * lengths
    base, back = scale * height, ends.max() + (0 if lengths is None else _BEHIND)
    levels = scale * depths

    zone = _active_zone(case, height, scale, back)
    shapes: list[Shape] = [Region(box(0, 0, back, base)), *zone]
    others = [scale * each for each in _other_depths(case, depths, height) if scale * spacing >= _CLOSEST_LAYERS]
    if np.ptp(ends) == 0:
        shapes += [Line([(0, level), (ends[0], level)], "faint_sheet") for level in others]
    shapes += [Line([(0, level), (end, level)], "sheet") for level, end in sorted(set(zip(levels, ends, strict=True)))]
    shapes += [
        Region(box(-_FACING, 0, 0, base), "solid"),
        Line([(-_FACING - 6, base), (back + 4, base)], "thin" if case.amount("height") else "dashed"),
        Pressure((0, 0), (back, 0), case.amount("surcharge") if case.largest("surcharge", 0) else None),
        Dimension((-_FACING, base), (-_FACING, 0), case.amount("height"), 32),
        Dimension((0, base), (ends.max(), base), case.amount("length"), -12),
        Dimension((-_FACING, levels.max()), (-_FACING, 0), case.amount("depth") if levels.max() else None, 10),
        RowMarks(list(zip(ends / 2, levels, strict=True)), "layer", chances_at=back + 6),
    ]
    names = ("spacing", "soil_height", "horizontal_spacing", "unit_weight", "phi", "compaction_stress", "time")
    to_scale = lengths is not None and all(_is_one_value(case, name) for name in ("height", "length"))
    return Sketch(_description(case, bool(zone)), shapes, [case.amount(name) for name in names], to_scale)


def _active_zone(case: Stated, height: float, scale: float, back: float) -> list[Shape]:
    """Return the active zone by the model's own rule, or nothing if it lacks an input or differs between rows."""
    depths = np.linspace(0, height, 61)
    fixed = {name: value for name, value in case.inputs.items() if not np.ndim(value)}
    widths = replace(case, inputs={**fixed, "depth": depths}, rows=len(depths)).values("active_length")
    if widths is None:
        return []
    edge = list(zip(np.minimum(scale * widths, back), scale * depths, strict=True))
    return [Region([(0, 0), *edge], "zone"), Line(edge, "dashed")]


def _other_depths(case: Stated, depths: Array, height: float) -> Array:
    """Return the depths of the layers that have no row. There are none unless the rows are whole spacings apart."""
    spacings = case.values("soil_height")
    if spacings is None or np.ptp(spacings) > 0:
        return np.empty(0)
    steps = (depths - depths[0]) / spacings[0]
    if not np.allclose(steps, steps.round(), atol=_ROUNDING):
        return np.empty(0)
    every = np.arange(depths[0] % spacings[0], height, spacings[0])
    return every[(every > _ROUNDING * spacings[0]) & (every < height - _ROUNDING * spacings[0])]


def _is_one_value(case: Stated, name: str) -> bool:
    amount = case.amount(name)
    return amount is not None and amount.low == amount.high


def _description(case: Stated, has_zone: bool) -> str:
    if has_zone:
        text = "The wall in section, with its active zone tinted."
    else:
        text = "The wall in section. Its active zone is drawn only for a single height and a reinforcement_type."
    missing = [name for name in ("height", "length") if case.amount(name) is None]
    return f"{text} With no {' or '.join(missing)} given, this is only a part of it." if missing else text
