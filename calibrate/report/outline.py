"""The numbers of a page's sections, figures and tables, given out as its template is filled."""

from collections import Counter
from dataclasses import dataclass, field
from string import ascii_uppercase


@dataclass(frozen=True)
class Section:
    """A numbered section of a page."""

    number: str
    title: str
    subsections: list["Section"] = field(default_factory=list)

    @property
    def anchor(self) -> str:
        """The section's HTML id."""
        return f"section-{self.number}"


@dataclass
class Outline:
    """The sections of a page so far, and the counters for its figures and tables."""

    sections: list[Section] = field(default_factory=list)
    _counts: Counter[str] = field(default_factory=Counter)

    def section(self, title: str, appendix: bool = False) -> Section:
        """Add and return the next section. Appendices are lettered."""
        number = ascii_uppercase[self.next("appendix") - 1] if appendix else str(self.next("section"))
        self.sections.append(Section(number, title))
        return self.sections[-1]

    def subsection(self, title: str) -> Section:
        """Add and return the next subsection of the latest section."""
        parent = self.sections[-1]
        parent.subsections.append(Section(f"{parent.number}.{len(parent.subsections) + 1}", title))
        return parent.subsections[-1]

    def next(self, kind: str) -> int:
        """Return the next number for an item of this kind, such as a figure."""
        self._counts[kind] += 1
        return self._counts[kind]
