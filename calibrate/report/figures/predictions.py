"""A prediction: its distribution, or its bands along a sweep."""

import numpy as np
from matplotlib.ticker import LogLocator

from reinforced_soil import Array

from ...analysis.answers import Answer
from ..wording import plain, row_scale
from .style import (
    BLACK,
    BLUE,
    GREY,
    MID,
    PALE,
    SERIES,
    VERMILION,
    Picture,
    Plot,
    axis_label,
    bin_edges,
    canvas,
    finish,
    legend_above,
    plain_log_ticks,
    scale_of,
)  # fmt: skip


def prediction_figure(answer: Answer, simulated: bool) -> Picture | None:
    forecast, summary = answer.forecast, answer.summary
    if summary["rows"][forecast.headline]["q50"] is None:
        return None
    if any(len(np.unique(each[np.isfinite(each)])) > 1 for each in forecast.prediction.varying.values()):
        return _sweep(answer, simulated)
    return _distribution(answer, simulated) if summary["rows"][forecast.headline]["sd"] > 0 else None


def _distribution(answer: Answer, simulated: bool) -> Picture:
    forecast, summary = answer.forecast, answer.summary
    row = summary["rows"][forecast.headline]
    scale = row_scale(summary, row)
    values = forecast.values[:, forecast.headline] / scale.size
    heights, edges = np.histogram(values, bin_edges(values, 45))
    middles = (edges[1:] + edges[:-1]) / 2 * scale.size
    figure, axes = canvas(3.5, 2.2, left=0.45, top=0.3)
    axes.stairs(heights, edges, fill=True, color=PALE)
    axes.stairs(
        heights * ((middles >= row["q05"]) & (middles <= row["q95"])),
        edges,
        fill=True,
        color=MID,
        label="90 % interval",
    )
    axes.axvline(row["q50"] / scale.size, color=BLACK, label="median")
    if summary["limit"]:
        axes.axvline(summary["limit"]["q50"] / scale.size, color=VERMILION, ls="--", label="limit")
    axes.set_xlabel(axis_label(forecast.prediction.output, scale), parse_math=True)
    axes.set(yticks=[], ylabel="probability density")
    legend_above(axes)
    caption = "Taller is more probable. The darker part holds 90 % of the probability."
    return finish(figure, f"prediction-{forecast.prediction.name}", caption, simulated)


def _sweep(answer: Answer, simulated: bool) -> Picture:
    prediction, rows = answer.forecast.prediction, answer.summary["rows"]
    model = prediction.model
    name = max(
        prediction.varying,
        key=lambda each: len(np.unique(prediction.varying[each][np.isfinite(prediction.varying[each])])),
    )
    along, others = prediction.varying[name], {key: each for key, each in prediction.varying.items() if key != name}
    settings, group = np.unique(
        np.column_stack([0 * np.arange(len(along)), *others.values()]), axis=0, return_inverse=True
    )
    figure, axes = canvas(3.5, 2.7, top=0.45)
    plot = Plot(
        axes,
        model.numeric(name),
        prediction.output,
        scale_of(model.numeric(name), along),
        row_scale(answer.summary, rows[answer.forecast.headline]),
    )

    def column(order: Array, *keys: str) -> Array:
        found = [rows[index] for index in order]
        for key in keys:
            found = [each[key] for each in found]
        return np.array(found, dtype=float)

    for number, (setting, (colour, marker, dashes)) in enumerate(zip(settings, SERIES, strict=False)):
        order = np.array([index for index in np.argsort(along) if group[index] == number and np.isfinite(along[index])])
        x, low, median, high = along[order], *(column(order, key) for key in ("q05", "q50", "q95"))
        if len(settings) > 1:
            label = ", ".join(
                f"{key} {plain(value, model.numeric(key))}" for key, value in zip(others, setting[1:], strict=True)
            )
            plot.band(x, low, high, color=colour, alpha=0.18)
            plot.line(x, median, color=colour, marker=marker, ls=dashes, label=label)
            continue
        plot.band(x, low, high, color=PALE, label="90 % interval")
        if len(answer.summary["includes"]) > 1:
            plot.band(
                x,
                *(column(order, "parameters_only", key) for key in ("q05", "q95")),
                color=MID,
                label="parameters only",
            )
        plot.line(x, median, color=BLUE, marker="o" if len(x) < 25 else None, label="median")
        for other, (colour, _, dashes) in zip(rows[0]["beside"], SERIES[1:], strict=False):
            plot.line(
                x, column(order, "beside", other, "q50"), color=colour, ls=dashes, label=model.outputs[other].meaning
            )
    if limit := answer.summary["limit"]:
        (axes.axvline if plot.flipped else axes.axhline)(
            limit["q50"] / plot.output_scale.size, color=GREY, ls=":", label="limit"
        )
    if not plot.flipped and along.min() > 0 and along[np.isfinite(along)].max() > 20 * along.min():
        axes.set_xscale("log")
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 3)))
        plain_log_ticks(axes.xaxis)
    plot.label()
    caption = "Each line is a median, and the band around it a 90 % interval."
    caption += " The darker band is what the parameters alone leave uncertain." * (
        len(settings) == 1 < len(answer.summary["includes"])
    )
    caption += f" The first {len(SERIES)} of {len(settings)} curves are drawn; the table has all." * (
        len(settings) > len(SERIES)
    )
    return finish(figure, f"prediction-{prediction.name}", caption, simulated)
