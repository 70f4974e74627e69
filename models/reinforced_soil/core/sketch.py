"""What a model's sketch is made of: plain shapes, and amounts that a report puts into words.

A point is (across, down), in units of which a line of text is about 14 high. A sketch that is up to 300 wide reads well
on a phone. "Left" is the left hand of someone who walks from `start` to `end` on the page.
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
    """A polygon. A "zone" is a tint over the soil, and a "solid" is a plate, clamp or facing.

    Attributes:
        corners: Its corners, in order.
        kind: What it stands for, which sets its fill.
    """

    corners: Sequence[Point]
    kind: Literal["soil", "other_soil", "zone", "solid", "reinforcement"] = "soil"


@dataclass(frozen=True)
class Line:
    """A line through some points. A "sheet" is reinforcement seen from its edge.

    Attributes:
        points: The points that it passes through.
        kind: What it stands for, which sets its style.
    """

    points: Sequence[Point]
    kind: Literal["sheet", "faint_sheet", "thin", "dashed"] = "thin"


@dataclass(frozen=True)
class Arrow:
    """A force or a movement.

    Attributes:
        tail: Where it starts.
        head: Where it points.
    """

    tail: Point
    head: Point


@dataclass(frozen=True)
class Pressure:
    """A row of arrows that push on an edge from its left. Go clockwise round a body to compress it.

    Attributes:
        start: One end of the edge.
        end: The other end.
        label: What is written beside the arrows.
    """

    start: Point
    end: Point
    label: Label = ""


@dataclass(frozen=True)
class Dimension:
    """A dimension line, `offset` to the left of what it measures, or to the right if that is negative.

    Attributes:
        start: One end of what it measures.
        end: The other end.
        label: What is written on it.
        offset: Its distance from what it measures.
    """

    start: Point
    end: Point
    label: Label
    offset: float = 12


@dataclass(frozen=True)
class Text:
    """A label, with its start, middle or end at a point.

    Attributes:
        at: Its place.
        label: What is written.
        anchor: The part of the text that lies at that place.
    """

    at: Point
    label: Label
    anchor: Literal["start", "middle", "end"] = "middle"


@dataclass(frozen=True)
class RowMarks:
    """A point for each of the case's rows: where a test was read, or where a prediction is made.

    Attributes:
        points: One for each row.
        noun: What a mark stands for.
        chances_at: How far across to write each row's reliability, level with its point, if the case has a limit.
    """

    points: Sequence[Point]
    noun: str = "place"
    chances_at: float | None = None


Shape = Region | Line | Arrow | Pressure | Dimension | Text | RowMarks


@dataclass(frozen=True)
class Sketch:
    """Shapes, in the order in which they are drawn.

    Attributes:
        description: A sentence that says what is shown.
        shapes: The shapes.
        notes: Amounts that have no place in the drawing.
        to_scale: Whether its proportions are true. If not, its caption says so.
    """

    description: str
    shapes: Sequence[Shape]
    notes: Sequence[Amount | None] = ()
    to_scale: bool = False


def box(left: float, top: float, right: float, bottom: float) -> list[Point]:
    """Give the corners of a rectangle.

    Args:
        left: How far across its left side lies.
        top: How far down its top lies.
        right: How far across its right side lies.
        bottom: How far down its bottom lies.

    Returns:
        Its four corners, clockwise from the top left.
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
