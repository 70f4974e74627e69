"""Changes to single keys of a study file, as `--set` and `overrides` ask for them."""

import tomllib
from collections.abc import Mapping
from copy import deepcopy
from typing import Any

import tomlkit

from reinforced_soil.core.errors import unknown

from ..common.errors import InputError
from ..common.problems import at
from .bare_numbers import write_units

_NAMED = ("soils", "reinforcements", "interfaces", "tests", "predictions")


def parse_overrides(words: list[str]) -> dict[str, Any]:
    """Return the overrides that are written as KEY=VALUE. A value is TOML, or else text, as `6 MPa` is."""
    overrides = {}
    for word in words:
        key, _, text = (each.strip() for each in word.partition("="))
        if not (key and text) or key in overrides:
            raise InputError(f"--set {word}: give each key once, as KEY=VALUE, in quotes if it has a space")
        try:
            overrides[key] = tomllib.loads(f"value = {text}")["value"]
        except tomllib.TOMLDecodeError as error:
            if text[0] in "{[\"'":
                raise InputError(f"--set {key}: the value is not valid TOML: {error}") from None
            overrides[key] = text
        if isinstance(overrides[key], int | float) and not isinstance(overrides[key], bool):
            overrides[key] = _AsTyped(overrides[key])
    return overrides


class _AsTyped:
    """A bare number from the command line. As in a file, it is not given a unit."""

    def __init__(self, number: float) -> None:
        self.number = number


def overridden(document: dict[str, Any], overrides: Mapping[str, Any]) -> str:
    """Return the text of a study with these keys changed, and with a note of each change. None removes a key."""
    notes = []
    for key, value in overrides.items():
        with at(f"override {key}"):
            *path, last = _steps(key)
            _assign(_table(document, path), last, _plain(value.number if isinstance(value, _AsTyped) else value))
        notes.append(f"{key} was {'removed' if value is None else 'overridden'}.")
    # Units are added to a copy, so that a number whose unit the file itself forgot is still refused.
    with_units = deepcopy(document)
    write_units(with_units)
    for key in (key for key, value in overrides.items() if value is not None and not isinstance(value, _AsTyped)):
        *path, last = _steps(key)
        _assign(_table(document, path), last, _get(_table(with_units, path), last))
    if isinstance(document.setdefault("notes", []), list):
        document["notes"] += notes
    return tomlkit.dumps(document)


def _steps(key: str) -> list[str]:
    """Return the parts of a dotted key. As in TOML, a part that holds a dot or a space goes in quotes."""
    try:
        table, steps = tomllib.loads(f"{key} = 0"), []
    except tomllib.TOMLDecodeError:
        return key.split(".")
    while isinstance(table, dict):
        ((step, table),) = table.items()
        steps.append(step)
    return steps


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(each) for each in value]
    value = value.tolist() if hasattr(value, "tolist") else value
    if not isinstance(value, str | int | float | list | None):
        raise InputError(f"a study file cannot hold a {type(value).__name__}")
    return value


def _table(document: dict[str, Any], path: list[str]) -> Any:
    """Return the table or list at this path. One that is missing is made, except a material, test or prediction."""
    table: Any = document
    for depth, step in enumerate(path):
        is_named = depth > 0 and (depth == 1 or (depth == 2 and path[0] == "interfaces")) and path[0] in _NAMED
        if isinstance(table, dict) and step not in table:
            if is_named and "include" not in document:
                raise InputError(unknown("name", step, table) + "; to add one, give its whole table")
            table[step] = {}
        table = _get(table, step)
        if not isinstance(table, dict | list):
            raise InputError(f"{'.'.join(path[: depth + 1])} is a single value, and has no keys; give it whole")
    return table


def _place(listed: list[Any], step: str) -> int:
    if not (step.isdecimal() and 1 <= int(step) <= len(listed)):
        raise InputError(f"this list has entries 1 to {len(listed)}, and no {step!r}")
    return int(step) - 1


def _get(table: Any, step: str) -> Any:
    return table[_place(table, step) if isinstance(table, list) else step]


def _assign(table: Any, step: str, value: Any) -> None:
    key: Any = _place(table, step) if isinstance(table, list) else step
    if value is not None:
        table[key] = value
    elif isinstance(table, dict) and step not in table:
        raise InputError(unknown("key", step, table))
    else:
        del table[key]
