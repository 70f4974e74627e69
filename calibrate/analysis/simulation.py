"""A study like the given one, with data simulated from true values."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import tomlkit

from reinforced_soil import Array

from ..errors import InputError
from ..likelihood.feasibility import check_answerable
from ..likelihood.likelihood import Likelihood
from ..likelihood.model_error import with_prior_weights
from ..names import file_stem, inert, unused_name
from ..problems import Problems, at
from ..study.loading import flatten, read_study, read_truth
from ..study.source import Source
from ..study.types import STUDY_FILE, Draws, Test
from .streams import stream

_LABEL = "SIMULATED data, not measurements"
_ABOUT_THE_OLD_DATA = ("observed", "columns", "curves", "read", "source")


def simulate_study(source: Source, truth: Mapping[str, Any], seed: int) -> dict[str, bytes]:
    """The files of the new study. `truth` adds to the study's own `[truth]`, and is written as that is."""
    study, problems = read_study(source, planning=True), Problems()
    needed = list(dict.fromkeys(each for test in study.tests for each in test.parameters))
    known = {each.name: each for each in (*study.parameters, *needed)}
    known |= {alias: known[name] for alias, name in study.aliases.items()}
    with at(study.label):
        values = dict(study.truth) | read_truth(truth, known, problems)
        problems.stop_if_any()
        if missing := [each.name for each in needed if each.physical and each.name not in values]:
            raise InputError(f'give a true value for {", ".join(missing)}, as in {missing[0]}="..." or under [truth]')
        if not study.tests:
            raise InputError("there are no tests to simulate")
    # An error whose size is not given is simulated at the middle of its prior, and [truth] records that.
    values = {each.name: each.prior.middle for each in needed} | values
    draws = Draws({name: np.array([value]) for name, value in values.items()}, 1)
    shapes = [each.shapes for test in study.tests for each in test.observed]
    draws = with_prior_weights(draws, shapes, stream(seed, "model error"))

    document = source.editable()
    files: dict[str, bytes] = {}
    for test in study.tests:
        likelihood, table = Likelihood(test), document["tests"][test.name]
        with at(f"{study.label}: tests.{test.name}"):
            check_answerable(test, likelihood.forward(draws))
        readings = likelihood.simulate(likelihood.means(draws), draws, stream(seed, test.name))[0]
        for key in (*_ABOUT_THE_OLD_DATA, *test.columns):
            table.pop(key, None)
        table.get("rows", {}).pop("where", None)
        table.get("rows", {}).pop("until_peak", None)
        table["data"] = unused_name(f"{file_stem(test.name)}_simulated", ".csv", files)
        table["source"] = f"Simulated by calibrate simulate, seed {seed}."
        files[str(table["data"])] = _csv(test, readings)

    units = {each.name: each.quantity.unit for each in (*study.parameters, *needed)}
    document["origin"] = "simulated"
    document["title"] = study.title if "simulated" in study.title.lower() else f"{study.title} (simulated)"
    if study.origin != "simulated":
        document.pop("notes", None)
    stated = dict(flatten(source.document.get("truth", {}))) | dict(flatten(truth))
    document["truth"] = {
        n: stated.get(n, v if units.get(n, "-") == "-" else f"{v!r} {units[n]}") for n, v in values.items()
    }
    return files | {STUDY_FILE: tomlkit.dumps(document).encode()}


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
