"""A sketch of the footing on its layers."""

from ...core.sketch import Dimension, Line, Pressure, Region, Shape, Sketch, Text, box
from ...core.stated import Stated

_HALF_WIDTH, _FOOTING, _LAYER = 120, 36, 34


def section(case: Stated) -> Sketch:
    """Return a section through the footing. Layers are drawn equally thick, so each has room for its dimension."""
    layers = _count(case, "layers")
    shapes: list[Shape] = []
    for number in range(1, layers + 1):
        top, bottom = (number - 1) * _LAYER, number * _LAYER
        thickness = case.amount(f"layers.{number}.thickness")
        shapes += [
            Region(box(-_HALF_WIDTH, top, _HALF_WIDTH, bottom), "soil" if number % 2 else "other_soil"),
            Text((6 - _HALF_WIDTH, top + _LAYER / 2), "half-space" if number == layers else f"layer {number}", "start"),
            Dimension((_HALF_WIDTH - 10, top), (_HALF_WIDTH - 10, bottom), "" if thickness else None, 0),
            Text((_HALF_WIDTH - 16, top + _LAYER / 2), thickness, "end"),
        ]
    fabrics = range(1, _count(case, "fabrics") + 1)
    for number in fabrics:
        below = case.amount(f"fabrics.{number}.below_layer")
        level = _LAYER * (below.high if below else 1)
        shapes.append(Line([(-_HALF_WIDTH, level), (_HALF_WIDTH, level)], "sheet"))

    top = 0 if case.word("loading") == "uniform" else -8
    if top:
        shapes.append(Region(box(-_FOOTING, top, _FOOTING, 0), "solid"))
    shapes += [
        Line([(0, -50), (0, layers * _LAYER)], "dashed"),
        Pressure((-_FOOTING, top), (_FOOTING, top)),
        Text((-_FOOTING - 6, top - 10), case.amount("pressure"), "end"),
        Dimension((0, top), (_FOOTING, top), "" if case.amount("footing_radius") else None, 28),
        Text((_FOOTING + 6, top - 28), case.amount("footing_radius"), "start"),
    ]
    notes = [case.amount("radius"), case.amount("depth"), *(case.amount(f"fabrics.{n}.prestress") for n in fabrics)]
    loaded = "A rigid circular footing" if top else "A uniform pressure over a circle"
    return Sketch(f"{loaded} on layered ground{', with fabric between the layers' if fabrics else ''}.", shapes, notes)


def _count(case: Stated, group: str) -> int:
    return len({name.split(".")[1] for name in case.inputs if name.startswith(f"{group}.")})
