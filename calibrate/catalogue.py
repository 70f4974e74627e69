"""The meaning and remedy of each warning's code, from warnings.toml."""

import tomllib
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Entry:
    topic: str
    meaning: str
    remedy: str


_TOPICS = tomllib.loads(Path(__file__).with_name("warnings.toml").read_text(encoding="utf-8"))
WARNINGS = {code: Entry(topic, **entry) for topic, entries in _TOPICS.items() for code, entry in entries.items()}
"""By code. A user's own model may add codes that are not here."""
