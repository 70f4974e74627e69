"""A result's tables, each rounded for print and at full precision."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import pandas as pd

from ..common.display import NOTHING, listing, share
from ..common.names import file_stem, unused_name
from ..report.page import priors_of
from ..report.words.assumptions import describe_prior
from ..report.words.decisions import verdict_sentence
from ..report.words.quantities import row_inputs, row_scale, scale_for
from ..report.words.reliability import counted_chance, row_index
from ..results import frames
from ..results.result import Result
from ..results.summary import PredictionSummary, RowSummary
from ..study.types import Prediction
from .caveats import caveats, joined
from .latex import Table


class Exported(NamedTuple):
    """One table, as text to print and as numbers in kPa, m, kN and degrees."""

    printed: Table
    numbers: pd.DataFrame


def tables(result: Result) -> dict[str, Exported]:
    """Return the tables that have any rows, by the stem of their files' names. Each carries the run's caveats."""
    found: dict[str, Exported] = {}
    caveat = caveats(result)
    for name, (printed, numbers) in _all_tables(result):
        if printed.rows:
            printed = replace(printed, caption=joined(printed.caption, caveat))
            numbers = numbers.assign(caveat=caveat) if caveat else numbers
            found[unused_name(file_stem(name), "", found)] = Exported(printed, numbers)
    return found


def prediction_basis(case: Prediction, summary: PredictionSummary) -> str:
    """Return what a prediction's numbers cover, and which option they describe."""
    if case.characteristic:
        covers = "It is one deterministic answer, at characteristic values."
    else:
        covers = f"Its interval covers the {listing([each.removeprefix('the ') for each in summary.includes])}."
    return joined(covers if case.characteristic or summary.includes else "", verdict_sentence(case, summary))


def _all_tables(result: Result) -> Iterator[tuple[str, Exported]]:
    yield "parameters", _parameters(result)
    yield "characteristic-values", _characteristic_values(result)
    yield "priors", _priors(result)
    for case in result.predictions:
        yield f"prediction-{case.name}", _prediction(result, case)


def _parameters(result: Result) -> Exported:
    rows = []
    for parameter in result.study.parameters:
        each = result.summary.parameters[parameter.name]
        scale = scale_for(each, each.unit, parameter.quantity.percent)
        fit = NOTHING
        if each.fit_status == "ok" and each.fit is not None and each.fit_stderr:
            fit = scale.plus_minus(each.fit, each.fit_stderr)
        rows.append([parameter.name, scale(each.q50), scale.span(each.q05, each.q95), fit, each.identified or NOTHING])
    caption = "The posterior of each parameter, its point fit with a standard error, and whether the data identify it."
    headings = ["Parameter", "Median", "90\u00a0% interval", "Point fit", "Identified"]
    return Exported(Table(caption, "lrrrl", headings, rows), frames.parameter_table(result.summary))


def _characteristic_values(result: Result) -> Exported:
    rows, numbers = [], []
    for name, each in result.summary.parameters.items():
        if each.characteristic_mean is not None:
            values = each.q50, each.characteristic_mean, each.characteristic_local
            rows.append([name, *map(scale_for(each, each.unit), values), each.identified or NOTHING])
            numbers.append([name, each.unit, *values, each.identified])
    caption = (
        "Characteristic values, with no partial factor: the 5\u00a0% point of the mean, and that for one more specimen."
    )
    columns = ["parameter", "unit", "q50", "characteristic_mean", "characteristic_local", "identified"]
    printed = Table(caption, "lrrrl", ["Parameter", "Median", "Of the mean", "Local", "Identified"], rows)
    return Exported(printed, pd.DataFrame(numbers, columns=columns))


def _priors(result: Result) -> Exported:
    rows = [
        [each.name, each.quantity.meaning, describe_prior(each) + " (default)" * each.assumed]
        for each in priors_of(result)
    ]
    caption = "The priors. A gsd is a geometric standard deviation."
    printed = Table(caption, r"lp{0.25\linewidth}p{0.3\linewidth}", ["Parameter", "Meaning", "Prior"], rows)
    return Exported(printed, pd.DataFrame(rows, columns=["parameter", "meaning", "prior"]))


def _prediction(result: Result, case: Prediction) -> Exported:
    summary = result.summary.predictions[case.name]
    cells = [_prediction_row(case, summary, row) for row in summary.rows]
    headings = [heading for heading in cells[0] if any(each[heading] for each in cells)]
    rows = [[each[heading] or NOTHING for heading in headings] for each in cells]
    basis = prediction_basis(case, summary)
    caption = joined(f"{summary.title.rstrip('.')}: the {summary.meaning}, by the {summary.model} model.", basis)
    if summary.limit:
        caption += f" Failure is a value {summary.fails} the limit."
        caption += " The limit is uncertain, and its median is shown." * (summary.limit.q05 != summary.limit.q95)
    numbers = frames.prediction_table(replace(result.summary, predictions={case.name: summary})).assign(basis=basis)
    return Exported(Table(caption, "r" * len(headings), headings, rows), numbers)


def _prediction_row(case: Prediction, summary: PredictionSummary, row: RowSummary) -> dict[str, str]:
    """Return a row's cells by heading. One that does not apply is empty."""
    scale = row_scale(summary, row)
    cells = {name.replace("_", " "): value for name, value in row_inputs(summary, row).items()}
    limit = row.limit or (summary.limit if len(summary.rows) == 1 else None)
    of_limit = row_scale(summary, limit)(limit.q50) if limit else ""
    if case.characteristic:
        return cells | {"Value": scale(row.q50), "Limit": of_limit}
    has_index = row.p_fail is not None
    return cells | {
        "Median": scale(row.q50),
        "90\u00a0% interval": "" if row.q50 is None else scale.span(row.q05, row.q95),
        "Draws with no answer": share(row.share_without_answer) if row.share_without_answer else "",
        "Limit": of_limit,
        "Probability of failure": (row.p_fail_text if has_index else counted_chance(summary, row)) or "",
        "Reliability index": row_index(row) if has_index else "",
    }
