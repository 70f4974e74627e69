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
        return "The model has no answer for any likely values of the parameters."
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
    inputs = [each.meaning.split(",")[0] for each in prediction.extrapolation if each.beyond]
    # The distance is measured at the governing row alone.
    there = f" at {row_place(prediction, prediction.headline)}" if len(prediction.rows) > 1 else ""
    if distance and distance.share_of_width >= _WORTH_A_WARNING:
        farthest, *others = (each.coordinate for each in distance.beyond)
        part = share(distance.share_of_width)
        if not others:
            return f"{_outside_tests([farthest])}, which causes {part} of the interval's width{there}."
        text = f"Conditions outside the tested range, above all the {farthest}, cause {part} of the interval's width."
        return f"{text} {_outside_tests(others)} too{there}."
    if not inputs:
        return ""
    if distance is None:
        return f"{_outside_tests(inputs)}, so nothing shows that the model holds here."
    if there:
        return f"{_outside_tests(inputs)}. That adds little to the interval{there}, but may add much at other rows."
    return f"{_outside_tests(inputs)}. That is expected to add little to the model's error."


def _outside_tests(conditions: list[str]) -> str:
    names = listing([f"the {each}" for each in conditions])
    return f"T{names[1:]} {'are' if conditions[1:] else 'is'} outside the tested range"


def _untested_error_sentence(prediction: PredictionSummary) -> str:
    """Return a warning that no test measures the model error, or "" if one does or the error matters little."""
    distance = prediction.distance
    part = next((each.share for each in prediction.drivers if each.kind == "model error"), 0)
    if distance is None or distance.tested or part < _LEFT_OPEN:
        return ""
    text = f"No fitted test measures the {prediction.model.replace('_', ' ')} model's error here, so its size is "
    text += f"assumed, and it causes {share(part)} of the uncertainty."
    advice = next((each.learn_from for each in distance.beyond[:1] if each.distance >= _FAR), "")
    return f"{text} It is best measured by {advice}." if advice else text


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
                f"The {summary.model} model's own error is assumed, with a coefficient of variation of "
                f"{share(cov_of(size))}. Only "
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
        yield Notice("no_model_error", "The model is assumed to be exact, so the interval may be too narrow.")
    elif (limit := prediction.limit_output) and limit.model_error is None and not limit.output.exact:
        message = f"The model of its limit, {limit.output.name}, is assumed to be exact. Set limit.model_error."
        yield Notice("no_model_error", message)


def _limit_warnings(summary: PredictionSummary) -> Iterator[Notice]:
    for limit in summary.validity:
        part = limit.share or 0
        opening = f"{'At the worst row, the' if len(summary.rows) > 1 else 'The'} probability is {share(part)} that"
        if not limit.has_answer:
            message = f"{opening} the model has no answer, because {limit.message}. The figures leave those cases out."
            yield Notice(limit.code, message)
        elif part == 1 and len(summary.rows) == 1:
            yield Notice(limit.code, f"{limit.message[0].upper()}{limit.message[1:]}.")
        elif part == 1:
            yield Notice(limit.code, f"In at least one row, {limit.message}.")
        elif part >= _WORTH_A_WARNING:
            yield Notice(limit.code, f"{opening} {limit.message}.")


def _prior_warnings(summary: PredictionSummary, parameters: Mapping[str, ParameterSummary]) -> Iterator[Notice]:
    unidentified = {name for name, each in parameters.items() if each.identified == "no"}
    leading = [each for each in summary.drivers if each.share >= _LARGE_SHARE and each.name in unidentified]
    if leading:
        names, part = listing([each.name for each in leading]), share(sum(each.share for each in leading))
        message = f"The tests do not fix {names}, so {part} of the uncertainty depends on what was assumed beforehand."
        yield Notice("rests_on_prior", message)
    elif summary.prior_sensitivity and summary.prior_sensitivity.sensitive:
        yield Notice(
            "prior_sensitive", "The answer would change noticeably if other ranges were assumed for the parameters."
        )
