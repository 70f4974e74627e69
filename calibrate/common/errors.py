"""The package's exceptions and warnings."""

from dataclasses import dataclass
from typing import Any


class InputError(ValueError):
    """Bad input.

    Args:
        problems: Each names the place, the cause and, where there is one, the remedy.
    """

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(self.problems)


class ReportError(RuntimeError):
    """The report could not be made.

    Args:
        message: Why not.
        run: The unfinished run, with its posterior. It was saved too, if a folder was given.
    """

    def __init__(self, message: str, run: Any) -> None:
        super().__init__(message)
        self.run = run

    def __reduce__(self) -> tuple[object, ...]:
        """Support pickling, so that the error can be returned from another process."""
        return ReportError, (str(self), self.run), vars(self)


@dataclass(frozen=True)
class Notice:
    """A warning that goes with a result.

    Attributes:
        code: A stable name for programs. The manual lists each with its meaning and remedy.
        message: A sentence for people.
        prediction: The prediction that it is about, if only one.
    """

    code: str
    message: str
    prediction: str | None = None
