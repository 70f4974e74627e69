"""What a user may say about how a file is laid out."""

from dataclasses import dataclass

from .numbers import Mark


@dataclass(frozen=True)
class ReadOptions:
    """The options for reading a data file. Any that is None is detected from the file."""

    sheet: str | None = None
    group: str | None = None
    """The group to read from an AGS4 file."""
    encoding: str | None = None
    separator: str | None = None
    decimal: Mark | None = None
    header_row: int | None = None
