"""A result's numbers with their units, to the digits that their uncertainty supports."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from reinforced_soil.core.fields import Quantity

from ...analysis.identifiability import Combination
from ...analysis.marginal import Marginal
from ...common.display import Scale, listing
from ...common.intervals import sd_of_band
from ...results.summary import PredictionSummary, RowSummary
from ...study.types import Case


def scale_for(marginal: Marginal | Combination, unit: str, percent: bool = False) -> Scale:
    """Return a display unit and precision that suit the distribution's median and spread."""
    sd = None if marginal.q50 is None else sd_of_band(marginal.q05, marginal.q95)
    return Scale.of(unit, marginal.q50, sd, percent)


def scale_over(values: ArrayLike, unit: str, percent: bool = False) -> Scale:
    """Return one unit for all of these values."""
    sizes = np.abs(np.asarray(values, dtype=float))
    return Scale.of(unit, float(sizes[np.isfinite(sizes)].max(initial=0)), percent=percent)


def scale_of(quantity: Quantity, values: ArrayLike) -> Scale:
    """Return one display unit for all of these values of `quantity`."""
    return scale_over(values, quantity.unit, quantity.percent)


def row_scale(prediction: PredictionSummary, row: Marginal) -> Scale:
    """Return one unit for the whole prediction, and digits for this row, or for its limit."""
    headline = scale_for(prediction.headline, prediction.unit, prediction.percent)
    return replace(headline, spread=scale_for(row, prediction.unit).spread)


def row_inputs(prediction: PredictionSummary, row: RowSummary) -> dict[str, str]:
    """Return the swept inputs, each in one unit for all the rows."""
    written = {}
    for name, value in row.inputs.items():
        scale = scale_over([float(each.inputs[name]) for each in prediction.rows], prediction.input_units[name])
        written[name] = scale(float(value))
    return written


def case_inputs(case: Case, row: int) -> list[str]:
    """Return "NAME = VALUE" at this row, for each input that varies from row to row."""
    return [
        f"{name} = {scale_of(case.model.numeric(name), values)(values[row])}" for name, values in case.varying.items()
    ]


def row_place(prediction: PredictionSummary, row: RowSummary) -> str:
    """Return a phrase that identifies a row by its swept inputs."""
    return listing([f"{name} = {value}" for name, value in row_inputs(prediction, row).items()])


def plain(value: float | str, quantity: Quantity) -> str:
    """Return an exactly known value as text, with its unit."""
    return Scale.of(quantity.unit, float(value), percent=quantity.percent)(float(value))


def source_name(name: str) -> str:
    """Return the name of a source of uncertainty, as it reads in a sentence."""
    plain_names = {
        "model error": "the model's own error",
        "scatter": "the scatter between specimens",
        "unexplained": "several sources together",
    }
    return plain_names.get(name, name)


def counted(count: int, noun: str) -> str:
    """Return the count with its noun, in the plural if necessary."""
    return f"{count} {noun}" if count == 1 else f"{count:,} {noun}s"
