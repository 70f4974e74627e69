"""The elements of a model's sketch: simple shapes, and values that a report formats as labels.

A point is (x, y), with x to the right and y downward. A line of text is about 14 units high, and a sketch up to 300
units wide is legible on a phone. "Left" means to the left when facing from `start` to `end` on the page.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

Point = tuple[float, float]


@dataclass(frozen=True)
class Amount:
    """A value, or its range over a case's rows, in kPa, m, kN and degrees."""

    symbol: str
    low: float
    high: float
    unit: str
    percent: bool = False
    uncertain: bool = False
    """Whether it is the median of an uncertain input."""


Label = Amount | str | None
"""In a string, as in a symbol, an underscore starts a subscript. A shape whose label is None is left out."""


@dataclass(frozen=True)
class Region:
    """A filled polygon in a sketch.

    Attributes:
        corners: The corners in order, as (x, y) with y downward.
        kind: What the polygon represents, which sets its fill: "soil", "other_soil", "reinforcement", "zone" for a tint
            over the soil, or "solid" for a plate, clamp or facing.
    """

    corners: Sequence[Point]
    kind: Literal["soil", "other_soil", "zone", "solid", "reinforcement"] = "soil"


@dataclass(frozen=True)
class Line:
    """A line through a sequence of points in a sketch.

    Attributes:
        points: The points in order, as (x, y) with y downward.
        kind: The style of the line: "thin", "dashed", or "sheet" or "faint_sheet" for reinforcement seen edge-on.
    """

    points: Sequence[Point]
    kind: Literal["sheet", "faint_sheet", "thin", "dashed"] = "thin"


@dataclass(frozen=True)
class Arrow:
    """An arrow that represents a force or a displacement in a sketch.

    Attributes:
        tail: The point where the arrow starts.
        head: The point at its tip.
    """

    tail: Point
    head: Point


@dataclass(frozen=True)
class Pressure:
    """A row of arrows that represents a pressure on an edge.

    The arrows push from the left, as seen when facing from `start` to `end`. To show a body in compression, list its
    edges clockwise.

    Attributes:
        start: One end of the edge.
        end: The other end.
        label: The text beside the arrows.
    """

    start: Point
    end: Point
    label: Label = ""


@dataclass(frozen=True)
class Dimension:
    """A dimension line in a sketch.

    Attributes:
        start: One end of the measured length.
        end: The other end.
        label: The text on the line.
        offset: The distance of the line from the measured length. It is positive to the left, as seen when facing from
            `start` to `end`.
    """

    start: Point
    end: Point
    label: Label
    offset: float = 12


@dataclass(frozen=True)
class Text:
    """A text label in a sketch.

    Attributes:
        at: The position of the label.
        label: The text. An underscore starts a subscript.
        anchor: The part of the text that lies at that position: "start", "middle" or "end".
    """

    at: Point
    label: Label
    anchor: Literal["start", "middle", "end"] = "middle"


@dataclass(frozen=True)
class RowMarks:
    """Marks in a sketch that show where each reading was taken, or where each row of a prediction applies.

    Attributes:
        points: The position of each row's mark.
        noun: What one mark represents, such as "layer".
        chances_at: The x position at which to write each row's reliability, level with its mark. It is used only if the
            prediction has a limit.
    """

    points: Sequence[Point]
    noun: str = "place"
    chances_at: float | None = None


Shape = Region | Line | Arrow | Pressure | Dimension | Text | RowMarks


@dataclass(frozen=True)
class Sketch:
    """A drawing of a test or a structure, for the report.

    Attributes:
        description: A sentence that says what is shown.
        shapes: The shapes, in the order in which they are drawn.
        notes: Values to list with the sketch, because they cannot be shown in the drawing.
        to_scale: Whether the drawing is to scale. If it is not, the caption says so.
    """

    description: str
    shapes: Sequence[Shape]
    notes: Sequence[Amount | None] = ()
    to_scale: bool = False


def box(left: float, top: float, right: float, bottom: float) -> list[Point]:
    """Return the corners of a rectangle, for use in a `Region`.

    Args:
        left: The x coordinate of the left side.
        top: The y coordinate of the top. In a sketch, y increases downward.
        right: The x coordinate of the right side.
        bottom: The y coordinate of the bottom.

    Returns:
        The four corners, clockwise from the top left.
    """
    return [(left, top), (right, top), (right, bottom), (left, bottom)]


def confined(width: float, height: float, vertical: Label, horizontal: Label) -> list[Shape]:
    """Return a block of soil under pressure on all sides, labelled above and on the left, with its top left at 0, 0."""
    top_left, top_right, bottom_right, bottom_left = corners = box(0, 0, width, height)
    return [
        Region(corners),
        Pressure(top_left, top_right, vertical),
        Pressure(top_right, bottom_right, None if horizontal is None else ""),
        Pressure(bottom_right, bottom_left, None if vertical is None else ""),
        Pressure(bottom_left, top_left, horizontal),
    ]


CLEAR_OF_PRESSURE = 26
"""The offset of a dimension line that passes behind a row of arrows."""
