"""The order of the warnings, by their effect on the first answer."""

import math
import re
from collections.abc import Mapping, Sequence

from ...common.catalogue import entry_of
from ...common.errors import Notice
from ...results.summary import PredictionSummary, Summary
from ...study.inputs import used_parameters
from ...study.types import Prediction, Study, Test

_MIN_EFFECT = 0.1
# How much of a warning's weight counts, where that cannot be measured.
_THROUGH_A_TEST, _OF_OTHER_MATERIALS, _UNMEASURED = 0.3, 0.25, 0.6


def ranked_warnings(summary: Summary, relevance: Mapping[str, float]) -> list[Notice]:
    """Return the warnings that matter, in order.

    Verdicts come first, whichever prediction they are about. Then come the warnings that affect the first answer, and
    last those that affect only other answers.
    """

    def rank(notice: Notice) -> tuple[float, float]:
        effect = _effect(notice, summary)
        on_first = effect if effect > 1 else effect * _relevance(notice, summary, relevance)
        return on_first if on_first >= _MIN_EFFECT else 0, effect

    ranks = {each: rank(each) for each in summary.warnings}
    kept = [each for each in ranks if ranks[each][1] >= _MIN_EFFECT or entry_of(each.code).always]
    return sorted(kept, key=ranks.__getitem__, reverse=True)


def relevance_to_first_answer(study: Study, first: Sequence[Prediction]) -> dict[str, float]:
    """Return how far the first answer depends on each parameter and test, from 0 to 1, by name.

    `first` holds that prediction. If it is empty, so is the result, and every warning counts in full.
    """
    found: dict[str, float] = {}
    for prediction in first:
        used = set(used_parameters(prediction, prediction.output_names))
        found |= {each.name: float(each in used) for each in study.parameters}
        for test in study.tests:
            if used.intersection(test.parameters) or test.model is prediction.model:
                found[test.name] = _OF_OTHER_MATERIALS if _has_other_materials(test, prediction) else 1.0
            else:
                found[test.name] = 0.0
    return found


def _has_other_materials(test: Test, prediction: Prediction) -> bool:
    pairs = (test.soil, prediction.soil), (test.reinforcement, prediction.reinforcement)
    return any(tested and asked and tested != asked for tested, asked in pairs)


def _relevance(notice: Notice, summary: Summary, relevance: Mapping[str, float]) -> float:
    """Return how far the first answer depends on the prediction, tests or parameters that a warning is about."""
    if notice.prediction in summary.predictions:
        return float(notice.prediction == next(iter(summary.predictions)))
    named = [name for name in relevance if re.search(rf"(?<!\w){re.escape(name)}(?!\.?\w)", notice.message)]
    return max((relevance[name] for name in named), default=1.0)


def _effect(notice: Notice, summary: Summary) -> float:
    """Return a warning's importance: its code's weight, times the part of an answer that it affects."""
    entry = entry_of(notice.code)
    if entry.weight > 1:
        return entry.weight
    if notice.code == "not_identified":
        return entry.weight * (_share_of_variance(notice, summary) if summary.predictions else _UNMEASURED)
    if notice.prediction not in summary.predictions:
        return entry.weight if entry.kind else entry.weight * _THROUGH_A_TEST
    return entry.weight * _affected_share(notice.code, summary.predictions[notice.prediction], summary)


def _share_of_variance(notice: Notice, summary: Summary) -> float:
    """Return the share of the parameter that the message starts with, in the first prediction that depends on it."""
    drivers = [each for prediction in summary.predictions.values() for each in prediction.drivers]
    return next((each.share for each in drivers if notice.message.startswith(f"{each.name} ")), 0)


def _affected_share(code: str, prediction: PredictionSummary, summary: Summary) -> float:
    """Return the share of the prediction's interval, variance, failures or draws that a warning is about."""
    match code:
        case "extrapolation":
            return prediction.distance.share_of_width if prediction.distance else _UNMEASURED
        case "rests_on_prior":
            unidentified = {name for name, each in summary.parameters.items() if each.identified == "no"}
            return sum(each.share for each in prediction.drivers if each.name in unidentified)
        case "assumed_model_error" | "untested_model_error":
            return next((each.share for each in prediction.drivers if each.kind == "model error"), _UNMEASURED)
        case "assumed_tail":
            return sum(each.share for each in prediction.headline.failure_drivers if each.assumed)
        case "failure_bounded":
            return float(prediction.headline.p_fail_bound is not None)
    state = next((each for each in prediction.validity if each.code == code), None)
    if state is None:
        return 1.0
    # The root, since a state that few draws reach may still be where the failures are.
    return math.sqrt((state.share or 0) if state.at_governing_row is None else state.at_governing_row)
