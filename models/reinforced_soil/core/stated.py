"""A case's inputs, as a model's sketch and equations read them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from .errors import MissingInput
from .fields import Array, Input
from .sketch import Amount


class _Sketched(Protocol):
    """The methods that `Stated` needs from a model's class."""

    def numeric(self, name: str) -> Input: ...

    def inspect(self, name: str, inputs: Mapping[str, Any]) -> Any: ...


@dataclass(frozen=True)
class Stated:
    """A case's inputs. Each is a word, a number, or an array over the rows. An uncertain one is at its median."""

    model: _Sketched
    inputs: Mapping[str, Any]
    rows: int = 1
    uncertain: frozenset[str] = frozenset()

    def amount(self, *names: str) -> Amount | None:
        """Return the value or range of the first of these inputs that was given, ignoring defaults."""
        for name in names:
            if name in self.inputs:
                declared, values = self.model.numeric(name), self.inputs[name]
                low, high = float(np.min(values)), float(np.max(values))
                symbol = declared.symbol or name.replace("_", " ")
                return Amount(symbol, low, high, declared.unit, declared.percent, name in self.uncertain)
        return None

    def values(self, name: str) -> Array | None:
        """Return an input or another attribute of the model for each row, or None if it needs a missing input."""
        try:
            found = self.inputs[name] if name in self.inputs else self.model.inspect(name, self.inputs)
        except MissingInput:
            return None
        return np.broadcast_to(found, self.rows)

    def largest(self, name: str, otherwise: float) -> float:
        """Return the greatest finite value of `name`, as a size to draw with, or `otherwise` if it has none."""
        values = self.values(name)
        if values is None or not np.isfinite(values).any():
            return otherwise
        return float(values[np.isfinite(values)].max())

    def word(self, name: str) -> str | None:
        """Return the value of a choice, or its default, or None if it has neither."""
        try:
            return str(self.model.inspect(name, self.inputs))
        except MissingInput:
            return None
