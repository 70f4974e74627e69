"""How each shape of a sketch is drawn."""

import math
from dataclasses import dataclass

import numpy as np

from reinforced_soil.core.sketch import Arrow, Dimension, Line, Point, Pressure, Region, RowMarks, Shape, Text, box

from ...results.summary import PredictionSummary, RowSummary
from .labels import reliability, written
from .svg import LINE_HEIGHT, Svg

_PRESSURE_LENGTH, _PRESSURE_GAP = 15, 22
_HEAD_LENGTH, _HEAD_HALF_WIDTH = 6, 2.4
_TEXT_GAP = 9
_TICK = 3
_MARK = 3


@dataclass(frozen=True)
class _Edge:
    start: Point
    end: Point

    @property
    def length(self) -> float:
        return math.dist(self.start, self.end)

    def at(self, along: float, left: float = 0) -> Point:
        """The point that lies so far along from the start, and so far to the left."""
        across, down = ((end - start) / self.length for start, end in zip(self.start, self.end, strict=True))
        return self.start[0] + along * across + left * down, self.start[1] + along * down - left * across

    def label(self, svg: Svg, words: str, left: float) -> None:
        """Parallel to the edge, and read from the bottom or the right of the page."""
        angle = math.degrees(math.atan2(self.end[1] - self.start[1], self.end[0] - self.start[0]))
        svg.text(self.at(self.length / 2, left), words, angle=(angle + 90) % 180 - 90)


def draw(svg: Svg, shape: Shape, answers: PredictionSummary | None) -> None:
    """Draw one shape on `svg`. `answers` is a prediction's summary, or None for a test."""
    match shape:
        case Pressure(label=None) | Dimension(label=None) | Text(label=None):
            pass
        case Region():
            svg.polygon(shape.corners, shape.kind)
        case Line():
            svg.line(shape.points, shape.kind)
        case Arrow():
            _arrow(svg, shape.tail, shape.head)
        case Pressure():
            _pressure(svg, shape)
        case Dimension():
            _dimension(svg, shape)
        case Text():
            svg.text(shape.at, written(shape.label), shape.anchor)
        case RowMarks():
            _marks(svg, shape, answers)
        case _:
            raise TypeError(f"{type(shape).__name__} is not a shape")


def _arrow(svg: Svg, tail: Point, head: Point) -> None:
    back = _Edge(head, tail)
    svg.line([tail, back.at(_HEAD_LENGTH)], "load")
    svg.polygon([head, back.at(_HEAD_LENGTH, _HEAD_HALF_WIDTH), back.at(_HEAD_LENGTH, -_HEAD_HALF_WIDTH)], "head")


def _pressure(svg: Svg, pressure: Pressure) -> None:
    edge = _Edge(pressure.start, pressure.end)
    count = int(np.clip(edge.length / _PRESSURE_GAP, 2, 20))
    for along in (np.arange(count) + 0.5) * edge.length / count:
        _arrow(svg, edge.at(along, _PRESSURE_LENGTH + 1), edge.at(along, 1))
    edge.label(svg, written(pressure.label), _PRESSURE_LENGTH + _TEXT_GAP + 1)


def _dimension(svg: Svg, dimension: Dimension) -> None:
    edge, offset = _Edge(dimension.start, dimension.end), dimension.offset
    side = math.copysign(1, offset)
    svg.line([edge.at(0, offset), edge.at(edge.length, offset)], "thin")
    for along in (0, edge.length):
        svg.line([edge.at(along, side * 2), edge.at(along, offset + side * _TICK)], "witness")
        svg.line([edge.at(along - _TICK, offset - _TICK), edge.at(along + _TICK, offset + _TICK)], "tick")
    edge.label(svg, written(dimension.label), offset + side * (_TEXT_GAP + _TICK / 2))


def _marks(svg: Svg, marks: RowMarks, answers: PredictionSummary | None) -> None:
    for across, down in dict.fromkeys((round(across), round(down)) for across, down in marks.points):
        corners = box(across - _MARK, down - _MARK, across + _MARK, down + _MARK)
        svg.polygon(corners, "gauge" if answers is None else "asked")
    if answers is None or marks.chances_at is None:
        return
    for level, row in labelled_rows(marks, answers).items():
        svg.text((marks.chances_at, level), reliability(row), "start", look="worst" if row is answers.headline else "")


def labelled_rows(marks: RowMarks, answers: PredictionSummary) -> dict[float, RowSummary]:
    """Return the rows to label, by vertical position. Where labels would overlap, the safer row is left out."""
    rows = [(down, row) for (_, down), row in zip(marks.points, answers.rows, strict=True) if row.p_fail is not None]
    rows.sort(key=lambda each: (each[1] is answers.headline, each[1].p_fail), reverse=True)
    labelled: dict[float, RowSummary] = {}
    for down, row in rows:
        if all(abs(down - other) >= LINE_HEIGHT for other in labelled):
            labelled[down] = row
    return labelled
