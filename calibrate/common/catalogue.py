"""The meaning, remedy and rank of each warning's code, from warnings.toml."""

import tomllib
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Entry:
    """The catalogue's description of one warning code."""

    topic: str
    meaning: str
    remedy: str
    kind: str = ""
    """The heading under which a report's first page merges it with others. Without one, it stands alone."""
    weight: float = 0.7
    """A judgement, from 0 to 1, of how far it can put an answer in doubt. Above 1 it is a verdict, and comes first."""
    always: bool = False
    """Whether each message of this code must be on the first page."""


_TOPICS = tomllib.loads(Path(__file__).with_name("warnings.toml").read_text(encoding="utf-8"))
WARNINGS = {code: Entry(topic, **entry) for topic, entries in _TOPICS.items() for code, entry in entries.items()}
"""The entries by code. A user's own model may add codes that are not here."""
