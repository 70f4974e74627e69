"""Terminal output. Control characters are escaped, and characters that the encoding lacks are spelled in ASCII."""

import re
import sys
import unicodedata
from typing import TextIO

_SPELLINGS = {
    "−": "-", "–": "-", "—": "--", "±": "+/-", "×": "x", "·": "*", "÷": "/", "∕": "/", "°": " deg", "º": " deg",
    "∝": "~", "∫": "integral",
    "∞": "inf", "≤": "<=", "≥": ">=", "≠": "!=", "≈": "~", "√": "sqrt", "→": "->", "‰": "per mille", "µ": "u",
    "‘": "'", "’": "'", "“": '"', "”": '"', "′": "'", "″": '"', "λ": "lambda", "Λ": "Lambda",
}  # fmt: skip
_POWER = re.compile("[⁺⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+")


def say(text: str, stream: TextIO | None = None) -> None:
    """Print `text` safely to `stream`, which is standard output by default."""
    stream = stream or sys.stdout
    print(printable(text, stream.encoding or "utf-8"), file=stream, flush=True)


def printable(text: str, encoding: str) -> str:
    """Return `text` without control characters, and with whatever `encoding` lacks spelled in ASCII."""

    def power(match: re.Match[str]) -> str:
        return match[0] if _can_encode(match[0], encoding) else "^" + unicodedata.normalize("NFKC", match[0])

    return "".join(_printable_character(each, encoding) for each in _POWER.sub(power, text))


def _printable_character(character: str, encoding: str) -> str:
    if character.isspace() and character != "\n":
        return " "
    if character == "\n" or (character.isprintable() and _can_encode(character, encoding)):
        return character
    return _spell_in_ascii(character)


def _spell_in_ascii(character: str) -> str:
    if character in _SPELLINGS:
        return _SPELLINGS[character]
    if greek := re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(character, "")):
        return greek[2].lower() if greek[1] == "SMALL" else greek[2].capitalize()
    unaccented = "".join(each for each in unicodedata.normalize("NFKD", character) if not unicodedata.combining(each))
    if unaccented and unaccented.isascii() and unaccented.isprintable():
        return unaccented
    # Its code, as in \u043f, still tells one name from another.
    return character.encode("unicode_escape").decode()


def _can_encode(text: str, encoding: str) -> bool:
    try:
        text.encode(encoding)
    except UnicodeEncodeError:
        return False
    return True
