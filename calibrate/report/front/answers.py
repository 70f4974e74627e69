"""The table of answers: each prediction at its governing row."""

from dataclasses import dataclass, replace

from ...common.display import NOTHING, share
from ...results.summary import PredictionSummary, RowSummary
from ..words.decisions import passes, ratio_text
from ..words.quantities import row_inputs, row_scale
from ..words.reliability import any_row_index, counted_chance, likeliest_counted_row, row_index
from .first_answer import is_wide


@dataclass(frozen=True)
class AnswerRow:
    """One row of the table of answers, as text. The cells from `limit` on are empty where they do not apply."""

    name: str
    title: str
    place: str
    median: str
    interval: str
    parameters_alone: str = ""
    """The interval that the parameters alone give, if the whole one is wide and has other sources."""
    limit: str = ""
    limit_interval: str = ""
    chance: str = ""
    index: str = ""
    any_chance: str = ""
    any_index: str = ""
    unanswered: str = ""


def answer_row(name: str, prediction: PredictionSummary) -> AnswerRow:
    """Return the table row for a prediction, at its governing row."""
    is_characteristic = prediction.decision is not None and prediction.decision.values is not None
    only_counted = prediction.limit is not None and prediction.p_fail_any is None and not is_characteristic
    row = likeliest_counted_row(prediction) if only_counted else prediction.headline
    scale, is_sweep = row_scale(prediction, row), len(prediction.rows) > 1
    answer = AnswerRow(
        name=name,
        title=prediction.title if prediction.title != name else _default_title(prediction),
        place=", ".join(f"{key} = {value}" for key, value in row_inputs(prediction, row).items()) if is_sweep else "",
        median="no answer" if row.q50 is None else scale(row.q50),
        interval=NOTHING if row.q50 is None else scale.span(row.q05, row.q95),
        unanswered=_unanswered(row),
        parameters_alone=_parameters_alone(prediction, row),
    )
    if is_characteristic:
        median = ratio_text(row.q50) if prediction.calculation else answer.median
        answer = replace(answer, median=median, interval="characteristic")
    if prediction.limit is None:
        return answer
    answer = _with_limit(answer, prediction, row)
    if is_characteristic:
        return replace(answer, chance="passes" if passes(prediction) else "FAILS")
    if only_counted:
        return replace(answer, chance=counted_chance(prediction, row) or NOTHING, index=NOTHING)
    answer = replace(answer, chance=row.p_fail_text or NOTHING, index=row_index(row))
    if not is_sweep:
        return answer
    return replace(answer, any_chance=prediction.p_fail_any_text or NOTHING, any_index=any_row_index(prediction))


def _unanswered(row: RowSummary) -> str:
    part = row.share_without_answer
    return f"The probability that the model has no answer is {share(part)}." if part else ""


def _parameters_alone(prediction: PredictionSummary, row: RowSummary) -> str:
    if len(prediction.includes) == 1 or not is_wide(row) or row.parameters_only.q50 is None:
        return ""
    scale, alone = row_scale(prediction, row), row.parameters_only
    return "" if scale(alone.q05) == scale(alone.q95) else scale.span(alone.q05, alone.q95)


def _default_title(prediction: PredictionSummary) -> str:
    title = prediction.meaning[:1].upper() + prediction.meaning[1:]
    return f"{title}, against {prediction.limit_output.replace('_', ' ')}" if prediction.limit_output else title


def _with_limit(answer: AnswerRow, prediction: PredictionSummary, row: RowSummary) -> AnswerRow:
    limit = row.limit or prediction.limit
    if limit is None or limit.q50 is None:
        return replace(answer, limit="no answer")
    scale = row_scale(prediction, limit)
    interval = "" if scale(limit.q05) == scale(limit.q95) else scale.span(limit.q05, limit.q95)
    side = "at most" if prediction.fails == "above" else "at least"
    return replace(answer, limit=f"{side} {scale(limit.q50)}", limit_interval=interval)
