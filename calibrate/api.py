"""The Python API: the steps of the command line, returning DataFrames and results that hold them."""

import os
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from reinforced_soil import get_model
from reinforced_soil.core.errors import unknown

from . import steps
from .analysis.comparison import compare_runs
from .analysis.forecast import forecast_draws
from .analysis.next_test import rank_tests
from .analysis.simulation import simulate_study
from .analysis.verification import Verification, verify_study
from .batch import run_batch
from .common.errors import InputError, Notice
from .common.problems import at
from .common.progress import Progress, quiet
from .inference.fitting.point_fit import PointFit, point_fit
from .inference.sampling.chains import Budget
from .inference.sampling.result import sample_posterior, starting_modes
from .likelihood.feasibility import check_feasible
from .likelihood.posterior import Posterior
from .parallel import Workers, numerical_work
from .report.comparison import Comparison
from .report.tables import fit_table, ranking_table
from .results.folder import Kind, check_destination, write_folder
from .results.run import Run, load_result, open_run
from .results.studies import load_study, open_source
from .starter import Answers, Draft, write_design, write_starter
from .study.bare_numbers import truth_with_units
from .study.candidates import nearer_tests, standard_tests
from .study.evaluation import evaluate_cases
from .study.loading import extend, read_study
from .study.schema import FORMAT
from .study.source import Source, StudyLike
from .study.types import Study
from .tables.options import ReadOptions

__all__ = [
    "Comparison", "Draft", "Run", "Study", "Verification", "check", "compare", "evaluate", "fit", "init", "load_study",
    "make_report", "next_test", "open_run", "predict", "run", "run_many", "simulate", "verify",
]  # fmt: skip

Folder = str | Path
_RUN_WIDE_WARNINGS = ("not_converged", "simulated", "model_changed", "read_differently")
_CAUSES_OF_INFEASIBILITY = ("implausible_value", "readings_sweep")


def init(
    model: str,
    data_file: str | Path | Sequence[str | Path] | None = None,
    out: str | Path = "study.toml",
    *,
    sheet: str | None = None,
    group: str | None = None,
    material: str | None = None,
    columns: Mapping[str, str | int] | None = None,
    units: Mapping[str, str] | None = None,
    values: Mapping[str, str | Sequence[str]] | None = None,
    samples: str | Sequence[str | int] = (),
    ask: Callable[[str], str] | None = None,
) -> Draft:
    """Write a commented study file to start from. The values that you must supply are marked CHANGE.

    Args:
        model: The name of the model, as `calibrate list` shows it.
        data_file: A laboratory's file, as it was saved, or several as the specimens of one test. Without one, the
            readings are simulated. For `wall`, no file, or a laboratory's run or study, gives the whole design check.
        out: The study file to write. It must not exist yet.
        sheet: The one sheet of a workbook to read. By default, each sheet with the same readings is a specimen.
        group: The group of an AGS4 file to read.
        material: "steel" or "geosynthetic", for the default priors. By default it is judged from the file.
        columns: The header, or the position from 1, of the column for an input, an output, a raw channel or `specimen`.
        units: The unit of any such column that the file gives none for, by the same names.
        values: Inputs and sizes that the file does not give, such as `{"diameter": "50 mm"}`. A list has one for each
            curve. A wall's design takes its `height` and `reinforcement_type` from here.
        samples: The samples of an AGS4 file to keep: by label, by number in the notes' list, or by LOCA_ID or SAMP_ID.
        ask: A function, such as `input`, that puts a question and returns the reply. Without one, nothing is asked.

    Returns:
        A `Draft`, with the file's `path`, the headers of the unused columns (`left_alone`), and the `notes` that
        the command prints.
    """
    files = [data_file] if isinstance(data_file, str | os.PathLike) else data_file or []
    answers = Answers(
        columns={name: str(each) for name, each in (columns or {}).items()},
        units=dict(units or {}),
        values={
            name: ";".join(map(str, each)) if isinstance(each, list | tuple) else str(each)
            for name, each in (values or {}).items()
        },
        samples=[samples] if isinstance(samples, str) else [str(each) for each in samples],
        ask=ask,
    )
    labs = [Path(each) for each in files if Path(each).is_dir() or Path(each).suffix == ".toml"]
    with at("init"):
        structure = get_model(model)
        if structure.design_check and len(labs) == len(files) <= 1 and not (sheet or group or material):
            return write_design(structure, (labs[0], _laboratory(labs[0])) if labs else None, Path(out), answers)
    options = ReadOptions(sheet=sheet, group=group)
    return write_starter(model, [Path(each) for each in files], Path(out), options, material, answers)


def check(study: StudyLike | Study, *, plot: str | Path | None = None) -> Study:
    """Read a study, and make sure that its priors can produce its data.

    Args:
        study: A path, a bundled study's name, a dictionary laid out as the file is, or a `Study`.
        plot: A .png, .svg or .pdf file in which to draw the readings kept, and those left out in grey. It is written
            even if the priors cannot produce the data.

    Returns:
        The study as it was read.

    Raises:
        InputError: With every fault that was found.
    """
    study = load_study(study)
    if plot is not None:
        from .report.figures.as_read import write_as_read

        write_as_read(study, Path(plot))
    try:
        check_feasible(study)
    except InputError as error:
        likely_causes = [each.message for each in study.warnings if each.code in _CAUSES_OF_INFEASIBILITY]
        raise type(error)(*error.problems, *(f"{study.label}: {each}" for each in likely_causes)) from None
    return study


@numerical_work()
def fit(study: StudyLike | Study, *, priors: bool = False, seed: int = 0) -> pd.DataFrame:
    """Fit the parameters with lmfit, without sampling.

    Args:
        study: A path, a bundled study's name, a dictionary laid out as the file is, or a `Study`.
        priors: Whether to maximise the posterior instead of the likelihood. If not, the priors of the physical
            parameters only bound the search.
        seed: The random seed for the starting points.

    Returns:
        A table with a row for each parameter, with its `fit`, `fit_stderr` and `fit_status`.
        `.attrs["method"]` describes the fit.
    """
    study = check(study)
    best = best_fit(study, priors, seed)
    _warn(study.warnings)
    return fit_table(study, best, priors)


def best_fit(study: Study, priors: bool, seed: int) -> PointFit:
    """Return the point fit of a checked study, which `fit` and `point_fit` each present."""
    if not study.parameters:
        raise InputError(f"{study.label}: there is nothing to fit; give a material's property a prior")
    posterior = Posterior.of(study)
    return point_fit(posterior, starting_modes(posterior, _validate_seed(seed)), with_priors=priors)


@numerical_work()
def run(
    study: StudyLike | Study,
    out: Folder | None = None,
    *,
    seed: int = 0,
    ess: int = Budget.ess,
    max_steps: int = Budget.max_steps,
    progress: Progress = quiet,
) -> Run:
    """Fit, sample, predict and report. A run that did not converge is returned too: look at `.converged`.

    Args:
        study: A path, a bundled study's name, a dictionary laid out as the file is, or a `Study`.
        out: The folder to write, if any. The posterior is saved as soon as sampling ends.
        seed: The random seed. The same seed gives the same result.
        ess: The effective sample size to reach, for every parameter.
        max_steps: The maximum number of steps for each walker, including warm-up.
        progress: A function that is called with a line of text at each step, for example `print`.

    Returns:
        The finished run, with its posterior, predictions and report.

    Raises:
        ReportError: If the report could not be made. Its `run` has the posterior.
    """
    budget, study = Budget(ess, max_steps), check(study)
    if out is not None:
        check_destination(Path(out), Kind.RUN, study.included_paths)
    sample, modes = sample_posterior(Posterior.of(study), _validate_seed(seed), budget, progress)
    sampled = steps.start_result(study, sample)
    if out is None:
        return steps.finish_or_raise(sampled, modes, progress)
    return steps.finish_into(Path(out), sampled, modes, progress)


@numerical_work()
def make_report(run: Folder | Run, out: Folder | None = None, *, progress: Progress = quiet) -> Run:
    """Finish a run that was interrupted, or rebuild a finished run's report from its stored results.

    Args:
        run: A run's folder, or a `Run`.
        out: The folder to write, if any. It may be the run's own.
        progress: A function that is called with a line of text at each step.

    Returns:
        The finished run, with its new report.
    """
    result = load_result(run)
    if out is not None:
        check_destination(Path(out), Kind.RUN if result.questions is None else Kind.ANSWERS)
    if result.summary.finished and result.summary.format > 1:
        _warn(result.changes)  # the stored results are still valid, so the report needs no warning
    else:
        result = replace(result, summary=result.summary.with_warnings(result.changes))
    finished = steps.finish_or_raise(result, None, progress)
    if out is not None:
        finished.save(out)
    return finished


def run_many(
    studies: Iterable[StudyLike | Study],
    out: Folder,
    *,
    seed: int = 0,
    ess: int = Budget.ess,
    max_steps: int = Budget.max_steps,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Progress = quiet,
) -> pd.DataFrame:
    """Run several studies in parallel. A study whose result is already in `out`, unchanged, is not run again.

    Args:
        studies: The studies. Each is a path, a bundled study's name, a dictionary, or a `Study`.
        out: The parent folder. Each study is written to a subfolder with the study's name.
        seed: The random seed, which is used for every study.
        ess: The effective sample size to reach, for every parameter of every study.
        max_steps: The maximum number of steps for each walker, including warm-up.
        jobs: The number of local processes; by default, one for each core.
        scheduler: The address of a Dask scheduler, to use in place of local processes.
        progress: A function that is called with a line of text as each job ends.

    Returns:
        A table with a row for each study, and the columns `folder`, `status` and `message`. The `status` is "done",
        "not converged", "bad input" or "failed".
    """
    return run_batch(
        studies, Path(out), _validate_seed(seed), Budget(ess, max_steps), Workers(jobs, scheduler), progress
    )


@numerical_work()
def predict(run: Folder | Run, questions: StudyLike, out: Folder | None = None, *, seed: int | None = None) -> Run:
    """Make new predictions from a stored posterior, without sampling again.

    Args:
        run: A run's folder, or a `Run`.
        questions: A file or dictionary with `[predictions]` tables. It may add materials, but not change the run's.
        out: The folder to write, if any.
        seed: The random seed for the field's inputs and errors; by default, the run's.

    Returns:
        A `Run` with the stored posterior and the new predictions.
    """
    if out is not None and not isinstance(run, Run) and Path(out).resolve() == Path(run).resolve():
        raise InputError(f"{out}: the answers would replace the run that they come from; choose another folder")
    if out is not None:
        check_destination(Path(out), Kind.ANSWERS)
    stored = load_result(run)
    extended = extend(stored.study, questions, "predictions")
    check_feasible(extended)
    seed = stored.summary.provenance.seed if seed is None else _validate_seed(seed)
    answers = steps.finish(steps.answer_questions(stored, extended, seed))
    if out is not None:
        answers.save(out)
    return answers


def evaluate(
    model: str, outputs: str | Sequence[str], table: Folder | pd.DataFrame | None = None, /, **inputs: Any
) -> pd.DataFrame:
    """Evaluate a forward model at given inputs.

    Args:
        model: The name of the model, as `calibrate list` shows it.
        outputs: The names of one or more of its outputs.
        table: A file or DataFrame that gives inputs row by row, with units in its column names. It may be given as
            `table=`, unless the model has an input of that name.
        inputs: Text with units, or numbers in kPa, m, kN and degrees. Lists are swept in every combination.

    Returns:
        A table of the inputs and outputs, with a row for each case.
    """
    # The first three arguments are positional, so that a model may have inputs with the same names.
    if table is None and "table" in inputs:
        with at("model"):
            declared = get_model(model)
        if "table" not in {*declared.inputs, *declared.choices}:
            table = inputs.pop("table")
    result, notices = evaluate_cases(model, [outputs] if isinstance(outputs, str) else list(outputs), inputs, table)
    _warn(notices)
    return result


@numerical_work()
def simulate(
    study: StudyLike, truth: Mapping[str, Any] | None = None, out: Folder | None = None, *, seed: int = 0
) -> Study:
    """Simulate data for a study's tests, and for those of any study that it includes.

    Args:
        study: A path, a bundled study's name, or a dictionary. Its tests need no readings.
        truth: True values by parameter name, as text with units or as numbers. They add to the study's `[truth]`.
        out: The folder to write the new study and its data to, if any.
        seed: The random seed for the simulated errors.

    Returns:
        A copy of the study, with the simulated data in place of the original readings.
    """
    source = open_source(study)
    files = simulate_study(source, truth_with_units(truth or {}, source.document), _validate_seed(seed))
    if out is not None:
        check_destination(Path(out), Kind.SIMULATION, source.included_paths)
    simulated = read_study(Source.from_files(f"{source.name.removesuffix('-simulated')}-simulated", files))
    if out is not None:
        write_folder(files, Path(out))
    return simulated


def verify(
    study: StudyLike | Study,
    out: Folder | None = None,
    *,
    simulations: int = 200,
    simulate_from: StudyLike | Study | None = None,
    seed: int = 0,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Progress = quiet,
) -> Verification:
    """Check, on simulated data, that a study's intervals contain the true values as often as they should.

    Args:
        study: A path, a bundled study's name, a dictionary laid out as the file is, or a `Study`.
        out: The folder to write, if any. With one, an interrupted check resumes where it stopped.
        simulations: How many data sets to simulate.
        simulate_from: A study with the same tests, whose assumptions the data come from; by default, `study`.
        seed: The random seed. The same seed gives the same result.
        jobs: The number of local processes; by default, one for each core.
        scheduler: The address of a Dask scheduler, to use in place of local processes.
        progress: A function that is called with a line of text as the jobs finish.

    Returns:
        A `Verification`, with the coverage of each quantity in `table` and the overall result in `passed`.
    """
    study = check(study)
    generating_study = study if simulate_from is None else check(simulate_from)
    if out is not None:
        check_destination(Path(out), Kind.VERIFICATION)
    journal = None if out is None else _journal_path(out)
    result = verify_study(
        study, generating_study, simulations, _validate_seed(seed), Workers(jobs, scheduler), journal, progress
    )
    if out is not None:
        from .report.verification import verification_files

        write_folder(verification_files(result), Path(out))
    return result


@numerical_work()
def compare(
    runs: Iterable[Folder] | Mapping[str, Folder | Run],
    *,
    by: str = "test",
    seed: int = 0,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Progress = quiet,
) -> Comparison:
    """Rank runs on the same data by leave-one-out cross-validation.

    Args:
        runs: Two or more folders, or a mapping from the names to show to folders or `Run`s.
        by: What to leave out at a time: "test", "specimen" or "reading".
        seed: The random seed, for any refits that are needed.
        jobs: The number of local processes; by default, one for each core.
        scheduler: The address of a Dask scheduler, to use in place of local processes.
        progress: A function that is called with a line of text as the jobs finish.

    Returns:
        A `Comparison`, with the ranking in `table` and the conclusion in `verdict`.
    """
    if not isinstance(runs, Mapping):
        runs = {f"run {number}" if isinstance(each, Run) else str(each): each for number, each in enumerate(runs, 1)}
    stored = {name: load_result(each) for name, each in runs.items()}
    for name, each in stored.items():
        _warn(replace(change, message=f"{name}: {change.message}") for change in each.changes)
    folders = [each for each in runs.values() if not isinstance(each, Run)]
    journal = _journal_path(folders[0]) if folders else None
    samples = {name: (each.study, each.sample) for name, each in stored.items()}
    found = compare_runs(samples, by, _validate_seed(seed), Workers(jobs, scheduler), journal, progress)
    return Comparison(found.table, found.units)


@numerical_work()
def next_test(
    run: Folder | Run, prediction: str | None = None, *, candidates: StudyLike | None = None, seed: int = 0
) -> pd.DataFrame:
    """Rank candidate tests by how much each is expected to reduce a prediction's standard deviation.

    Args:
        run: A run's folder, or a `Run`.
        prediction: The name of one of its predictions; by default, the first.
        candidates: A file or dictionary of `[tests]` with noise and no readings; by default, standard tests
            and tests nearer the field's conditions.
        seed: The random seed for the simulated test results.

    Returns:
        A table with a row for each candidate, the best first. It gives the prediction's present standard deviation,
        `sd_now`, and the one expected after the test, `sd_after`.
    """
    stored = load_result(run)
    _warn(each for each in stored.summary.with_warnings(stored.changes).warnings if each.code in _RUN_WIDE_WARNINGS)
    questions = {each.name: each for each in stored.predictions}
    if not questions:
        raise InputError("the run has no prediction to narrow")
    name = next(iter(questions)) if prediction is None else prediction
    if name not in questions:
        raise InputError(unknown("prediction", name, questions))
    answered = stored.summary.predictions.get(name)
    if candidates is None:
        tests = standard_tests(stored.study, questions[name])
        tests += nearer_tests(questions[name], answered.headline_row if answered else -1)
    else:
        planned = extend(stored.study, candidates, "tests")
        _warn(planned.warnings)
        tests = list(planned.tests)
    seed = _validate_seed(seed)
    draws = forecast_draws(stored.study, stored.sample, seed)
    ranking = rank_tests(questions[name], tests, stored.study, draws, seed, answered.headline_row if answered else None)
    return ranking_table(ranking, noise_assumed=candidates is None, report_units=stored.settings.units)


def _laboratory(path: Path) -> Study:
    """Return the study of a stored run, or that in a file, as another study would include it."""
    return load_study({"format": FORMAT, "include": [str(path)]})


def _journal_path(beside: Folder) -> Path:
    path = Path(beside).resolve()
    return path.with_name(f".{path.name}.jobs")


def _validate_seed(seed: int) -> int:
    if not 0 <= seed < 2**63 or seed != int(seed):
        raise InputError(f"the seed must be a whole number from 0 up, not {seed}")
    return int(seed)


def _warn(notices: Iterable[Notice]) -> None:
    for each in notices:
        warnings.warn(each.message, stacklevel=3)
