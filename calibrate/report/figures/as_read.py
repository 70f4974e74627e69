"""What was read, before any fit: the readings kept, and those left out in grey."""

import io
import math
from itertools import cycle
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from reinforced_soil import Array
from reinforced_soil.core.fields import Quantity

from ...common import limits
from ...common.display import shown_in
from ...common.errors import InputError
from ...study.readings.curves import deliberate
from ...study.types import ROW, Observed, Study, Test
from ..words.quantities import counted, scale_of
from .fonts import add_fallback_fonts
from .gallery import drawing
from .style import GREY, SERIES, VERMILION, Plot, shortened

_FORMATS = ("png", "svg", "pdf")
_ROW_NUMBER = Quantity("-", "row in the file")
_LIGHT_GREY = "#B4B4B4"
_PANEL_INCHES = (4.4, 3.8)
_ACROSS, _MAX_PANELS = 3, 120


def write_as_read(study: Study, path: Path) -> None:
    """Write a plot of the study's readings to `path`, in the format that its extension names."""
    kind = path.suffix.lower().removeprefix(".")
    if kind not in _FORMATS:
        raise InputError(f"{path}: the plot's name must end in .png, .svg or .pdf")
    with shown_in(study.report.units), drawing():
        as_read(study).savefig(buffer := io.BytesIO(), format=kind)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(buffer.getvalue())


def as_read(study: Study) -> Figure:
    """Return a figure with a panel for each output of each test."""
    panels = [(test, observed) for test in study.tests for observed in test.observed]
    if not panels:
        raise InputError(f"{study.label}: there are no tests to plot")
    limits.within(len(panels), _MAX_PANELS, "outputs of tests to plot")
    across, down = min(len(panels), _ACROSS), math.ceil(len(panels) / _ACROSS)
    figure = Figure(figsize=(across * _PANEL_INCHES[0], down * _PANEL_INCHES[1]), dpi=150, layout="constrained")
    for number, (test, observed) in enumerate(panels, start=1):
        _panel(figure.add_subplot(down, across, number), test, observed)
    if study.origin == "simulated":
        figure.suptitle("simulated", color=VERMILION, size=7, x=0.005, ha="left")
    add_fallback_fonts(figure)
    return figure


def _panel(axes: Axes, test: Test, observed: Observed) -> None:
    varied = deliberate({name: values[observed.rows] for name, values in test.varying.items()})
    name = next(iter(varied), ROW)
    quantity = test.model.inputs[name] if varied else _ROW_NUMBER
    along = varied[name] if varied else np.array([float(test.places[row].split()[-1]) for row in observed.rows])
    plot = Plot(axes, quantity, observed.output, scale_of(quantity, along), scale_of(observed.output, observed.middle))
    _kept(plot, test, observed, along)

    markers = cycle("o^sDv")
    # Spikes come last, so that they can be drawn at the edge of what the rest need.
    for rows in sorted(test.left_out, key=lambda each: each.off_scale):
        if name not in rows.columns or observed.output.name not in rows.columns:
            continue
        inputs, readings = rows.columns[name], rows.columns[observed.output.name]
        label = shortened(f"left out: {counted(rows.count, 'row')} {rows.why}", 80)
        if rows.moved:
            plot.line(inputs, readings, label=f"as read, {rows.why}", ls="", marker="+", ms=4, color=GREY, zorder=1)
        elif rows.off_scale:
            inputs, readings = _at_the_edge(plot, inputs, readings)
            plot.line(inputs, readings, label=label, ls="", marker="x", ms=6, color=GREY, clip_on=False)
        else:
            plot.line(inputs, readings, label=label, ls="", marker=next(markers), ms=2.5, color=_LIGHT_GREY, zorder=1)
    plot.label()
    axes.legend(loc="upper left", bbox_to_anchor=(-0.1, -0.17))
    axes.set_title(f"{shortened(test.label)}: {observed.output.name}", loc="left")


def _kept(plot: Plot, test: Test, observed: Observed, along: Array) -> None:
    specimen = test.specimen[observed.rows]
    numbers = np.unique(specimen)
    groups = {f"{shortened(test.specimens[each])}: ": specimen == each for each in numbers[: len(SERIES) + 1]}
    if not 1 < len(groups) == len(numbers) <= len(SERIES):
        groups = {"": np.ones(len(specimen), dtype=bool)}
    for (name, own), (colour, marker, _) in zip(groups.items(), SERIES, strict=False):
        label = f"{name}{counted(int(own.sum()), 'reading')} kept"
        plot.line(along[own], observed.middle[own], label=label, ls="", marker=marker, color=colour)
        ranges = own & ~observed.exact & np.isfinite(observed.high - observed.low)
        if ranges.any():
            plot.bars(along[ranges], observed.low[ranges], observed.high[ranges], color=colour, lw=0.8)


def _at_the_edge(plot: Plot, inputs: Array, readings: Array) -> tuple[Array, Array]:
    """Fix the axes as they are, and bring these points onto them."""
    across, up = plot.axes.get_xlim(), plot.axes.get_ylim()
    plot.axes.set(xlim=across, ylim=up)
    of_inputs, of_readings = (up, across) if plot.flipped else (across, up)
    return (
        np.clip(inputs, *np.multiply(of_inputs, plot.along_scale.size)),
        np.clip(readings, *np.multiply(of_readings, plot.output_scale.size)),
    )
