"""What a user may say about how a file is laid out."""

from dataclasses import dataclass

from .numbers import Mark


@dataclass(frozen=True)
class ReadOptions:
    """Whatever is None is worked out from the file."""

    sheet: str | None = None
    group: str | None = None
    """Of an AGS4 file."""
    encoding: str | None = None
    separator: str | None = None
    decimal: Mark | None = None
    header_row: int | None = None
