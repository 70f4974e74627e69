"""A prediction's probability of failure, what drives it, and its warnings."""

import math
from collections.abc import Iterator

from ...analysis.forecast import Exceedance
from ...analysis.reliability import Bound, Chance
from ...common.display import NOTHING, SUPERSCRIPTS, listing, share
from ...common.errors import Notice
from ...results.summary import PredictionSummary, RowSummary
from .quantities import counted, row_place, row_scale, source_name

_IN_PER_CENT_FROM = 1e-3
_WORTH_NAMING = 0.1
_IN_THE_TAIL = 0.01
_WHY_BOUNDED = {
    "no failure found": "no failure was found, even by a search for one",
    "uneven weights": "the estimate for such a rare event did not settle",
    "not searched": "only the rows nearest to failing are searched for rare failures",
}


def chance_text(chance: Chance) -> str:
    """Return a probability of failure as text: an estimate with its standard error, or a bound."""
    if chance.error is not None:
        return _estimate_text(chance.probability, chance.error)
    rarer = min(chance.probability, 1 - chance.probability)
    return _bound_text(round(1 / rarer), chance.bound == "near certain")


def exceedance_text(exceedance: Exceedance) -> str:
    """Return a probability of exceedance as text: an estimate with its standard error, or a bound."""
    if exceedance.rarer_than_one_in is None:
        return _estimate_text(exceedance.probability, exceedance.monte_carlo_error)
    return _bound_text(exceedance.rarer_than_one_in, exceedance.probability >= 0.5)


def index_text(index: float | None, error: float | None, bound: Bound | None) -> str:
    """Return a reliability index as text: an estimate with its standard error, or a bound."""
    if index is None:
        return NOTHING
    text = f"{index:z.2f} ± {max(error, 0.01):.2f}" if error else f"above {math.floor(10 * index + 0.05) / 10:.1f}"
    if bound == "near certain":
        text = f"below {math.ceil(10 * index) / 10:.1f}"
    return text.replace("-", "−")


def row_index(row: RowSummary) -> str:
    """Return a row's reliability index as text."""
    return index_text(row.reliability_index, row.reliability_index_error, row.p_fail_bound)


def any_row_index(prediction: PredictionSummary) -> str:
    """Return the reliability index for the failure of any row, as text."""
    return index_text(
        prediction.reliability_index_any, prediction.reliability_index_any_error, prediction.p_fail_any_bound
    )


def failure_sentences(prediction: PredictionSummary) -> str:
    """Return the probabilities of failure of the headline row and of any row in words, or "" with no limit."""
    if prediction.limit is None or (prediction.decision and prediction.decision.values is not None):
        return ""
    row, is_sweep = prediction.headline, len(prediction.rows) > 1
    scale = row_scale(prediction, prediction.limit)
    limit = f"the {prediction.limit_output.replace('_', ' ')}" if prediction.limit_output else "the limit"
    passing = "falling below" if prediction.fails == "below" else "exceeding"
    opening = f"The probability of {passing} {limit} of {scale.span(prediction.limit.q05, prediction.limit.q95)} is"
    if prediction.p_fail_any is None:
        return _of_an_older_run(prediction, opening)
    text = f"{opening} {row.p_fail_text}{' there' if is_sweep else ''} (reliability index {row_index(row)})."
    if not is_sweep:
        return text
    any_row = f"{prediction.p_fail_any_text} (index {any_row_index(prediction)})"
    return f"{text} The probability that any row fails is {any_row}."


def likeliest_counted_row(prediction: PredictionSummary) -> RowSummary:
    """Return the row of an older run that is most likely to fail.

    Such a run only counted failures, and its headline may be another row.
    """
    rows = [prediction.headline, *prediction.rows]
    return max(rows, key=lambda each: (each.p_fail if prediction.fails == "below" else each.p_exceed) or 0)


def counted_chance(prediction: PredictionSummary, row: RowSummary) -> str | None:
    """Return the text of a row's probability of failure in an older run, which only counted failures."""
    return row.p_fail_text if prediction.fails == "below" else row.p_exceed_text


def cause_sentence(prediction: PredictionSummary) -> str:
    """Return a sentence that names the main causes of failure, or "" if there are none."""
    leading = [each for each in prediction.headline.failure_drivers[:3] if each.share >= _WORTH_NAMING]
    if not leading:
        return ""
    return f"Failure is driven by {listing([f'{each.name} ({share(each.share)})' for each in leading])}."


def failure_warnings(prediction: PredictionSummary) -> Iterator[Notice]:
    """Yield the warnings about a prediction's probability of failure."""
    if prediction.p_fail_any is None:
        return
    row = prediction.headline
    assumed = [each for each in row.failure_drivers if each.assumed]
    if (row.p_fail or 0) < _IN_THE_TAIL and sum(each.share for each in assumed) > 0.5:
        leading = [assumed[0], *(each for each in assumed[1:] if each.share >= _WORTH_NAMING)]
        names = listing([f"{source_name(each.name)} ({share(each.share)})" for each in leading])
        yield Notice(
            "assumed_tail",
            f"The probability of failure depends mostly on assumed extremes of {names}. The tests do not reach those "
            "extremes, and another shape of distribution could change the probability many times over.",
        )
    for bound, why in _WHY_BOUNDED.items():
        if rows := [each for each in prediction.rows if each.p_fail_bound == bound]:
            yield Notice(
                "failure_bounded",
                f"Only a bound is given for the probability of failure{_at(prediction, rows)}: {why}.",
            )
    if rows := [each for each in prediction.rows if (each.p_fail_without_answer or 0) >= _WORTH_NAMING]:
        most = share(max(each.p_fail_without_answer or 0 for each in rows))
        yield Notice(
            "no_answer_fails",
            f"Cases in which the model has no answer count as failures, and make up {'up to ' if rows[1:] else ''}"
            f"{most} of the probability of failure{_at(prediction, rows)}.",
        )


def _at(prediction: PredictionSummary, rows: list[RowSummary]) -> str:
    if len(prediction.rows) == 1:
        return ""
    return f" at {row_place(prediction, rows[0])}" if len(rows) == 1 else f" in {counted(len(rows), 'row')}"


def _of_an_older_run(prediction: PredictionSummary, opening: str) -> str:
    worst = likeliest_counted_row(prediction)
    chance = counted_chance(prediction, worst)
    place = f", at {row_place(prediction, worst)}" if len(prediction.rows) > 1 else ""
    return f"{opening} {chance}{place}." if chance else ""


def _estimate_text(probability: float, error: float) -> str:
    exponent, unit = -2, "\u00a0%"
    if probability < _IN_PER_CENT_FROM:
        exponent = math.floor(math.log10(probability))
        unit = f"\u00a0×\u00a010{str(exponent).translate(SUPERSCRIPTS)}"
    value, error = probability / 10**exponent, error / 10**exponent
    places = max(0, -math.floor(math.log10(error)))
    text = f"{value:.{places}f} ± {error:.{places}f}"
    return (text if probability >= _IN_PER_CENT_FROM else f"({text})") + unit


def _bound_text(one_in: int, near_certain: bool) -> str:
    step = 10 ** max(len(str(one_in)) - 2, 0)
    rare = f"below 1 in {max(one_in // step * step, 1):,}"
    return f"near certain (the probability of the opposite is {rare})" if near_certain else rare
