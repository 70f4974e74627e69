"""A user's text, made safe as a file's name or a spreadsheet's cell."""

import hashlib
import re
import unicodedata
from collections.abc import Iterable

_RESERVED_ON_WINDOWS = re.compile(r"con|prn|aux|nul|(com|lpt)\d", re.IGNORECASE)
_PLAIN_WORDS = re.compile(r"[A-Za-z0-9]+([ ._-]+[A-Za-z0-9]+)+")
_MAX_CHARACTERS, _MAX_BYTES = 60, 180


def file_stem(name: str) -> str:
    """Return a form of a user's name that is safe in a file name on any system."""
    stem = re.sub(r"[^A-Za-z0-9_-]+", "_", name).strip("_-")[:_MAX_CHARACTERS] or "unnamed"
    return f"{stem}_" if _RESERVED_ON_WINDOWS.fullmatch(stem) else stem


def folder_name(name: str) -> str:
    """Return a safe folder name that tells one study from another. Letters of any script are kept.

    A space or a dot counts as an underscore. A name that loses anything else ends in a checksum of itself.
    """
    if _PLAIN_WORDS.fullmatch(name) and len(name) <= _MAX_CHARACTERS:
        return file_stem(name)
    name = unicodedata.normalize("NFC", name)  # macOS stores an accent apart from its letter
    kept = "".join(each if _belongs_in_a_word(each) else " " for each in name)
    readable = "_".join(kept.split()).strip("_-") or "unnamed"
    short = readable[:_MAX_CHARACTERS].encode()[:_MAX_BYTES].decode(errors="ignore")
    if name == file_stem(name) or (name == short and not _RESERVED_ON_WINDOWS.fullmatch(name)):
        return name
    return f"{short}-{hashlib.sha256(name.encode(errors='surrogatepass')).hexdigest()[:8]}"


def _belongs_in_a_word(character: str) -> bool:
    is_mark = unicodedata.category(character).startswith("M")  # as the vowels of Indian scripts are
    return character.isalpha() or character.isdecimal() or is_mark or character in "_-"


def inert(text: str) -> str:
    """Return text for a CSV cell, escaped so that a spreadsheet shows it and does not run it as a formula."""
    return f"'{text}" if text.lstrip()[:1] in tuple("=+-@") and text != "-" else text


def unused_name(stem: str, suffix: str, taken: Iterable[str]) -> str:
    """Return `stem + suffix`, numbered if that is taken. Letter case is ignored, as on some file systems."""
    lower, name, number = {each.lower() for each in taken}, stem + suffix, 1
    while name.lower() in lower:
        number += 1
        name = f"{stem}-{number}{suffix}"
    return name
