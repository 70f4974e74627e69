"""What goes wrong, and what is worth a word."""

from dataclasses import dataclass
from typing import Any


class InputError(ValueError):
    """Bad input. Each of `problems` names the place, the cause and, where there is one, the mend."""

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(self.problems)


class ReportError(RuntimeError):
    """The report could not be made. The posterior is in `run`, and was saved if a folder was given."""

    def __init__(self, message: str, run: Any) -> None:
        super().__init__(message)
        self.run = run


@dataclass(frozen=True)
class Notice:
    """A warning that goes with a result: a stable `code` for programs, and a sentence for people."""

    code: str
    message: str
    prediction: str | None = None
    """The prediction that it is about, if only one."""
