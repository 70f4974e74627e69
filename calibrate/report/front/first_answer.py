"""Why the first answer's interval is as wide as it is, and which test would narrow it most."""

from dataclasses import replace

from ...analysis.best_test import best_test, share_of_kinds
from ...common.display import listing, share
from ...results.result import Result
from ...results.summary import PredictionSummary, RowSummary, Summary
from ..words.advice import advice_sentence
from ..words.quantities import row_scale, source_name

_MAX_SOURCES = 3
_MIN_SHARE = 0.1
_WIDE = 0.2
"""An interval is wide if its width is over this fraction of the median."""
_MOSTLY = 2 / 3
_CLEARLY_WIDER = 1.1
"""A smaller ratio of two widths may be due to rounding, or to the error of the draws."""


def first_answer_paragraphs(result: Result) -> list[str]:
    """Return an explanation of the width of the first prediction's interval and, if it is wide, what would narrow it.

    There is none if there is no prediction, or the first has no answer or no uncertainty.
    """
    summary = result.summary
    name = next(iter(summary.predictions), None)
    if name is None or summary.predictions[name].headline.q50 is None:
        return []
    prediction = summary.predictions[name]
    sentences = [_parameters_alone(prediction), _sources(prediction), without_derived_sentence(summary, name)]
    width = " ".join(filter(None, sentences))
    needs_advice = summary.converged and prediction.drivers and is_wide(prediction.headline)
    advice = _advice(result, name) if needs_advice else ""
    return [each for each in (width and f"{name}: {width}", advice) if each]


def is_wide(row: RowSummary) -> bool:
    """Return whether the row's 90 % interval is wide enough to need an explanation."""
    return (row.q95 or 0) - (row.q05 or 0) > _WIDE * abs(row.q50 or 0)


def without_derived_sentence(summary: Summary, name: str) -> str:
    """Return what the named prediction would be on the measured readings alone, or "" if none is derived."""
    without = summary.without_derived
    if without is None or name not in without.answers or without.answers[name].q50 is None:
        return ""
    found, prediction = without.answers[name], summary.predictions[name]
    scale = row_scale(prediction, prediction.headline)
    text = f"Without the derived readings it would be {scale(found.q50)} ({scale.span(found.q05, found.q95)})"
    return f"{text}." if without.converged else f"{text}, by a short run that did NOT converge."


def _parameters_alone(prediction: PredictionSummary) -> str:
    row = prediction.headline
    scale, alone = row_scale(prediction, row), row.parameters_only
    if alone.q05 is None or alone.q95 is None or scale(alone.q05) == scale(alone.q95):
        return ""
    if len(prediction.includes) == 1:
        return "The whole interval is due to the parameters."
    text = f"The parameters alone give {scale.span(alone.q05, alone.q95)}."
    if "model error" not in prediction.includes:
        return text
    if not (row.q05 or 0) <= (alone.q50 or 0) <= (row.q95 or 0):
        return f"{text} The answer differs from that because it is corrected for the model's error."
    if scale.span(alone.q05, alone.q95) == scale.span(row.q05, row.q95):
        return "The parameters alone give about the same interval."
    if alone.q95 - alone.q05 > _CLEARLY_WIDER * ((row.q95 or 0) - (row.q05 or 0)):
        return f"{text} That is wider than the answer, because errors in the parameters and the model partly cancel."
    return text


def _sources(prediction: PredictionSummary) -> str:
    leading = [each for each in prediction.drivers[:_MAX_SOURCES] if each.share >= _MIN_SHARE]
    parts = [f"{source_name(each.name)} ({share(each.share)})" for each in leading]
    return f"The uncertainty comes mainly from {listing(parts)}." if parts else ""


def _advice(result: Result, name: str) -> str:
    """Return which test would narrow the named prediction most, or why none would."""
    prediction = result.summary.predictions[name]
    if share_of_kinds(prediction.drivers, "scatter") >= _MOSTLY:
        return (
            "No laboratory test would narrow it much, because specimens of one material differ this much. Only more "
            "uniform materials would, or a measurement on the structure itself."
        )
    case = next(each for each in result.predictions if each.name == name)
    # The questions of `predict` may add materials.
    study = replace(result.study, materials=(result.questions or result.study).materials)
    seed = result.summary.provenance.seed
    best = best_test(case, prediction.headline_row, prediction.drivers, study, result.sample.draws, seed)
    opening = ""
    if share_of_kinds(prediction.drivers, "model error", "scatter") >= _MOSTLY:
        opening = "Better values of the parameters would narrow it little. "
    return f"{opening}{advice_sentence(best, case)} To compare the possible tests, run calibrate next-test."
