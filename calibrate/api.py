"""The Python API: the steps of the command line, returning DataFrames and results that hold them."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .analysis.answers import Answer, answer
from .analysis.comparison import Comparison, compare_runs
from .analysis.findings import examine
from .analysis.next_test import rank_tests
from .analysis.simulation import simulate_study
from .analysis.verification import Verification, verify_study
from .errors import InputError, Notice, ReportError
from .inference.fit import point_fit
from .inference.modes import find_modes
from .inference.result import sample_posterior
from .inference.sampling import Budget, Progress, quiet
from .jobs import Workers
from .likelihood.feasibility import check_feasible
from .likelihood.posterior import Posterior
from .provenance import fingerprint
from .report import assembly
from .report.verification import verification_files
from .results.folder import check_destination, write_folder
from .results.run import REPORT, Run, open_run
from .study.evaluation import evaluate_cases
from .study.loading import extend, load_study, read_study
from .study.source import Source, StudyLike
from .study.types import Draws, Study

Folder = str | Path


def check(study: StudyLike | Study) -> Study:
    """Read a study, and make sure that its priors can produce its data."""
    study = load_study(study)
    check_feasible(study)
    return study


def fit(study: StudyLike | Study, *, priors: bool = False, seed: int = 0) -> pd.DataFrame:
    """The lmfit point fit, a row for each parameter. `.attrs["method"]` says whether the priors took part."""
    study = check(study)
    if not study.parameters:
        raise InputError(f"{study.label}: there is nothing to fit; give a material's property a prior")
    posterior = Posterior.of(study)
    best = point_fit(posterior, find_modes(posterior, np.random.default_rng(_seed(seed))), with_priors=priors)
    table = best.table.iloc[: len(study.parameters)]
    table.attrs = {"method": best.method, "priors_took_part": priors, "origin": study.origin}
    _warn(study.warnings)
    return table


def run(
    study: StudyLike | Study,
    out: Folder | None = None,
    *,
    seed: int = 0,
    ess: int = Budget.ess,
    max_steps: int = Budget.max_steps,
    progress: Progress = quiet,
) -> Run:
    """Fit, sample, predict and report. The result is written to `out`, if that is given. Look at `.converged`."""
    budget, study = Budget(ess, max_steps), check(study)
    if out is not None:
        check_destination(Path(out))
    result, failure = _run(study, _seed(seed), budget, progress)
    if out is not None:
        result.save(out)
    if failure:
        raise ReportError(failure, result)
    return result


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
    """Run each study into a folder of its name under `out`. One that is already there, unchanged, is not run again.

    Returns a row for each: `status` is "done", "not converged", "bad input" or "failed".
    """
    budget, rows, calls = Budget(ess, max_steps), [], {}
    for number, given in enumerate(studies):
        row = {
            "study": str(given) if isinstance(given, str | Path) else str(number + 1),
            "folder": "",
            "status": "",
            "message": "",
        }
        rows.append(row)
        try:
            study = check(given)
            folder = Path(out, study.name)
            while any(each["folder"].lower() == str(folder).lower() for each in rows):
                folder = folder.with_name(f"{folder.name}-{number + 1}")
            row["folder"] = str(folder)
            check_destination(folder)
        except InputError as error:
            row |= {"status": "bad input", "message": str(error)}
            continue
        if finished := _finished(folder, fingerprint(study, seed, ess, max_steps)):
            row |= {"status": _status(finished), "message": "already there"}
        else:
            calls[str(number)] = (study, _seed(seed), budget, quiet)
    for key, outcome in Workers(jobs, scheduler).run(_run, calls):
        row = rows[int(key)]
        if isinstance(outcome, BaseException):
            row |= {"status": "bad input" if isinstance(outcome, InputError) else "failed", "message": str(outcome)}
        else:
            outcome[0].save(row["folder"])
            row |= {"status": "failed", "message": outcome[1]} if outcome[1] else {"status": _status(outcome[0])}
        progress(f"{row['study']}: {row['status']}")
    return pd.DataFrame(rows, columns=["study", "folder", "status", "message"]).set_index("study")


def predict(run: Folder | Run, questions: StudyLike, out: Folder | None = None, *, seed: int | None = None) -> Run:
    """Answer the `[predictions]` of `questions` from a stored posterior. The seed is the run's, unless given."""
    if out is not None and not isinstance(run, Run) and Path(out).resolve() == Path(run).resolve():
        raise InputError(f"{out}: the answers would replace the run that they come from; choose another folder")
    stored = open_run(run)
    asked = extend(stored.study, questions, "predictions")
    check_feasible(replace(asked, tests=()))
    seed = stored.summary["provenance"]["seed"] if seed is None else _seed(seed)
    answers = _answers(asked, stored.study, stored._sample.draws, stored.summary, seed)
    result = assembly.prediction_run(stored, asked, answers, seed)
    if out is not None:
        result.save(out)
    return result


def evaluate(
    model: str, outputs: str | Sequence[str], table: Folder | pd.DataFrame | None = None, /, **inputs: Any
) -> pd.DataFrame:
    """A forward model, a row for each case. Inputs are text with units, or numbers in kPa, m, kN and degrees.

    Lists are swept in every combination. `table` gives inputs row by row, with units in its column names.
    """
    result, notices = evaluate_cases(model, [outputs] if isinstance(outputs, str) else list(outputs), inputs, table)
    _warn(notices)
    return result


def simulate(
    study: StudyLike, truth: Mapping[str, Any] | None = None, out: Folder | None = None, *, seed: int = 0
) -> Study:
    """The study with simulated data. `truth` gives values by parameter name, with units, as its `[truth]` does."""
    source = Source.open(study)
    files = simulate_study(source, truth or {}, _seed(seed))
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
    """Simulation-based calibration. The data come from the study's own assumptions, or from `simulate_from`'s."""
    study = check(study)
    world = study if simulate_from is None else check(simulate_from)
    if out is not None:
        check_destination(Path(out))
    journal = None if out is None else _journal(out)
    result = verify_study(study, world, simulations, _seed(seed), Workers(jobs, scheduler), journal, progress)
    if out is not None:
        write_folder(verification_files(result), Path(out))
    return result


def compare(
    runs: Iterable[Folder] | Mapping[str, Folder | Run],
    *,
    by: str = "test",
    seed: int = 0,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Progress = quiet,
) -> Comparison:
    """Leave one "test" or "specimen" out at a time. `runs` are folders, or results by the names to show for them."""
    named = (
        runs
        if isinstance(runs, Mapping)
        else {f"run {n}" if isinstance(r, Run) else str(r): r for n, r in enumerate(runs, 1)}
    )
    stored = {name: open_run(each) for name, each in named.items()}
    folders = [each for each in named.values() if not isinstance(each, Run)]
    journal = _journal(folders[0]) if folders else None
    samples = {name: (each.study, each._sample) for name, each in stored.items()}
    return compare_runs(samples, by, _seed(seed), Workers(jobs, scheduler), journal, progress)


def next_test(
    run: Folder | Run, prediction: str | None = None, *, candidates: StudyLike | None = None, seed: int = 0
) -> pd.DataFrame:
    """Rank tests by how much each should narrow a prediction, by default the run's first."""
    stored = open_run(run)
    _warn(each for each in stored.warnings if each.code in ("not_converged", "simulated"))
    return rank_tests(stored._questions, stored.study, stored._sample.draws, prediction, candidates, _seed(seed))


def _run(study: Study, seed: int, budget: Budget, progress: Progress) -> tuple[Run, str | None]:
    """The run, and why it has no report if it has none."""
    sample, modes = sample_posterior(Posterior.of(study), seed, budget, progress)
    try:
        progress("analysing")
        findings = examine(study, sample, modes)
        answers = _answers(study, study, sample.draws, findings.summary, seed)
        progress("writing the report")
        return assembly.full_run(assembly.bare_run(study, sample), study, sample, findings, answers), None
    except Exception as error:  # whatever went wrong, the sampling is not lost
        fault = Notice(
            "report_failed", f"The report could not be made ({type(error).__name__}: {error}). The posterior is kept."
        )
        return assembly.bare_run(study, sample, fault), fault.message


def _answers(asked: Study, study: Study, draws: Draws, summary: Mapping[str, Any], seed: int) -> list[Answer]:
    identified = {name: each.get("identified", "") for name, each in summary["parameters"].items()}
    return [answer(each, study, draws, identified, seed) for each in asked.predictions]


def _finished(folder: Path, wanted: str) -> Run | None:
    try:
        stored = open_run(folder)
    except InputError:
        return None
    provenance = stored.summary["provenance"]
    return (
        stored
        if provenance["fingerprint"] == wanted and REPORT in stored.files and "prediction_seed" not in provenance
        else None
    )


def _status(result: Run) -> str:
    return "done" if result.converged else "not converged"


def _journal(beside: Folder) -> Path:
    path = Path(beside).resolve()
    return path.with_name(f".{path.name}.jobs")


def _seed(seed: int) -> int:
    if not 0 <= seed < 2**63:
        raise InputError(f"the seed must be a whole number from 0 up, not {seed}")
    return int(seed)


def _warn(notices: Iterable[Notice]) -> None:
    for each in notices:
        warnings.warn(each.message, stacklevel=3)
