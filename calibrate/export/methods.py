"""methods.md: what one run did, from its stored record, as a draft for a paper."""

import re
from collections.abc import Iterator

from ..common.display import listing
from ..report.equations.listing import Listing, model_title
from ..report.front.basis import data_sentence
from ..report.words.assumptions import error_sentences, error_source_sentence
from ..report.words.quantities import counted
from ..report.words.status import grouped_warnings
from ..report.words.us_units import Wording
from ..results.result import Result
from .caveats import NOT_CONVERGED, caveats, joined
from .references import Bibliography
from .tables import prediction_basis

# An underscore inside a word is not markup.
_MARKUP = re.compile(r"[\\`*\[\]<>$@#|~^&{}]|(?<![^\W_])_|_(?![^\W_])")
_LIBRARIES = {"numpy": "NumPy", "scipy": "SciPy", "arviz": "ArviZ"}


def methods_text(result: Result, bibliography: Bibliography) -> str:
    """Return the methods as Pandoc Markdown. Each work that it cites is added to the `bibliography`."""
    sections = {
        "Data and errors": _data(result),
        "Models": _models(result, bibliography),
        "Inference": _inference(result, bibliography),
        "Predictions": _predictions(result),
        "Software": _software(result, bibliography),
        "Notes of the study": (f"- {_plain(each.strip())}" for each in result.study.notes),
        "Warnings of this run": _warnings(result),
    }
    paragraphs = [f"# Methods: {_plain(result.summary.title)}"]
    if caveat := caveats(result):
        paragraphs.append(f"**{caveat}**")
    for heading, section in sections.items():
        if own := list(section):
            paragraphs += [f"## {heading}", *own]
    return "\n\n".join(paragraphs) + "\n"


def _plain(text: str) -> str:
    """Return Markdown that shows `text` as it is, on one line."""
    return _MARKUP.sub(r"\\\g<0>", "".join(each if each.isprintable() or each == "\u00a0" else " " for each in text))


def _data(result: Result) -> Iterator[str]:
    study = result.study
    yield _plain(data_sentence(study))
    for test in study.tests:
        use = "was fitted with" if test.role == "fit" else "was kept out of the fit, as a check of"
        yield _plain(
            joined(
                f"Test {test.name} ({counted(test.reading_count, 'reading')}) {use} the {test.model.name} model.",
                "Its readings are derived from a published statement, not measured." if test.derived else "",
                f"Source: {test.source.rstrip('.')}." if test.source else "",
                *error_sentences(test, study),
                f"As read: {Wording.of(result)('; '.join(test.notes))}." if test.notes else "",
            )
        )


def _models(result: Result, bibliography: Bibliography) -> Iterator[str]:
    equations = Listing.of(result)
    numbered = {number: each for group in equations.groups for number, each in group.new.items()}
    with_error = [each for each in (*result.study.tests, *result.predictions) if each.model_error]
    for group in equations.groups:
        if group.cases:
            own = [numbered[number] for number in (*group.new, *group.earlier)]
            works = sorted({work.strip() for each in own for work in each.work.splitlines() if work.strip()})
            cases = [each for each in with_error if group.title == model_title(each.model)]
            use = joined(f"was used for {listing(group.cases)}.", *dict.fromkeys(map(error_source_sentence, cases)))
            yield joined(_plain(group.title), bibliography.cite_works(works), _plain(use))


def _inference(result: Result, bibliography: Bibliography) -> Iterator[str]:
    parameters, sampler, cite = result.study.parameters, result.summary.provenance.sampler, bibliography.cite_software
    if not sampler.steps:
        yield "No parameter was inferred. Each uncertain input was drawn from its prior (tables/priors)."
        return
    defaults = sum(each.assumed for each in parameters)
    yield joined(
        f"The posterior of {counted(len(parameters), 'parameter')} was sampled by Markov chain Monte Carlo with emcee",
        f"{cite('emcee')}, using soil-calibrate's own proposals. The priors are in tables/priors.",
        f"The study left {defaults} of them to the toolkit's defaults." if defaults else "",
        f"Each of {sampler.ensembles} independent ensembles of {sampler.walkers} walkers took {sampler.steps:,} steps,",
        f"of which the last {sampler.kept_steps:,} were kept (seed {sampler.seed}).",
        _diagnostics(result, bibliography),
        "The run met the toolkit's criteria for convergence." if result.summary.converged else NOT_CONVERGED,
        "Estimates are posterior medians, with equal-tailed 90\u00a0% credible intervals.",
    )
    if fit := result.summary.fit:
        yield f"A point fit was made with lmfit {cite('lmfit')}, for comparison. {_plain(fit.method)}"


def _diagnostics(result: Result, bibliography: Bibliography) -> str:
    found = [(each.rhat, each.ess_bulk, each.ess_tail) for each in result.summary.parameters.values()]
    if any(None in each for each in found):
        return "The convergence diagnostics could not be computed for every parameter."
    rhat, bulk, tail = zip(*found, strict=True)
    return (
        f"The largest rank-normalised R-hat {bibliography.cite_software('rhat')} was {max(rhat):.3f}, and the smallest "
        f"effective sample size was {min(bulk):,.0f} in the bulk and {min(tail):,.0f} in the tails."
    )


def _predictions(result: Result) -> Iterator[str]:
    if result.questions is not None:
        yield f"These were made later from the stored posterior (seed {result.summary.provenance.prediction_seed})."
    for case in result.predictions:
        summary = result.summary.predictions[case.name]
        opening = f"Prediction {case.name} is the {summary.meaning}, by the {summary.model} model."
        yield _plain(joined(opening, prediction_basis(case, summary)))


def _software(result: Result, bibliography: Bibliography) -> Iterator[str]:
    versions = result.summary.provenance.versions
    names = {"soil-calibrate": "soil-calibrate"} | _LIBRARIES
    if result.summary.provenance.sampler.steps:
        names |= {"emcee": "emcee", "lmfit": "lmfit"}
    else:
        del names["arviz"]
    used = [
        f"{name} {_plain(versions[key])} {bibliography.cite_software(key)}"
        for key, name in names.items()
        if key in versions
    ]
    yield f"The run used {listing(used)}. The SHA-256 of its inputs is {result.summary.provenance.inputs_sha256}."


def _warnings(result: Result) -> Iterator[str]:
    summary = Wording.of(result).warnings_of(result.summary.with_warnings(result.changes))
    return (f"- {_plain(each)}" for each in grouped_warnings(summary))
