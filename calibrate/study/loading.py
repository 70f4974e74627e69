"""A whole study file, to a Study."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

import pandas as pd
import tomlkit

from reinforced_soil.core.errors import unknown

from .. import limits
from ..errors import InputError
from ..problems import Problems, at
from . import values
from .cases import Context
from .error_models import INFERRED
from .inputs import read_materials
from .predictions import read_prediction
from .schema import FORMAT, PredictionEntry, StudyEntry, TestEntry, validate
from .source import Source, StudyLike
from .tests import read_test
from .types import Parameter, Prior, Study


def load_study(study: StudyLike | Study, data: Mapping[str, pd.DataFrame] | None = None) -> Study:
    """Read and check a study: a path, a bundled name, or a dictionary laid out as the file is.

    `data` gives a DataFrame, with units in its column names, for any test in place of its file.
    """
    if isinstance(study, Study):
        if data:
            raise InputError("data can be given only with a study that is still to be read")
        return study
    return read_study(Source.open(study, data))


def read_study(source: Source, *, planning: bool = False) -> Study:
    with at(source.label):
        return _read(source, planning)


def extend(study: Study, extra: StudyLike, section: str) -> Study:
    """The study's materials with the `section`, tests or predictions, of another file, which may add materials."""
    source, base = Source.open(extra), Source.from_files(study.name, study.files).document
    with at(source.label):
        document = source.document
        validate(StudyEntry, document)
        if not document.get(section):
            raise InputError(f"there is no [{section}.NAME] table here")
        merged: dict[str, Any] = {key: base[key] for key in ("title", "origin", "model_error") if key in base}
        merged |= {"format": document.get("format", FORMAT), section: document[section]}
        for key in ("soils", "reinforcements", "interfaces"):
            merged[key] = _merge(base.get(key, {}), document.get(key, {}), key)
        if "model_error" in document and document["model_error"] != base.get("model_error"):
            raise InputError("model_error: the run's own holds here; set another inside the table that it is for")
        inherited = any(each.name == "model_error.cov" for each in study.parameters)
        if inherited:
            merged.setdefault("model_error", INFERRED)
        added = _read(replace(source, text=tomlkit.dumps(merged)), planning=section == "tests")
        stored = {each.name: each for each in study.parameters}
        for parameter in (each for case in (*added.tests, *added.predictions) for each in case.parameters):
            if _written(stored.get(parameter.name, parameter)) != _written(parameter):
                raise InputError(f"{parameter.name} has another prior in the run; give this one another name")
    return replace(added, files=source.portable())


def flatten(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in table.items():
        yield from flatten(value, f"{prefix}{key}.") if isinstance(value, dict) else [(prefix + key, value)]


def read_truth(written: Mapping[str, Any], parameters: Iterable[Parameter], problems: Problems) -> dict[str, float]:
    known, truth = {each.name: each for each in parameters}, {}
    for name, value in flatten(written):
        with problems.at(f"truth.{name}"):
            if name not in known:
                raise InputError(unknown("parameter", name, known))
            truth[name] = values.constant(value, known[name].quantity, f"truth.{name}", problems)
    return truth


def _read(source: Source, planning: bool) -> Study:
    document, problems = source.document, Problems()
    version = document.get("format")
    if type(version) is int and version > FORMAT:
        raise InputError(f"format {version} is from a newer soil-calibrate, which this one cannot read; upgrade it")
    with problems.at("format"):
        if type(version) is not int or version != FORMAT:
            raise InputError(f"a study file starts with format = {FORMAT}")
    with problems.at():
        validate(StudyEntry, {key: value for key, value in document.items() if key not in StudyEntry.model_fields})
    entry = validate(StudyEntry, {k: v for k, v in document.items() if k in StudyEntry.model_fields and k != "format"})

    if entry.draft:
        problems.warn(
            "draft", "This study is a draft: it may still hold placeholder values, so its numbers mean nothing yet."
        )
    context = Context(read_materials(entry, problems), source, problems, entry.model_error, planning)
    faults_in_materials = len(problems.errors)
    tests, predictions = [], []
    for name, table in entry.tests.items():
        with problems.at():
            test_entry = validate(TestEntry, table, f"tests.{name}")
            with at(f"tests.{name}"):
                tests.append(read_test(name, test_entry, context))
    fitted = [parameter for test in tests if test.role == "fit" for parameter in test.parameters]
    inferred = any(each.name == "model_error.cov" for each in fitted)
    for name, table in entry.predictions.items():
        with problems.at():
            prediction_entry = validate(PredictionEntry, table, f"predictions.{name}")
            with at(f"predictions.{name}"):
                predictions.append(read_prediction(name, prediction_entry, context, inferred))
    if faults_in_materials:
        # A value that could not be read is not also missing.
        problems.errors[:] = [error for error in problems.errors if "; give it in " not in error]
    problems.stop_if_any()

    parameters = _distinct([*context.materials.parameters, *fitted])
    everything = _distinct([*parameters, *(each for case in (*tests, *predictions) for each in case.parameters)])
    limits.within(len(everything), limits.PARAMETERS, "parameters")
    truth = read_truth(entry.truth, everything, problems)
    if truth and entry.origin != "simulated" and not planning:
        problems.errors.append('truth: only a study with origin = "simulated" has true values')
    problems.stop_if_any()
    return Study(
        name=source.name, label=source.label, title=entry.title or source.name, origin=entry.origin,
        notes=tuple(entry.notes), parameters=tuple(sorted(parameters, key=lambda each: not each.physical)),
        tests=tuple(tests), predictions=tuple(predictions), truth=truth, warnings=tuple(problems.warnings),
        files=source.portable(),
    )  # fmt: skip


def _written(parameter: Parameter) -> tuple[Prior, str]:
    return parameter.prior, parameter.quantity.unit


def _distinct(parameters: list[Parameter]) -> list[Parameter]:
    by_name: dict[str, Parameter] = {}
    for parameter in parameters:
        first = by_name.setdefault(parameter.name, parameter)
        if first is not parameter and (parameter.physical or _written(first) != _written(parameter)):
            raise InputError(f"two different parameters would be called {parameter.name}; rename a material or table")
    return list(by_name.values())


def _merge(base: Any, extra: Any, place: str) -> Any:
    if isinstance(base, dict) and isinstance(extra, dict) and "prior" not in base and "prior" not in extra:
        return base | {key: _merge(base.get(key, value), value, f"{place}.{key}") for key, value in extra.items()}
    if base != extra:
        raise InputError(f"{place} differs from the run's; give the new material a name of its own, or run again")
    return base
