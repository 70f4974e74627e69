"""Many studies, each into a folder of its own. All are sampled and saved first, and then all are reported."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from . import steps
from .common.errors import InputError
from .common.progress import Progress
from .inference.fitting.optimiser import Linearised
from .inference.sampling.chains import Budget
from .inference.sampling.result import sample_posterior
from .likelihood.feasibility import check_feasible
from .likelihood.posterior import Posterior
from .parallel import Workers
from .report.words.status import report_failed
from .results import checkpoint, layout
from .results.checkpoint import Checkpoint
from .results.folder import Kind, check_destination
from .results.result import Result
from .results.run import Run, load_result, open_run, summary_of
from .results.studies import load_study
from .study.provenance import fingerprint
from .study.source import StudyLike
from .study.types import Study


@dataclass
class _Row:
    """A study's line of the table. It has no status while there is work left."""

    study: str
    folder: str = ""
    status: str = ""
    message: str = ""

    def mark_done(self, run: Run, message: str = "") -> None:
        self.status, self.message = "done" if run.converged else "not converged", message

    def mark_failed(self, error: BaseException) -> None:
        self.status, self.message = "bad input" if isinstance(error, InputError) else "failed", str(error)


@dataclass
class _Job:
    row: _Row
    study: Study
    checkpoint: Checkpoint
    sampled: Result | None = None
    modes: list[Linearised] | None = None


def run_batch(
    studies: Iterable[StudyLike | Study], out: Path, seed: int, budget: Budget, workers: Workers, progress: Progress
) -> pd.DataFrame:
    """Run each study into its own folder under `out`, and return a table with the status of each."""
    rows: list[_Row] = []
    jobs: dict[str, _Job] = {}
    for number, given in enumerate(studies, start=1):
        row = _Row(str(given if isinstance(given, str | Path) else number))
        try:
            study = load_study(given)
            check_feasible(study)
            folder = _unique_folder(out / study.name, number, rows)
            row.folder = str(folder)
            check_destination(folder, Kind.RUN, study.included_paths)
            key = fingerprint(study, seed, budget.ess, budget.max_steps)
            jobs[str(number)] = _resume(_Job(row, study, Checkpoint(folder, key)))
        except InputError as error:
            row.mark_failed(error)
        rows.append(row)
    _protect_included_runs(jobs)
    try:
        _sample(jobs, seed, budget, workers, progress)
        _report(jobs, workers, progress)
    except (KeyboardInterrupt, OSError) as interruption:
        interruption.add_note("Every posterior so far is saved; repeat the command to go on.")
        raise
    return pd.DataFrame(map(vars, rows), columns=["study", "folder", "status", "message"]).set_index("study")


def _protect_included_runs(jobs: dict[str, _Job]) -> None:
    """Refuse a job whose result would replace a run that another study of the batch has just included."""
    included = [path for job in jobs.values() for path in job.study.included_paths]
    for job in (each for each in jobs.values() if not each.row.status):
        try:
            check_destination(job.checkpoint.out, Kind.RUN, included)
        except InputError as error:
            job.row.mark_failed(error)
            job.sampled = None


def _unique_folder(folder: Path, number: int, rows: list[_Row]) -> Path:
    while any(each.folder.lower() == str(folder).lower() for each in rows):
        folder = folder.with_name(f"{folder.name}-{number}")
    return folder


def _resume(job: _Job) -> _Job:
    """Return the job, with any posterior or finished result that an earlier batch saved for the same run."""
    out, key = job.checkpoint.out, job.checkpoint.fingerprint
    for place in (out, checkpoint.beside(out, key)):
        try:
            stored = open_run(place)
        except InputError:
            continue
        provenance = summary_of(stored).provenance
        if provenance.fingerprint != key or provenance.questions_sha256:
            continue
        if place == out and layout.REPORT in stored.files:
            job.row.mark_done(stored, "already there")
        else:
            job.sampled, job.checkpoint.place = load_result(stored), place
        break
    return job


def _sample(jobs: dict[str, _Job], seed: int, budget: Budget, workers: Workers, progress: Progress) -> None:
    waiting = {key: job for key, job in jobs.items() if not job.row.status and job.sampled is None}
    calls = {key: (Posterior.of(job.study), seed, budget) for key, job in waiting.items()}
    for key, outcome in workers.run(sample_posterior, calls, progress):
        job = jobs[key]
        if isinstance(outcome, BaseException):
            job.row.mark_failed(outcome)
        else:
            sample, job.modes = outcome
            job.sampled = steps.start_result(job.study, sample)
            job.checkpoint.save(steps.without_report(job.sampled))
        progress(f"{job.row.study}: {job.row.status or 'sampled'}")


def _report(jobs: dict[str, _Job], workers: Workers, progress: Progress) -> None:
    calls = {key: (job.sampled, job.modes) for key, job in jobs.items() if job.sampled}
    for key, outcome in workers.run(steps.finish, calls, progress):
        row, saved = jobs[key].row, jobs[key].checkpoint
        if isinstance(outcome, BaseException):
            row.status, row.message = "failed", f"{report_failed(outcome).message} {saved.advice}"
        else:
            try:
                saved.replace_with(outcome)
                row.mark_done(outcome)
            except (OSError, InputError) as error:
                row.status, row.message = "failed", f"{error}. {saved.advice}"
        progress(f"{row.study}: {row.status}")
