"""Results as text for a terminal."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from reinforced_soil import Model, get_model, models

from ..analysis.verification import Verification
from ..common.display import Scale, share, shown_in
from ..common.problems import at
from ..results.run import Run, load_result
from ..study.source import Source, bundled_studies
from ..study.types import Study, Test
from .comparison import Comparison
from .front.answers import AnswerRow
from .front.brief import Brief
from .front.cautions import Caution
from .front.parameters import ParameterRow
from .words.assumptions import describe_prior, error_sentences, stated_inputs
from .words.quantities import counted, scale_over
from .words.us_units import Wording

_COMPARISON_KEY = """\
elpd scores how well a run predicts the readings that were left out of its fit. Higher is better.
elpd_diff is the gap to the best run. se and diff_se are the standard errors of the two.
A high pareto_k means that the quick estimate was unreliable, so the run was fitted again without those readings."""
_VERIFICATION_KEY = """\
coverage_90 is the share of simulations in which the 90 % interval held the true value. It should be near 0.9.
binomial_sd is its scatter by chance. A very small coverage_p or rank_p shows a fault that chance does not explain."""


def aligned(rows: Iterable[Sequence[object]]) -> str:
    """Return the rows as text in left-aligned columns."""
    cells = [[str(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in cells)


def run_text(run: Run) -> str:
    """Return the report's first page as text. If there are predictions, only the first one's parameters are listed."""
    result = load_result(run)
    brief = Brief.of(result)
    opening = [result.summary.title, *brief.banners, f"Data: {brief.data}", brief.noise and f"Noise: {brief.noise}"]
    tables = [_parameter_table(brief.parameters)]
    if brief.answers:
        of_first = [each for each in brief.parameters if each.in_first_answer]
        tables = [_parameter_table(of_first), _answer_table(brief.answers), "\n".join(brief.first_answer)]
    for name, table in brief.options.items():
        tables.append(
            aligned([[f"{name}: {table.headings[0].lower()}", *map(str.lower, table.headings[1:])], *table.rows])
        )
    tables.insert(0, "\n".join(brief.verdicts))
    warnings = [_caution_text(each) for each in brief.cautions]
    warnings += [f"not covered: {each}" for each in brief.not_covered]
    if brief.other_warnings:
        warnings.append(f"The report's appendix has the details, and {brief.other_warnings}.")
    return "\n\n".join(filter(None, ["\n".join(filter(None, opening)), *tables, "\n".join(warnings)]))


def _caution_text(caution: Caution) -> str:
    subject = f"{caution.subject}: " if caution.subject else ""
    return f"warning: {subject}{caution.problem}\n  remedy: {caution.remedy}"


def _answer_table(answers: list[AnswerRow]) -> str:
    rows = [("prediction", "at", "median", "90 % interval", "limit", "probability of failure", "reliability index")]
    for each in answers:
        rows.append((each.name, each.place, each.median, each.interval, each.limit, each.chance, each.index))
        if each.any_chance:
            rows.append(("", "any row fails", "", "", "", each.any_chance, each.any_index))
    columns = [column for column in zip(*rows, strict=True) if any(column[1:])]
    notes = [f"{each.name}: {each.unanswered}" for each in answers if each.unanswered]
    return "\n".join([aligned(zip(*columns, strict=True)), *notes])


def _parameter_table(parameters: list[ParameterRow]) -> str:
    rows = [(each.name, each.median, each.interval, each.fixed_by_tests) for each in parameters]
    return aligned([("parameter", "median", "90 % interval", "fixed by the tests"), *rows]) if rows else ""


def study_text(study: Study) -> str:
    """Return a description of the study as it was read, for `calibrate run --check`."""
    with shown_in(study.report.units):
        return _study_text(study)


def _study_text(study: Study) -> str:
    worded = Wording(study, study.report.units)
    lines = [
        f"{study.title}: no errors",
        *(["The data are simulated."] if study.origin == "simulated" else []),
        *(f"includes {each}" for each in study.includes),
        *_prior_lines(study),
    ]
    for test in study.tests:
        lines.append(f"test {test.label} ({test.model.name}, {test.role}): {_extent(test)}")
        lines += [f"  {name} = {value}" for name, value in stated_inputs(test)]
        for each in test.observed:
            scale = Scale.of(each.output.unit, np.abs(each.middle).max(), percent=each.output.percent)
            ends = (end if np.isfinite(end) else None for end in (each.low.min(), each.high.max()))
            lines.append(f"  observed {each.output.name} = {scale.span(*ends)}")
        lines += [f"  {note}" for note in (*map(worded, test.notes), *error_sentences(test, study))]
    lines += [
        f"prediction {each.name} ({each.model.name}): {each.output.name}, {counted(each.size, 'row')}"
        for each in study.predictions
    ]
    return "\n".join([*lines, *(f"warning: {worded(each.message)}" for each in study.warnings)])


def _prior_lines(study: Study) -> list[str]:
    lines = [f"  {each.name}: {describe_prior(each)}" for each in study.parameters]
    if any("gsd" in each.partition(": ")[2] for each in lines):
        lines.append("  (A gsd of 2 means that the value is probably within a factor of 2 of the median.)")
    return ["unknowns, and the range assumed for each before the tests (its prior):", *lines] if lines else []


def _extent(test: Test) -> str:
    """Return the test's number of rows, and those of its specimens and readings where they add anything."""
    text = counted(test.size, "row")
    if len(test.specimens) > 1:
        text += f" from {len(test.specimens):,} specimens"
    if test.reading_count != test.size:
        text += f", with {counted(test.reading_count, 'reading')}"
    return text


def fit_text(table: pd.DataFrame) -> str:
    """Return the table from `fit` as text."""
    rows = [("parameter", "fit", "standard error", "unit")]
    for name, row in table.iterrows():
        scale = Scale(row["unit"], 1)
        if table.attrs["report_units"] == "US" and row["unit"] not in ("-", "deg"):
            with shown_in("US"):
                scale = scale_over([row["fit"]], row["unit"])
        if row["fit_status"] == "bound":
            rows.append((str(name), f"{row['fit'] / scale.size:.6g}", "on a bound", scale.name))
        elif row["fit_status"] == "ok":
            fit, error = row["fit"] / scale.size, row["fit_stderr"] / scale.size
            rows.append((str(name), f"{fit:.6g}", f"{error:.3g}", scale.name))
        else:
            rows.append((str(name), row["fit_status"], "-", scale.name))
    lines = [aligned(rows), table.attrs["method"]]
    if table.attrs["origin"] == "simulated":
        lines.append("The data are simulated.")
    return "\n".join(lines)


def ranking_text(table: pd.DataFrame) -> str:
    """Return the table from `next_test` as text."""
    first = table.iloc[0]
    with shown_in(table.attrs["report_units"]):
        scale = Scale.of(first["unit"], first["sd_now"], first["sd_now"] / 10, table.attrs["percent"])
    rows = [
        (name, row["measures"], scale(row["sd_after"]), share(row["narrowing"]), row["note"])
        for name, row in table.iterrows()
    ]
    opening = (
        f"The standard deviation of {first['prediction']} is now {scale(first['sd_now'])}. Expected after one "
        "more test:"
    )
    return f"{opening}\n" + aligned([("candidate", "measures", "standard deviation", "narrower by", "note"), *rows])


def comparison_text(result: Comparison) -> str:
    """Return a comparison's tables and verdict as text."""
    units = result.units.drop(columns=["converged", "effective_draws"])
    return "\n\n".join(
        [
            units.round(2).to_string(index=False),
            result.table.round(2).reset_index().to_string(index=False),
            _COMPARISON_KEY,
            result.verdict,
        ]
    )


def verification_text(result: Verification) -> str:
    """Return a verification's table and verdict as text."""
    verdict = (
        f"{'Passed' if result.passed else 'FAILED'}, on simulated data. {result.unconverged} of "
        f"{len(result.ranks)} did not converge."
    )
    return f"{result.table.round(3).reset_index().to_string(index=False)}\n\n{_VERIFICATION_KEY}\n\n{verdict}"


def catalogue_text() -> str:
    """Return the list of models and bundled studies."""
    listed = aligned((f"  {name}", (model.__doc__ or "").split("\n")[0]) for name, model in models().items())
    studies = aligned((f"  {name}", Source.open(path).document["title"]) for name, path in bundled_studies().items())
    return f"Models (`calibrate list MODEL` shows one):\n{listed}\n\nBundled studies:\n{studies}"


def model_text(name: str) -> str:
    """Return the description, inputs and outputs of the named model."""
    with at("list"):
        model = get_model(name)
    parts = [_inputs_text(each.part, f"{group}.N.") for group, each in model.parts.items()]
    outputs = aligned((f"  {key}", each.unit, each.meaning) for key, each in model.outputs.items())
    lines = [f"{name}: {model.__doc__}", model.caveat, "Inputs:", _inputs_text(model, ""), *parts, "Outputs:", outputs]
    return "\n".join(filter(None, [*lines, _coordinates_text(model)]))


def _coordinates_text(model: type[Model]) -> str:
    """Return the names that the model's `trend` and `drift` take. With no coordinates declared, they are inputs."""
    rows = [(f"  {name}", each.meaning) for name, each in model.coordinates.items()] or [
        (f"  {name}", each.meaning) for name, each in model.inputs.items() if not (each.material or each.stands_for)
    ]
    heading = "Coordinates along which the model's error may change (the names for model_error.trend and drift):"
    return f"{heading}\n{aligned(rows)}" if rows else ""


def _inputs_text(model: type[Model], prefix: str) -> str:
    inputs = [
        (
            f"  {prefix}{name}",
            each.unit,
            each.meaning + f" (in place of {each.stands_for[0]})" if each.stands_for else each.meaning,
            each.material or "",
        )
        for name, each in model.inputs.items()
    ]
    inputs += [
        (f"  {prefix}{name}", "", f"{each.meaning}: {', '.join(each.options)}", "")
        for name, each in model.choices.items()
    ]
    return aligned(inputs)
