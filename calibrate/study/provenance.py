"""What a result was made with: the libraries' versions, and a fingerprint of each model.

A model's fingerprint is what it computed at some inputs like the study's. So a change in its behaviour shows wherever
that was made, even in a constant from another file, and a tidied docstring does not.
"""

import ast
import hashlib
import json
import platform
import zlib
from dataclasses import asdict, dataclass
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np

from reinforced_soil import Array, Input, Model
from reinforced_soil.core.registry import is_built_in

from .record import numbers, plain_numbers, study_record
from .types import Case, Parameter, Study, Value

_PACKAGES = ("soil-calibrate", "numpy", "scipy", "pandas", "emcee", "lmfit", "arviz", "arviz-stats")
_OWN_ROWS, _MOVED_ROWS, _MAX_MOVE = 4, 12, 4.0
_ROUNDING = 1e-6


@dataclass(frozen=True)
class Probe:
    """Inputs, and the outputs that a model gave for them, as plain JSON values."""

    inputs: dict[str, Any]
    outputs: dict[str, Any]


@dataclass(frozen=True)
class ModelFingerprint:
    """A record of a model's behaviour and source, for detecting later changes to it."""

    probes: list[Probe]
    source_sha256: str | None
    """The hash of the class statements of a user's own model, if their file could be read."""
    built_in: bool

    @property
    def outputs(self) -> set[str]:
        """The names of the outputs that were probed."""
        return {name for probe in self.probes for name in probe.outputs}

    def matches(self, model: type[Model]) -> bool:
        """Return whether the model still has the same source, where known, and gives the same outputs."""
        source = _source_sha256(model)
        if source and self.source_sha256 and source != self.source_sha256:
            return False
        for probe in self.probes:
            now = _computed(model, probe.inputs, list(probe.outputs))
            if not all(same_values(numbers(probe.outputs[name]), now[name]) for name in now):
                return False
        return True


@cache
def versions() -> dict[str, str]:
    """Return the versions of Python and of the packages that affect results."""
    return {"python": platform.python_version()} | {name: version(name) for name in _PACKAGES}


def model_fingerprints(study: Study) -> dict[str, ModelFingerprint]:
    """Return a fingerprint by model name. Cases with the same input names, choices and outputs share a probe."""
    probes: dict[type[Model], dict[object, Probe]] = {}
    for case in study.cases:
        choices = [value for value in case.inputs.values() if isinstance(value, str)]
        kind = (*sorted(case.inputs), *choices, *case.output_names)
        if kind not in probes.setdefault(case.model, {}):
            probes[case.model][kind] = _probe(case)
    return {
        model.name: ModelFingerprint(list(own.values()), _source_sha256(model), is_built_in(model))
        for model, own in probes.items()
    }


def fingerprint(study: Study, *settings: object) -> str:
    """Return a hash of all that affects the result: the files, how they were read, settings, libraries and models."""
    models = {name: asdict(each) for name, each in model_fingerprints(study).items()}
    everything = [study.sha256, study_record(study), settings, versions(), models]
    return hashlib.sha256(json.dumps(everything).encode()).hexdigest()


def same_values(before: Array, now: Array) -> bool:
    """Return whether two arrays agree to within the rounding differences between machines or libraries."""
    floor = _ROUNDING * 1e-3 * np.abs(np.nan_to_num(before)).max(initial=0)
    return bool(np.allclose(now, before, rtol=_ROUNDING, atol=floor, equal_nan=True))


def _probe(case: Case) -> Probe:
    inputs: dict[str, Any] = {}
    for name, value in case.inputs.items():
        if isinstance(value, str):
            inputs[name] = value
        else:
            inputs[name] = plain_numbers(_probed_values(name, value, case.model.numeric(name), case.size))
    outputs = _computed(case.model, inputs, case.output_names)
    return Probe(inputs, {name: plain_numbers(values) for name, values in outputs.items()})


def _probed_values(name: str, value: Value, declared: Input, size: int) -> Array:
    """Return a few of the case's own values, and then some up to four times larger or smaller."""
    values = numbers(value.prior.middle if isinstance(value, Parameter) else value)
    own = np.broadcast_to(values, size)[np.linspace(0, size - 1, _OWN_ROWS).astype(int)]
    start = np.resize(own, _MOVED_ROWS)
    moved = start * _MAX_MOVE ** np.random.default_rng(zlib.crc32(name.encode())).uniform(-1, 1, _MOVED_ROWS)
    return np.concatenate([own, np.where(declared.valid.contains(moved), moved, start)])


def _computed(model: type[Model], plain: dict[str, Any], outputs: list[str]) -> dict[str, Array]:
    """Return the model's outputs, with NaN where it has no answer."""
    inputs = {name: value if isinstance(value, str) else numbers(value) for name, value in plain.items()}
    rows = _OWN_ROWS + _MOVED_ROWS
    try:
        outcome = model.attempt(outputs, inputs)
    except Exception:  # a user's model may raise at inputs that its study never gives it
        return {name: np.full(rows, np.nan) for name in outputs}
    return {name: np.broadcast_to(outcome.answers(name), rows) for name in outputs}


def _source_sha256(model: type[Model]) -> str | None:
    """Hash a user's model class, ignoring comments and layout. None for a built-in: the package's version covers it."""
    names = {base.__name__ for base in model.__mro__ if not base.__module__.startswith("reinforced_soil.")}
    if model.__name__ not in names:
        return None
    statements = []
    for path in {Path(each.compute.__code__.co_filename) for each in model.outputs.values()}:
        try:
            tree = ast.parse(path.read_bytes())
        except (OSError, SyntaxError, ValueError):
            return None
        statements += [ast.unparse(node) for node in tree.body if isinstance(node, ast.ClassDef) and node.name in names]
    return hashlib.sha256("\n".join(sorted(statements)).encode()).hexdigest() if statements else None
