"""What all figures share. Series differ in marker and line as well as in colour, so grey print keeps them apart."""

import io
import re
import zlib
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import cycle
from typing import Any, cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter
from matplotlib.transforms import offset_copy
from PIL import Image

from reinforced_soil import Array, Input
from reinforced_soil.core.fields import Output, Quantity

from ...common.display import SUBSCRIPT, SUPERSCRIPTS, Scale
from ..words.quantities import scale_of
from .fonts import DEFAULT_FAMILY, add_fallback_fonts
from .journal import NotebookFigure, is_for_journal, journal_size

# Okabe and Ito's colours, the darker ones.
BLUE, VERMILION, GREEN, PURPLE, ORANGE, BLACK = "#0072B2", "#D55E00", "#009E73", "#AA4499", "#B87F00", "#222222"
PALE, MID, GREY = "#C6DDEC", "#7FB3D5", "#767676"
SERIES = list(zip((BLUE, VERMILION, GREEN, PURPLE, ORANGE, BLACK), "os^Dv*", cycle(("-", "--", "-.", ":"))))
RC: Any = {
    "font.size": 7.5, "axes.titlesize": 8, "legend.fontsize": 6.8, "legend.frameon": False, "axes.spines.top": False,
    "axes.spines.right": False, "axes.linewidth": 0.6, "lines.linewidth": 1.2, "lines.markersize": 3,
    "xtick.major.size": 2.5, "ytick.major.size": 2.5, "text.parse_math": False, "text.usetex": False,
    "axes.formatter.useoffset": False, "axes.formatter.limits": (-5, 6), "legend.handlelength": 1.8,
    "legend.columnspacing": 1.0, "legend.labelspacing": 0.25, "axes.titley": 1.0, "text.hinting": "no_hinting",
    "font.family": DEFAULT_FAMILY,
}  # fmt: skip
_DPI = 190
_RANGE_FOR_A_LOG_AXIS = 20
_LABEL_BELOW_AXIS = 0.22
_HAVE_SUBSCRIPTS = "0123456789aehijklmnoprstuvx"
_LOWERED = str.maketrans(_HAVE_SUBSCRIPTS, "₀₁₂₃₄₅₆₇₈₉ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ")


@dataclass(frozen=True)
class Picture:
    """A rendered figure, with its caption and its width in inches."""

    name: str
    png: bytes
    caption: str
    inches: float
    figure: Figure | None = None
    """Inside `for_journal`, the figure itself. `png` is then empty."""


def canvas(
    width: float, height: float, left: float = 0.55, bottom: float = 0.42, top: float = 0.12
) -> tuple[Figure, Axes]:
    """Return a new figure and its axes.

    Sizes are in inches. Fixed margins are several times faster than a layout engine.
    """
    if is_for_journal():
        width, height = journal_size(width, height)
    figure = NotebookFigure(figsize=(width, height), dpi=_DPI)
    FigureCanvasAgg(figure)
    axes = figure.add_axes((left / width, bottom / height, 1 - (left + 0.15) / width, 1 - (bottom + top) / height))
    for axis in (axes.xaxis, axes.yaxis):
        plain_ticks(axis, 5 if width > 3 else 4)
    axes.xaxis.set_label_coords(0.5, 0, offset_copy(axes.transAxes, figure, y=-_LABEL_BELOW_AXIS))
    return figure, axes


def plain_ticks(axis: Axis, most: int) -> None:
    """Put ticks at round numbers, with at most `most` intervals."""
    axis.set_major_locator(MaxNLocator(most, steps=[1, 2, 5, 10]))


def steps(edges: Array, heights: Array) -> tuple[Array, Array]:
    """Return the corners of a histogram's outline. `Axes.stairs` is slow to find their extent."""
    return np.repeat(edges, 2), np.concatenate([[0], np.repeat(heights, 2), [0]])


def finish(figure: Figure, name: str, caption: str, simulated: bool) -> Picture:
    """Render the figure as a `Picture`, marking it if the data are simulated."""
    if simulated:
        figure.text(0.005, 0.008, "simulated", color=VERMILION, size=6, ha="left", va="bottom")
    add_fallback_fonts(figure)
    if is_for_journal():
        return Picture(name, b"", caption, figure.get_figwidth(), figure)
    figure.canvas.draw()
    image = Image.fromarray(np.asarray(cast(FigureCanvasAgg, figure.canvas).buffer_rgba())).convert("RGB")
    image.save(buffer := io.BytesIO(), "png", dpi=(_DPI, _DPI), compress_type=zlib.Z_RLE)  # fast on plain colour
    return Picture(name, buffer.getvalue(), caption, figure.get_figwidth())


def _with_subscripts(symbol: str) -> str:
    """Return the symbol with subscripts, in Unicode where possible, since mathtext is slow.

    A user's own text is never passed here.
    """

    def lowered(found: re.Match[str]) -> str:
        letters = found[1]
        return letters.translate(_LOWERED) if set(letters) <= set(_HAVE_SUBSCRIPTS) else rf"$_{{\mathrm{{{letters}}}}}$"

    return SUBSCRIPT.sub(lowered, re.sub(r"[$\\{}]", "", symbol))


def short_symbol(symbol: str) -> str:
    """Return the symbol without mathtext, for a legend, which may also hold a user's text."""
    lowered = _with_subscripts(symbol)
    return symbol.replace("_", "") if "$" in lowered else lowered


def axis_label(quantity: Quantity, scale: Scale, room: int = 40) -> str:
    """Return an axis label with its unit.

    It has the meaning if there is room, and the symbol unless that would only repeat the meaning in mathtext.
    """
    meaning = re.sub(r"[$\\]", "", quantity.meaning.split(",")[0].split(":")[0])
    words = f"{meaning}, " if len(meaning) <= room or not quantity.symbol else ""
    symbol = _with_subscripts(quantity.symbol)
    if words and "$" in symbol:
        symbol = ""
    return f"{words}{symbol}".strip(", ") + (f" [{scale.name}]" if scale.name else "")


def shortened(text: str, length: int = 32) -> str:
    """Return printable `text` of at most `length` characters, with an ellipsis in the middle if it was cut."""
    text = "".join(each if each.isprintable() else " " for each in text)
    return text if len(text) <= length else f"{text[: length // 2 - 1]}…{text[-length // 2 :]}"


def settings(held: Mapping[str, Array], rows: Array) -> list[tuple[dict[str, float], Array]]:
    """Return each combination of the `held` inputs' values, in rising order, with those of the `rows` that have it."""
    groups: dict[tuple[float, ...], list[int]] = {}
    for row in rows:
        groups.setdefault(tuple(values[row] for values in held.values()), []).append(row)
    return [(dict(zip(held, values, strict=True)), np.array(groups[values])) for values in sorted(groups)]


def _short_number(value: float) -> str:
    if 1e-3 <= value < 1e5 or value <= 0:
        return f"{value:g}"
    digit, power = f"{value:.0e}".split("e")
    return f"{'' if digit == '1' else f'{digit}×'}10{str(int(power)).translate(SUPERSCRIPTS)}"


def plain_log_ticks(axis: Any) -> None:
    """Label the major ticks of a logarithmic axis without mathtext."""
    axis.set_major_formatter(FuncFormatter(lambda value, _: _short_number(value)))
    axis.set_minor_formatter(NullFormatter())


def spans_decades(values: Array) -> bool:
    """Return whether the values are positive and range widely enough for a logarithmic axis."""
    finite = values[np.isfinite(values)]
    return bool(finite.size and finite.min() > 0 and finite.max() > _RANGE_FOR_A_LOG_AXIS * finite.min())


def log_abscissa(axes: Axes, values: Array) -> None:
    """Make the x axis logarithmic, with ticks that suit the values."""
    finite = values[np.isfinite(values)]
    axes.set_xscale("log")
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 3) if finite.max() < 500 * finite.min() else (1,), numticks=7))
    axes.xaxis.set_minor_locator(LogLocator(subs=()))
    plain_log_ticks(axes.xaxis)


def is_creep(quantity: Quantity, values: Array) -> bool:
    """Return whether the quantity is a time that needs a logarithmic axis."""
    return quantity.unit == "h" and spans_decades(values)


def scale_along(quantity: Quantity, values: Array) -> Scale:
    """Return the display scale of an input's axis. Creep times stay in hours."""
    return Scale("h", 1) if is_creep(quantity, values) else scale_of(quantity, values)


@dataclass(frozen=True)
class Plot:
    """An output against an input, each on the axis where an engineer expects it."""

    axes: Axes
    along: Quantity
    output: Output
    along_scale: Scale
    output_scale: Scale

    @property
    def flipped(self) -> bool:
        """Whether the output is on the horizontal axis."""
        return (self.output.abscissa and self.along.unit not in ("m", "h")) or self._downward

    @property
    def _downward(self) -> bool:
        return isinstance(self.along, Input) and self.along.downward

    def line(self, along: Array, values: Array, **style: Any) -> None:
        """Draw output `values` against the input."""
        inputs, outputs = along / self.along_scale.size, values / self.output_scale.size
        if self.flipped:
            self.axes.plot(outputs, inputs, **style)
        else:
            self.axes.plot(inputs, outputs, **style)

    def level(self, value: float, **style: Any) -> None:
        """Draw a line at a constant value of the output."""
        draw = self.axes.axvline if self.flipped else self.axes.axhline
        draw(value / self.output_scale.size, **style)

    def band(self, along: Array, low: Array, high: Array, **style: Any) -> None:
        """Fill the region between `low` and `high`."""
        fill = self.axes.fill_betweenx if self.flipped else self.axes.fill_between
        fill(along / self.along_scale.size, low / self.output_scale.size, high / self.output_scale.size, lw=0, **style)

    def bars(self, along: Array, low: Array, high: Array, **style: Any) -> None:
        """Draw a bar from `low` to `high` at each value of the input."""
        draw = self.axes.hlines if self.flipped else self.axes.vlines
        draw(along / self.along_scale.size, low / self.output_scale.size, high / self.output_scale.size, **style)

    def label(self) -> None:
        """Label the axes, make a depth axis point downwards, and add the legend."""
        across, up = (self.along, self.along_scale), (self.output, self.output_scale)
        if self.flipped:
            across, up = up, across
        self.axes.set_xlabel(axis_label(*across), parse_math=True)
        self.axes.set_ylabel(axis_label(*up, room=27), parse_math=True)
        if self._downward:
            self.axes.invert_yaxis()
        legend_above(self.axes)


def legend_above(axes: Axes) -> None:
    """Put a legend above the axes, if anything is labelled."""
    if labels := axes.get_legend_handles_labels()[1]:
        columns = 3 if max(map(len, labels)) < 18 else 2
        axes.legend(loc="lower left", bbox_to_anchor=(-0.03, 1), ncols=columns, borderaxespad=0.1)
