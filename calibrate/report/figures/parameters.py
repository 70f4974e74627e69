"""The parameters: each against its prior, and ensemble by ensemble."""

from collections.abc import Iterable, Iterator, Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator
from scipy.special import ndtr

from reinforced_soil import Array

from ...analysis.marginal import bin_edges
from ...common.display import Scale
from ...inference.sampling.chains import ENSEMBLES
from ...inference.sampling.result import Sample
from ...likelihood.priors import Priors
from ...study.types import Draws, Parameter
from .style import (
    BLACK,
    BLUE,
    MID,
    SERIES,
    VERMILION,
    Picture,
    canvas,
    finish,
    legend_above,
    plain_log_ticks,
    plain_ticks,
    shortened,
    steps,
)

BINS = 28


def priors_and_posteriors(
    parameters: Iterable[Parameter], draws: Draws, truth: Mapping[str, float], simulated: bool
) -> Iterator[Picture]:
    """Yield a picture of each parameter's prior and posterior.

    One Axes is reused, since creating it and its ticks takes as long as drawing it.
    """
    figure, axes = canvas(1.75, 1.3, left=0.15, bottom=0.36, top=0.2)
    axes.set_ylim(0, 1.25)
    axes.yaxis.set_visible(False)
    axes.spines["left"].set_visible(False)
    for each in parameters:
        for artist in (*axes.lines, *axes.patches, *figure.texts):
            artist.remove()
        _prior_and_posterior(axes, each, draws, truth.get(each.name))
        caption = f"Prior (dashed) and posterior (filled) of {each.name}. A very wide prior is drawn taller than it is."
        if each.name in truth:
            caption += " The triangle marks the true value."
        yield finish(figure, f"parameter-{each.name}", caption, simulated)


def _prior_and_posterior(axes: Axes, parameter: Parameter, draws: Draws, truth: float | None) -> None:
    priors, scale = Priors([parameter]), scale_of_draws(parameter, draws)
    scaled = priors.scaled(draws)[:, 0]
    own, prior_ends = np.quantile(scaled, [0.001, 0.999]), priors.normal_to_scaled(np.array([[-2.5], [2.5]]))[:, 0]
    ends = (
        (priors.low[0], priors.high[0])
        if parameter.prior.flat
        else (min(own[0], prior_ends[0]), max(own[1], prior_ends[1]))
    )
    grid = np.linspace(*ends, 121)
    density = np.diff(ndtr(priors.scaled_to_normal(grid[:, None]))[:, 0]) / np.diff(grid)
    heights, edges = np.histogram(scaled, bin_edges(scaled, BINS), density=True)

    def shown(values: Array) -> Array:
        return priors.scaled_to_physical(values[:, None])[:, 0] / scale.size

    if axes.get_xscale() == "log":
        axes.set_xscale("linear")
        plain_ticks(axes.xaxis, 4)
    axes.ignore_existing_data_limits = True
    axes.fill(*steps(shown(edges), heights / heights.max()), facecolor=MID, edgecolor=BLUE, lw=0.6)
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
    axes.set_title(shortened(parameter.name, 38), pad=3, size=7 if len(parameter.name) <= 30 else 5.8)
    axes.set_xlabel(scale.name.replace("°", "degrees"))


def ensembles(parameter: Parameter, sample: Sample, simulated: bool) -> Picture:
    """Return a picture of the parameter's histogram in each independent ensemble."""
    scale = scale_of_draws(parameter, sample.draws)
    values = sample.draws.values[parameter.name] / scale.size
    edges = bin_edges(values, BINS)
    figure, axes = canvas(3.5, 2.1, left=0.45, top=0.42)
    for number, (own, (colour, _, dashes)) in enumerate(
        zip(values.reshape(ENSEMBLES, -1), SERIES, strict=False), start=1
    ):
        axes.plot(*steps(edges, np.histogram(own, edges)[0]), color=colour, ls=dashes, lw=1, label=f"ensemble {number}")
    axes.set(
        yticks=[],
        ylim=(0, None),
        ylabel="draws",
        xlabel=shortened(parameter.name, 44) + (f" [{scale.name}]" if scale.name else ""),
    )
    legend_above(axes)
    caption = f"The slowest parameter, {parameter.name}, in each independent ensemble. The outlines should agree."
    return finish(figure, "ensembles", caption, simulated)


def scale_of_draws(parameter: Parameter, draws: Draws) -> Scale:
    """Return a display unit and precision that suit the parameter's posterior."""
    low, median, high = np.quantile(draws.values[parameter.name], [0.16, 0.5, 0.84])
    return Scale.of(parameter.quantity.unit, median, high - low, parameter.quantity.percent)
