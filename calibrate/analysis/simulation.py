"""A study like the given one, with data simulated from true values."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
import tomlkit

from reinforced_soil import Array

from ..common.errors import InputError
from ..common.names import file_stem, inert, unused_name
from ..common.problems import Problems, at
from ..likelihood.feasibility import check_answerable
from ..likelihood.likelihood import Likelihood
from ..likelihood.model_error import with_prior_weights
from ..study.include.recorded_file import RECORDED_FILE, write_recorded
from ..study.loading import read_study
from ..study.model_error.defaults import MAIN_SIZE
from ..study.pooling import hyperparameters
from ..study.source import Source
from ..study.truth import flatten, read_truth
from ..study.types import STUDY_FILE, Draws, Parameter, Study, Test
from .streams import stream
from .synthetic import with_readings

_LABEL = "SIMULATED data, not measurements"
_ABOUT_THE_OLD_DATA = ("observed", "columns", "curves", "dimensions", "read", "source")


def simulate_study(source: Source, truth: Mapping[str, Any], seed: int) -> dict[str, bytes]:
    """Return the files of the simulated study. `truth` adds to the study's own `[truth]`, and has the same form."""
    study, problems = read_study(source, planning=True), Problems()
    needed = list(dict.fromkeys(each for test in study.tests for each in test.parameters))
    known = {each.name: each for each in (*study.parameters, *needed)}
    known |= {alias: known[name] for alias, name in study.aliases.items()}
    with at(study.label):
        values = dict(study.truth) | read_truth(truth, known, problems)
        problems.stop_if_any()
        inputs = [each for each in needed if each.physical and each not in hyperparameters(needed)]
        if missing := [each.name for each in inputs if each.name not in values]:
            raise InputError(f'give a true value for {", ".join(missing)}, as in {missing[0]}="..." or under [truth]')
        if not study.tests:
            raise InputError("there are no tests to simulate")
    # An error whose size is not given is simulated at the middle of its prior, and [truth] records that.
    sizes = [test.model_error.cov for test in study.tests if test.model_error and MAIN_SIZE in values]
    of_all_models = {each.name: values[MAIN_SIZE] for each in sizes if isinstance(each, Parameter) and each.assumed}
    values = {each.name: each.prior.middle for each in needed} | of_all_models | values
    study = replace(study, tests=tuple(map(_without_trend, study.tests)))
    draws = Draws({name: np.array([value]) for name, value in values.items()}, 1)
    shapes = [each.shapes for test in study.tests for each in test.observed]
    draws = with_prior_weights(draws, shapes, stream(seed, "model error"))

    simulated = {}
    for test in study.tests:
        likelihood = Likelihood(test)
        with at(f"{study.label}: tests.{test.name}"):
            check_answerable(test, likelihood.forward(draws))
        simulated[test.name] = test, likelihood.simulate(likelihood.means(draws), draws, stream(seed, test.name))[0]

    of_cases = [each for case in study.cases for each in case.parameters]
    units = {each.name: each.quantity.unit for each in (*study.parameters, *of_cases)}
    stated = dict(flatten(source.document.get("truth", {}))) | dict(flatten(truth))
    written = {n: stated.get(n, v if units.get(n, "-") == "-" else f"{v!r} {units[n]}") for n, v in values.items()}
    return _Simulation(simulated, f"Simulated by calibrate simulate, seed {seed}.").files(source, written)


def _without_trend(test: Test) -> Test:
    """Return the test with no trend in its model error.

    A trend drawn from its prior would take the readings far from the truth, by an amount that nobody stated.
    """
    observed = [
        replace(each, shapes=each.shapes and replace(each.shapes, sloping={}, mean=None)) for each in test.observed
    ]
    return replace(test, observed=tuple(observed))


@dataclass(frozen=True)
class _Simulation:
    """Writes the new readings into a study, and into those that it includes."""

    readings: Mapping[str, tuple[Test, Array]]
    """Each test with its new readings, by its name."""
    credit: str

    def files(self, source: Source, truth: Mapping[str, Any] | None = None) -> dict[str, bytes]:
        """Return the files of `source` with the new readings. Only the outermost study is given the `truth`."""
        document = source.editable()
        files = source.nested(document, self._included_files)
        for name, table in document.get("tests", {}).items():
            test, readings = self.readings[name]
            for key in (*_ABOUT_THE_OLD_DATA, *test.columns):
                table.pop(key, None)
            table.get("rows", {}).pop("where", None)
            table.get("rows", {}).pop("until_peak", None)
            table["data"] = unused_name(f"{file_stem(name)}_simulated", ".csv", files)
            table["source"] = self.credit
            files[str(table["data"])] = _csv(test, readings)
        if document.get("origin") != "simulated":
            document.pop("notes", None)
        document["origin"] = "simulated"
        document["title"] = _title(str(document.get("title") or source.name))
        if truth is None:
            document.pop("truth", None)
        else:
            document["truth"] = truth
        return files | {STUDY_FILE: tomlkit.dumps(document).encode()}

    def _included_files(self, included: Source | Study) -> dict[str, bytes]:
        if isinstance(included, Source):
            return self.files(included)
        simulated = replace(
            included,
            title=_title(included.title),
            origin="simulated",
            notes=(),
            tests=tuple(map(self._recorded_test, included.tests)),
            truth={},
            warnings=(),
        )
        return {RECORDED_FILE: write_recorded(simulated)}

    def _recorded_test(self, test: Test) -> Test:
        _, readings = self.readings[test.name]
        places = tuple(f"simulated, row {row + 1}" for row in range(test.size))
        return replace(with_readings(test, readings), source=self.credit, notes=(), places=places)


def _title(title: str) -> str:
    return title if "simulated" in title.lower() else f"{title} (simulated)"


def _csv(test: Test, readings: Array) -> bytes:
    frame = pd.DataFrame(index=range(test.size))
    if len(test.specimens) > 1:
        frame["specimen"] = [inert(test.specimens[index]) for index in test.specimen]
    for name in test.columns:
        frame[f"{name} [{test.model.inputs[name].unit}]"] = np.broadcast_to(np.asarray(test.inputs[name]), test.size)
    for observed, block in Likelihood(test).blocks:
        name, unit, sd = observed.output.name, observed.output.unit, observed.noise.size.sd
        frame[f"{name} [{unit}]"] = pd.Series([float(f"{each:.6g}") for each in readings[block]], observed.rows)
        if isinstance(sd, np.ndarray) and sd.ndim:
            frame[f"{name}_sd [{unit}]"] = pd.Series(sd, observed.rows)
    table = frame.to_csv(index=False, float_format="%.10g", lineterminator="\n")
    return f"# {_LABEL}\n{table}".encode()
