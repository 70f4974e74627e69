"""How a prediction's interval grows from the edge of the tested range to the field's conditions."""

from dataclasses import dataclass, replace

import numpy as np

from ..study.model_error import Evidence, shaped_path
from ..study.model_error.coordinates import meaning
from ..study.types import Prediction, Study
from .forecast import Forecast
from .marginal import Marginal, describe

_STEPS = 7
_DRAWS = 4000
_NEGLIGIBLE = 0.005


@dataclass(frozen=True)
class Departure:
    """How far the field lies beyond the tests in one coordinate, where 1 is a change that matters."""

    coordinate: str
    distance: float
    learn_from: str = ""


@dataclass(frozen=True)
class Distance:
    """How far the headline row lies beyond the tests, and how much that widens its interval."""

    tested: bool
    """Whether any fitted test shares the prediction's model error, and so corrects it."""
    beyond: list[Departure]
    share_of_width: float
    """The fraction of the 90 % interval's width that would vanish if the field lay at the edge of the tests."""
    path: list[Marginal]
    """The prediction with the model error of evenly spaced conditions, from that edge to the field."""


def distance(forecast: Forecast, study: Study, rng: np.random.Generator) -> Distance | None:
    """Return the effect of extrapolation on a prediction, or None if it takes its model as exact."""
    prediction, evidence = forecast.prediction, Evidence(study)
    if prediction.model_error is None:
        return None
    tested = bool(evidence.readings_informing(prediction, prediction.output))
    repeated = _one_row_repeated(prediction, forecast.headline)
    field, ranges = evidence.locator.place(repeated), evidence.tested_ranges(prediction, prediction.output)
    edge = {name: ranges[name].nearest(values) if name in ranges else values for name, values in field.items()}
    gaps = {name: abs(float(field[name][0] - edge[name][0])) for name in field}
    beyond = [_departure(prediction, name, gap) for name, gap in gaps.items() if gap > _NEGLIGIBLE]
    if not beyond:
        return Distance(tested, [], 0.0, [])

    on_the_way = {name: edge[name] + np.linspace(0, 1, _STEPS) * (field[name] - edge[name]) for name in field}
    path = shaped_path(repeated, evidence, on_the_way)
    values = Forecast.of(path, forecast.draws.subset(_DRAWS), rng).values
    if np.isnan(values).all():
        return Distance(tested, beyond, 0.0, [])
    near, far = np.ptp(np.nanquantile(values[:, [0, -1]], [0.05, 0.95], axis=0), axis=0)
    beyond.sort(key=lambda each: each.distance, reverse=True)
    return Distance(tested, beyond, float(1 - near / far) if far > near else 0.0, [describe(each) for each in values.T])


def _departure(prediction: Prediction, coordinate: str, gap: float) -> Departure:
    declared = prediction.model.coordinates.get(coordinate)
    return Departure(meaning(prediction.model, coordinate), gap, declared.learn_from if declared else "")


def _one_row_repeated(prediction: Prediction, row: int) -> Prediction:
    inputs = {**prediction.inputs, **{name: np.asarray(values[row]) for name, values in prediction.varying.items()}}
    return replace(prediction, inputs=inputs, size=_STEPS, limit=None, limit_output=None)
