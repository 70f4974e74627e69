"""Sketches of reinforcement in soil."""

import numpy as np

from ..core.sketch import (
    CLEAR_OF_PRESSURE,
    Arrow,
    Dimension,
    Line,
    Point,
    Pressure,
    Region,
    RowMarks,
    Shape,
    Sketch,
    Text,
    box,
    confined,
)
from ..core.stated import Stated

_WIDTH, _HEIGHT = 160, 96
_MIDDLE = _HEIGHT / 2


def compression(case: Stated) -> Sketch:
    """Return a sketch of a sheet in soil under plane-strain compression."""
    shapes = confined(_WIDTH, _HEIGHT, case.amount("sigma_1", "stress_ratio") or "σ_1", case.amount("sigma_3") or "σ_3")
    shapes += [Line([(_WIDTH / 2, 0), (_WIDTH / 2, _HEIGHT)], "dashed"), *_level_sheet(case)]
    notes = [case.amount(name) for name in ("x", "thickness", "width")]
    return Sketch("A sheet in soil that is compressed in plane strain.", shapes, notes)


def pullout(case: Stated) -> Sketch:
    """Return a sketch of a sheet pulled out of confined soil."""
    pull = case.amount("pull_force", "pull_force_per_width", "pull_stress", "pull_fraction", "path_position")
    shapes = confined(_WIDTH, _HEIGHT, case.amount("sigma_1", "stress_ratio"), None)
    lateral = case.amount("sigma_3")
    shapes += [
        Pressure((_WIDTH, 0), (_WIDTH, _HEIGHT), "" if lateral else None),
        Region(box(-5, 0, 0, _MIDDLE - 4), "solid"),
        Region(box(-5, _MIDDLE + 4, 0, _HEIGHT), "solid"),
        *_level_sheet(case),
        Text((_WIDTH - 4, 12), lateral, "end"),
        Arrow((0, _MIDDLE), (-44, _MIDDLE)),
        Text((-26, _MIDDLE - 12), "pull"),
    ]
    notes = [pull, *(case.amount(name) for name in ("x", "thickness", "width"))]
    return Sketch("A sheet pulled out of confined soil.", shapes, notes)


def anchorage(case: Stated) -> Sketch:
    """Return a sketch of a sheet, strip or bar pulled out of rigid soil."""
    depth, level = 64, 32
    has_free_length = case.largest("free_length", 0) > 0
    clamp = -44 if has_free_length else -4
    shapes: list[Shape] = [
        Region(box(0, 0, _WIDTH + 14, depth)),
        Pressure((0, 0), (_WIDTH + 14, 0), case.amount("normal_stress")),
        Line([(clamp, level), (_WIDTH, level)], "sheet"),
        Region(box(clamp - 10, level - 7, clamp, level + 7), "solid"),
        Arrow((clamp - 10, level), (clamp - 38, level)),
        Text((clamp - 26, level - 12), "u_0"),
        Dimension((0, level), (_WIDTH, level), case.amount("length"), -44),
        Dimension((clamp, level), (0, level), "L_f" if has_free_length else None, -44),
        *_places(case, (0, level), (_WIDTH, level)),
    ]
    notes = [case.amount(name) for name in ("clamp_displacement", "free_length", "x", "diameter", "width", "time")]
    pulled = "bar" if case.amount("diameter") else "sheet or strip"
    return Sketch(f"A {pulled} pulled out of soil that stays still.", shapes, notes)


def inclined(case: Stated) -> Sketch:
    """Return a sketch of a sheet at an angle in a block of soil."""
    shapes = confined(_WIDTH, _HEIGHT, case.amount("sigma_v") or "σ_v", case.amount("sigma_h"))
    return _tilted("A sheet at an angle in a block of soil.", case, shapes)


def unit_cell(case: Stated) -> Sketch:
    """Return a sketch of a plane-strain cell with one sheet."""
    shapes = confined(_WIDTH, _HEIGHT, "σ_v, raised to failure", case.amount("sigma_h"))
    return _tilted("A plane-strain cell with one sheet in it.", case, shapes)


def shear_box(case: Stated) -> Sketch:
    """Return a sketch of a sheet across a direct shear box."""
    shapes = confined(_WIDTH, _HEIGHT, case.amount("sigma_v"), case.amount("sigma_h"))
    shapes.append(Line([(0, _MIDDLE), (_WIDTH, _MIDDLE)], "dashed"))
    return _tilted("A sheet across the plane of shearing, which is dashed, in a direct shear box.", case, shapes)


def buckling(case: Stated) -> Sketch:
    """Return a sketch of parallel strips that buckle in soil."""
    gap, along = 34, np.linspace(0, _WIDTH, 41)
    wave = 5 * np.sin(3 * np.pi * along / _WIDTH)
    opposed = case.word("variant") in ("antiphase", "eq17")
    shapes: list[Shape] = [Region(box(0, -18, _WIDTH, 2 * gap + 18))]
    for number in range(3):
        level, sign = number * gap, -1 if opposed and number == 1 else 1
        shapes += [
            Line(list(zip(along, level + sign * wave, strict=True)), "dashed"),
            Line([(0, level), (_WIDTH, level)], "sheet"),
            Arrow((-22, level), (0, level)),
            Arrow((_WIDTH + 22, level), (_WIDTH, level)),
        ]
    shapes += [
        Text((-26, gap), "P", "end"),
        Dimension((_WIDTH, 1), (_WIDTH, gap - 1), case.amount("soil_height"), 32),
        Dimension((0, 2 * gap + 18), (_WIDTH, 2 * gap + 18), case.amount("length"), -12),
    ]
    notes = [case.amount(name) for name in ("thickness", "width", "sigma_3")]
    return Sketch("Parallel pinned strips in soil. The number of dashed waves is only an example.", shapes, notes)


def _level_sheet(case: Stated) -> list[Shape]:
    """Return a horizontal sheet through the middle of the block, with its length and the soil's height."""
    measured = _WIDTH / 2 if case.amount("half_length") else _WIDTH
    return [
        Line([(0, _MIDDLE), (_WIDTH, _MIDDLE)], "sheet"),
        Dimension((0, _HEIGHT), (measured, _HEIGHT), case.amount("half_length", "length"), -CLEAR_OF_PRESSURE),
        Dimension((_WIDTH, 0), (_WIDTH, _HEIGHT), case.amount("soil_height"), CLEAR_OF_PRESSURE),
        *_places(case, (0, _MIDDLE), (_WIDTH, _MIDDLE)),
    ]


def _tilted(description: str, case: Stated, block: list[Shape]) -> Sketch:
    """Return a sketch of the sheet at its steepest. A positive angle is the diagonal that a positive tau stretches."""
    angles = case.values("angle")
    angle = 0.0 if angles is None else np.radians(angles[np.abs(angles).argmax()])
    centre, half = np.array([_WIDTH / 2, _MIDDLE]), 38 * np.array([np.cos(angle), -np.sin(angle)])
    start, end = tuple(centre - half), tuple(centre + half)
    arc = [(centre[0] + 22 * np.cos(each), _MIDDLE - 22 * np.sin(each)) for each in np.linspace(0, angle, 9)]
    shapes = [
        *block,
        Line([start, end], "sheet"),
        Dimension(start, end, "L" if case.amount("length", "half_length") else None, 9 if angle >= 0 else -9),
        Dimension((0, _HEIGHT), (_WIDTH, _HEIGHT), case.amount("soil_width"), -CLEAR_OF_PRESSURE),
        Dimension((_WIDTH, 0), (_WIDTH, _HEIGHT), case.amount("soil_height"), CLEAR_OF_PRESSURE),
        *_shear(case),
        *_places(case, start, end),
    ]
    if angle:
        shapes += [Line([tuple(centre), (centre[0] + 40, _MIDDLE)]), Line(arc)]
        shapes.append(Text((centre[0] + 44, _MIDDLE - 7 * np.sign(angle)), "θ", "start"))
    if angles is not None and np.ptp(angles):
        description += " It is drawn at its steepest."
    notes = [case.amount("length", "half_length"), *(case.amount(name) for name in ("angle", "tau", "x", "thickness"))]
    return Sketch(description, shapes, notes)


def _shear(case: Stated) -> list[Shape]:
    """Return the shear arrows, inside the top and the bottom of the block and clear of the sheet."""
    tau = case.amount("tau")
    if tau is None or tau.low == tau.high == 0:
        return []
    top, bottom = [(6.0, 7.0), (36.0, 7.0)], [(_WIDTH - 6.0, _HEIGHT - 7.0), (_WIDTH - 36.0, _HEIGHT - 7.0)]
    if tau.high <= 0:
        top, bottom = top[::-1], bottom[::-1]
    return [Arrow(*top), Arrow(*bottom), Text((18, 18), "τ")]


def _places(case: Stated, start: Point, end: Point) -> list[Shape]:
    """Return a mark at each row's x along a sheet."""
    x, length = case.values("x"), case.values("length")
    if case.amount("x") is None or x is None or length is None or not np.isfinite(length).all():
        return []
    across, down = (np.interp(x / length, (0, 1), ends) for ends in zip(start, end, strict=True))
    return [RowMarks(list(zip(across, down, strict=True)))]
