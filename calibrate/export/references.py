"""The works that the methods cite, as BibTeX. A model's entry holds only what the model itself says of the work."""

import re
from dataclasses import dataclass, field
from functools import cache
from importlib.resources import files

from ..common.names import unused_name
from .latex import escaped

_AUTHOR = r"(?:[A-Z]\.[- ]?)+[A-Z][\w'-]+"
_WORK = re.compile(
    rf"(?P<author>{_AUTHOR}(?:(?:, | and ){_AUTHOR})*)(?: \((?P<year>\d{{4}})\))?, "
    r"(?P<title>[^.]+)\.(?: (?P<source>.+?)\.?)?"
)
_JOURNAL = re.compile(r"(?P<journal>.+), (?P<volume>\d{1,3})")


@dataclass
class Bibliography:
    """The entries that have been cited so far, by key."""

    entries: dict[str, str] = field(default_factory=dict)
    _keys: dict[str, str] = field(default_factory=dict)

    def cite_software(self, key: str) -> str:
        """Return a Pandoc citation of an entry in software.bib."""
        self.entries[key] = _software()[key]
        return f"[@{key}]"

    def cite_works(self, works: list[str]) -> str:
        """Return one Pandoc citation of these works, each as a model's equations give it, or "" if there are none."""
        for work in works:
            if work not in self._keys:
                stem, kind, fields = _parsed(work)
                key = self._keys[work] = unused_name(stem, "", [*self.entries, *_software()])
                lines = ",\n".join(f"  {name} = {{{value}}}" for name, value in fields.items())
                self.entries[key] = f"@{kind}{{{key},\n{lines}\n}}"
        return "[" + "; ".join(f"@{self._keys[work]}" for work in works) + "]" if works else ""

    def source(self) -> str:
        """Return the text of references.bib."""
        return "\n\n".join(self.entries.values()) + "\n"


def _parsed(work: str) -> tuple[str, str, dict[str, str]]:
    """Return a key, an entry type and the fields. Text that is not "Authors (year), Title. Source." becomes a note."""
    found = _WORK.fullmatch(work)
    if not found:
        stem = _key(work.split()[0])
        return stem, "misc", {"key": stem, "note": escaped(work)}
    authors = re.split(", | and ", found["author"])
    # The inner braces keep the title's capitals.
    fields = {"author": escaped(" and ".join(authors)), "title": f"{{{escaped(found['title'])}}}"}
    if found["year"]:
        fields["year"] = found["year"]
    stem = _key(authors[0].split()[-1]) + (found["year"] or "")
    if journal := _JOURNAL.fullmatch(found["source"] or ""):
        return stem, "article", fields | {"journal": escaped(journal["journal"]), "volume": journal["volume"]}
    return stem, "misc", fields | ({"howpublished": escaped(found["source"])} if found["source"] else {})


def _key(word: str) -> str:
    return re.sub("[^a-z0-9]", "", word.lower()) or "work"


@cache
def _software() -> dict[str, str]:
    entries = files(__package__).joinpath("software.bib").read_text(encoding="utf-8").strip().split("\n\n")
    return {entry[entry.index("{") + 1 : entry.index(",")]: entry for entry in entries}
