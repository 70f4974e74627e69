"""The parameters in pairs. All panels share one Axes, a unit square each, which is many times faster than one each."""

import numpy as np
from contourpy import contour_generator
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PathCollection, PolyCollection
from matplotlib.path import Path

from reinforced_soil import Array

from ...common.display import Scale
from ...study.types import Draws, Parameter
from .parameters import BINS, scale_of_draws
from .style import BLUE, GREY, MID, PALE, Picture, canvas, finish, shortened, steps

MAX_IN_CORNER = 10
_GAP, _SIDE = 0.04, 0.92
_LETTER_WIDTH = 0.58  # of the font's size
_TICKS = (0.22, 0.78)
_REGIONS = {PALE: 0.9, BLUE: 0.5}
_SMOOTHING_IN_BINS = 1.2
_GRID = np.linspace(0, 1, 2 * BINS)  # on the bins themselves, a region would miss its share by a few per cent


def figure(parameters: list[Parameter], draws: Draws, simulated: bool) -> Picture:
    """Return a corner plot of the parameters' pairwise posteriors."""
    count = len(parameters)
    side = min(6.4, 1.1 + 1.1 * count)
    figure, axes = canvas(side, side, left=0.85, bottom=0.85, top=0.15)
    axes.set(xlim=(0, count), ylim=(0, count))
    axes.set_axis_off()
    bins = []
    for index, parameter in enumerate(parameters):
        values, scale = draws.values[parameter.name], scale_of_draws(parameter, draws)
        linear = np.log(values) if parameter.prior.logarithmic else values
        low, high = np.quantile(linear, [0.002, 0.998])
        bins.append(np.floor(BINS * (linear - low) / max(high - low, 1e-300)))
        ticks = low + np.array(_TICKS) * (high - low)
        _label_panel(axes, index, count, parameter, scale, np.exp(ticks) if parameter.prior.logarithmic else ticks)
    _panels(axes, bins)
    caption = (
        "Pairs of parameters: the dark region holds 50 % of the posterior, and the pale one 90 %. A tilted "
        "region means that the data trade one against the other, and a blotchy panel that the posterior is flat."
    )
    if count == MAX_IN_CORNER:
        caption += f" At most {MAX_IN_CORNER} are shown, those that drive a prediction first."
    return finish(figure, "corner", caption, simulated)


def _panels(axes: Axes, bins: list[Array]) -> None:
    """Draw the histograms and the pairwise regions.

    `bins` has the bin of each draw of each parameter. The farthest tails lie outside the panel's bins.
    """
    frames, histograms = [], []
    regions: dict[str, list[Path]] = {colour: [] for colour in _REGIONS}
    for row, up in enumerate(bins):
        for column, across in enumerate(bins[: row + 1]):
            origin = np.array([column, len(bins) - 1 - row]) + _GAP
            frames.append(origin + _SIDE * np.array([(0, 1), (0, 0), (1, 0)]))
            counts = _counts(up, across)
            if row == column:
                outline = steps(np.linspace(0, 1, BINS + 1), 0.92 * counts.diagonal() / counts.max())
                histograms.append(origin + _SIDE * np.column_stack(outline))
                continue
            density = _smoothed(counts)
            for colour, share in _REGIONS.items():
                regions[colour] += _densest(density, share, origin)
    for colour, paths in regions.items():
        axes.add_collection(PathCollection(paths, facecolors=colour, linewidths=0), autolim=False)
    axes.add_collection(PolyCollection(histograms, facecolors=MID, linewidths=0), autolim=False)
    axes.add_collection(LineCollection(frames, colors=GREY, linewidths=0.5), autolim=False)


def _counts(up: Array, across: Array) -> Array:
    inside = (up >= 0) & (up < BINS) & (across >= 0) & (across < BINS)
    return np.bincount((up * BINS + across)[inside].astype(int), minlength=BINS**2).reshape(BINS, BINS)


def _smoothed(counts: Array) -> Array:
    kernel = np.exp(-0.5 * (np.subtract.outer(BINS * _GRID, np.arange(BINS) + 0.5) / _SMOOTHING_IN_BINS) ** 2)
    kernel /= kernel.sum(axis=1, keepdims=True)
    return kernel @ counts @ kernel.T


def _densest(density: Array, share: float, origin: Array) -> list[Path]:
    """Return the smallest region that holds this share."""
    ordered = np.sort(density, axis=None)
    level = ordered[np.searchsorted(np.cumsum(ordered) / ordered.sum(), 1 - share)]
    contours = contour_generator(origin[0] + _SIDE * _GRID, origin[1] + _SIDE * _GRID, density, fill_type="OuterCode")
    return [Path(*each) for each in zip(*contours.filled(level, np.inf), strict=True)]


def _label_panel(axes: Axes, index: int, count: int, parameter: Parameter, scale: Scale, ticks: Array) -> None:
    """Label a panel with the parameter's name, as the tables give it, and its unit."""
    size, room = (6.5, 20) if count < 7 else (5.2, 17)
    owner, _, key = parameter.name.rpartition(".")
    lines = [shortened(owner, room), shortened(key, room), f"[{scale.name}]" if scale.name else ""]
    name = "\n".join(filter(None, lines))
    point = count / (72 * axes.bbox.width / axes.figure.dpi)
    name_size = min(6.5, 1 / (point * _LETTER_WIDTH * max(map(len, lines))))
    left, bottom = index + _GAP, count - 1 - index + _GAP
    axes.text(left + _SIDE / 2, -13 * point, name, ha="center", va="top", size=name_size)
    if index:
        axes.text(
            -27 * point, bottom + _SIDE / 2, name, ha="right", va="center", ma="center", rotation=90, size=name_size
        )
    for share, tick in zip(_TICKS, ticks, strict=True):
        axes.text(left + _SIDE * share, -2 * point, scale.number(tick), ha="center", va="top", size=size)
        if index:
            axes.text(-2 * point, bottom + _SIDE * share, scale.number(tick), ha="right", va="center", size=size)
