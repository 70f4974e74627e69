"""A prediction's bands before and after the gauges, with their readings."""

import numpy as np

from ...analysis.gauges import GaugeReading, GaugeUpdate
from ...results.summary import PredictionSummary
from ...study.types import Prediction
from ..words.gauges import figure_caption
from ..words.quantities import row_scale, scale_of
from . import style
from .style import BLACK, BLUE, GREY, MID, Picture, Plot

_LIGHT_GREY = "#E2E2E2"


def figure(case: Prediction, summary: PredictionSummary, update: GaugeUpdate | None, simulated: bool) -> Picture | None:
    """Return a picture of the prediction before and after its gauges, or None if it has none or is not a sweep."""
    if update is None or update.along is None:
        return None
    order = np.argsort(case.varying[update.along])
    along, quantity = case.varying[update.along][order], case.model.numeric(update.along)
    figure, axes = style.canvas(3.5, 3.0, top=0.45)
    plot = Plot(axes, quantity, case.output, scale_of(quantity, along), row_scale(summary, summary.headline))
    for name, rows, fill, colour, dashes in (
        ("before", update.before, _LIGHT_GREY, GREY, "--"),
        ("after", update.after, MID, BLUE, "-"),
    ):
        low, median, high = np.array([(each.q05, each.q50, each.q95) for each in rows], dtype=float)[order].T
        plot.band(along, low, high, color=fill, alpha=0.8, label=f"{name}, 90 %")
        plot.line(along, median, color=colour, ls=dashes, label=f"{name}, median")
    _readings(plot, update.readings)
    plot.label()
    return style.finish(figure, f"gauges-{case.name}", figure_caption(case, update), simulated)


def _readings(plot: Plot, readings: list[GaugeReading]) -> None:
    ends = np.array([(each.along, each.low, each.high) for each in readings], dtype=float).reshape(-1, 3)
    along, low, high = ends.T
    for label, which, marker in (
        ("gauges", low == high, "s"),
        ("gauge, at least", np.isnan(high), ">" if plot.flipped else "^"),
        ("gauge, at most", np.isnan(low), "<" if plot.flipped else "v"),
    ):
        if which.any():
            plot.line(along[which], np.fmin(low, high)[which], color=BLACK, ls="", marker=marker, label=label)
    if (ranges := low < high).any():
        plot.bars(along[ranges], low[ranges], high[ranges], color=BLACK, lw=2, label="gauge, range")
