"""A prediction: its distribution, or its bands along a sweep."""

from collections.abc import Iterable

import numpy as np

from reinforced_soil import Array

from ...analysis.marginal import Histogram, Marginal
from ...common.display import listing, share
from ...results.summary import PredictionSummary, RowSummary
from ...study.types import Prediction
from ..words.quantities import plain, row_scale
from . import style
from .style import BLACK, BLUE, GREY, MID, PALE, SERIES, VERMILION, Picture, Plot

_MAX_MARKERS = 24
_DWARFS = 5
_LIMIT_DASHES = (0, (6, 2))


def figure(
    case: Prediction, summary: PredictionSummary, histogram: Histogram | None, simulated: bool
) -> Picture | None:
    """Return a picture of the prediction, or None if it has no answer or only one value."""
    if summary.headline.q50 is None:
        return None
    if any(_distinct(values) > 1 for values in case.varying.values()):
        return _sweep(case, summary, simulated)
    return _distribution(case, summary, histogram, simulated) if histogram else None


def _distribution(case: Prediction, summary: PredictionSummary, histogram: Histogram, simulated: bool) -> Picture:
    scale = row_scale(summary, summary.headline)
    low, median, high = _band([summary.headline])[:, 0] / scale.size
    edges = histogram.edges / scale.size
    figure, axes = style.canvas(3.5, 2.2, left=0.45, top=0.3)
    axes.fill(*style.steps(edges, histogram.heights), color=PALE, lw=0)
    axes.fill(*style.steps(np.clip(edges, low, high), histogram.heights), color=MID, lw=0, label="90 % interval")
    axes.axvline(median, color=BLACK, label="median")
    if summary.limit and summary.limit.q50 is not None:
        axes.axvline(summary.limit.q50 / scale.size, color=VERMILION, ls="--", label="limit")
    axes.set_xlabel(style.axis_label(case.output, scale), parse_math=True)
    axes.set(yticks=[], ylim=(0, None), ylabel="probability density")
    style.legend_above(axes)
    caption = "The probability distribution of the answer. The darker part is the 90 % interval."
    return style.finish(figure, f"prediction-{case.name}", caption, simulated)


def _sweep(case: Prediction, summary: PredictionSummary, simulated: bool) -> Picture:
    name = max(case.varying, key=lambda each: _distinct(case.varying[each]))
    along, quantity = case.varying[name], case.model.numeric(name)
    finite = np.flatnonzero(np.isfinite(along))
    curves = style.settings({key: values for key, values in case.varying.items() if key != name}, finite)
    figure, axes = style.canvas(3.5, 2.7, top=0.45)
    plot = Plot(axes, quantity, case.output, style.scale_along(quantity, along), row_scale(summary, summary.headline))

    for (setting, indexes), (colour, marker, dashes) in zip(curves, SERIES, strict=False):
        indexes = indexes[np.argsort(along[indexes])]
        x, rows = along[indexes], [summary.rows[index] for index in indexes]
        if len(curves) == 1:
            _only_curve(plot, case, summary, x, rows)
            continue
        label = ", ".join(f"{key} {plain(value, case.model.numeric(key))}" for key, value in setting.items())
        low, median, high = _band(rows)
        plot.band(x, low, high, color=colour, alpha=0.18)
        plot.line(x, median, color=colour, marker=marker, ls=dashes, label=label)
    if summary.limit and summary.limit.q50 is not None:
        _limit(plot, summary, along, [indexes for _, indexes in curves[: len(SERIES)]])
    if not plot.flipped and style.spans_decades(along):
        style.log_abscissa(axes, along)
    plot.label()

    caption = "Each line is a median, and the band around it a 90 % interval."
    if len(curves) == 1 and len(summary.includes) > 1:
        caption += " The dotted lines are the model's own 90 % interval, from its parameters alone."
    if len(curves) > len(SERIES):
        caption += f" The first {len(SERIES)} of {len(curves)} curves are drawn; the table has all."
    return style.finish(figure, f"prediction-{case.name}", caption, simulated)


def _limit(plot: Plot, summary: PredictionSummary, along: Array, curves: list[Array]) -> None:
    """Draw the limit as one level, or as one curve for each curve of the prediction.

    A limit far above the values gets a logarithmic axis.
    """
    low, median, high = _band(row.limit or Marginal() for row in summary.rows)
    if np.ptp(median) == 0:
        plot.level(median[0], color=GREY, ls=_LIMIT_DASHES, label="limit")
        return
    for number, indexes in enumerate(curves):
        indexes = indexes[np.argsort(along[indexes])]
        plot.band(along[indexes], low[indexes], high[indexes], color=GREY, alpha=0.15)
        plot.line(along[indexes], median[indexes], color=GREY, ls=_LIMIT_DASHES, label=None if number else "limit")
    values = _band(summary.rows)
    if min(values.min(), low.min()) > 0 and median.max() > _DWARFS * values.max():
        (plot.axes.set_xscale if plot.flipped else plot.axes.set_yscale)("log")
        style.plain_log_ticks(plot.axes.xaxis if plot.flipped else plot.axes.yaxis)


def _only_curve(plot: Plot, case: Prediction, summary: PredictionSummary, x: Array, rows: list[RowSummary]) -> None:
    low, median, high = _band(rows)
    plot.band(x, low, high, color=PALE, label="90 % interval")
    if len(summary.includes) > 1:
        low, _, high = _band(row.parameters_only for row in rows)
        plot.line(x, low, color=BLUE, ls=":", lw=0.8, label="parameters only")
        plot.line(x, high, color=BLUE, ls=":", lw=0.8)
    plot.line(x, median, color=BLUE, marker="o" if len(x) <= _MAX_MARKERS else None, label="median")
    for other, (colour, _, dashes) in zip(rows[0].beside, SERIES[1:], strict=False):
        _, median, _ = _band(row.beside[other] for row in rows)
        plot.line(x, median, color=colour, ls=dashes, label=case.model.outputs[other].meaning)


def _band(marginals: Iterable[Marginal]) -> Array:
    """Return the 5, 50 and 95 % points as (3, rows), with NaN where there is no answer."""
    return np.array([(each.q05, each.q50, each.q95) for each in marginals], dtype=float).T


def _distinct(values: Array) -> int:
    return len(np.unique(values[np.isfinite(values)]))


def growth(case: Prediction, summary: PredictionSummary, simulated: bool) -> Picture | None:
    """Return a picture of the interval from the edge of the tested range to the field.

    It is None for a prediction within that range.
    """
    distance = summary.distance
    if distance is None or not distance.path:
        return None
    scale = row_scale(summary, summary.headline)
    low, median, high = _band(distance.path) / scale.size
    way = np.linspace(0, 1, len(median))
    figure, axes = style.canvas(3.5, 2.2, top=0.3)
    axes.fill_between(way, low, high, color=PALE, lw=0, label="90 % interval")
    axes.plot(way, median + low[0] - median[0], color=BLUE, ls=":", lw=0.8, label="width at the tests")
    axes.plot(way, median + high[0] - median[0], color=BLUE, ls=":", lw=0.8)
    axes.plot(way, median, color=BLUE, label="median")
    axes.set_xticks([0, 0.5, 1], ["edge of\nthe tests", "halfway", "the\nfield"])
    axes.set_xlim(0, 1)
    axes.set_ylabel(style.axis_label(case.output, scale, room=20), parse_math=True)
    style.legend_above(axes)
    where = listing([f"the {each.coordinate} ({each.distance:.2g})" for each in distance.beyond])
    caption = (
        f"How the interval widens beyond the tested range. This extrapolation causes {share(distance.share_of_width)} "
        f"of its width, and is in {where}. On the scale of the figures in brackets, 1 is a large change."
    )
    if case.size > 1:
        caption += " This is for the governing row."
    return style.finish(figure, f"distance-{case.name}", caption, simulated)
