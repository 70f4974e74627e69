"""The warnings about a run as a whole, and the list of them all."""

from collections.abc import Iterator

from ...display import listing
from ...errors import Notice
from ...inference.result import Sample
from ...results.summary import Summary
from ...study.types import Study

UNFINISHED = Notice(
    "unfinished", "Only the posterior was saved: the fit has not been checked. Finish the run with calibrate report."
)


def run_warnings(study: Study, sample: Sample) -> Iterator[Notice]:
    if not sample.converged:
        yield _not_converged(sample)
    if study.origin == "simulated":
        yield Notice("simulated", "The data are simulated. Nothing here describes a real soil or reinforcement.")
    yield from study.warnings


def report_failed(error: BaseException) -> Notice:
    message = f"The report could not be made ({type(error).__name__}: {error}). The posterior is kept."
    return Notice("report_failed", message)


def grouped_warnings(summary: Summary) -> list[str]:
    """Each warning once, with the predictions that it is about."""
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
    name, slowest = max(sample.diagnostics.items(), key=lambda item: item[1].shortfall)
    moving = "" if slowest.settled else ", and its walkers were still settling"
    return Notice(
        "not_converged",
        f"The sampler did not converge in {sample.settings.steps:,} steps, so do not use these numbers. The slowest "
        f"parameter is {name}: R-hat {slowest.rhat:.3f}, drift {slowest.drift:.3f}, bulk ESS {slowest.ess_bulk:,.0f}, "
        f"tail ESS {slowest.ess_tail:,.0f}{moving}. Raise --max-steps, or narrow its prior to what is physically "
        "possible.",
    )
