"""The equations that a model supplies to a report. They cover only the outputs and laws that one case uses."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from .stated import Stated


@dataclass(frozen=True)
class Equation:
    """A group of equations that a report prints under one number.

    Attributes:
        meaning: A short title that says what the equations give.
        lines: The equations in plain text. `_` starts a subscript, `^n` or `^(...)` is a power, and a space means
            multiplication. A line may end with " if " and a condition. Put a no-break space between a number and its
            unit.
        source: A short citation, such as an author and an equation number.
        note: Any explanation that the equations need.
        symbols: The input or output that each symbol stands for. List only symbols that differ from the declared ones.
        work: The full reference, for the report's list of references. Put each of several references on its own line.
    """

    meaning: str
    lines: Sequence[str]
    source: str = ""
    note: str = ""
    symbols: Mapping[str, str] = field(default_factory=dict)
    work: str = ""


@dataclass(frozen=True)
class Used(Stated):
    """A case's inputs, together with the requested outputs and the names of the inputs that those outputs read."""

    outputs: frozenset[str] = frozenset()
    read: frozenset[str] = frozenset()

    def asks(self, *outputs: str) -> bool:
        """Return whether any of these outputs is requested."""
        return not self.outputs.isdisjoint(outputs)

    def reads(self, *inputs: str) -> bool:
        """Return whether any of these inputs was given and is used by the requested outputs."""
        return not self.read.isdisjoint(inputs)

    def derived(self, lines: Mapping[str, str], source: str = "By definition") -> Iterator[Equation]:
        """Yield one equation with the `lines` of the requested outputs, if any. `lines` is keyed by output name."""
        if wanted := [line for name, line in lines.items() if self.asks(name)]:
            yield Equation("What follows from that", wanted, source)
