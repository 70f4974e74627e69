"""The parameters: each against its prior, in pairs, and ensemble by ensemble."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator
from scipy.ndimage import gaussian_filter
from scipy.special import ndtr

from reinforced_soil import Array

from ...analysis.marginal import bin_edges
from ...display import Scale
from ...inference.result import Sample
from ...inference.sampling import ENSEMBLES
from ...likelihood.priors import Priors
from ...study.types import Draws, Parameter
from .style import (
    BLACK,
    BLUE,
    GREY,
    MID,
    PALE,
    SERIES,
    VERMILION,
    Picture,
    canvas,
    finish,
    legend_above,
    math_symbol,
    plain_log_ticks,
    shortened,
)

MOST_IN_CORNER = 10
_BINS = 28


def prior_and_posterior(parameter: Parameter, draws: Draws, truth: float | None, simulated: bool) -> Picture:
    priors, scale = Priors([parameter]), _scale(parameter, draws)
    scaled = priors.scaled(draws)[:, 0]
    own, prior_ends = np.quantile(scaled, [0.001, 0.999]), priors.normal_to_scaled(np.array([[-2.5], [2.5]]))[:, 0]
    ends = (
        (priors.low[0], priors.high[0])
        if parameter.prior.flat
        else (min(own[0], prior_ends[0]), max(own[1], prior_ends[1]))
    )
    grid = np.linspace(*ends, 121)
    density = np.diff(ndtr(priors.scaled_to_normal(grid[:, None]))[:, 0]) / np.diff(grid)
    heights, edges = np.histogram(scaled, bin_edges(scaled, _BINS), density=True)

    def shown(values: Array) -> Array:
        return priors.scaled_to_physical(values[:, None])[:, 0] / scale.size

    figure, axes = canvas(1.75, 1.3, left=0.15, bottom=0.36, top=0.2)
    axes.stairs(heights / heights.max(), shown(edges), fill=True, facecolor=MID, edgecolor=BLUE, lw=0.6)
    axes.plot(
        shown((grid[1:] + grid[:-1]) / 2),
        density * max(1 / heights.max(), 0.3 / density.max()),
        color=BLACK,
        ls="--",
        lw=0.9,
    )
    if truth is not None:
        axes.plot(truth / scale.size, 1.1, "v", color=VERMILION, ms=4)
    if parameter.prior.logarithmic and (decades := np.ptp(np.log10(shown(grid)))) > 1:
        axes.set_xscale("log")
        axes.xaxis.set_major_locator(
            LogLocator(subs=(1, 3) if decades < 2.2 else (1,), numticks=5 if decades < 4 else 3)
        )
        axes.xaxis.set_minor_locator(LogLocator(subs=()))
        plain_log_ticks(axes.xaxis)
    axes.set(yticks=[], ylim=(0, 1.25))
    axes.spines["left"].set_visible(False)
    axes.set_title(shortened(parameter.name, 30), y=1, pad=3, size=7)
    axes.set_xlabel(_symbol(parameter, scale), parse_math=True, labelpad=1)
    return finish(figure, f"parameter-{parameter.name}", f"Prior and posterior of {parameter.name}", simulated)


def corner(parameters: list[Parameter], draws: Draws, simulated: bool) -> Picture:
    """All panels share one Axes, a unit square each, which draws many times faster than an Axes for each."""
    count = len(parameters)
    side = min(6.4, 1.1 + 1.1 * count)
    figure, axes = canvas(side, side, left=0.85, bottom=0.85, top=0.15)
    axes.set(xlim=(0, count), ylim=(0, count))
    axes.set_axis_off()
    shares = []
    for index, parameter in enumerate(parameters):
        values, scale = draws.values[parameter.name], _scale(parameter, draws)
        linear = np.log(values) if parameter.prior.logarithmic else values
        low, high = np.quantile(linear, [0.002, 0.998])
        shares.append((linear - low) / max(high - low, 1e-300))
        ticks = {share: low + share * (high - low) for share in (0.22, 0.78)}
        labels = {
            share: scale.number(np.exp(tick) if parameter.prior.logarithmic else tick) for share, tick in ticks.items()
        }
        _label_panel(axes, index, count, parameter, scale, labels)
    for row in range(count):
        for column in range(row + 1):
            left, bottom = column + 0.04, count - 1 - row + 0.04
            axes.plot(left + 0.92 * np.array([0, 0, 1]), bottom + 0.92 * np.array([1, 0, 0]), color=GREY, lw=0.5)
            if row == column:
                heights, edges = np.histogram(shares[row], _BINS, (0, 1))
                axes.stairs(
                    bottom + 0.85 * heights / heights.max(), left + 0.92 * edges, baseline=bottom, fill=True, color=MID
                )
                continue
            density = gaussian_filter(np.histogram2d(shares[row], shares[column], _BINS, [(0, 1)] * 2)[0], 1.2)
            ordered = np.sort(density, axis=None)
            levels = ordered[np.searchsorted(np.cumsum(ordered) / ordered.sum(), [0.1, 0.5])]
            grid = 0.92 * (np.arange(_BINS) + 0.5) / _BINS
            axes.contourf(
                left + grid, bottom + grid, density, [levels[0], levels[1] + 1e-9, ordered[-1] + 1], colors=[PALE, BLUE]
            )
    caption = (
        "Pairs of parameters: the dark region holds 50 % of the posterior, and the pale one 90 %. A tilted "
        "region means that the data trade one against the other."
    )
    if count == MOST_IN_CORNER:
        caption += f" At most {MOST_IN_CORNER} are shown, those that drive a prediction first."
    return finish(figure, "corner", caption, simulated)


def ensembles(parameter: Parameter, sample: Sample, simulated: bool) -> Picture:
    scale = _scale(parameter, sample.draws)
    values = sample.draws.values[parameter.name] / scale.size
    edges = bin_edges(values, _BINS)
    figure, axes = canvas(3.5, 2.1, left=0.45, top=0.42)
    for number, (own, (colour, _, dashes)) in enumerate(
        zip(values.reshape(ENSEMBLES, -1), SERIES, strict=False), start=1
    ):
        axes.stairs(np.histogram(own, edges)[0], edges, color=colour, ls=dashes, label=f"ensemble {number}")
    axes.set(
        yticks=[], ylabel="draws", xlabel=shortened(parameter.name, 44) + (f" [{scale.name}]" if scale.name else "")
    )
    legend_above(axes)
    caption = f"The slowest parameter, {parameter.name}, in each independent ensemble. The outlines should agree."
    return finish(figure, "ensembles", caption, simulated)


def _scale(parameter: Parameter, draws: Draws) -> Scale:
    low, median, high = np.quantile(draws.values[parameter.name], [0.16, 0.5, 0.84])
    return Scale.of(parameter.quantity.unit, median, high - low, parameter.quantity.percent)


def _symbol(parameter: Parameter, scale: Scale) -> str:
    return f"{math_symbol(parameter.quantity.symbol)} {f'[{scale.name}]' if scale.name else ''}".strip()


def _label_panel(
    axes: Axes, index: int, count: int, parameter: Parameter, scale: Scale, ticks: dict[float, str]
) -> None:
    owner = shortened(parameter.name.rpartition(".")[0], 14)
    symbol = (
        _symbol(parameter, scale) if parameter.quantity.symbol else shortened(parameter.name.rpartition(".")[2], 12)
    )
    texts = [(share, text, 3, False) for share, text in ticks.items()]
    texts += [(0.5, symbol, 20, bool(parameter.quantity.symbol)), (0.5, owner, 32, False)]
    for share, text, offset, is_math in texts:
        place = 0.04 + 0.92 * share
        style: Any = {
            "textcoords": "offset points",
            "parse_math": is_math,
            "size": 6.5 if count < 7 or is_math else 5.2,
            "annotation_clip": False,
        }
        axes.annotate(text, (index + place, 0), (0, -offset * 0.8), ha="center", va="top", **style)
        if index:
            turn = 0 if offset == 3 else 90
            axes.annotate(
                text,
                (0, count - 1 - index + place),
                (-offset * 1.3 + 2, 0),
                ha="right",
                va="center",
                rotation=turn,
                **style,
            )
