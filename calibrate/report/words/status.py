"""The warnings about a run as a whole, and the list of them all."""

from collections.abc import Iterator

from ...common.display import listing
from ...common.errors import Notice
from ...inference.convergence import unvisited_limit
from ...inference.sampling.result import Diagnostics, Sample
from ...results.summary import Summary
from ...study.types import Study

UNFINISHED = Notice(
    "unfinished", "Only the posterior was saved: the fit has not been checked. Finish the run with calibrate report."
)


def run_warnings(study: Study, sample: Sample) -> Iterator[Notice]:
    """Yield the warnings about convergence and simulated data, and those from reading the study."""
    if not sample.converged:
        yield _not_converged(sample)
    if study.origin == "simulated":
        yield Notice("simulated", "The data are simulated. Nothing here describes a real soil or reinforcement.")
    yield from study.warnings


def report_failed(error: BaseException) -> Notice:
    """Return the warning that `error` prevented the report from being made."""
    message = f"The report could not be made ({type(error).__name__}: {error}). The posterior is kept."
    return Notice("report_failed", message)


def grouped_warnings(summary: Summary) -> list[str]:
    """Return each warning once, with the predictions that it is about."""
    about: dict[str, list[str]] = {}
    for each in summary.warnings:
        about.setdefault(each.message, [])
        if each.prediction:
            about[each.message].append(each.prediction)
    lines = []
    for message, names in about.items():
        if len(names) == len(summary.predictions) > 1:
            lines.append(f"Every prediction: {message}")
        else:
            lines.append(f"{listing(names)}: {message}" if names else message)
    return lines


def _not_converged(sample: Sample) -> Notice:
    causes = [*_unfound_peaks(sample), *_missed_tails(sample)]
    slowest = max(sample.diagnostics, key=lambda name: sample.diagnostics[name].shortfall)
    if sample.diagnostics[slowest].shortfall >= 1 or not causes:
        causes.append(_too_slow(slowest, sample.diagnostics[slowest]))
    opening = f"The sampler did not converge in {sample.settings.steps:,} steps, so do not use these numbers."
    return Notice("not_converged", " ".join([opening, *causes]))


def _unfound_peaks(sample: Sample) -> Iterator[str]:
    if not sample.settings.all_peaks_found:
        yield (
            f"The search for the posterior's peaks was still finding new ones when it ended, at "
            f"{sample.settings.peaks:,}, so some are probably missing. More steps will not help: narrow the priors to "
            "rule out the peaks that are not physically possible."
        )


def _missed_tails(sample: Sample) -> Iterator[str]:
    name, worst = max(sample.diagnostics.items(), key=lambda item: item[1].unvisited)
    if worst.unvisited >= unvisited_limit(sample.settings.ess):
        yield (
            f"The walkers have missed part of the posterior, such as the end of a curved ridge: fresh draws put "
            f"about {100 * worst.unvisited:.1f} % of the probability of {name} elsewhere, so its interval may be "
            "too narrow. Raise --max-steps, or add a test that measures it more directly."
        )


def _too_slow(name: str, slowest: Diagnostics) -> str:
    moving = "" if slowest.settled else ", and its walkers were still settling"
    return (
        f"The slowest parameter is {name}: R-hat {slowest.rhat:.3f}, drift {slowest.drift:.3f}, bulk ESS "
        f"{slowest.ess_bulk:,.0f}, tail ESS {slowest.ess_tail:,.0f}{moving}. Raise --max-steps, or narrow its prior to "
        "what is physically possible."
    )
