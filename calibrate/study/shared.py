"""The `[parameters]` table: unknowns and constants with names of their own, for use anywhere in a study."""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from reinforced_soil.core.errors import unknown
from reinforced_soil.core.fields import Output, Quantity

from ..common import limits, units
from ..common.errors import InputError
from ..common.problems import Problems, at
from . import values
from .schema import StudyEntry
from .types import Parameter

_NAME = re.compile(r"[^\W\d]\w{0,79}")
_DIMENSIONS_OF_THE_POSTERIOR = ("chain", "draw")
_KEYED_BY_A_USERS_NAMES = ("where", "columns", "observed")
_NEGLIGIBLE = 1e-9
_INPUT, _LIMIT, _ERROR = "a model's input", "a limit", "a part of an error"


@dataclass
class SharedParameters:
    """Resolves references to the `[parameters]`.

    Each use reads the prior in its own unit and range. `found` then holds the one parameter that suits them all.
    """

    definitions: dict[str, Any]
    """The `[parameters]` table, as written."""
    calibrated: Mapping[str, Parameter]
    """The parameters that a stored run or an included study already depends on. No new use may alter them."""
    problems: Problems
    found: dict[str, Parameter] = field(default_factory=dict)
    _named: set[str] = field(default_factory=set)
    _being_read: set[str] = field(default_factory=set)
    _first_use: dict[str, tuple[str, str]] = field(default_factory=dict)
    """For each parameter, the place and the role of its first use."""

    def linked(self, entry: StudyEntry) -> StudyEntry:
        """Return the entry with each `{ parameter = "NAME" }` replaced by its constant, or by a `Reference`."""
        by_section = {
            section: self._in_tables(getattr(entry, section), section)
            for section in ("soils", "reinforcements", "tests", "predictions")
        }
        interfaces = {soil: self._in_tables(each, f"interfaces.{soil}") for soil, each in entry.interfaces.items()}
        self._in_tables(entry.parameters, "parameters")  # a prior there may name another
        model_error = self._in_value(entry.model_error, "model_error")
        return entry.model_copy(update=by_section | {"interfaces": interfaces, "model_error": model_error})

    def warn_about_unused(self, names: list[str]) -> None:
        """Warn of each of these parameters that nothing refers to."""
        for name in (each for each in names if each not in self._named):
            self.problems.warn(
                "parameter_unused",
                f'parameters.{name}: nothing here uses it. Write {{ parameter = "{name}" }} where it is meant.',
            )

    def _in_tables(self, tables: Mapping[str, Any], place: str) -> dict[str, Any]:
        return {name: self._in_table(table, f"{place}.{name}") for name, table in tables.items()}

    def _in_table(self, table: Any, place: str) -> Any:
        if not isinstance(table, dict):
            return table
        linked = {}
        for key, value in table.items():
            # A data file may well have a column called "parameter".
            link = self._in_table if key in _KEYED_BY_A_USERS_NAMES else self._in_value
            linked[key] = link(value, f"{place}.{key}")
        return linked

    def _in_value(self, value: Any, place: str) -> Any:
        if isinstance(value, list):
            return [self._in_value(each, place) for each in value]
        name = values.named_parameter(value)
        if name is None:
            return self._in_table(value, place)
        if name not in self.definitions:
            self.problems.errors.append(f"{place}: {self._unknown(name)}")
            return value
        self._named.add(name)
        written = self.definitions[name]
        if isinstance(written, list):
            with self.problems.or_stop(), at(place):
                self.problems.count(
                    len(written), limits.SHARED_VALUES, "values in the shared lists, counted at each use"
                )
        return values.Reference(name, partial(self._use, name)) if isinstance(written, dict) else written

    def _unknown(self, name: str) -> str:
        if not self.definitions:
            return f"there is no parameter {name[:80]!r}; give it a prior or a value under [parameters]"
        return unknown("parameter", name, self.definitions)

    def _use(self, name: str, quantity: Quantity, place: str, physical: bool) -> Parameter:
        role = _INPUT if physical else _LIMIT if isinstance(quantity, Output) else _ERROR
        with at(f"parameters.{name}"):
            if calibrated := self.calibrated.get(name):
                first_role = _INPUT if calibrated.physical else _ERROR
                _check_alike(calibrated, "its own study", first_role, quantity, role)
                _check_within(calibrated, quantity)
                return calibrated
            if name in self.found:
                _check_alike(self.found[name], *self._first_use[name], quantity, role)
            if name in self._being_read:
                raise InputError("its prior depends on itself")
            self._being_read.add(name)
            try:
                written = self._in_table(self.definitions[name], f"parameters.{name}")
                own = values.uncertain(written, quantity, name, self.problems, physical=physical)
            finally:
                self._being_read.remove(name)
            self._first_use.setdefault(name, (place, role))
            if self.found.setdefault(name, own) != own:
                self.found[name] = _merge_uses(self.found[name], own)
        return self.found[name] if self.found[name] == own else own


def read_definitions(written: Mapping[str, Any], problems: Problems) -> dict[str, Any]:
    """Return the `[parameters]` as written. Only their form is checked, since each gets its unit where it is used."""
    for name, value in written.items():
        with problems.at(f"parameters.{name}"):
            if not _NAME.fullmatch(name):
                raise InputError("a name is made of letters, digits and _, and does not start with a digit")
            if name in _DIMENSIONS_OF_THE_POSTERIOR:
                raise InputError("this name is reserved in the posterior's file; choose another")
            if isinstance(value, bool) or (isinstance(value, dict) and "prior" not in value):
                raise InputError('should be a value, or a prior such as { prior = "normal", mean = ..., sd = ... }')
            try:
                json.dumps(value, allow_nan=False)
            except (TypeError, ValueError):
                raise InputError('should hold only numbers and text; infinity is written "inf"') from None
    return dict(written)


def _check_alike(first: Parameter, first_place: str, first_role: str, quantity: Quantity, role: str) -> None:
    unit = first.quantity.unit
    if not units.is_like(unit, quantity.unit) or units.factor(unit, quantity.unit) != 1:
        raise InputError(f"it is {_in(unit)} in {first_place}, and cannot be {_in(quantity.unit)} here")
    if (role == _ERROR) != (first_role == _ERROR):
        raise InputError(f"it is {first_role} in {first_place}, and cannot also be {role}")


def _in(unit: str) -> str:
    return "a plain number" if unit == "-" else f"a value in {unit}"


def _check_within(calibrated: Parameter, quantity: Quantity) -> None:
    valid = values.valid_range(quantity)
    ends = calibrated.prior.quantile(np.array([_NEGLIGIBLE, 1 - _NEGLIGIBLE]))
    if not valid.contains(ends).all():
        raise InputError(
            f"here it must be {valid}, and its prior reaches further; give it low and high where it is defined"
        )


def _merge_uses(one: Parameter, other: Parameter) -> Parameter:
    """Return the parameter truncated to both ranges, and described as a model's input if either use is one."""
    low, high = max(one.prior.low, other.prior.low), min(one.prior.high, other.prior.high)
    if low >= high:
        raise InputError("no value of its prior is possible both here and where else it is used")
    described = other if other.physical and not one.physical else one
    pooling = one.pooling and replace(one.pooling, typical=replace(one.pooling.typical, low=low, high=high))
    return replace(described, prior=replace(one.prior, low=low, high=high), pooling=pooling)
