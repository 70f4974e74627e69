"""A test's readings along its inputs, against the posterior's predictions of them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reinforced_soil import Array
from reinforced_soil.core.fields import Quantity

from ...analysis.predictive import FEW_READINGS, Bands
from ...common.intervals import Z_90, sd_of_band
from ...study.model_error.best_fit import linearised, physical_parameters
from ...study.readings.curves import deliberate
from ...study.types import Observed, Test
from ..words.quantities import scale_of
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
    is_creep,
    log_abscissa,
    scale_along,
    settings,
    short_symbol,
)

_ROW_ORDER = Quantity("-", "reading number")


def figures(
    test: Test, bands: Mapping[str, Bands], best_fit: Mapping[str, float], simulated: bool
) -> Iterator[Picture]:
    """Yield pictures of each output and its residuals along its most finely varied input, and any second input."""
    for observed in test.observed:
        if observed.output.name in bands:
            yield from _Curves(test, observed, bands[observed.output.name], best_fit, simulated).figures()


@dataclass(frozen=True)
class _Curves:
    """The figures of one output."""

    test: Test
    observed: Observed
    bands: Bands
    best_fit: Mapping[str, float]
    simulated: bool

    def figures(self) -> Iterator[Picture]:
        count, names = len(self.observed.rows), list(self._varied)
        if count < 3 or (not names and count <= FEW_READINGS):
            return
        along = self._varied[names[0]] if names else np.arange(1.0, count + 1)
        quantity = self.test.model.inputs[names[0]] if names else _ROW_ORDER
        held = [name for name in names[1:] if self._is_held(name)]
        yield self._against(quantity, along, held, np.ones(count, dtype=bool))
        if count > FEW_READINGS:
            yield self._residuals(quantity, along)
        if held:
            yield from self._across(names[0], held)

    @cached_property
    def _varied(self) -> dict[str, Array]:
        return deliberate({name: values[self.observed.rows] for name, values in self.test.varying.items()})

    @property
    def _name(self) -> str:
        return f"test-{self.test.name}-{self.observed.output.name}"

    @property
    def _title(self) -> str:
        return f"{self.test.label}, kept out of the fit" if self.test.role == "check" else self.test.label

    def _is_held(self, name: str) -> bool:
        """Whether this input tells curves apart, and stays the same along each."""
        series = self.observed.series
        numbers = np.unique(series)
        return len(numbers) < len(series) and all(np.ptp(self._varied[name][series == n]) == 0 for n in numbers)

    def _against(self, quantity: Quantity, along: Array, held: list[str], shown: Array) -> Picture:
        observed, model, new = self.observed, self.bands.model, self.bands.new_reading
        figure, axes = canvas(3.5, 2.6, top=0.42)
        scales = scale_along(quantity, along), scale_of(observed.output, observed.middle)
        plot = Plot(axes, quantity, observed.output, *scales)
        curves = settings({name: self._varied[name] for name in held}, np.flatnonzero(shown))
        evenly_spread = np.unique(np.linspace(0, len(curves) - 1, len(SERIES)).round().astype(int))
        chosen = [curves[index] for index in evenly_spread]
        for (setting, rows), (colour, marker, dashes) in zip(chosen, SERIES, strict=False):
            rows = rows[np.argsort(along[rows])]
            if held:
                label, face = ", ".join(self._setting(name, value) for name, value in setting.items()), "none"
                plot.band(along[rows], new[0, rows], new[2, rows], color=colour, alpha=0.15)
                plot.line(along[rows], model[1, rows], color=colour, ls=dashes, lw=0.9)
            else:
                label, colour, face = "reading", BLACK, BLACK
                self._bands(plot, along[rows], model[:, rows], new[:, rows])
                self._least_squares(plot, along, rows)
            exact, ranges = rows[observed.exact[rows]], rows[~observed.exact[rows]]
            style = {"color": colour, "marker": marker, "ls": "", "mfc": face, "mew": 0.6}
            plot.line(along[exact], observed.low[exact], label=label, **style)
            self._ranges(plot, along, ranges, colour)
        if is_creep(quantity, along):
            log_abscissa(axes, along)
        plot.label()
        if held:
            caption = "marks are readings, lines the model's median, and bands where 90 % of new readings should fall."
        else:
            caption = "about 90 % of the readings should fall within the pale band."
        if len(chosen) < len(curves):
            caption += f" {len(chosen)} of {len(curves)} curves are drawn."
        return finish(figure, self._name, f"{self._title}: {caption}", self.simulated)

    def _least_squares(self, plot: Plot, along: Array, rows: Array) -> None:
        """Draw the least-squares fit, as a user would by hand, if the readings form one curve."""
        if self.test.role == "fit" and len(self._varied) == 1 and self.best_fit.keys() & physical_parameters(self.test):
            values = linearised(self.test, self.observed.output, self.best_fit, []).values[self.observed.rows]
            plot.line(along[rows], values[rows], color=VERMILION, ls="--", lw=0.8, label="least squares")

    def _across(self, first: str, held: list[str]) -> Iterator[Picture]:
        """Yield a picture along the held input with the most values in one specimen, at a few levels of the first."""
        specimen = self.test.specimen[self.observed.rows]
        counts = {
            (name, number): len(np.unique(self._varied[name][specimen == number]))
            for name in sorted(held, reverse=True)
            for number in np.unique(specimen)
        }
        name, number = max(counts, key=counts.__getitem__)
        levels = np.unique(self._varied[first][specimen == number])
        few = levels[np.linspace(len(levels) / 4, len(levels) - 1, 4).astype(int)]
        shown = (specimen == number) & np.isin(self._varied[first], few)
        if counts[name, number] >= 3 and shown.sum() >= 2 * len(np.unique(few)):
            yield self._against(self.test.model.inputs[name], self._varied[name], [first], shown)

    def _residuals(self, quantity: Quantity, along: Array) -> Picture:
        low, _, high = self.bands.new_reading
        standard, scale = self.bands.misses(self.observed) / sd_of_band(low, high), scale_along(quantity, along)
        figure, axes = canvas(3.5, 2.6, top=0.42)
        axes.axhspan(-Z_90, Z_90, color=PALE, lw=0)
        axes.axhline(0, color=GREY, lw=0.6)
        for number in np.unique(self.observed.series):
            own = self.observed.series == number
            axes.plot(along[own] / scale.size, standard[own], ".-", color=BLUE, lw=0.4, ms=2.5)
        if is_creep(quantity, along):
            log_abscissa(axes, along)
        axes.set_xlabel(axis_label(quantity, scale), parse_math=True)
        axes.set_ylabel("residual, in standard deviations")
        caption = (
            f"{self._title}: each reading of {self.observed.output.name} minus the uncorrected model, in standard "
            "deviations of a new reading. A trend that all the curves share points to an error in the model."
        )
        return finish(figure, f"{self._name}-residuals", caption, self.simulated)

    def _setting(self, name: str, value: float) -> str:
        quantity = self.test.model.inputs[name]
        scale = scale_of(quantity, self._varied[name])  # one unit for the whole legend
        return f"{short_symbol(quantity.symbol) or name} {scale(value)}"

    def _bands(self, plot: Plot, along: Array, model: Array, new: Array) -> None:
        few = len(along) <= FEW_READINGS
        if few:
            plot.bars(along, new[0], new[2], color=PALE, lw=6, label="a new reading", zorder=1.8)
        else:
            plot.band(along, new[0], new[2], color=PALE, label="a new reading")
            for edge in new[::2]:  # the model's band may cover it
                plot.line(along, edge, color=PALE, lw=0.7, zorder=1.8)
        if self.bands.curve is not None:
            model = self.bands.curve
            along = np.linspace(along.min(), along.max(), model.shape[1])
        plot.band(along, model[0], model[2], color=MID, label="the model alone", zorder=1.5)
        plot.line(along, model[1], color=BLUE, lw=0.9)

    def _ranges(self, plot: Plot, along: Array, rows: Array, colour: str) -> None:
        """Draw the censored readings. A bound is a short line with an arrow at its open end."""
        low, high, middle = self.observed.low[rows], self.observed.high[rows], self.observed.middle[rows]
        short = np.ptp([*self.bands.new_reading.ravel(), *self.observed.middle]) / 6
        ends = np.where(np.isinf(low), middle - short, low), np.where(np.isinf(high), middle + short, high)
        plot.bars(along[rows], *ends, color=colour, lw=1, zorder=3)
        arrows, tick = ("<>", "|") if plot.flipped else ("v^", "_")
        for end, written, arrow in zip(ends, (low, high), arrows, strict=True):
            for own, marker in ((np.isinf(written), arrow), (np.isfinite(written), tick)):
                plot.line(along[rows][own], end[own], color=colour, marker=marker, ls="", ms=4)
