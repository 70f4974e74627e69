"""Every reading of the small tests on one scale, the width of its own predictive interval."""

from collections.abc import Iterator

import numpy as np

from ...common.intervals import sd_of_band
from ..readings import Reading
from .style import BLACK, GREY, MID, PALE, VERMILION, Picture, canvas, finish, legend_above, shortened

_ROWS_IN_A_PICTURE = 30
_MARKS = {"fit": (BLACK, "o", "reading or range"), "check": (VERMILION, "D", "kept out of the fit")}
_CAPTION = (
    "Each reading against its prediction. About 90 % should fall within the pale bands, and an arrow means that a "
    "reading runs off the scale. The model alone is not corrected for its error, and may lie off the scale."
)


def figures(readings: list[Reading], simulated: bool) -> Iterator[Picture]:
    """Yield pictures of the readings against their predictive intervals."""
    for start in range(0, len(readings), _ROWS_IN_A_PICTURE):
        yield _figure(readings[start : start + _ROWS_IN_A_PICTURE], simulated)


def _figure(readings: list[Reading], simulated: bool) -> Picture:
    new = np.array([each.new_reading for each in readings])
    median, sd = new[:, [1]], sd_of_band(new[:, [0]], new[:, [2]])
    # Each of these has a row for each reading, with its low and high end in standard deviations.
    model = (np.array([each.model[::2] for each in readings]) - median) / sd
    predicted = (new[:, ::2] - median) / sd
    read = (np.array([each.ends for each in readings]) - median) / sd
    farthest = np.abs(np.clip(0, read[:, 0], read[:, 1])).max()
    reach = float(np.clip(farthest + 0.7, 3.5, 10))
    model, predicted, read = (np.clip(each, -reach, reach) for each in (model, predicted, read))

    y = np.arange(len(readings))
    figure, axes = canvas(5.2, 0.85 + 0.16 * len(readings), left=2.0, top=0.32)
    axes.hlines(y, *predicted.T, color=PALE, lw=7, label="a new reading, 90 %")
    axes.hlines(y, *model.T, color=MID, lw=3, label="the model alone, 90 %")
    for role, (colour, marker, name) in _MARKS.items():
        own = np.array([each.test.role == role for each in readings])
        if own.any():
            axes.hlines(y[own], *read[own].T, color=colour, lw=1)
            within = np.where(np.abs(read[own]) < reach, read[own], np.nan)
            axes.plot(within.ravel(), np.repeat(y[own], 2), marker, color=colour, label=name)
    for side, marker in ((-reach, "<"), (reach, ">")):
        beyond = (read == side).any(axis=1)
        axes.plot(np.full(beyond.sum(), side), y[beyond], marker, color=GREY, clip_on=False)
    axes.set_yticks(y, [_label(each) for each in readings], size=6.8)
    axes.set(xlim=(-reach, reach), ylim=(len(y) - 0.4, -0.6))
    axes.set_xlabel("residual, in standard deviations of a new reading")
    legend_above(axes)
    return finish(figure, "readings", _CAPTION, simulated)


def _label(reading: Reading) -> str:
    label = shortened(reading.test.name, 24)
    if len(reading.test.observed) > 1:
        label += f", {reading.observed.output.name}"
    if len(reading.observed.rows) > 1:
        label += f" {reading.index + 1}"
    marks = ["derived"] * reading.test.derived + ["check"] * (reading.test.role == "check")
    return f"{label} ({', '.join(marks)})" if marks else label
