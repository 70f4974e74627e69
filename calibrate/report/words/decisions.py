"""Whether a design passes, in words, and the warnings about one that does not."""

import math
from collections.abc import Iterator, Mapping, Sequence

from ...analysis.calculation import CheckResult
from ...analysis.decision import Verdict
from ...common.display import NOTHING, listing
from ...common.errors import Notice
from ...results.summary import PredictionSummary, Summary
from ...study.inputs import is_resistance
from ...study.types import Prediction
from .quantities import plain, row_place
from .reliability import row_index

USUAL_TARGET = 3.8
"""The index that EN 1990 recommends for an ultimate limit state of an ordinary structure over 50 years."""


def ratio_text(ratio: float | None) -> str:
    """Return a capacity-to-demand ratio. It is rounded down, so that one that fails never shows as 1.00."""
    return NOTHING if ratio is None else f"{math.floor(100 * ratio + 1e-6) / 100:.2f}"


def option_text(case: Prediction, inputs: Mapping[str, float]) -> str:
    """Return the inputs of an option, with their units."""
    return listing([f"{name} = {plain(value, case.model.numeric(name))}" for name, value in inputs.items()])


def margin_text(verdict: Verdict, row: int, is_index: bool) -> str:
    """Return one row's reliability index, or its capacity over its demand."""
    margin = verdict.margins[row]
    if margin is None or not (is_index and verdict.is_bound[row]):
        return ratio_text(margin).replace("-", "−")
    return f"above {math.floor(10 * margin + 0.05) / 10:.1f}" if margin >= 0 else "below 0"


def check_name(output: str) -> str:
    """Return the name of one of a code's checks, such as "rupture"."""
    return output.removesuffix("_cdr").replace("_", " ")


def verdict_sentence(case: Prediction, prediction: PredictionSummary) -> str:
    """Return whether the design passes, by what margin, and which option it is. It is empty if nothing is checked."""
    outcome, decision = _outcome(case, prediction), prediction.decision
    if not outcome or decision is None:
        return ""
    inputs = decision.verdicts[decision.shown].inputs if decision.verdicts else {}
    if not inputs:
        return f"It {outcome}."
    if decision.chosen is None:
        return f"No option passes. The nearest, {option_text(case, inputs)}, {outcome}."
    return f"Choose {option_text(case, inputs)}, the first option that passes. It {outcome}."


def passes(prediction: PredictionSummary) -> bool | None:
    """Return whether the design that is shown passes, or None if the prediction checks nothing."""
    if prediction.decision and prediction.decision.verdicts:
        return prediction.decision.chosen is not None
    return all(each.passes for each in prediction.calculation.checks) if prediction.calculation else None


def _outcome(case: Prediction, prediction: PredictionSummary) -> str:
    decision, has_passed = prediction.decision, passes(prediction)
    if decision is None or has_passed is None:
        return ""
    place = f", at {row_place(prediction, prediction.headline)}" if len(prediction.rows) > 1 else ""
    if decision.target_index is not None:
        verb = "reaches" if has_passed else "is not shown to reach" if prediction.headline.p_fail_bound else "misses"
        return f"{verb} the target index of {decision.target_index:g}, with {row_index(prediction.headline)}{place}"
    if prediction.calculation:
        return _of_the_code_check(case, prediction, has_passed)
    verdict = decision.verdicts[decision.shown]
    ratio = margin_text(verdict, verdict.governing_row, is_index=False)
    return f"{'meets' if has_passed else 'fails'} its limit at characteristic values, with a ratio of {ratio}{place}"


def _of_the_code_check(case: Prediction, prediction: PredictionSummary, has_passed: bool) -> str:
    assert prediction.calculation and case.model.design_check
    checks, of_each_row = prediction.calculation.checks, case.model.design_check.of_each_row

    def described(check: CheckResult) -> str:
        is_placed = check.output in of_each_row and len(prediction.rows) > 1
        place = f" at {row_place(prediction, prediction.rows[check.row])}" if is_placed else ""
        return f"{check_name(check.output)} {ratio_text(check.ratio)}{place}"

    if failed := [each for each in checks if not each.passes]:
        ratios = listing([described(each) for each in failed])
        return f"fails the code check, with ratios of capacity to demand below 1: {ratios}"
    opening = "passes the code check" if has_passed else "misses the study's limit on the ratio"
    ratios = listing([described(each) for each in checks])
    return f"{opening}. Its lowest ratios of capacity to demand are: {ratios}"


def design_warnings(cases: Sequence[Prediction], summary: Summary) -> Iterator[Notice]:
    """Yield a warning for each failed check or low index, and for each code check that an index contradicts."""
    for case in cases:
        prediction = summary.predictions[case.name]
        if passes(prediction) is False:
            yield Notice("design_fails", _failure_message(case, prediction), case.name)
        elif passes(prediction) is None and _has_low_index(case, prediction):
            place = f" at {row_place(prediction, prediction.headline)}" if len(prediction.rows) > 1 else ""
            index = row_index(prediction.headline)
            message = f"The reliability index is {index}{place}, below the usual target of {USUAL_TARGET}."
            yield Notice("low_index", message, case.name)
    for case in cases:
        if sentence := _disagreement(case, cases, summary):
            yield Notice("check_and_index_disagree", sentence, case.name)


def _failure_message(case: Prediction, prediction: PredictionSummary) -> str:
    verdict = verdict_sentence(case, prediction)
    return verdict if verdict.startswith("No option") else f"The design does not pass its check. {verdict}"


def _has_low_index(case: Prediction, prediction: PredictionSummary) -> bool | None:
    """Return whether the index misses its target, or None if there is none. A resistance has a target by default."""
    row = prediction.headline
    is_ultimate = any(is_resistance(case.model, side.output) for side in case.sides)
    if row.reliability_index is None or (case.target_index is None and not is_ultimate):
        return None
    is_low = row.reliability_index < (USUAL_TARGET if case.target_index is None else case.target_index)
    return None if is_low and row.p_fail_bound not in (None, "near certain") else is_low


def _disagreement(checked: Prediction, cases: Sequence[Prediction], summary: Summary) -> str:
    """Return why a code check and the indices of the same structure disagree, or "" if they do not."""
    calculation, check = summary.predictions[checked.name].calculation, checked.model.design_check
    if calculation is None or check is None:
        return ""
    subject = (checked.model, checked.soil, checked.reinforcement)
    alike = [each for each in cases if (each.model, each.soil, each.reinforcement) == subject]
    is_low = {each.name: _has_low_index(each, summary.predictions[each.name]) for each in alike}
    # Where an index chooses among the same options, it is the code's choice that the two must be compared on.
    for name, decision in ((each.name, summary.predictions[each.name].decision) for each in alike if each.target_index):
        for verdict in decision.verdicts if decision else ():
            if verdict.inputs == summary.predictions[checked.name].chosen:
                is_low[name] = not verdict.passes
    low, high = ([name for name, each in is_low.items() if each is wanted] for wanted in (True, False))
    has_passed = all(each.passes for each in calculation.checks)
    if has_passed and low:
        text = f"The design passes the code check, but its reliability index for {listing(low)} is low."
        return f"{text} {check.passes_with_low_index}"
    if not has_passed and high and not low:
        text = f"The design fails the code check, but its reliability index for {listing(high)} is high."
        return f"{text} {check.fails_with_high_index}"
    return ""
