"""Sketches of the element tests."""

from ..core.sketch import (
    CLEAR_OF_PRESSURE,
    Arrow,
    Dimension,
    Label,
    Line,
    Pressure,
    Region,
    Shape,
    Sketch,
    Text,
    box,
    confined,
)
from ..core.stated import Stated

_WIDTH, _HEIGHT = 64, 116


def plane_strain(case: Stated) -> Sketch:
    """Return a sketch of soil alone in plane-strain compression."""
    shapes = _between_walls(case.amount("sigma_1", "stress_ratio") or "σ_1", case.amount("sigma_3") or "σ_3")
    return Sketch("Soil alone, compressed in plane strain.", shapes)


def drained_plane_strain(case: Stated) -> Sketch:
    """Return a sketch of a drained plane-strain test."""
    shapes = _between_walls(case.amount("axial_strain") or "σ_1", case.amount("sigma_3"))
    return Sketch("Soil alone, in drained plane-strain compression.", shapes, [case.amount("initial_deviator")])


def drained_triaxial(case: Stated) -> Sketch:
    """Return a sketch of a drained triaxial test."""
    shapes = _cylinder(case.amount("axial_strain") or "σ_1", case.amount("sigma_3"))
    return Sketch("A cylinder of soil, in drained triaxial compression.", shapes, [case.amount("initial_deviator")])


def triaxial(case: Stated) -> Sketch:
    """Return a sketch of a specimen with discs. The model is one slice between two, so their number is arbitrary."""
    shapes = _cylinder(case.amount("sigma_1", "stress_ratio"), case.amount("sigma_3"))
    upper, lower = _HEIGHT / 3, 2 * _HEIGHT / 3
    shapes += [
        *(Line([(0, level), (_WIDTH, level)], "sheet") for level in (upper, lower)),
        Dimension((_WIDTH, upper), (_WIDTH, lower), case.amount("spacing"), CLEAR_OF_PRESSURE),
        Dimension((0, _HEIGHT), (_WIDTH, _HEIGHT), case.amount("diameter"), -CLEAR_OF_PRESSURE),
    ]
    notes = [case.amount(name) for name in ("restraint", "radius", "height")]
    return Sketch("A triaxial specimen with discs of reinforcement, of which two are drawn.", shapes, notes)


def tension(case: Stated) -> Sketch:
    """Return a sketch of reinforcement pulled between two clamps."""
    pull = case.amount("pull_force", "pull_force_per_width", "pull_stress", "pull_strain")
    shapes: list[Shape] = [
        Region(box(0, 0, 140, 44), "reinforcement"),
        Region(box(-12, -6, 0, 50), "solid"),
        Region(box(140, -6, 152, 50), "solid"),
        Arrow((-12, 22), (-44, 22)),
        Arrow((152, 22), (184, 22)),
        Text((70, -16), pull),
        Dimension((24, 0), (24, 44), "" if case.amount("width") else None, 0),
        Text((31, 22), case.amount("width"), "start"),
    ]
    notes = [case.amount("thickness"), case.amount("time")]
    return Sketch("Reinforcement alone, pulled between two clamps, in plan.", shapes, notes)


def interface_shear(case: Stated) -> Sketch:
    """Return a sketch of soil sheared over the reinforcement."""
    shapes: list[Shape] = [
        Region(box(0, 0, 120, 44)),
        Region(box(-5, 0, 0, 42), "solid"),
        Region(box(120, 0, 125, 42), "solid"),
        Region(box(-20, 46, 140, 60), "solid"),
        Line([(-20, 45), (140, 45)], "sheet"),
        Pressure((0, 0), (120, 0), case.amount("normal_stress")),
        Arrow((-42, 22), (-5, 22)),
        Text((-26, 11), "τ"),
        Arrow((84, 70), (36, 70)),
        Text((60, 83), case.amount("slip")),
    ]
    return Sketch("Soil sheared over the reinforcement.", shapes)


def direct_shear(case: Stated) -> Sketch:
    """Return a sketch of a shear box, whose upper half has moved over the lower."""
    walls = [
        box(-5, 0, 0, 29),
        box(120, 0, 125, 29),
        box(-13, 31, -8, 60),
        box(112, 31, 117, 60),
        box(-13, 60, 117, 65),
    ]
    shapes: list[Shape] = [
        Region(box(0, 0, 120, 30)),
        Region(box(-8, 30, 112, 60)),
        *(Region(each, "solid") for each in walls),
        Pressure((0, 0), (120, 0), case.amount("normal_stress")),
        Arrow((-42, 15), (-5, 15)),
        Text((-26, 4), "τ"),
        Arrow((154, 45), (117, 45)),
    ]
    return Sketch("Soil alone, in a shear box.", shapes)


def triaxial_strength(case: Stated) -> Sketch:
    """Return a sketch of a triaxial specimen at failure."""
    return Sketch("A cylinder of soil, at failure in triaxial compression.", _cylinder("σ_1", case.amount("sigma_3")))


def _between_walls(axial: Label, lateral: Label) -> list[Shape]:
    return [*confined(_WIDTH, _HEIGHT, axial, lateral), Text((_WIDTH / 2, _HEIGHT / 2), "ε_2 = 0")]


def _cylinder(axial: Label, lateral: Label) -> list[Shape]:
    axis = Line([(_WIDTH / 2, 0), (_WIDTH / 2, _HEIGHT)], "dashed")
    return [*confined(_WIDTH, _HEIGHT, axial, lateral), axis]
