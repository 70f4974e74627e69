"""A user's text, made safe as a file's name or a spreadsheet's cell."""

import re
from collections.abc import Iterable


def file_stem(name: str) -> str:
    """A user's name as something that is safe in a file name on any system."""
    stem = re.sub(r"[^A-Za-z0-9_-]+", "_", name).strip("_-")[:60] or "unnamed"
    return f"{stem}_" if re.fullmatch(r"con|prn|aux|nul|(com|lpt)\d", stem, re.IGNORECASE) else stem


def inert(text: str) -> str:
    """Text for a CSV cell, which a spreadsheet will show and not run."""
    return f"'{text}" if text.lstrip()[:1] in tuple("=+-@") and text != "-" else text


def unused_name(stem: str, suffix: str, taken: Iterable[str]) -> str:
    """`stem + suffix`, numbered if need be. Letter case is ignored, as some file systems do."""
    lower, name, number = {each.lower() for each in taken}, stem + suffix, 1
    while name.lower() in lower:
        number += 1
        name = f"{stem}-{number}{suffix}"
    return name
