"""The few warnings that bear most on the answer, with those of one kind merged."""

import math
import re
from dataclasses import dataclass, replace

from ...common.catalogue import WARNINGS, Entry
from ...common.display import listing
from ...common.errors import Notice
from ...results.summary import PredictionSummary, Summary
from ..words.quantities import counted
from ..words.status import grouped_warnings

MAX_CAUTIONS = 5
_MIN_EFFECT = 0.1
_OF_A_MODEL = "Outside the model's range"
_OF_A_USERS_MODEL = Entry("", "", "Keep the inputs within the model's range, or judge that effect by other means.")
_IN_A_BANNER = "simulated"
# How much of a warning's weight counts, where that cannot be measured.
_THROUGH_A_TEST, _BESIDE_A_LIMIT_STATE, _UNMEASURED = 0.5, 0.75, 0.6


@dataclass(frozen=True)
class Caution:
    """Warnings of one kind, merged for the report's first page, with their remedy."""

    heading: str
    text: str
    """A line for each warning that it quotes."""
    remedy: str
    quoted: list[Notice]
    """The warnings that the text gives in full."""


def cautions(summary: Summary) -> list[Caution]:
    """Return the most important warnings, merged by kind, the greatest effect first."""
    effects = {each: _effect(each, summary) for each in summary.warnings if each.code != _IN_A_BANNER}
    kinds: dict[str, list[Notice]] = {}
    for notice in sorted(effects, key=effects.__getitem__, reverse=True):
        if effects[notice] >= _MIN_EFFECT or _entry(notice).always:
            kinds.setdefault(_entry(notice).kind or notice.code, []).append(notice)
    ranked = list(kinds.values())
    chosen = sorted(ranked, key=lambda notices: not any(_entry(each).always for each in notices))[:MAX_CAUTIONS]
    return [_merged(notices, summary) for notices in ranked if notices in chosen]


def the_rest(summary: Summary, shown: list[Caution]) -> str:
    """Return the number and codes of the warnings that `shown` does not quote, or "" if there are none."""
    quoted = {notice for each in shown for notice in each.quoted}
    others = [each for each in summary.warnings if each not in quoted and each.code != _IN_A_BANNER]
    others.sort(key=lambda each: _effect(each, summary), reverse=True)
    codes = ", ".join(dict.fromkeys(each.code for each in others))
    return f"{counted(len(others), 'more warning')} ({codes})" if others else ""


def _entry(notice: Notice) -> Entry:
    return WARNINGS.get(notice.code, _OF_A_USERS_MODEL)


def _effect(notice: Notice, summary: Summary) -> float:
    """Return a warning's importance from 0 to 1: its code's weight, times the part of the answer that it affects."""
    entry = _entry(notice)
    if entry.weight > 1:
        return entry.weight
    if notice.code == "not_identified":
        return entry.weight * (1 + _share_of_variance(notice, summary))
    if notice.prediction not in summary.predictions:
        return entry.weight if entry.kind else entry.weight * _THROUGH_A_TEST
    prediction = summary.predictions[notice.prediction]
    is_first = notice.prediction == next(iter(summary.predictions))
    is_aside = not is_first and prediction.limit is None and any(each.limit for each in summary.predictions.values())
    return entry.weight * _affected_share(notice.code, prediction, summary) * (_BESIDE_A_LIMIT_STATE if is_aside else 1)


def _share_of_variance(notice: Notice, summary: Summary) -> float:
    """Return the largest variance share, in any prediction, of the parameter that the message starts with."""
    drivers = [each for prediction in summary.predictions.values() for each in prediction.drivers]
    return max((each.share for each in drivers if notice.message.startswith(f"{each.name} ")), default=0)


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


def _merged(notices: list[Notice], summary: Summary) -> Caution:
    """Return a caution that quotes the first warning and any that must always be shown.

    The others with its code are only named.
    """
    first = notices[0]
    quoted = [each for each in notices if each.message == first.message or _entry(each).always]
    text = _without_repeats(grouped_warnings(replace(summary, warnings=quoted)))
    alike = [each for each in notices if each.code == first.code and each not in quoted]
    named = {each.prediction for each in quoted}
    if others := [each.prediction for each in alike if each.prediction and each.prediction not in named]:
        text += f" There is a similar warning for {listing(list(dict.fromkeys(others)))}."
    elif alike:
        text += f" The appendix has {len(alike)} more like it."
    remedy = " ".join(dict.fromkeys(_entry(each).remedy for each in quoted))
    return Caution(_entry(first).kind or _OF_A_MODEL, text, remedy, quoted)


def _without_repeats(messages: list[str]) -> str:
    """Join the messages without repeated sentences, since two predictions may share an explanation."""
    said: list[str] = []
    lines = []
    for message in messages:
        new = [each for each in re.split(r"(?<=\.) (?=[A-Z])", message) if each not in said]
        said += new
        lines.append(" ".join(new))
    return "\n".join(filter(None, lines))
