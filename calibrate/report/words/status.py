"""The warnings about a run as a whole, and the list of them all."""

from collections.abc import Iterator

from ...common.display import listing
from ...common.errors import Notice
from ...inference.convergence import unvisited_limit
from ...inference.sampling.result import Diagnostics, Sample
from ...results.summary import Summary
from ...study.types import Study

UNFINISHED = Notice("unfinished", "The run was saved before its fit was checked. Finish it with calibrate report.")


def run_warnings(study: Study, sample: Sample) -> Iterator[Notice]:
    """Yield the warnings about convergence and simulated data, and those from reading the study."""
    if not sample.converged:
        yield _not_converged(sample)
    if study.origin == "simulated":
        yield Notice("simulated", "The data are simulated. Nothing here describes a real soil or reinforcement.")
    yield from study.warnings


def report_failed(error: BaseException) -> Notice:
    """Return the warning that `error` prevented the report from being made."""
    message = f"The report could not be made ({type(error).__name__}: {error}). The calibration itself is kept."
    return Notice("report_failed", message)


def grouped_warnings(summary: Summary) -> list[str]:
    """Return each warning once, with the predictions that it is about."""
    about: dict[str, list[str]] = {}
    for each in summary.warnings:
        about.setdefault(each.message, [])
        if each.prediction:
            about[each.message].append(each.prediction)
    return [f"{predictions_named(names, summary)}: {message}" if names else message for message, names in about.items()]


def predictions_named(names: list[str], summary: Summary) -> str:
    """Return the names of some predictions as the subject of a warning."""
    return "Every prediction" if len(names) == len(summary.predictions) > 1 else listing(names)


def _not_converged(sample: Sample) -> Notice:
    causes = [*_unfound_peaks(sample), *_missed_tails(sample)]
    slowest = max(sample.diagnostics, key=lambda name: sample.diagnostics[name].shortfall)
    if sample.diagnostics[slowest].shortfall >= 1 or not causes:
        causes.append(_too_slow(slowest, sample.diagnostics[slowest]))
    opening = f"The calibration did not converge in {sample.settings.steps:,} steps, so do not use these numbers."
    return Notice("not_converged", " ".join([opening, *causes]))


def _unfound_peaks(sample: Sample) -> Iterator[str]:
    if not sample.settings.all_peaks_found:
        yield (
            f"The search for good fits (peaks) was still finding new ones when it ended, at "
            f"{sample.settings.peaks:,}, so some are probably missing. More steps will not help: narrow the priors, "
            "which are the parameters' assumed ranges, to rule out values that are not physically possible."
        )


def _missed_tails(sample: Sample) -> Iterator[str]:
    name, worst = max(sample.diagnostics.items(), key=lambda item: item[1].unvisited)
    if worst.unvisited >= unvisited_limit(sample.settings.ess):
        yield (
            f"The sampler missed part of the posterior, that is, some of the values that fit the tests. About "
            f"{100 * worst.unvisited:.1f} % of the probability of {name} lies there, so its interval may be "
            "too narrow. Raise --max-steps, or narrow the range that is assumed for it."
        )


def _too_slow(name: str, slowest: Diagnostics) -> str:
    moving = "" if slowest.settled else ", and it was still changing when the run ended"
    return (
        f"The slowest parameter is {name}{moving}. The report's section on convergence has its figures. Raise "
        "--max-steps, or narrow the range that is assumed for it to what is physically possible."
    )
