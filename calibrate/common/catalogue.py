"""The meaning, remedy and rank of each warning's code, from warnings.toml."""

import tomllib
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Entry:
    """The catalogue's description of one warning code."""

    topic: str
    meaning: str
    """What is wrong, in one short sentence."""
    remedy: str
    """What to do, in one short sentence."""
    detail: str = ""
    """Anything more, for the report's appendix and the manual."""
    kind: str = ""
    """Its group, of which a report's first page shows only the most important. Without one, it stands alone."""
    weight: float = 0.7
    """A judgement, from 0 to 1, of how far it can put an answer in doubt. Above 1 it is a verdict, and comes first."""
    always: bool = False
    """Whether each message of this code must be on the first page."""


_TOPICS = tomllib.loads(Path(__file__).with_name("warnings.toml").read_text(encoding="utf-8"))
WARNINGS = {code: Entry(topic, **entry) for topic, entries in _TOPICS.items() for code, entry in entries.items()}
"""The entries by code. A user's own model may add codes that are not here."""
_OF_A_USERS_MODEL = Entry(
    topic="",
    meaning="The model is used outside the range in which it holds.",
    remedy="Keep the inputs within the model's range, or judge the effect by other means.",
)


def entry_of(code: str) -> Entry:
    """Return a code's entry, or a general one for a code of a user's own model."""
    return WARNINGS.get(code, _OF_A_USERS_MODEL)
