"""The warning that a prediction lies far from a reference value: the two figures, and the reason."""

import math
from dataclasses import replace

from ...analysis.gaps import WIDE, WideGap
from ...common.display import Scale, listing
from ...common.errors import Notice
from ...study.types import Prediction
from .quantities import case_inputs, scale_for

# A wide gap is the model's own gap times its correction, so at least one of the two is this large.
_A_CAUSE = math.sqrt(WIDE)


def gap_warning(gap: WideGap, prediction: Prediction, governing_row: int) -> Notice:
    """Return the warning for one wide gap between a prediction and a reference value."""
    scale = scale_for(gap.predicted, gap.output.unit, gap.output.percent)
    two_figures = replace(scale, spread=abs(gap.yardstick_value) / 3)
    times = f"{gap.ratio:.2g}" if abs(gap.ratio) < 10 else f"{gap.ratio:.0f}"
    figures = (
        f"The {gap.output.meaning} is {scale(gap.predicted.q50)}{_where(prediction, gap.row)}, which is {times} "
        f"times the {gap.yardstick.meaning} of {two_figures(gap.yardstick_value)}."
    )
    extent = [_extent(gap, prediction, governing_row)] if prediction.size > 1 else []
    message = " ".join([figures, *extent, *_reasons(gap, two_figures)])
    return Notice("far_from_yardstick", message, prediction=prediction.name)


def _extent(gap: WideGap, prediction: Prediction, governing_row: int) -> str:
    text = f"They differ by over {WIDE} times in {gap.wide_rows} of {prediction.size} rows"
    if gap.row == governing_row:
        return f"{text}."
    return f"{text}, but not in the governing row{_where(prediction, governing_row)}."


def _reasons(gap: WideGap, scale: Scale) -> list[str]:
    """Return the model's own reason if the model alone departs that way, and the correction if that adds to it."""
    assert gap.yardstick.gap
    of_model = gap.model_alone / gap.yardstick_value
    if gap.ratio > 1:
        reason, model_departs = gap.yardstick.gap.above, of_model > _A_CAUSE
    else:
        reason, model_departs = gap.yardstick.gap.below, of_model < 1 / _A_CAUSE
    reasons = [reason] if model_departs else []
    if of_model and not 1 / _A_CAUSE < gap.ratio / of_model < _A_CAUSE:
        reasons.append(
            f"The model alone gives {scale(gap.model_alone)}. The rest is a correction for its error, from the tests' "
            "readings or from a stated bias."
        )
    return reasons


def _where(prediction: Prediction, row: int) -> str:
    settings = case_inputs(prediction, row)
    return f" at {listing(settings)}" if settings else ""
