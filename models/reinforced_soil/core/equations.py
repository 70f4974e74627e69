"""The equations that a model hands to a report, for the outputs and the laws that one case uses."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from .stated import Stated


@dataclass(frozen=True)
class Equation:
    """One numbered entry in a report.

    Attributes:
        meaning: What it gives, in a few words.
        lines: Plain text, in which `_` starts a subscript, `^n` or `^(...)` is a power, and a space multiplies. A
            line may end in " if " and a condition. A number's unit follows a no-break space.
        source: Where it comes from, in short.
        note: What the lines leave unsaid.
        symbols: The input or output that a symbol stands for, where that is not the one declared with the symbol.
        work: The publication in full, for the list of references. Several take a line each.
    """

    meaning: str
    lines: Sequence[str]
    source: str = ""
    note: str = ""
    symbols: Mapping[str, str] = field(default_factory=dict)
    work: str = ""


@dataclass(frozen=True)
class Used(Stated):
    """A case, with the outputs that are wanted of it and the given inputs that those read."""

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
