"""Where a prediction lies far from a reference value (a `yardstick`) that its model gives, such as a design code's."""

from dataclasses import dataclass

import numpy as np

from reinforced_soil import Array, MissingInput
from reinforced_soil.core.fields import Output

from ..likelihood.forward import forward
from .forecast import Forecast
from .marginal import Marginal, describe

WIDE = 1.5
"""A ratio of medians beyond this, either way, needs a reason."""


@dataclass(frozen=True)
class WideGap:
    """A large difference between a prediction and a reference value.

    It is taken at the headline row if it is large there. Otherwise, if there is no limit, it is where it is largest.
    """

    output: Output
    yardstick: Output
    row: int
    wide_rows: int
    """How many rows have a wide gap on the same side."""
    predicted: Marginal
    model_alone: float
    """The median before any model error."""
    yardstick_value: float
    ratio: float


def wide_gaps(forecast: Forecast) -> list[WideGap]:
    """Return the wide gaps of the predicted output, and of the output that is its limit."""
    sides = [forecast, forecast.of_limit] if forecast.of_limit else [forecast]
    return [gap for side in sides for gap in _of_one_output(side, forecast.headline, forecast.governing_row is None)]


def _of_one_output(forecast: Forecast, headline: int, at_any_row: bool) -> list[WideGap]:
    """Return the wide gaps to each related output that declares a `gap` and can be computed from the inputs."""
    prediction, found = forecast.prediction, []
    for yardstick in (prediction.model.outputs[name] for name in prediction.output.beside):
        if yardstick.gap is None:
            continue
        try:
            values = forward(prediction, [yardstick.name], forecast.draws).values[yardstick.name]
        except MissingInput:
            continue
        if gap := _wide_gap(forecast, yardstick, _medians(values), headline, at_any_row):
            found.append(gap)
    return found


def _wide_gap(forecast: Forecast, yardstick: Output, medians: Array, headline: int, at_any_row: bool) -> WideGap | None:
    with np.errstate(all="ignore"):
        ratios = _medians(forecast.values) / medians
    # A row with no answer, or whose yardstick is zero, has no ratio.
    ratios = np.where(np.isfinite(ratios), ratios, 1)
    above, below = ratios > WIDE, ratios < 1 / WIDE
    if above[headline] or below[headline]:
        row = headline
    elif at_any_row and (above.any() or below.any()):
        row = int(ratios.argmax() if ratios.max() * ratios.min() > 1 else ratios.argmin())
    else:
        return None
    return WideGap(
        output=forecast.prediction.output,
        yardstick=yardstick,
        row=row,
        wide_rows=int(np.sum(above if above[row] else below)),
        predicted=describe(forecast.values[:, row]),
        model_alone=float(np.nanmedian(forecast.model_values[:, row])),
        yardstick_value=float(medians[row]),
        ratio=float(ratios[row]),
    )


def _medians(values: Array) -> Array:
    """Return the median of each row, or NaN for a row with no answer."""
    return np.array([describe(column).q50 for column in values.T], dtype=float)
