"""A strength envelope: the specimens' points or Mohr circles, the posterior's band, and the least-squares line."""

import numpy as np
from matplotlib.axes import Axes

from reinforced_soil import Array

from ...analysis.envelopes import StrengthEnvelope
from ..words.envelopes import kilopascals
from . import style
from .style import BLACK, BLUE, PALE, VERMILION, Picture


def figure(envelope: StrengthEnvelope, simulated: bool) -> Picture:
    """Return a picture of the envelope, in the plane of normal and shear stress."""
    stress, peak = np.array([(each.stress, each.peak) for each in envelope.specimens]).T
    has_circles = envelope.form == "circles"
    right = 1.1 * float(np.max(stress + peak if has_circles else stress))
    scale = kilopascals(right)
    drawn, axes = style.canvas(4.2, 2.7, top=0.4)

    low, median, high = (_in_the_plane(envelope, np.array(each)) / scale.size for each in envelope.band)
    axes.fill(*np.hstack([low, high[:, ::-1]]), color=PALE, lw=0, label="posterior, 90 %")
    axes.plot(*median, color=BLUE, label="its median")
    if line := envelope.least_squares or envelope.through_origin:
        across = np.array([0, right])
        axes.plot(
            across / scale.size, line.peak(across, "points") / scale.size, "--", color=VERMILION, label="least squares"
        )
    if has_circles:
        _draw_circles(axes, stress / scale.size, peak / scale.size)
    else:
        axes.plot(stress / scale.size, peak / scale.size, "o", color=BLACK, label="peak")
        axes.set(xlim=(0, right / scale.size), ylim=(0, None))
    axes.set_xlabel(f"effective normal stress [{scale.name}]")
    axes.set_ylabel(f"shear stress [{scale.name}]")
    style.legend_above(axes)
    what = "Mohr circles at the peak" if has_circles else "peaks"
    caption = f"The {what} of {envelope.material}, and its envelope. The band is from the parameters alone."
    return style.finish(drawn, f"envelope-{envelope.material}-{envelope.angle}", caption, simulated)


def _in_the_plane(envelope: StrengthEnvelope, peaks: Array) -> Array:
    """Return the normal and shear stresses along an envelope. For circles, they are where it touches each."""
    stresses = np.array(envelope.stresses)
    if envelope.form == "points":
        return np.array([stresses, peaks])
    centres, radii = stresses + peaks / 2, peaks / 2
    sines = np.clip(np.gradient(radii, centres), -1, 1)
    return np.array([centres - radii * sines, radii * np.sqrt(1 - sines**2)])


def _draw_circles(axes: Axes, minor: Array, deviator: Array) -> None:
    turn = np.linspace(0, np.pi, 90)[:, None]
    axes.plot(minor + deviator / 2 * (1 + np.cos(turn)), deviator / 2 * np.sin(turn), color=BLACK, lw=0.7)
    right = 1.05 * np.max(minor + deviator)
    axes.set(xlim=(0, right), ylim=(0, 0.54 * right), aspect="equal")
