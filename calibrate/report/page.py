"""report.html: one file, with its figures inside it."""

from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from ..common.display import Scale, shown_in
from ..common.intervals import sd_of_band
from ..results.layout import REPORT
from ..results.result import Result
from ..study.inputs import used_parameters
from ..study.types import Parameter
from .equations.listing import Listing
from .figures import corner, curves, envelopes, gauges, overview, parameters, predictions, secants
from .figures.gallery import Gallery, drawing
from .figures.style import Picture
from .front.brief import Brief
from .front.parameters import leading_parameters
from .html import template
from .outline import Outline
from .readings import Reading, single_readings
from .sketches.cases import drawings
from .words.quantities import case_inputs
from .words.us_units import Wording

_MAX_PARAMETER_FIGURES = 48


@dataclass
class _Pictures:
    predictions: dict[str, list[Picture]] = field(default_factory=dict)
    growth: dict[str, list[Picture]] = field(default_factory=dict)
    gauges: dict[str, list[Picture]] = field(default_factory=dict)
    secants: dict[str, list[Picture]] = field(default_factory=dict)
    envelopes: list[Picture] = field(default_factory=list)
    overview: list[Picture] = field(default_factory=list)
    curves: list[Picture] = field(default_factory=list)
    marginals: list[Picture] = field(default_factory=list)
    corner: list[Picture] = field(default_factory=list)
    ensembles: list[Picture] = field(default_factory=list)


@dataclass(frozen=True)
class _ReadingRow:
    """A row of the table of single readings."""

    test: str
    is_check: bool
    output: str
    where: list[str]
    reading: str
    model: str
    new_reading: str


def report_files(result: Result) -> dict[str, bytes]:
    """Return report.html and its figures, by path.

    After `predict`, the sections on the calibration are left to the original run's report.
    """
    with shown_in(result.settings.units):
        return _files(result)


def _files(result: Result) -> dict[str, bytes]:
    whole, readings, worded = result.questions is None, list(single_readings(result)), Wording.of(result)
    with drawing() as gallery:
        pictures = _draw(result, readings, gallery)
    page = template("report.html.j2").render(
        summary=worded.warnings_of(result.summary),
        study=result.study,
        predictions=result.predictions,
        designs=list(zip(result.asked, result.predictions, strict=True)),
        calculated=[name for name, each in result.summary.predictions.items() if each.calculation],
        sampled={each.name for test in result.study.fitted for each in used_parameters(test, test.output_names)},
        priors=_priors(result),
        settings=result.settings,
        brief=Brief.of(result),
        worded=worded,
        outline=Outline(),
        whole=whole,
        pictures=pictures,
        test_sketches=drawings(result.study.tests if whole else (), result),
        prediction_sketches=drawings(result.predictions, result),
        equations=Listing.of(result),
        readings=[_reading_row(each) for each in readings],
    )
    return {REPORT: page.encode(), **gallery.files}


def _priors(result: Result) -> list[Parameter]:
    """Return every parameter that has a prior: the sampled ones, then those of the checks and the predictions."""
    of_cases = [each for case in (*result.study.tests, *result.asked) for each in case.parameters]
    return list({each.name: each for each in (*result.study.parameters, *of_cases)}.values())


def _draw(result: Result, readings: list[Reading], gallery: Gallery) -> _Pictures:
    study, pictures = result.study, _Pictures()
    simulated = study.origin == "simulated"
    for case in result.predictions:
        summary, histogram = result.summary.predictions[case.name], result.histograms.get(case.name)
        update, name = result.summary.gauges.get(case.name), case.name
        pictures.predictions[name], pictures.growth[name], pictures.gauges[name] = [], [], []
        if summary.calculation:
            continue
        gallery.order(pictures.predictions[name], partial(predictions.figure, case, summary, histogram, simulated))
        gallery.order(pictures.growth[name], partial(predictions.growth, case, summary, simulated))
        gallery.order(pictures.gauges[name], partial(gauges.figure, case, summary, update, simulated))
    for soil, found in result.summary.secants.items():
        pictures.secants[soil] = []
        gallery.order(pictures.secants[soil], partial(secants.figures, soil, found, simulated))
    for envelope in result.summary.envelopes if result.questions is None else ():
        gallery.order(pictures.envelopes, partial(envelopes.figure, envelope, simulated))
    gallery.order(pictures.overview, partial(overview.figures, readings, simulated))
    for test in study.tests:
        gallery.order(
            pictures.curves,
            partial(curves.figures, test, result.bands.get(test.name, {}), result.study.best_fit, simulated),
        )
    if result.questions is None and study.parameters:
        _order_parameters(result, gallery, pictures)
    gallery.draw_orders()
    return pictures


def _order_parameters(result: Result, gallery: Gallery, pictures: _Pictures) -> None:
    study, sample = result.study, result.sample
    simulated = study.origin == "simulated"
    drawn = study.parameters[:_MAX_PARAMETER_FIGURES]
    marginals = partial(parameters.priors_and_posteriors, drawn, sample.draws, study.truth, simulated)
    gallery.order(pictures.marginals, marginals)
    leading = leading_parameters(study, result.summary, corner.MAX_IN_CORNER)
    shown = pictures.corner if len(leading) > 1 else []  # its file is written even so
    gallery.order(shown, partial(corner.figure, leading, sample.draws, simulated))
    slowest = max(study.parameters, key=lambda each: sample.diagnostics[each.name].shortfall)
    gallery.order(pictures.ensembles, partial(parameters.ensembles, slowest, sample, simulated))


def _reading_row(reading: Reading) -> _ReadingRow:
    test, output = reading.test, reading.observed.output
    low, _, high = reading.new_reading
    scale = Scale.of(output.unit, max(abs(low), abs(high)), sd_of_band(low, high), output.percent)
    ends = [float(end) if np.isfinite(end) else None for end in reading.ends]
    row = reading.observed.rows[reading.index]
    return _ReadingRow(
        test=test.label,
        is_check=test.role == "check",
        output=output.name,
        where=case_inputs(test, row),
        reading=replace(scale, spread=None).span(*ends),
        model=scale(reading.model[1]),
        new_reading=scale.span(low, high),
    )
