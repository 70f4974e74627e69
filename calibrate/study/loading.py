"""Reads a whole study file into a Study."""

import tomllib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

from ..common import limits
from ..common.errors import InputError
from ..common.problems import Problems, at
from ..tables.files import decode
from .cases import Context
from .curve_shape import with_free_shapes
from .error_models import INFERRED, default_scatter
from .include import clashes
from .include.finding import open_include
from .include.parts import Included, Part
from .include.substitution import substituted
from .materials import read_materials
from .model_error import Evidence, with_best_fit, with_error_functions, with_shapes
from .model_error.defaults import declared_priors, with_default_sizes
from .predictions import read_prediction
from .priors import Prior
from .scatter import share_scatter
from .schema import FORMAT, PredictionEntry, StudyEntry, TestEntry, validate
from .shared import SharedParameters, read_definitions
from .source import Source, StudyLike
from .tests import count_readings, read_test
from .truth import read_truth
from .types import STUDY_FILE, Parameter, Prediction, ReportSettings, Study, Test


@dataclass(frozen=True)
class Rules:
    """The rules for reading a study. A run in an older format supplies its own."""

    read_test: Callable[[str, TestEntry, Context], Test]
    limited: bool
    shared_errors: bool
    """Whether tests share their model error and scatter. If not, `read_test` gives each its own error basis."""


_CURRENT_RULES = Rules(read_test, limited=True, shared_errors=True)


def read_study(source: Source, *, planning: bool = False, rules: Rules = _CURRENT_RULES) -> Study:
    """Read and validate a study. With `planning`, tests need no readings."""
    with at(source.label):
        return _read(source.document, source, None, planning, rules)


def extend(study: Study, extra: StudyLike | Source, section: str, rules: Rules = _CURRENT_RULES) -> Study:
    """Return the study's materials with the `section` (tests or predictions) of another file.

    That file may add materials.
    """
    source = extra if isinstance(extra, Source) else Source.open(extra)
    with at(source.label):
        written = source.document
        _check_includes(validate(StudyEntry, written).include, study)
        if not written.get(section):
            raise InputError(f"there is no [{section}.NAME] table here")
        if written.get("model_error", study.model_error) != study.model_error:
            raise InputError("model_error: the run's own holds here; set another inside the table that it is for")
        taken = ("parameters", "soils", "reinforcements", "interfaces", section)
        document = {key: written[key] for key in taken if key in written}
        document["report"] = asdict(study.report) | written.get("report", {})
        document |= {"format": written.get("format", FORMAT), "title": study.title, "origin": study.origin}
        document["model_error"] = study.model_error
        if study.model_error is None and any(each.name == "model_error.cov" for each in study.parameters):
            document["model_error"] = INFERRED
        added = _read(document, source, study, section == "tests", rules)
        stored = {each.name: each for each in study.parameters}
        for parameter in (each for case in added.cases for each in case.parameters):
            if _written(stored.get(parameter.name, parameter)) != _written(parameter):
                raise InputError(f"{parameter.name} has another prior in the run; give this one another name")
    return added


def _read(document: dict[str, Any], source: Source, stored: Study | None, planning: bool, rules: Rules) -> Study:
    """Read one document. It may add materials to a `stored` run's, and its tests then take no part in the fit."""
    problems = Problems(limited=rules.limited)
    written = _entry(document, problems)
    if source.encoding_note:
        problems.warn("study_encoding", f"The study file is {source.encoding_note}. Save it as UTF-8.")
    if written.draft:
        problems.warn(
            "draft", "This study is a draft: it may still hold placeholder values, so its numbers mean nothing yet."
        )
    included = _included(written, source, planning, problems)
    shared = _shared(written, included, stored, problems)
    with problems.or_stop():  # otherwise each use of an unknown name would also be reported as a bad prior
        entry = shared.linked(written)
    shared.warn_about_unused([name for name in entry.parameters if not stored or name not in stored.shared])
    materials = read_materials(entry, stored.materials if stored else included.material_names, problems)
    if included.parts:
        materials = clashes.joined_materials(included, materials, problems)
    priors = stored.error_priors if stored else {} if rules.shared_errors else None
    context = Context(materials, source, problems, entry.model_error, planning, priors)

    own_tests = _tests(entry, context, rules)
    clashes.check_readings(included, own_tests, problems)
    tests = [*included.tests, *own_tests]
    aliases: dict[str, str] = {}
    if rules.shared_errors and not stored:
        tests, aliases = share_scatter(tests)
    aliases = included.aliases(aliases)
    predictions = _predictions(entry, context, stored.fitted if stored else [t for t in tests if t.role == "fit"])
    problems.stop_if_any()
    materials, tests, predictions = substituted((materials, tests, predictions), shared.found | included.defaults)
    if priors is not None:
        priors = declared_priors([*tests, *predictions]) | dict(priors)
        tests, predictions = with_default_sizes(tests, predictions, priors, stored.fitted if stored else ())
    for part in included.parts:
        clashes.warn_about_added_properties(part.study, "The included test", materials, problems)
    if stored:
        clashes.warn_about_added_properties(replace(stored, tests=stored.fitted), "The run's test", materials, problems)

    if rules.shared_errors and not (stored or planning):
        tests, predictions = with_free_shapes(materials, tests, predictions)

    in_the_fit = [each for test in tests if test.role == "fit" for each in test.parameters]
    parameters = _distinct([*materials.parameters, *in_the_fit])
    everything = _distinct([*parameters, *(each for case in (*tests, *predictions) for each in case.parameters)])
    limits.within(len(everything), limits.PARAMETERS, "parameters")
    origin = included.origin(entry.origin, bool(own_tests))
    truth = read_truth(entry.truth, _by_any_name(everything, aliases, tests, predictions), problems)
    if truth and origin != "simulated" and not planning:
        problems.errors.append('truth: only a study with origin = "simulated" has true values')
    problems.stop_if_any()
    study = Study(
        name=source.name,
        label=source.label,
        title=entry.title or source.name,
        origin=origin,
        notes=(*entry.notes, *included.notes()),
        parameters=tuple(sorted(parameters, key=lambda each: not each.physical)),
        materials=materials,
        model_error=written.model_error,
        tests=tuple(tests),
        predictions=tuple(predictions),
        error_functions={},
        aliases=aliases,
        truth=included.truth(everything) | truth,
        warnings=(*problems.warnings, *included.warnings()),
        files=source.portable(),
        report=ReportSettings(**entry.report.model_dump()),
        shared=shared.definitions,
        includes=tuple(entry.include),
        included_paths=tuple(source.included_paths),
        error_priors=priors,
    )
    if stored:
        return with_shapes(study, Evidence(stored))
    if rules.shared_errors:
        if not planning and any(case.model_error for case in study.cases):
            study = with_best_fit(study)
        study = with_error_functions(study)
    return with_shapes(study, Evidence(study))


def _included(entry: StudyEntry, source: Source, planning: bool, problems: Problems) -> Included:
    """Read each included study on its own. An error stops the reading, since the rest would lack their materials."""
    parts = []
    with problems.or_stop():
        for written in entry.include:
            with problems.at(f"include {written[:200]!r}"):
                if entry.include.count(written) > 1:
                    raise InputError("it is listed twice, so its tests would count twice")
                found = open_include(source, written)
                study = (
                    found if isinstance(found, Study) else _read(found.document, found, None, planning, _CURRENT_RULES)
                )
                parts.append(Part.of(written, study, entry.model_error))
                count_readings(sum(test.reading_count for test in study.tests), problems)
        clashes.check_names(Included(parts), entry, problems)
    return Included(parts)


def _tests(entry: StudyEntry, context: Context, rules: Rules) -> list[Test]:
    tests = []
    for name, table in entry.tests.items():
        with context.problems.at():
            test_entry = validate(TestEntry, table, f"tests.{name}")
            with at(f"tests.{name}"):
                tests.append(rules.read_test(name, test_entry, context))
    return tests


def _predictions(entry: StudyEntry, context: Context, fitted: Sequence[Test]) -> list[Prediction]:
    predictions = []
    for name, table in entry.predictions.items():
        with context.problems.at():
            prediction_entry = validate(PredictionEntry, table, f"predictions.{name}")
            with at(f"predictions.{name}"):
                predictions.append(read_prediction(name, prediction_entry, context, fitted))
    return predictions


def _entry(document: dict[str, Any], problems: Problems) -> StudyEntry:
    """Validate the top-level keys. A wrong format or an unknown key is recorded, and the rest is still read."""
    version = document.get("format")
    if type(version) is int and version > FORMAT:
        raise InputError(f"format {version} is from a newer soil-calibrate, which this one cannot read; upgrade it")
    if version is None:
        problems.errors.append(f"format: a study file starts with format = {FORMAT}")
    elif type(version) is not int or version != FORMAT:
        problems.errors.append(f"format: write format = {FORMAT}, with no quotes or decimal point, not {version!r:.40}")
    with problems.at():
        validate(StudyEntry, {key: value for key, value in document.items() if key not in StudyEntry.model_fields})
    keys = StudyEntry.model_fields.keys() - {"format"}
    return validate(StudyEntry, {key: value for key, value in document.items() if key in keys})


def _shared(entry: StudyEntry, included: Included, stored: Study | None, problems: Problems) -> SharedParameters:
    own = read_definitions(entry.parameters, problems)
    if stored is None:
        return SharedParameters(included.shared | own, included.parameters, problems)
    for name in (each for each in own if stored.shared.get(each, own[each]) != own[each]):
        problems.errors.append(f"parameters.{name} differs from the run's; give it a name of its own, or run again")
    return SharedParameters({**own, **stored.shared}, stored.tested_parameters, problems)


def _check_includes(written: Sequence[str], stored: Study) -> None:
    """Reject includes that the run did not have, since they need sampling. The run's own study file is accepted."""
    if not written:
        return
    as_stored = tomllib.loads(decode(stored.files[STUDY_FILE])[0]).get("include", [])
    for each in written:
        if each not in (*stored.includes, *as_stored):
            raise InputError(f"include {each!r}: the run did not include this; add it to the study, and run that again")


def _by_any_name(
    parameters: list[Parameter], aliases: Mapping[str, str], tests: list[Test], predictions: list[Prediction]
) -> dict[str, Parameter]:
    """Return the parameters by name and alias. A shared scatter goes by the name of any case that has it."""
    known = {each.name: each for each in parameters}
    known |= {alias: known[name] for alias, name in aliases.items()}
    for test in tests:
        if test.model_error and test.model_error.own and test.scatter is None:
            # Studies that were simulated when a structure's gauges had a scatter by default give it a true value.
            known[f"{test.name}.scatter"] = default_scatter(test.name)
    return {f"{each.name}.scatter": each.scatter for each in predictions if isinstance(each.scatter, Parameter)} | known


def _written(parameter: Parameter) -> tuple[Prior, str]:
    return parameter.prior, parameter.quantity.unit


def _distinct(parameters: list[Parameter]) -> list[Parameter]:
    by_name: dict[str, Parameter] = {}
    for parameter in parameters:
        first = by_name.setdefault(parameter.name, parameter)
        if first is not parameter and (parameter.physical or _written(first) != _written(parameter)):
            raise InputError(f"two different parameters would be called {parameter.name}; rename a material or table")
    return list(by_name.values())
