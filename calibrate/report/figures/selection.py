"""Which figures a result has."""

from dataclasses import dataclass, field
from functools import partial

from ...results.result import Result
from ..front.parameters import leading_parameters
from ..readings import Reading
from . import corner, curves, envelopes, gauges, overview, parameters, predictions, secants
from .gallery import Gallery
from .journal import is_for_journal
from .style import Picture

_MAX_PARAMETER_FIGURES = 48


@dataclass
class Pictures:
    """The pictures of each section of the report. The lists fill when the gallery draws its orders."""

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


def order_figures(result: Result, readings: list[Reading], gallery: Gallery) -> Pictures:
    """Queue the result's figures in the gallery, and return the lists that will receive them."""
    study, pictures = result.study, Pictures()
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
    return pictures


def _order_parameters(result: Result, gallery: Gallery, pictures: Pictures) -> None:
    study, sample = result.study, result.sample
    simulated = study.origin == "simulated"
    drawn = study.parameters[:_MAX_PARAMETER_FIGURES]
    # The parameters of one order share a figure, so a figure that is to be kept needs an order of its own.
    for group in [(each,) for each in drawn] if is_for_journal() else [drawn]:
        marginals = partial(parameters.priors_and_posteriors, group, sample.draws, study.truth, simulated)
        gallery.order(pictures.marginals, marginals)
    leading = leading_parameters(study, result.summary, corner.MAX_IN_CORNER)
    shown = pictures.corner if len(leading) > 1 else []  # its file is written even so
    gallery.order(shown, partial(corner.figure, leading, sample.draws, simulated))
    slowest = max(study.parameters, key=lambda each: sample.diagnostics[each.name].shortfall)
    gallery.order(pictures.ensembles, partial(parameters.ensembles, slowest, sample, simulated))
