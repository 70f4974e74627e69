"""Everything that is worked out about one prediction."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from reinforced_soil import Array

from ..common.errors import InputError
from ..likelihood.forward import Forward, forward
from ..likelihood.priors import Priors
from ..study.designs import at_option, at_values
from ..study.inputs import used_inputs
from ..study.model_error import Evidence
from ..study.types import Draws, Prediction, Study
from .calculation import Calculation, calculation
from .decision import Decision, decide
from .distance import Distance, distance
from .drivers import Driver, drivers
from .extrapolation import ExtrapolationRange, extrapolation
from .forecast import MAX_DRAWS, POSITION, Exceedance, Forecast
from .gaps import WideGap, wide_gaps
from .marginal import Histogram, Marginal, bin_edges, describe
from .reliability import Reliability, assess
from .sensitivity import Sensitivity, log_prior, power_scaling
from .streams import stream
from .structural_error import OtherError, with_other_errors
from .validity import LimitShare, validity

_BINS = 45
_MAX_VALUES = 12_000_000
_MAX_VALUES_KEPT = 500_000


@dataclass(frozen=True)
class PredictionDraws:
    """A prediction's stored draws.

    Arrays are (draws, rows), include every error, and are NaN where the model has no answer.
    """

    positions: Array
    """For each draw, the place of its parameters among all the posterior's draws."""
    values: Array
    limits: Array | None
    unit: str


@dataclass(frozen=True)
class RowAnswer:
    """One row of a prediction."""

    total: Marginal
    parameters_only: Marginal
    limit: Marginal | None
    exceedance: Exceedance | None
    share_without_answer: float
    beside: dict[str, Marginal]
    """The outputs that go with this one."""
    governed_by: dict[str, float]
    """The share of the draws in which this output equals each of those that can govern it."""


@dataclass(frozen=True)
class Answer:
    """The full analysis of one prediction. The histogram, drivers and sensitivity are those of the headline row."""

    prediction: Prediction
    rows: list[RowAnswer]
    headline_row: int
    histogram: Histogram | None
    reliability: Reliability | None
    has_field_inputs: bool
    errors: list[str]
    """The names of the errors that were added to the model's value."""
    drivers: list[Driver]
    extrapolation: list[ExtrapolationRange]
    distance: Distance | None
    validity: list[LimitShare]
    prior_sensitivity: Sensitivity | None
    missing_inputs: list[str]
    """Why an output that goes with this one could not be computed."""
    draws: PredictionDraws
    gaps: list[WideGap]
    decision: Decision | None
    calculation: Calculation | None
    other_errors: list[OtherError]


def as_answered(prediction: Prediction, decision: Decision | None, study: Study) -> Prediction:
    """Return the one design that a prediction's rows describe: at the option that is shown, and at any fixed values."""
    if decision is None:
        return prediction
    design = at_option(prediction, decision.shown, Evidence(study))
    return design if decision.values is None else at_values(design, decision.values)


def answer(prediction: Prediction, study: Study, sample: Draws, posterior: Draws, seed: int) -> Answer:
    """Return the full analysis of a prediction. `posterior` comes from `forecast_draws` of the whole `sample`."""
    some = posterior.subset(1 if prediction.characteristic else max(MAX_DRAWS, _MAX_VALUES // prediction.size))
    decision, reliability = decide(prediction, study, sample, some, seed)
    prediction = as_answered(prediction, decision, study)
    forecast = Forecast.of(prediction, some, stream(seed, prediction.name))
    if prediction.has_limit and not (prediction.characteristic or reliability):
        reliability = assess(forecast, study, stream(seed, f"{prediction.name}: reliability"))
    if reliability:
        forecast = replace(forecast, governing_row=reliability.governing_row)
    elif decision and decision.verdicts:
        forecast = replace(forecast, governing_row=decision.verdicts[decision.shown].governing_row)
    related, missing_inputs = _related_outputs(forecast)
    headline = forecast.values[:, forecast.headline]
    return Answer(
        prediction=prediction,
        rows=[_row(forecast, row, related) for row in range(prediction.size)],
        headline_row=forecast.headline,
        histogram=_histogram(headline),
        reliability=reliability,
        has_field_inputs=forecast.has_field_inputs,
        errors=list(forecast.errors),
        drivers=drivers(forecast),
        extrapolation=extrapolation(prediction, forecast.draws, study, posterior),
        distance=distance(forecast, study, stream(seed, f"{prediction.name}: distance")),
        validity=validity(prediction, forecast.draws, _of_both_sides(forecast), forecast.governing_row),
        prior_sensitivity=power_scaling(headline, log_prior(Priors(study.parameters), forecast.draws)),
        missing_inputs=missing_inputs,
        draws=_kept_draws(forecast),
        gaps=wide_gaps(forecast),
        decision=decision,
        calculation=calculation(prediction) if prediction.characteristic else None,
        other_errors=with_other_errors(prediction, forecast.headline, study, some, seed),
    )


def _kept_draws(forecast: Forecast) -> PredictionDraws:
    """Return the draws to store: all of them, or a thinned set if the sweep is long."""
    prediction = forecast.prediction
    kept = slice(None, None, math.ceil(forecast.values.size / _MAX_VALUES_KEPT))
    return PredictionDraws(
        positions=forecast.draws.values[POSITION][kept],
        values=forecast.values[kept].copy(),
        limits=forecast.limits[kept].copy() if prediction.has_limit else None,
        unit=prediction.output.unit,
    )


def _of_both_sides(forecast: Forecast) -> Forward:
    """Return the model's values, with the hard limits violated by either the output or its limit."""
    refused = dict(forecast.model.refused)
    for limit, where in forecast.of_limit.model.refused.items() if forecast.of_limit else ():
        refused[limit] = where | refused.get(limit, False)
    return replace(forecast.model, refused=refused)


def _related_outputs(forecast: Forecast) -> tuple[dict[str, Array], list[str]]:
    """Return the draws of the outputs that go with this one, and why any could not be computed."""
    prediction, names, missing_inputs = forecast.prediction, [], []
    for name in dict.fromkeys([*prediction.output.beside, *prediction.output.governed_by]):
        try:
            used_inputs(prediction.model, [name], prediction.inputs)
            names.append(name)
        except InputError as error:
            missing_inputs.append(str(error))
    if not names:
        return {}, missing_inputs
    return forward(prediction, names, forecast.draws).values, missing_inputs


def _row(forecast: Forecast, row: int, related: Mapping[str, Array]) -> RowAnswer:
    output, own = forecast.prediction.output, forecast.model_values[:, row]
    columns = {name: values[:, row] for name, values in related.items()}
    return RowAnswer(
        total=describe(forecast.values[:, row]),
        parameters_only=describe(forecast.parameters_only[:, row]),
        limit=describe(forecast.limits[:, row]) if forecast.prediction.has_limit else None,
        exceedance=forecast.exceedance(row),
        share_without_answer=float(np.isnan(own).mean()),
        beside={name: describe(columns[name]) for name in output.beside if name in columns},
        governed_by={name: float(np.mean(columns[name] == own)) for name in output.governed_by if name in columns},
    )


def _histogram(values: Array) -> Histogram | None:
    values = values[~np.isnan(values)]
    if not values.size or np.ptp(values) == 0:
        return None
    return Histogram(*np.histogram(values, bin_edges(values, _BINS, tail=0.005)))
