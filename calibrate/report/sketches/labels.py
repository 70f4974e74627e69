"""The text of a sketch's quantities and probabilities of failure."""

import math

from reinforced_soil.core.sketch import Amount, Label

from ...common.display import Scale
from ...results.summary import RowSummary
from ..words.reliability import index_text

UNCERTAIN = "*"


def written(label: Label) -> str:
    """Return a label's text, with underscores before subscripts.

    This is the only place where a sketch's numbers get their units.
    """
    if not isinstance(label, Amount):
        return label or ""
    sizes = [abs(each) for each in (label.low, label.high) if math.isfinite(each)]
    scale = Scale.of(label.unit, max(sizes, default=1), percent=label.percent)
    if label.uncertain:
        three_figures = float(f"{label.high / scale.size:.3g}") * scale.size
        return f"{label.symbol} ≈ {scale(three_figures)}{UNCERTAIN}"
    if label.low == math.inf:
        return f"{label.symbol} = ∞"
    return f"{label.symbol} = {scale.span(label.low, label.high)}"


def reliability(row: RowSummary) -> str:
    """Return a short label of a row's reliability index. An older run has only a probability of failure."""
    if row.reliability_index is None:
        return row.p_fail_text or ""
    if row.p_fail_bound:
        return f"β {index_text(row.reliability_index, None, row.p_fail_bound)}"
    return f"β = {row.reliability_index:z.1f}".replace("-", "−")
