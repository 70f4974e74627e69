"""The errors that a model raises when it cannot give a result."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches

_LONGEST_NAME = 80
_MAX_OFFERED = 40


@dataclass(frozen=True)
class Limit:
    """A named condition under which a model has no solution, or has one that should not be trusted.

    Attributes:
        code: A short, stable name, such as "locked_interface".
        message: What the state means, and what to do about it.
    """

    code: str
    message: str


class ModelInputError(ValueError):
    """An input that is unknown, missing or impossible."""


class MissingInput(ModelInputError):
    """An output needs an input that was not given.

    Args:
        *names: The inputs that would meet the need, with the main one first. Any one is enough. Stored as `names`.
        reason: Why the input is needed and what to do, if that is not obvious. Stored as `reason`.
    """

    def __init__(self, *names: str, reason: str = "") -> None:
        super().__init__(*names)
        self.names = names
        self.reason = reason

    def __str__(self) -> str:
        needs = "needs " + " or ".join(self.names)
        return f"{needs}: {self.reason}" if self.reason else needs


class OutsideModel(ModelInputError):
    """The inputs describe a state that has no solution, such as a locked interface.

    Args:
        limit: The `Limit` that describes the state. Stored as `limit`.
    """

    def __init__(self, limit: Limit) -> None:
        super().__init__(limit)
        self.limit = limit

    def __str__(self) -> str:
        return f"{self.limit.code}: {self.limit.message}"


def unknown(kind: str, name: str, known: Iterable[str]) -> str:
    """Return a message that says `name` is unknown, and suggests the nearest known name."""
    by_lower_case = {candidate.lower(): candidate for candidate in known}
    name = name[:_LONGEST_NAME]
    refusal = f"unknown {kind} {name!r}"
    if nearest := get_close_matches(name.lower(), by_lower_case, n=1, cutoff=0.5):
        return f"{refusal}; did you mean {by_lower_case[nearest[0]]!r}?"
    if not by_lower_case:
        return f"{refusal}; none is defined"
    offered = list(by_lower_case.values())[:_MAX_OFFERED]
    return f"{refusal}; choose from {', '.join(offered)}"
