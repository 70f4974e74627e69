"""A prediction before and after the gauges: the fitted tests that measure the structure itself and share its error.

"Before" is the same prediction on the other tests alone. A scatter that the prediction takes from the gauges stays, at
its prior, so that both intervals cover the same things.
"""

from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from reinforced_soil import MissingInput

from ..likelihood.forward import forward
from ..study.inputs import used_inputs
from ..study.model_error import Evidence
from ..study.types import Draws, Observed, Parameter, Prediction, Study, Test
from .answers import Answer
from .marginal import Marginal, describe
from .refit import Refit, TestNames
from .reliability import Chance, Reliability, assess
from .streams import stream

_DRAWS_OF_A_RATIO = 200


@dataclass(frozen=True, kw_only=True)
class GaugedRow(Marginal):
    """One row of a prediction. Its probability of `failure` is None if there is no limit."""

    share_without_answer: float
    failure: Chance | None


@dataclass(frozen=True)
class GaugeReading:
    """A gauge reading, converted to the prediction's output.

    An exact reading has low == high, and a bound has None for its open end.
    """

    test: str
    along: float
    low: float | None
    high: float | None


@dataclass(frozen=True, kw_only=True)
class GaugeUpdate:
    """A prediction before and after its gauges are taken into account, with their readings."""

    tests: list[str]
    before: list[GaugedRow]
    after: list[GaugedRow]
    any_row_before: Chance | None
    any_row_after: Chance | None
    other_tests: list[str]
    """The tests that "before" is based on, in addition to the priors."""
    before_converged: bool
    along: str | None
    """The input that tells the rows apart, if one does."""
    readings: list[GaugeReading]
    readings_not_shown: int
    """The number of readings with no value of `along`, or that cannot be converted to the prediction's output."""
    converted_from: list[str]
    """The outputs that were read, where they are not the prediction's."""
    differing_inputs: list[str]
    """The inputs in which the gauged structure differs from the predicted one."""


def gauge_tests(prediction: Prediction, study: Study) -> TestNames:
    """Return the names of the tests that are the prediction's gauges."""
    return tuple(dict.fromkeys(test.name for test, _ in _gauges(prediction, study)))


def gauge_update(answer: Answer, study: Study, ungauged: Refit, posterior: Draws, seed: int) -> GaugeUpdate:
    """Return a prediction before and after its gauges. `ungauged` is the posterior without them."""
    prediction, along, gauges = answer.prediction, _swept(answer.prediction), _gauges(answer.prediction, study)
    rng = stream(seed, f"{prediction.name}: before gauges")
    forecast = ungauged.forecast(prediction, rng)
    before = assess(forecast, ungauged.study, rng) if prediction.has_limit else None
    some = posterior.subset(_DRAWS_OF_A_RATIO)
    readings = [each for test, observed in gauges for each in _readings(test, observed, prediction, along, some)]
    return GaugeUpdate(
        tests=list(gauge_tests(prediction, study)),
        before=_rows([(describe(each), float(np.isnan(each).mean())) for each in forecast.values.T], before),
        after=_rows([(row.total, row.share_without_answer) for row in answer.rows], answer.reliability),
        any_row_before=before.any_row if before else None,
        any_row_after=answer.reliability.any_row if answer.reliability else None,
        other_tests=[test.name for test in ungauged.study.tests],
        before_converged=ungauged.converged,
        along=along,
        readings=readings,
        readings_not_shown=sum(len(observed.rows) for _, observed in gauges) - len(readings),
        converted_from=sorted({observed.output.name for _, observed in gauges} - {prediction.output.name}),
        differing_inputs=sorted({name for test, _ in gauges for name in _differences(test, prediction)} - {along}),
    )


def _gauges(prediction: Prediction, study: Study) -> list[tuple[Test, Observed]]:
    if not (prediction.model_error and prediction.model.outputs[prediction.output.kind].error.structural_size):
        return []
    return Evidence(study).readings_sharing(prediction, prediction.output)


def _rows(values: list[tuple[Marginal, float]], reliability: Reliability | None) -> list[GaugedRow]:
    """Return the rows, given each one's distribution and its fraction of draws with no answer."""
    failures = reliability.rows if reliability else [None] * len(values)
    return [
        GaugedRow(**asdict(marginal), share_without_answer=unanswered, failure=failure)
        for (marginal, unanswered), failure in zip(values, failures, strict=True)
    ]


def _swept(prediction: Prediction) -> str | None:
    """Return an input that has a different finite value in each row, preferably a depth."""
    names = [
        name
        for name, values in prediction.varying.items()
        if len(np.unique(values[np.isfinite(values)])) == prediction.size > 1
    ]
    return max(names, key=lambda name: prediction.model.numeric(name).downward, default=None)


def _readings(
    test: Test, observed: Observed, prediction: Prediction, along: str | None, draws: Draws
) -> list[GaugeReading]:
    """Return the readings times the model's ratio of the two outputs, which their shared error does not change."""
    if along is None or along not in test.inputs:
        return []
    places = np.broadcast_to(draws.of(test.inputs[along]), (draws.count, test.size))
    ratios = np.ones(test.size)
    if observed.output.name != prediction.output.name:
        try:
            values = forward(test, [prediction.output.name, observed.output.name], draws).values
        except MissingInput:
            return []
        with np.errstate(all="ignore"):
            ratios = np.median(values[prediction.output.name] / values[observed.output.name], axis=0)
    found = []
    for row, low, high in zip(observed.rows, observed.low, observed.high, strict=True):
        place, ratio = float(np.median(places[:, row])), ratios[row]
        if np.isfinite(place) and np.isfinite(ratio) and ratio != 0:
            ends = sorted([low * ratio, high * ratio])
            found.append(GaugeReading(test.name, place, *(float(end) if np.isfinite(end) else None for end in ends)))
    return found


def _differences(test: Test, prediction: Prediction) -> list[str]:
    """Return the inputs in which the test and the prediction differ.

    It compares the inputs that the predicted output depends on, and those that only the gauged structure has.
    """
    names = used_inputs(prediction.model, [prediction.output.name], prediction.inputs)
    names |= used_inputs(test.model, test.output_names, test.inputs) - prediction.inputs.keys()
    found = []
    for name in names:
        default = prediction.model.declaration(name).default
        if _differ(test.inputs.get(name, default), prediction.inputs.get(name, default)):
            found.append(name)
    return found


def _differ(one: Any, other: Any) -> bool:
    """Return whether two inputs differ.

    Numbers are compared by their range over the rows. An input that one case omits does not count as different.
    """
    if any(each is None or callable(each) for each in (one, other)):
        return False
    if isinstance(one, Parameter | str) or isinstance(other, Parameter | str):
        return type(one) is not type(other) or one != other
    return not np.allclose([np.min(one), np.max(one)], [np.min(other), np.max(other)])
