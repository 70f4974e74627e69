"""A prediction's answer, and its warnings."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace

from ...common.display import listing, share
from ...common.errors import Notice
from ...results.summary import ParameterSummary, PredictionSummary, RowSummary
from ...study.types import Parameter, Prediction
from .quantities import row_place, row_scale
from .reliability import failure_sentences, failure_warnings, index_text

_WORTH_A_WARNING = 0.05
_LEFT_OPEN = 0.4
_FAR = 0.5
_LARGE_SHARE = 0.2


def cov_of(log_sd: float) -> float:
    """Return the coefficient of variation of a lognormal variable."""
    return math.sqrt(math.expm1(log_sd**2))


def answer_sentence(prediction: PredictionSummary) -> str:
    """Return a prediction in words: its headline row, a sweep's other extreme, and any probability of failure."""
    row = prediction.headline
    if row.q50 is None:
        return "The model has no answer for any draw of the posterior."
    answered = [each for each in prediction.rows if each.q50 is not None]
    scale = row_scale(prediction, row)
    text = scale(row.q50)
    if scale(row.q05) != scale(row.q95):
        text += f", with a 90\u00a0% interval of {scale.span(row.q05, row.q95)}"
    if len(prediction.rows) > 1:
        text += f", at {row_place(prediction, row)}"
    other = max(answered, key=lambda each: abs((each.q50 or 0) - (row.q50 or 0)))
    if other.q50 != row.q50:
        text += f". That is {_headline_reason(prediction, other)}; at {row_place(prediction, other)} it is "
        text += row_scale(prediction, other)(other.q50)
    return " ".join(filter(None, [text + ".", failure_sentences(prediction)]))


def _headline_reason(prediction: PredictionSummary, other: RowSummary) -> str:
    """Return why the headline row was chosen over the `other`."""
    if prediction.limit is not None and (prediction.p_fail_any is not None or prediction.decision):
        return "the row nearest to failing"
    median, other_median = prediction.headline.q50 or 0, other.q50 or 0
    is_largest = median > other_median if prediction.fails == "below" else abs(median) >= abs(other_median)
    return "its largest" if is_largest else "its smallest"


def _extrapolation_sentence(prediction: PredictionSummary) -> str:
    """Return how the prediction goes beyond the tests, or "" if it is within the tested range."""
    distance = prediction.distance
    inputs = ["the " + each.meaning.split(",")[0] for each in prediction.extrapolation if each.beyond]
    # The distance is measured at the governing row alone.
    there = f" at {row_place(prediction, prediction.headline)}" if len(prediction.rows) > 1 else ""
    if distance and distance.share_of_width >= _WORTH_A_WARNING:
        coordinates = listing([f"the {each.coordinate}" for each in distance.beyond])
        part = share(distance.share_of_width)
        text = f"It goes beyond the tests in {coordinates}. "
        text += f"That distance makes up {part} of the interval's width{there}."
        if distance.beyond[0].learn_from and distance.share_of_width >= _LEFT_OPEN:
            text += f" The tests leave this answer open; to settle it, add {distance.beyond[0].learn_from}."
        return text
    if not inputs:
        return ""
    opening = f"It goes beyond the tests in {listing(inputs)}"
    if distance is None:
        return f"{opening}, where nothing has shown that the model holds."
    if there:
        return f"{opening}. That adds little to the interval{there}, but may add much at other rows."
    return f"{opening}, but little in the ways that the model's error is taken to depend on."


def _untested_error_sentence(prediction: PredictionSummary) -> str:
    """Return a warning that no test measures the model error, or "" if one does or the error matters little."""
    distance = prediction.distance
    part = next((each.share for each in prediction.drivers if each.kind == "model error"), 0)
    if distance is None or distance.tested or part < _LEFT_OPEN:
        return ""
    text = f"No test measures this output of the {prediction.model} model, so its error is assumed. "
    text += f"That error makes up {share(part)} of the variance"
    advice = next((each.learn_from for each in distance.beyond[:1] if each.distance >= _FAR), "")
    return f"{text}; to narrow it, add {advice}." if advice else f"{text}."


def prediction_warnings(
    prediction: Prediction, summary: PredictionSummary, parameters: Mapping[str, ParameterSummary]
) -> list[Notice]:
    """Return all the warnings about one prediction, each tagged with its name."""
    found = [*_limit_warnings(summary), *failure_warnings(summary)]
    if prediction.model.caveat:
        found.append(Notice("model_caveat", prediction.model.caveat))
    found += _prior_warnings(summary, parameters)
    if prediction.model_error and prediction.model_error.own and summary.distance and not summary.distance.tested:
        own = prediction.model_error.own
        size = own.prior.middle if isinstance(own, Parameter) else float(own)
        found.append(
            Notice(
                "assumed_model_error",
                f"The {summary.model} model's own error is an assumption, a COV of {share(cov_of(size))}. Only "
                f"measurements on such a structure can narrow it.{_published_sentence(summary)}",
            )
        )
    elif not summary.calculation:
        if sentence := _extrapolation_sentence(summary):
            found.append(Notice("extrapolation", sentence))
        if sentence := _untested_error_sentence(summary):
            found.append(Notice("untested_model_error", sentence))
    if not prediction.characteristic:
        found += _exact_model_warnings(prediction)
    return [replace(each, prediction=prediction.name) for each in found]


def _published_sentence(summary: PredictionSummary) -> str:
    """Return what published statistics would give in place of the assumed error, or "" if none covers the case."""
    other = next((each for each in summary.other_errors if each.name), None)
    if other is None or other.value.q50 is None:
        return ""
    scale = row_scale(summary, other.value)
    text = f" With the published statistics, {other.name}, it is {scale(other.value.q50)}"
    text += f" ({scale.span(other.value.q05, other.value.q95)})"
    failure = other.failure
    return text + (
        f" and the index {index_text(failure.index, failure.index_error, failure.bound)}." if failure else "."
    )


def _exact_model_warnings(prediction: Prediction) -> Iterator[Notice]:
    if prediction.model_error is None and not prediction.output.exact:
        yield Notice("no_model_error", "The interval takes the model as exact, so it may be too narrow.")
    elif (limit := prediction.limit_output) and limit.model_error is None and not limit.output.exact:
        message = f"The model of its limit, {limit.output.name}, is taken as exact. Set limit.model_error."
        yield Notice("no_model_error", message)


def _limit_warnings(summary: PredictionSummary) -> Iterator[Notice]:
    for limit in summary.validity:
        part = limit.share or 0
        opening = f"{'At its worst row, in' if len(summary.rows) > 1 else 'In'} {share(part)} of the draws"
        if not limit.has_answer:
            message = f"{opening} there is no answer, and the figures describe only the rest: {limit.message}."
            yield Notice(limit.code, message)
        elif part == 1 and len(summary.rows) == 1:
            yield Notice(limit.code, f"{limit.message[0].upper()}{limit.message[1:]}.")
        elif part == 1:
            yield Notice(limit.code, f"At one row or more, {limit.message}.")
        elif part >= _WORTH_A_WARNING:
            yield Notice(limit.code, f"{opening} {limit.message}.")


def _prior_warnings(summary: PredictionSummary, parameters: Mapping[str, ParameterSummary]) -> Iterator[Notice]:
    unidentified = {name for name, each in parameters.items() if each.identified == "no"}
    leading = [each for each in summary.drivers if each.share >= _LARGE_SHARE and each.name in unidentified]
    if leading:
        names = listing([f"{each.name} ({share(each.share)} of the variance)" for each in leading])
        yield Notice("rests_on_prior", f"It rests on the prior of {names}, which the tests do not identify.")
    elif summary.prior_sensitivity and summary.prior_sensitivity.sensitive:
        yield Notice("prior_sensitive", "It would change noticeably with other priors.")
