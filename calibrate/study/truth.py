"""The true values that a simulated study states for its parameters."""

from collections.abc import Iterator, Mapping
from typing import Any

from reinforced_soil.core.errors import unknown

from ..common.errors import InputError
from ..common.problems import Problems
from . import values
from .types import Parameter


def flatten(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Yield the dotted name and the value of each entry in nested tables."""
    for key, value in table.items():
        if isinstance(value, dict):
            yield from flatten(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


def read_truth(written: Mapping[str, Any], known: Mapping[str, Parameter], problems: Problems) -> dict[str, float]:
    """Return the true values by parameter name, in the package's units."""
    truth = {}
    for name, value in flatten(written):
        with problems.at(f"truth.{name}"):
            if name not in known:
                raise InputError(unknown("parameter", name, known))
            truth[known[name].name] = values.constant(value, known[name].quantity, f"truth.{name}", problems)
    return truth
