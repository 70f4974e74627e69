"""Collects every fault in a study, so that one reading lists them all."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from reinforced_soil import ModelInputError

from .errors import InputError, Notice


@contextmanager
def at(place: str) -> Iterator[None]:
    """Put `place` before any input error raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(*(f"{place}: {problem}" for problem in error.problems)) from None
    except ModelInputError as error:
        raise InputError(f"{place}: {error}") from None


@dataclass
class Problems:
    errors: list[str] = field(default_factory=list)
    warnings: list[Notice] = field(default_factory=list)

    @contextmanager
    def at(self, place: str = "") -> Iterator[None]:
        """Note any input error raised inside, and go on after the block."""
        try:
            yield
        except (InputError, ModelInputError) as error:
            problems = error.problems if isinstance(error, InputError) else [str(error)]
            self.errors += [f"{place}: {problem}" if place else problem for problem in problems]

    def warn(self, code: str, message: str) -> None:
        notice = Notice(code, message)
        if notice not in self.warnings:
            self.warnings.append(notice)

    def stop_if_any(self) -> None:
        if self.errors:
            raise InputError(*dict.fromkeys(self.errors))
