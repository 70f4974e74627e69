"""A hardening soil's secant G_m and nu_m against the stress ratio, with the states of the tests and of the field."""

import numpy as np
from matplotlib.axes import Axes

from reinforced_soil.core.fields import Quantity

from ...analysis.marginal import Marginal
from ...analysis.secants import Secants
from ...common.display import Scale
from ..words.quantities import scale_of
from . import style
from .style import GREY, SERIES, Picture

_CONSTANTS = {
    "G_m": Quantity("kPa", "secant shear modulus", "G_m"),
    "nu_m": Quantity("-", "secant Poisson's ratio", "ν_m"),
}


def figures(soil: str, secants: Secants, simulated: bool) -> list[Picture]:
    """Return a picture of each secant constant of the soil, or none if it has no curves."""
    if not secants.curves:
        return []
    return [_figure(soil, secants, constant, simulated) for constant in _CONSTANTS]


def _figure(soil: str, secants: Secants, constant: str, simulated: bool) -> Picture:
    quantity = _CONSTANTS[constant]
    scale = scale_of(quantity, np.concatenate([getattr(curve, constant)[1] for curve in secants.curves]))
    size = scale.size
    figure, axes = style.canvas(3.5, 2.6, top=0.45)
    _shade_the_tests(axes, secants)
    for curve, (colour, marker, dashes) in zip(secants.curves, SERIES, strict=False):
        low, median, high = np.array(getattr(curve, constant)) / size
        axes.fill_between(curve.stress_ratio, low, high, color=colour, alpha=0.18, lw=0)
        axes.plot(curve.stress_ratio, median, color=colour, ls=dashes, label=f"at {_stresses([curve.confinement])}")
        if curve.prediction is not None:
            state = secants.predictions[curve.prediction]
            ratio, ratio_bar = _point(state.stress_ratio, 1)
            value, bar = _point(getattr(state, constant), size)
            name = style.shortened(curve.prediction, 20)
            axes.errorbar(ratio, value, bar, ratio_bar, fmt=marker, color=colour, ms=4.5, lw=0.8, label=name)
    axes.set_xlim(left=1)
    axes.set_ylim(bottom=0)
    axes.set_xlabel("stress ratio in the soil, σ₁/σ₃")
    axes.set_ylabel(style.axis_label(quantity, scale), parse_math=True)
    style.legend_above(axes)
    caption = f"The secant {constant} of {soil} alone in plane strain, with its 90 % band."
    if secants.predictions:
        caption += " A marker is the soil in a prediction, whose strains count from zero stress."
    return style.finish(figure, f"secant-{soil}-{constant}", caption, simulated)


def _shade_the_tests(axes: Axes, secants: Secants) -> None:
    if secants.tests:
        ratios = [end for each in secants.tests.values() for end in each.stress_ratio]
        stresses = [end for each in secants.tests.values() for end in each.confinement]
        label = f"tested, at {_stresses(stresses)}"
        axes.axvspan(min(ratios), max(ratios), ymax=0.05, color=GREY, alpha=0.5, lw=1, label=label)


def _stresses(values: list[float]) -> str:
    """Return the range of the stresses as text, to two or three significant figures."""
    return Scale.of("kPa", max(values), spread=max(values) / 3).span(min(values), max(values))


def _point(marginal: Marginal, size: float) -> tuple[float, list[list[float]]]:
    """Return the median, and how far the 90 % interval reaches below and above it."""
    low, median, high = (float(each or 0) / size for each in (marginal.q05, marginal.q50, marginal.q95))
    return median, [[median - low], [high - median]]
