"""Readings against the posterior's predictions of them."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from reinforced_soil import Array
from reinforced_soil.core.fields import Quantity

from ...analysis.agreement import Agreement
from ...likelihood.forward import forward
from ...study.curves import deliberate
from ...study.types import Observed
from ..wording import plain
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
    canvas,
    finish,
    legend_above,
    scale_of,
    shortened,
)

FEW_READINGS = 8
_ROWS_IN_A_PICTURE = 30
_ROW_ORDER = Quantity("-", "reading number")


def overview(agreements: list[Agreement], simulated: bool) -> Iterator[Picture]:
    """Every reading of the small tests on one scale, the width of its own predictive interval."""
    lines = []
    for agreement in agreements:
        test = agreement.likelihood.test
        for observed, block in agreement.likelihood.blocks:
            for index in range(len(observed.rows) if len(observed.rows) <= FEW_READINGS else 0):
                low, median, high = agreement.predictive_band[:, block.start + index]
                marks = [
                    *agreement.model_band[::2, block.start + index],
                    low,
                    high,
                    observed.low[index],
                    observed.high[index],
                ]
                label = shortened(test.name, 24) + f", {observed.output.name}" * (len(test.observed) > 1)
                label += f" {index + 1}" * (len(observed.rows) > 1) + " (check)" * (test.role == "check")
                lines.append((label, (np.array(marks) - median) / ((high - low) / 3.29), test.role))
    for start in range(0, len(lines), _ROWS_IN_A_PICTURE):
        labels, ends, roles = (np.array(each) for each in zip(*lines[start : start + _ROWS_IN_A_PICTURE], strict=True))
        reach = float(np.clip(np.abs(np.clip(0, ends[:, 4], ends[:, 5])).max() + 0.7, 3.5, 10))
        ends, y = np.clip(ends, -reach, reach), np.arange(len(labels))
        figure, axes = canvas(5.2, 0.85 + 0.16 * len(labels), left=2.0, top=0.32)
        axes.hlines(y, ends[:, 2], ends[:, 3], color=PALE, lw=7, label="a new reading, 90 %")
        axes.hlines(y, ends[:, 0], ends[:, 1], color=MID, lw=7, label="the model, 90 %")
        for role, colour, marker, name in (
            ("fit", BLACK, "o", "reading or range"),
            ("check", VERMILION, "D", "kept out of the fit"),
        ):
            if (own := roles == role).any():
                axes.hlines(y[own], ends[own, 4], ends[own, 5], color=colour, lw=1)
                shown = np.where(np.abs(ends[own, 4:]) < reach, ends[own, 4:], np.nan)
                axes.plot(shown.ravel(), np.repeat(y[own], 2), marker, color=colour, label=name)
        for side, marker in ((-reach, "<"), (reach, ">")):
            beyond = (ends[:, 4:] == side).any(axis=1)
            axes.plot(np.full(beyond.sum(), side), y[beyond], marker, color=GREY, clip_on=False)
        axes.set_yticks(y, labels, size=6.8)
        axes.set(
            xlim=(-reach, reach), ylim=(len(y) - 0.4, -0.6), xlabel="residual, in standard deviations of a new reading"
        )
        legend_above(axes)
        caption = (
            "Each reading against its prediction. One outside the pale band is a surprise; an arrow runs off the scale."
        )
        yield finish(figure, "readings", caption, simulated)


def curve_figures(agreement: Agreement, simulated: bool) -> Iterator[Picture]:
    """Each output along its most finely varied input with its residuals, and along a second input if there is one."""
    test = agreement.likelihood.test
    for observed, block in agreement.likelihood.blocks:
        varied = deliberate({name: values[observed.rows] for name, values in test.varying.items()})
        if len(observed.rows) < 3 or (not varied and len(observed.rows) <= FEW_READINGS):
            continue
        names = list(varied)
        along = varied[names[0]] if names else np.arange(1.0, len(observed.rows) + 1)
        quantity = test.model.inputs[names[0]] if names else _ROW_ORDER
        held = [
            name
            for name in names[1:]
            if all(np.ptp(varied[name][observed.series == n]) == 0 for n in np.unique(observed.series))
        ]
        if len(np.unique(observed.series)) == len(observed.rows):
            held = []
        view = _View(agreement, observed, block, varied, simulated)
        yield view.against(quantity, along, held, np.ones(len(along), dtype=bool))
        if len(observed.rows) > FEW_READINGS:
            yield view.residuals(quantity, along)
        if held:
            yield from view.across(names[0], held)


class _View:
    def __init__(
        self, agreement: Agreement, observed: Observed, block: slice, varied: dict[str, Array], simulated: bool
    ) -> None:
        self.agreement, self.observed, self.block, self.varied, self.simulated = (
            agreement,
            observed,
            block,
            varied,
            simulated,
        )
        self.test = agreement.likelihood.test
        self.name = f"test-{self.test.name}-{observed.output.name}"

    def against(self, quantity: Quantity, along: Array, held: list[str], shown: Array) -> Picture:
        observed, model, new = (
            self.observed,
            self.agreement.model_band[:, self.block],
            self.agreement.predictive_band[:, self.block],
        )
        figure, axes = canvas(3.5, 2.6, top=0.42)
        plot = Plot(
            axes, quantity, observed.output, scale_of(quantity, along), scale_of(observed.output, observed.middle)
        )
        keys = np.column_stack([0 * along, *(self.varied[name] for name in held)])
        settings = np.unique(keys[shown], axis=0)
        chosen = settings[np.unique(np.linspace(0, len(settings) - 1, len(SERIES)).round().astype(int))]
        for setting, (colour, marker, dashes) in zip(chosen, SERIES, strict=False):
            rows = np.flatnonzero(shown & (keys == setting).all(axis=1))
            rows = rows[np.argsort(along[rows])]
            if held:
                label = ", ".join(self._setting(name, value) for name, value in zip(held, setting[1:], strict=True))
                plot.band(along[rows], new[0, rows], new[2, rows], color=colour, alpha=0.15)
                plot.line(along[rows], model[1, rows], color=colour, ls=dashes, lw=0.9)
            else:
                label, colour = "reading", BLACK
                self._bands(plot, along[rows], model[:, rows], new[:, rows])
            exact = rows[observed.exact[rows]]
            plot.line(
                along[exact],
                observed.low[exact],
                color=colour,
                marker=marker,
                ls="",
                mfc="none" if held else colour,
                mew=0.6,
                label=label,
            )
            self._ranges(plot, along, rows[~observed.exact[rows]], colour, np.ptp([*new.ravel(), *observed.middle]))
        plot.label()
        caption = f"{self.test.name}: " + (
            "marks are readings, lines the model's median, and bands where 90 % of new readings should fall."
            if held
            else "the readings should fall within the pale range, where 90 % of new ones would."
        )
        caption += f" {len(chosen)} of {len(settings)} curves are drawn." * (len(chosen) < len(settings))
        return finish(figure, self.name, caption, self.simulated)

    def across(self, first: str, held: list[str]) -> Iterator[Picture]:
        """Along the held input with most values in one specimen, at a few levels of the first."""
        specimen = self.test.specimen[self.observed.rows]
        count, name, which = max(
            (len(np.unique(self.varied[n][specimen == s])), n, -s) for n in held for s in np.unique(specimen)
        )
        levels = np.unique(self.varied[first][specimen == -which])
        shown = (specimen == -which) & np.isin(
            self.varied[first], levels[np.linspace(len(levels) / 4, len(levels) - 1, 4).astype(int)]
        )
        if count >= 3 and shown.sum() >= 2 * len(np.unique(self.varied[first][shown])):
            yield self.against(self.test.model.inputs[name], self.varied[name], [first], shown)

    def residuals(self, quantity: Quantity, along: Array) -> Picture:
        new = self.agreement.predictive_band[:, self.block]
        standard, scale = self.agreement.misses[self.block] / ((new[2] - new[0]) / 3.29), scale_of(quantity, along)
        figure, axes = canvas(3.5, 2.6, top=0.42)
        axes.axhspan(-1.645, 1.645, color=PALE, lw=0)
        axes.axhline(0, color=GREY, lw=0.6)
        for number in np.unique(self.observed.series):
            own = self.observed.series == number
            axes.plot(along[own] / scale.size, standard[own], ".-", color=BLUE, lw=0.4, ms=2.5)
        axes.set_xlabel(axis_label(quantity, scale), parse_math=True)
        axes.set_ylabel("residual, in standard deviations")
        caption = (
            f"{self.test.name}: residuals of {self.observed.output.name}, a line for each curve. A trend that the "
            "lines share is the model's fault."
        )
        return finish(figure, f"{self.name}-residuals", caption, self.simulated)

    def _setting(self, name: str, value: float) -> str:
        quantity = self.test.model.inputs[name]
        return f"{quantity.symbol.replace('_', '') or name} {plain(value, quantity)}"

    def _bands(self, plot: Plot, along: Array, model: Array, new: Array) -> None:
        if len(along) > FEW_READINGS:
            plot.band(along, new[0], new[2], color=PALE, label="a new reading")
        else:
            plot.bars(along, new[0], new[2], color=PALE, lw=7, label="a new reading")
            if list(self.test.varying) == [plot.along.name]:
                along = np.linspace(along.min(), along.max(), 61)
                fine = replace(self.test, inputs={**self.test.inputs, plot.along.name: along}, size=len(along))
                values = forward(fine, [plot.output.name], self.agreement.draws.subset(300)).values[plot.output.name]
                model = np.quantile(values, [0.05, 0.5, 0.95], axis=0)
        plot.band(
            along, model[0], model[2], color=MID, label="the model", zorder=1.5 if len(new[0]) > FEW_READINGS else 2
        )
        plot.line(along, model[1], color=BLUE, lw=0.9)

    def _ranges(self, plot: Plot, along: Array, rows: Array, colour: str, span: float) -> None:
        """A bound is a short line with an arrow at its open end."""
        low, high, middle = self.observed.low[rows], self.observed.high[rows], self.observed.middle[rows]
        ends = np.where(np.isinf(low), middle - span / 6, low), np.where(np.isinf(high), middle + span / 6, high)
        plot.bars(along[rows], *ends, color=colour, lw=1, zorder=3)
        for end, written, arrow in zip(ends, (low, high), "<>" if plot.flipped else "v^", strict=True):
            for own, marker in ((np.isinf(written), arrow), (np.isfinite(written), "|" if plot.flipped else "_")):
                plot.line(along[rows][own], end[own], color=colour, marker=marker, ls="", ms=4)
