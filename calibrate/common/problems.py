"""Collects every fault in a study, so that one reading lists them all."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from reinforced_soil import ModelInputError

from .errors import InputError, Notice
from .limits import LimitError, within


@contextmanager
def at(place: str) -> Iterator[None]:
    """Put `place` before any input error raised inside."""
    try:
        yield
    except InputError as error:
        kind = LimitError if isinstance(error, LimitError) else InputError
        raise kind(*(f"{place}: {problem}" for problem in error.problems)) from None
    except ModelInputError as error:
        raise InputError(f"{place}: {error}") from None


@dataclass
class Problems:
    """The errors and warnings found so far in reading one study."""

    errors: list[str] = field(default_factory=list)
    warnings: list[Notice] = field(default_factory=list)
    totals: Counter[str] = field(default_factory=Counter)
    limited: bool = True
    """False for a stored run's study, which was accepted under the limits in force when it was run."""

    @contextmanager
    def at(self, place: str = "") -> Iterator[None]:
        """Record any input error raised inside, and continue after the block. A `LimitError` ends the reading."""
        try:
            yield
        except (InputError, ModelInputError) as error:
            problems = error.problems if isinstance(error, InputError) else [str(error)]
            self.errors += [f"{place}: {problem}" if place else problem for problem in problems]
            if isinstance(error, LimitError):
                raise LimitError(*dict.fromkeys(self.errors)) from None

    @contextmanager
    def or_stop(self) -> Iterator[None]:
        """End the reading after the block, if a fault was noted inside it."""
        earlier = len(self.errors)
        yield
        if len(self.errors) > earlier:
            self.stop_if_any()

    def count(self, more: int, limit: int, what: str) -> None:
        """Add to the study's total of `what`, and refuse it above the limit."""
        self.totals[what] += more
        if self.limited:
            within(self.totals[what], limit, what)

    def warn(self, code: str, message: str) -> None:
        """Record a warning, unless the same one is already recorded."""
        notice = Notice(code, message)
        if notice not in self.warnings:
            self.warnings.append(notice)

    def stop_if_any(self) -> None:
        """Raise an `InputError` with all the recorded errors, if there are any."""
        if self.errors:
            raise InputError(*dict.fromkeys(self.errors))
