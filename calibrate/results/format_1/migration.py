"""The files of a format-1 run, to a Result with the readings, draws and figures that it was stored with."""

import io
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from reinforced_soil.core.registry import built_in_models

from ...analysis.marginal import LEVELS, Histogram, Marginal
from ...analysis.predictive import Bands, PosteriorPredictive, predictive_draws
from ...analysis.streams import stream
from ...common.errors import InputError
from ...common.names import inert
from ...likelihood.posterior import Posterior
from ...study.loading import Rules, extend, read_study
from ...study.provenance import model_fingerprints
from ...study.source import Source
from ...study.types import Draws, Study
from .. import layout
from ..frames import BAND_LEVELS
from ..model_changes import require_model
from ..posterior_file import from_netcdf
from ..result import Result
from ..summary import Summary
from .changes import changed_models, changed_readings
from .tests import read_test

_RULES = Rules(read_test, limited=False, shared_errors=False)
_UNMATCHED = "its files no longer give the readings and parameters that it was fitted with; run the study again"


def read_result(files: Mapping[str, bytes], summary: Summary) -> Result:
    source = Source.from_files(summary.name, layout.under(layout.INPUTS, files))
    _require_models(source)
    study = _with_stored_notes(read_study(source, rules=_RULES), summary)
    if [each.name for each in study.parameters] != list(summary.parameters):
        raise InputError(_UNMATCHED)
    questions = None
    if question_files := layout.under(layout.QUESTIONS, files):
        asked = Source.from_files(summary.name, question_files)
        _require_models(asked, sections=("predictions",))
        questions = extend(study, asked, "predictions", _RULES)

    sample = from_netcdf(files[layout.POSTERIOR])
    bands, recomputed = {}, {}
    if summary.tests and not questions:
        recomputed = _recomputed_bands(study, sample.draws, summary.provenance.seed)
        bands = _stored_bands(files[layout.READINGS], study, recomputed) if layout.READINGS in files else recomputed
    result = Result(
        study=study,
        models=model_fingerprints(study) | (model_fingerprints(questions) if questions else {}),
        sample=sample,
        summary=replace(summary, finished=bool(questions or summary.predictions or summary.tests or summary.fit)),
        questions=questions,
        bands=bands,
        histograms={name: _histogram(each.headline) for name, each in summary.predictions.items() if each.headline.sd},
    )
    return replace(result, changes=(*changed_readings(study, source), *changed_models(result, recomputed)))


def _require_models(source: Source, sections: tuple[str, ...] = ("tests", "predictions")) -> None:
    document = source.document
    for table in (table for section in sections for table in document.get(section, {}).values()):
        require_model(table["model"], was_built_in=table["model"] in built_in_models(release=1))


def _with_stored_notes(study: Study, summary: Summary) -> Study:
    notes = {name: tuple(each.notes) for name, each in summary.tests.items()}
    return replace(study, tests=tuple(replace(test, notes=notes.get(test.name, ())) for test in study.tests))


def _recomputed_bands(study: Study, draws: Draws, seed: int) -> dict[str, dict[str, Bands]]:
    some = predictive_draws(Posterior.of(study), draws, seed)
    return {test.name: PosteriorPredictive.of(test, some, stream(seed, test.name)).bands for test in study.tests}


def _stored_bands(
    content: bytes, study: Study, recomputed: Mapping[str, Mapping[str, Bands]]
) -> dict[str, dict[str, Bands]]:
    """From readings.csv, which must list the study's readings. It lacks only the model's curve between them."""
    table = pd.read_csv(io.BytesIO(content), dtype={"test": str, "output": str}, keep_default_na=False)
    found: dict[str, dict[str, Bands]] = {}
    for test in study.tests:
        own = table[table["test"] == inert(test.name)]
        if own.empty:
            continue  # a check that no draw could answer
        for observed in test.observed:
            name = observed.output.name
            stored = own[own["output"] == name]
            ends = stored[["low", "high"]].to_numpy(dtype=float).T
            if len(stored) != len(observed.rows) or not np.allclose(ends, [observed.low, observed.high], 1e-8, 0):
                raise InputError(_UNMATCHED)
            model = stored[[f"model_{level}" for level in BAND_LEVELS]].to_numpy(dtype=float).T
            new_reading = stored[[f"new_reading_{level}" for level in BAND_LEVELS]].to_numpy(dtype=float).T
            today = recomputed[test.name].get(name)
            found.setdefault(test.name, {})[name] = Bands(model, new_reading, today.curve if today else None)
    return found


def _histogram(row: Marginal) -> Histogram:
    """A prediction's draws were not kept, so its bins lie between the stored quantiles."""
    edges = np.array([getattr(row, name) for name in LEVELS], dtype=float)
    widths = np.maximum(np.diff(edges), 1e-3 * np.ptp(edges) + 1e-300)
    return Histogram(np.diff(list(LEVELS.values())) / widths, edges)
