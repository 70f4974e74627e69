"""report.html: one file, with its figures inside it."""

import base64
import re
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

import jinja2
import matplotlib.style
import numpy as np
from markupsafe import Markup, escape

from ..analysis.agreement import Agreement
from ..analysis.answers import Answer
from ..analysis.identifiability import RULE
from ..display import Scale, listing, share
from ..errors import Notice
from ..inference.result import Sample
from ..names import file_stem, unused_name
from ..study.types import Study
from . import wording
from .figures import parameters, predictions, tests
from .figures.style import RC, Picture

_MOST_PARAMETER_FIGURES = 48


@dataclass
class Gallery:
    """The figures of one page, by file name."""

    files: dict[str, bytes] = field(default_factory=dict)

    def keep(self, pictures: Iterable[Picture | None]) -> list[Picture]:
        kept = [each for each in pictures if each]
        for each in kept:
            self.files[unused_name(file_stem(each.name), ".png", self.files)] = each.png
        return kept


@contextmanager
def drawing() -> Iterator[None]:
    """The report's style, whatever the user's own is."""
    with matplotlib.style.context(["default", RC]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a name in another script shows whole in the text
        yield


def render(
    summary: dict[str, Any], study: Study, sample: Sample | None, agreements: list[Agreement], answers: list[Answer]
) -> tuple[str, dict[str, bytes]]:
    """The page and its figures. With no `sample`, the sections on the calibration are the stored run's to show."""
    gallery, simulated = Gallery(), study.origin == "simulated"
    answered = [each for each in agreements if each.draws.count]
    with drawing():
        pictures: dict[str, Any] = {
            "predictions": [gallery.keep([predictions.prediction_figure(each, simulated)]) for each in answers],
            "overview": gallery.keep(tests.overview(answered, simulated)),
            "curves": gallery.keep(picture for each in answered for picture in tests.curve_figures(each, simulated)),
            **(_parameter_pictures(summary, study, sample, gallery) if sample and study.parameters else {}),
        }
    page = template("report.html.j2").render(
        summary=summary, study=study, whole=sample is not None, answers=answers, pictures=pictures,
        front=_front(pictures["predictions"], answers), readings=list(_few_readings(answered)), rule=RULE,
        warnings=wording.grouped([Notice(**each) for each in summary["warnings"]], summary["predictions"]),
    )  # fmt: skip
    return page, gallery.files


@cache
def template(name: str) -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__), autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True,
        lstrip_blocks=True,
    )  # fmt: skip
    environment.filters |= {
        "share": share,
        "listing": listing,
        "symbol": _symbol,
        "chance": _chance,
        "embedded": _embedded,
    }
    environment.globals |= {"wording": wording, "Scale": Scale, "replace": replace}
    return environment.get_template(name)


def _parameter_pictures(
    summary: dict[str, Any], study: Study, sample: Sample, gallery: Gallery
) -> dict[str, list[Picture]]:
    simulated, draws = study.origin == "simulated", sample.draws
    drivers = [each["name"] for prediction in summary["predictions"].values() for each in prediction["drivers"]]
    physical = [each for each in study.parameters if each.physical] or list(study.parameters)
    chosen = sorted(physical, key=lambda each: each.name not in drivers)[: parameters.MOST_IN_CORNER]
    slowest = max(study.parameters, key=lambda each: sample.diagnostics["shortfall"][each.name])
    return {
        "marginals": gallery.keep(
            parameters.prior_and_posterior(each, draws, study.truth.get(each.name), simulated)
            for each in study.parameters[:_MOST_PARAMETER_FIGURES]
        ),
        "corner": gallery.keep([parameters.corner([each for each in physical if each in chosen], draws, simulated)]),
        "ensembles": gallery.keep([parameters.ensembles(slowest, sample, simulated)]),
    }


def _front(pictures: list[Any], answers: list[Answer]) -> list[Picture]:
    """For the first page: the first prediction, and the first other one that is a sweep."""
    drawn = [(each[0], answer) for each, answer in zip(pictures, answers, strict=True) if each]
    chosen = drawn[:1] + [pair for pair in drawn[1:] if pair[1].forecast.prediction.size > 1][:1]
    return [replace(picture, caption=f"{answer.summary['title']}.") for picture, answer in chosen]


def _few_readings(agreements: list[Agreement]) -> Iterator[dict[str, Any]]:
    for agreement in agreements:
        test = agreement.likelihood.test
        for observed, block in agreement.likelihood.blocks:
            for index in range(len(observed.rows) if len(observed.rows) <= tests.FEW_READINGS else 0):
                low, high = agreement.predictive_band[::2, block.start + index]
                scale = Scale.of(
                    observed.output.unit, max(abs(low), abs(high)), (high - low) / 3.29, observed.output.percent
                )
                ends = [float(end[index]) if np.isfinite(end[index]) else None for end in (observed.low, observed.high)]
                yield {
                    "test": test,
                    "output": observed.output,
                    "reading": replace(scale, spread=None).span(*ends),
                    "model": scale(agreement.model_band[1, block.start + index]),
                    "where": [
                        f"{name} {wording.plain(each[observed.rows[index]], test.model.numeric(name))}"
                        for name, each in test.varying.items()
                    ],
                    "new": scale.span(low, high),
                }


def _symbol(symbol: str) -> Markup:
    return Markup("<i>{}</i>").format(Markup(re.sub(r"_(\w+|∞)", r"<sub>\1</sub>", str(escape(symbol)))))


def _chance(p: float | None) -> str:
    return "–" if p is None else "< 0.001" if p < 0.001 else f"{p:.3f}" if p < 0.01 else f"{p:.2f}"


def _embedded(png: bytes) -> str:
    return "data:image/png;base64," + base64.b64encode(png).decode()
