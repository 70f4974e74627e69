"""The tables of a decision and of a code check, as text."""

from dataclasses import dataclass, replace

import numpy as np

from reinforced_soil.core.fields import Quantity

from ..analysis.calculation import Calculation
from ..analysis.decision import Decision, Verdict
from ..common.display import NOTHING, Scale
from ..results.summary import PredictionSummary
from ..study.types import Parameter, Prediction
from .words.assumptions import describe_prior
from .words.decisions import check_name, margin_text, option_text, ratio_text
from .words.quantities import row_inputs, row_place, scale_of, scale_over


@dataclass(frozen=True)
class Table:
    """Headings, and rows of cells."""

    headings: list[str]
    rows: list[list[str]]


def option_table(case: Prediction, prediction: PredictionSummary) -> Table | None:
    """Return each option's least margin and its verdict, or None if the prediction has no options."""
    decision = prediction.decision
    if decision is None or not any(each.inputs for each in decision.verdicts):
        return None
    rows = []
    for place, verdict in enumerate(decision.verdicts):
        outcome = "passes: chosen" if place == decision.chosen else "passes" if verdict.passes else "fails"
        rows.append({"Option": option_text(case, verdict.inputs), **_margins(verdict, prediction), "Verdict": outcome})
    return Table(list(rows[0]), [list(each.values()) for each in rows])


def _margins(verdict: Verdict, prediction: PredictionSummary) -> dict[str, str]:
    """Return an option's least margins, by heading: that of each separate check, or the one and where it is."""
    assert prediction.decision
    if verdict.checks:
        return {check_name(name).capitalize(): ratio_text(ratio) for name, ratio in verdict.checks.items()}
    row, is_index = verdict.governing_row, prediction.decision.target_index is not None
    where = {"At": row_place(prediction, prediction.rows[row])} if len(prediction.rows) > 1 else {}
    return {_margin_name(prediction.decision): margin_text(verdict, row, is_index), **where}


def schedule_table(case: Prediction, prediction: PredictionSummary) -> Table | None:
    """Return the first option that passes in each row, or None unless there are options and several rows."""
    decision = prediction.decision
    if decision is None or len(prediction.rows) == 1 or not any(each.inputs for each in decision.verdicts):
        return None
    rows = []
    for number, (row, place) in enumerate(zip(prediction.rows, decision.schedule, strict=True)):
        verdict = decision.verdicts[decision.shown if place is None else place]
        option = "none passes" if place is None else option_text(case, verdict.inputs)
        margin = margin_text(verdict, number, decision.target_index is not None)
        rows.append([*row_inputs(prediction, row).values(), option, margin])
    swept = [name.replace("_", " ").capitalize() for name in prediction.headline.inputs]
    return Table([*swept, "First option that passes", _margin_name(decision)], rows)


def _margin_name(decision: Decision) -> str:
    return "Capacity over demand" if decision.target_index is None else "Reliability index"


def input_table(asked: Prediction, prediction: PredictionSummary, sampled: set[str]) -> Table:
    """Return every input of a code check with its value and origin. `sampled` names the fitted parameters."""
    calculation, decision, model = prediction.calculation, prediction.decision, asked.model
    assert calculation and decision and model.design_check
    option = asked.options[decision.shown] if asked.options else {}
    given = {**asked.inputs, **option}
    rows = [[name, "", str(given[name]), "stated"] for name in model.choices if name in given]
    schedule, factors = model.design_check.schedule, model.design_check.factors
    in_order = sorted(
        calculation.inputs, key=lambda it: (it in factors, it not in schedule, bool(model.inputs[it].material))
    )
    for name in in_order:
        low, high = calculation.inputs[name]
        quantity, value = model.inputs[name], given.get(name)
        if isinstance(value, Parameter):
            source = "from the tests and the prior:" if value.name in sampled else "from the prior:"
            origin = f"characteristic, {source} {describe_prior(value)}"
        elif value is None:
            origin = "the code's" if name in factors else "default"
        else:
            origin = "option" if name in option else "stated"
        rows.append(
            [f"{quantity.meaning} ({name})", quantity.symbol, scale_of(quantity, [low, high]).span(low, high), origin]
        )
    return Table(["Input", "", "Value", "From"], rows)


def row_table(case: Prediction, calculation: Calculation) -> Table:
    """Return the table of layers. A heading is a symbol with its unit."""
    assert case.model.design_check
    headings, columns = [], []
    for name, values in calculation.columns.items():
        quantity: Quantity = case.model.outputs.get(name) or case.model.inputs[name]
        if name in case.model.design_check.ratios:
            headings.append(check_name(name).capitalize())
            columns.append([ratio_text(each) + (" fails" if (each or 0) < 1 - 1e-9 else "") for each in values])
            continue
        scale = scale_over(np.array(values, dtype=float), quantity.unit)
        if name in case.model.outputs:
            scale = replace(scale, spread=max(abs(each or 0) for each in values) / 100)
        headings.append(f"{quantity.symbol}, {scale.name}")
        columns.append([scale.number(each) for each in values])
    return Table(headings, [list(row) for row in zip(*columns, strict=True)])


def step_result(value: float | None, unit: str) -> str:
    """Return the result of a step in the units that its numbers have, whatever those of the report."""
    name = {"-": "", "deg": "°"}.get(unit, unit)
    return NOTHING if value is None else Scale(name, 1)(value)
