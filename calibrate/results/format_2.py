"""A Result as the files of run formats 2 and 3, which differ only in the study's record, and back.

Only the report and its figures are made elsewhere.
"""

import json
from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any

from reinforced_soil.core.registry import built_in_models

from ..analysis.marginal import Histogram
from ..analysis.predictive import Bands
from ..study.provenance import ModelFingerprint, Probe
from ..study.record import numbers, plain_numbers, recorded_study, study_record
from ..study.types import Study
from . import frames, layout
from .folder import FORMAT
from .model_changes import changed_models, require_model, require_usable
from .posterior_file import from_netcdf, predictions_from_netcdf, to_netcdf
from .result import Result
from .summary import Summary, strict_json


def write_result(result: Result) -> dict[str, bytes]:
    """Return the contents of a result's files by path, without the report and its figures."""
    study, questions = result.study, result.questions
    record = {
        "study": study_record(study),
        "questions": study_record(questions) if questions else None,
        "models": {name: asdict(each) for name, each in result.models.items()},
    }
    units = {each.name: each.quantity.unit for each in study.parameters}
    files = {
        layout.POSTERIOR: to_netcdf(result.sample, units, result.prediction_draws),
        layout.RECORD: strict_json(record, indent=None),
        layout.SUMMARY: replace(result.summary, format=FORMAT).to_json(),
        **layout.put_under(layout.INPUTS, study.files),
        **layout.put_under(layout.QUESTIONS, questions.files if questions else {}),
    }
    if result.summary.finished:
        files |= {layout.PLOTTED: _plotted(result), **_tables(result)}
    return files


def read_result(files: Mapping[str, bytes], summary: Summary) -> Result:
    """Return the result that these files hold. Its models must be loaded."""
    record = json.loads(files[layout.RECORD])
    models = {name: _fingerprint(name, each) for name, each in record["models"].items()}
    for name, each in models.items():
        require_model(name, each.built_in, each.outputs)
    plotted = json.loads(files[layout.PLOTTED]) if summary.finished else {"bands": {}, "histograms": {}}
    return Result(
        study=_study(record["study"], layout.under(layout.INPUTS, files)),
        models=models,
        sample=from_netcdf(files[layout.POSTERIOR]),
        summary=summary,
        questions=_study(record["questions"], layout.under(layout.QUESTIONS, files)) if record["questions"] else None,
        bands={
            test: {output: Bands(**_arrays(each)) for output, each in by_output.items()}
            for test, by_output in plotted["bands"].items()
        },
        histograms={name: Histogram(**_arrays(each)) for name, each in plotted["histograms"].items()},
        prediction_draws=predictions_from_netcdf(files[layout.POSTERIOR]),
        changes=changed_models(models),
    )


def _fingerprint(name: str, record: dict[str, Any]) -> ModelFingerprint:
    """Return a model's stored fingerprint.

    Format 2 did not say whether a model was built in, but no user's model could then have a built-in's name.
    """
    built_in = record.get("built_in", name in built_in_models(release=2))
    return ModelFingerprint([Probe(**probe) for probe in record["probes"]], record["source_sha256"], built_in)


def _study(record: dict[str, Any], files: Mapping[str, bytes]) -> Study:
    study = recorded_study(record, files)
    require_usable(study)
    return study


def _plotted(result: Result) -> bytes:
    bands = {
        test: {output: _lists(each) for output, each in by_output.items()} for test, by_output in result.bands.items()
    }
    histograms = {name: _lists(each) for name, each in result.histograms.items()}
    return strict_json({"bands": bands, "histograms": histograms}, indent=None)


def _lists(arrays: Bands | Histogram) -> dict[str, Any]:
    return {name: plain_numbers(values) for name, values in vars(arrays).items() if values is not None}


def _arrays(lists: dict[str, Any]) -> dict[str, Any]:
    return {name: numbers(values) for name, values in lists.items()}


def _tables(result: Result) -> dict[str, bytes]:
    tables = {
        layout.PARAMETERS: frames.parameter_table(result.summary),
        layout.PREDICTIONS: frames.prediction_table(result.summary),
    }
    if result.questions is None:
        tables[layout.READINGS] = frames.reading_table(result.study, result.bands)
    if result.study.origin == "simulated":
        tables = {name: table.assign(origin="simulated") for name, table in tables.items()}
    return {name: frames.to_csv(table) for name, table in tables.items()}
