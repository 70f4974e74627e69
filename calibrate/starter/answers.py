"""What only the user knows about a file: given beforehand, or asked for as the draft needs it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from ..common.errors import InputError

Parsed = TypeVar("Parsed")


@dataclass
class Answers:
    """The user's columns, units and values, each by the name that a study uses, and the samples chosen."""

    columns: dict[str, str] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    values: dict[str, str] = field(default_factory=dict)
    samples: Sequence[str] = ()
    ask: Callable[[str], str] | None = None
    """Puts a question and returns the reply. With None, nothing is asked."""
    used: set[tuple[str, str]] = field(default_factory=set)
    """Each flag and name that the draft has looked up."""

    def get(self, flag: str, name: str, parse: Callable[[str], Parsed], question: str = "") -> Parsed | None:
        """Return the parsed answer for `name`, or None if there is none. Any `question` is asked once at most."""
        given = self._by_flag[flag]
        self.used.add((flag, name))
        if name not in given and question and self.ask:
            given[name] = self.reply(f"{question} (--{flag} {name}=...)", parse)
        try:
            return parse(given[name]) if given.get(name) else None
        except InputError as error:
            raise InputError(f"--{flag} {name}: {error}") from None

    def reply(self, question: str, parse: Callable[[str], object]) -> str:
        """Return a reply that can be parsed, or "" if the user gives none. A bad one is asked for again."""
        fault = ""
        while self.ask and (reply := self.ask(f"{fault}{question}").strip()):
            try:
                parse(reply)
            except InputError as error:
                fault = f"{error}\n"
            else:
                return reply
        return ""

    def refuse_unused(self) -> None:
        """Raise an error for any answer that the draft had no use for."""
        for flag, given in self._by_flag.items():
            for name in given:
                if (flag, name) not in self.used:
                    known = ", ".join(sorted(each for kind, each in self.used if kind == flag)) or "none"
                    raise InputError(f"--{flag} {name}: the draft has no use for this; it can take: {known}")

    @property
    def _by_flag(self) -> dict[str, dict[str, str]]:
        return {"column": self.columns, "unit": self.units, "value": self.values}
