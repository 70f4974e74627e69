"""The steps from a sample to a reported run. Each takes a Result, so a run can be finished later or elsewhere."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

from .analysis.answers import Answer, answer, as_answered
from .analysis.findings import Findings, examine
from .analysis.forecast import forecast_draws
from .analysis.gauges import GaugeUpdate, gauge_tests, gauge_update
from .analysis.refit import Refit, TestNames, derived_tests, short_run, without_derived, without_tests
from .analysis.secants import secants
from .common.errors import ReportError
from .common.progress import Progress, quiet
from .inference.fitting.optimiser import Linearised
from .inference.sampling.result import Sample, starting_modes
from .likelihood.posterior import Posterior
from .parallel import Work, parallel_map
from .report import summarise
from .report.words.status import report_failed
from .results.checkpoint import Checkpoint
from .results.format_2 import write_result
from .results.result import Result
from .results.run import Run
from .study.provenance import model_fingerprints
from .study.types import Draws, Study


def start_result(study: Study, sample: Sample) -> Result:
    """Return an unfinished result, which holds the study, the sample and all else needed to finish the run."""
    for alias, name in study.aliases.items():
        if name in sample.diagnostics:
            draws = Draws({**sample.draws.values, alias: sample.draws.values[name]}, sample.draws.count)
            sample = replace(sample, draws=draws, diagnostics=sample.diagnostics | {alias: sample.diagnostics[name]})
    summary = summarise.unfinished_summary(study, sample)
    return Result(study=study, models=model_fingerprints(study), sample=sample, summary=summary)


def analyse(result: Result, modes: list[Linearised] | None = None) -> Result:
    """Return the result with its checks and predictions added. The posterior's `modes` are found again if not given."""
    study, seed = result.study, result.sample.settings.seed
    if modes is None:
        modes = starting_modes(Posterior.of(study), seed)

    def examine_fit() -> Findings:
        import_module(".report.page", __package__)  # a slow import, done while other cores compute predictions
        return examine(study, result.sample.draws, modes, seed)

    (findings,), answers, refits = _compute(result, seed, [examine_fit])
    bands = {name: each.bands for name, each in findings.tests.items()}
    summary = summarise.with_findings(result.summary, study, findings)
    return _with_answers(replace(result, summary=summary, bands=bands), answers, refits, seed)


def answer_questions(result: Result, questions: Study, seed: int) -> Result:
    """Return the result with the predictions of `questions`. It keeps its posterior and calibration warnings."""
    provenance = replace(result.summary.provenance, prediction_seed=seed, questions_sha256=questions.sha256)
    summary = replace(result.summary, provenance=provenance, predictions={}).with_warnings(
        [*result.changes, *questions.warnings]
    )
    models = model_fingerprints(questions) | result.models
    result = replace(result, questions=questions, models=models, summary=summary, bands={})
    _, answers, refits = _compute(result, seed, [])
    return _with_answers(result, answers, refits, seed)


def finish(result: Result, modes: list[Linearised] | None = None, progress: Progress = quiet) -> Run:
    """Return the run with its report, analysing the result first if it is unfinished."""
    if not result.summary.finished:
        progress("analysing")
        result = analyse(result, modes)
    from .report.page import report_files

    progress("writing the report")
    return Run(write_result(result) | report_files(result))


def finish_or_raise(result: Result, modes: list[Linearised] | None, progress: Progress) -> Run:
    """Return the finished run. On any failure, raise a `ReportError` that carries the posterior."""
    try:
        return finish(result, modes, progress)
    except Exception as error:
        notice = report_failed(error)
        kept = without_report(replace(result, summary=result.summary.with_warnings([notice])))
        raise ReportError(notice.message, kept) from error


def finish_into(out: Path, sampled: Result, modes: list[Linearised], progress: Progress) -> Run:
    """Save the posterior, finish the run, and save that. An error or an interruption says where the posterior is."""
    checkpoint = Checkpoint(out, sampled.summary.provenance.fingerprint)
    try:
        checkpoint.save(without_report(sampled))
        finished = finish_or_raise(sampled, modes, progress)
        checkpoint.replace_with(finished)
    except BaseException as error:
        if isinstance(error, ReportError):
            checkpoint.save(error.run)
        elif checkpoint.place is None:
            checkpoint.save(without_report(sampled))
        error.add_note(checkpoint.advice)
        raise
    return finished


def without_report(result: Result) -> Run:
    """Return the result as a `Run` that has its data files but no report."""
    return Run(write_result(result))


def _compute(
    result: Result, seed: int, others: list[Callable[[], Any]]
) -> tuple[list[Any], list[Answer], dict[TestNames, Refit]]:
    """Return the values of the `others`, the answers, and the refits that those are compared with, all from one map."""
    study = result.study
    left_out = {names for each in result.asked for names in (derived_tests(study), gauge_tests(each, study)) if names}
    reduced = {names: without_tests(names, study) for names in sorted(left_out)}
    short_runs = [partial(short_run, each, result.sample.settings.seed) for each in reduced.values()]
    values = iter(_in_parallel([*others, *short_runs, *_answer_tasks(result, seed)], result))
    of_others = [next(values) for _ in others]
    refits = {names: Refit(each, *next(values)) for names, each in reduced.items()}
    return of_others, list(values), refits


def _answer_tasks(result: Result, seed: int) -> list[Callable[[], Answer]]:
    """Return a task for each prediction, the slowest first: those with a limit, then those with many rows."""
    if not result.asked:
        return []
    draws = forecast_draws(result.study, result.sample, seed)
    slowest_first = sorted(result.asked, key=lambda each: (each.has_limit, each.size), reverse=True)
    return [partial(answer, each, result.study, result.sample.draws, draws, seed) for each in slowest_first]


def _in_parallel(tasks: Sequence[Callable[[], Any]], result: Result) -> list[Any]:
    if any(each.options and not each.characteristic for each in result.asked):
        return [task() for task in tasks]  # the options take far longer, and use the cores themselves
    allowed = all(each.thread_safe for each in (*result.study.tests, *result.asked))
    return parallel_map(lambda task: task(), tasks, Work.PYTHON, allowed)


def _with_answers(result: Result, answers: list[Answer], refits: dict[TestNames, Refit], seed: int) -> Result:
    # An answer from another process holds only a copy of its prediction.
    by_name = {each.prediction.name: each for each in answers}
    answers = [by_name[each.name] for each in result.asked]
    answers = [
        replace(each, prediction=as_answered(asked, each.decision, result.study))
        for each, asked in zip(answers, result.asked, strict=True)
    ]
    designs = replace(result.questions or result.study, predictions=tuple(each.prediction for each in answers))
    histograms = {each.prediction.name: each.histogram for each in answers if each.histogram}
    rows = {each.prediction.name: each.headline_row for each in answers}
    of_soils = secants(result.study, designs, rows, result.sample.draws, seed)
    summary = replace(summarise.with_answers(result.summary, answers), secants=of_soils)
    summary = replace(summary, gauges=_gauge_updates(result, answers, refits, seed))
    summary = replace(summary, without_derived=without_derived(answers, result.study, refits, seed))
    kept = {each.prediction.name: each.draws for each in answers}
    return replace(result, summary=summary, histograms=histograms, prediction_draws=kept)


def _gauge_updates(
    result: Result, answers: list[Answer], refits: dict[TestNames, Refit], seed: int
) -> dict[str, GaugeUpdate]:
    tasks = {
        each.prediction.name: partial(gauge_update, each, result.study, refits[names], result.sample.draws, seed)
        for each in answers
        if (names := gauge_tests(each.prediction, result.study))
    }
    return dict(zip(tasks, _in_parallel(list(tasks.values()), result), strict=True))
