"""A sheet of SVG that grows to hold what is drawn on it. The classes are styled in report.css."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field

from markupsafe import Markup

from reinforced_soil.core.sketch import Point

from ...common.display import SUBSCRIPT

LINE_HEIGHT = 13
_LETTER_WIDTH = 6.6  # a little over the mean of the usual sans-serif fonts at 12 px
_MARGIN = 4
_UNITS_IN_A_REM = 15
_SHARE_BEFORE_ANCHOR = {"start": 0.0, "middle": 0.5, "end": 1.0}


@dataclass
class Svg:
    """An SVG drawing whose view box grows to fit its elements."""

    _elements: list[Markup] = field(default_factory=list)
    _extent: list[Point] = field(default_factory=list)

    def polygon(self, points: Iterable[Point], look: str) -> None:
        """Add a polygon with the CSS class `look`."""
        self._elements.append(Markup('<polygon class="{}" points="{}"/>').format(look, self._listed(points)))

    def line(self, points: Iterable[Point], look: str) -> None:
        """Add a polyline with the CSS class `look`."""
        self._elements.append(Markup('<polyline class="{}" points="{}"/>').format(look, self._listed(points)))

    def text(self, at: Point, words: str, anchor: str = "middle", angle: float = 0, look: str = "") -> None:
        """Add a line of text, centred on `at` and rotated clockwise about it by `angle` degrees."""
        if not words:
            return
        width = _LETTER_WIDTH * len(words.replace("_", ""))
        before = _SHARE_BEFORE_ANCHOR[anchor] * width
        cos, sin = math.cos(math.radians(angle)), math.sin(math.radians(angle))
        for along in (-before, width - before):
            for down in (-LINE_HEIGHT / 2, LINE_HEIGHT / 2):
                self._include((at[0] + along * cos - down * sin, at[1] + along * sin + down * cos))
        place = f"translate({at[0]:.1f} {at[1]:.1f})" + (f" rotate({angle:.0f})" if angle else "")
        element = Markup('<text class="{}" transform="{}" y="4" text-anchor="{}">{}</text>')
        self._elements.append(element.format(look, place, anchor, _with_subscripts(words)))

    def markup(self, description: str) -> Markup:
        """Return the `<svg>` element, with `description` as its accessible label."""
        across, down = zip(*self._extent, strict=True)
        left, top = min(across) - _MARGIN, min(down) - _MARGIN
        width, height = max(across) + _MARGIN - left, max(down) + _MARGIN - top
        return Markup(
            '<svg class="sketch" role="img" aria-label="{}" viewBox="{}" style="width:{}rem">{}</svg>'
        ).format(
            description,
            f"{left:.0f} {top:.0f} {width:.0f} {height:.0f}",
            f"{width / _UNITS_IN_A_REM:.1f}",
            Markup().join(self._elements),
        )

    def _listed(self, points: Iterable[Point]) -> str:
        return " ".join("{:.1f},{:.1f}".format(*self._include(point)) for point in points)

    def _include(self, point: Point) -> Point:
        across, down = map(float, point)
        if not (math.isfinite(across) and math.isfinite(down)):
            raise ValueError(f"the point ({across:g}, {down:g}) is not finite")
        self._extent.append((across, down))
        return across, down


def _with_subscripts(words: str) -> Markup:
    first, *rest = SUBSCRIPT.split(words)
    lowered = Markup('<tspan class="sub" dy="3">{}</tspan><tspan dy="-3">{}</tspan>')
    return first + Markup().join(lowered.format(*pair) for pair in zip(rest[::2], rest[1::2], strict=True))
