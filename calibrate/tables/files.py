"""Bytes and text from a user's files, whatever saved them."""

import codecs
from pathlib import Path

from ..common import limits
from ..common.errors import InputError

ASSUMED_WESTERN = "not UTF-8, so read as Windows-1252"
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path, limit: int) -> bytes:
    """Return a file's content. Raise `InputError` if it cannot be read, or is over `limit` bytes."""
    try:
        if not path.is_file():
            raise InputError("this is not a file" if path.exists() else f"no such file (looked for {path.absolute()})")
        limits.within(path.stat().st_size, limit, "bytes")
        return path.read_bytes()
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"cannot be read: {error}") from None


def decode(content: bytes, encoding: str | None = None) -> tuple[str, str | None]:
    """Return the text with plain line ends, and a note if its encoding had to be assumed."""
    note = None
    marked = next((name for mark, name in _BYTE_ORDER_MARKS if content.startswith(mark)), None)
    encoding = marked or encoding or _unmarked_utf16(content)
    try:
        text = content.decode(encoding or "utf-8")
    except (LookupError, ValueError) as error:
        if encoding:
            raise InputError(f"cannot be read as {encoding}: {error}") from None
        text = content.decode("cp1252", errors="replace")
        note = ASSUMED_WESTERN
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if "\0" in text:
        raise InputError("this is not a text file; save it as CSV or xlsx")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n"), note


def _unmarked_utf16(content: bytes) -> str | None:
    start = content[:400]
    for encoding, zeros in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if zeros.count(0) > len(start) / 3:
            return encoding
    return None
