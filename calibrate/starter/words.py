"""A header or a phrase as plain words, and whether those words name a declared quantity."""

import re
import unicodedata

from reinforced_soil.core.typical import Words

from ..common import units

_SIGNS = {"σ": " sigma ", "ε": " eps ", "τ": " tau ", "δ": " delta ", "∆": " delta ", "/": " per ", "+": " plus "}
_SPELLINGS = {
    "epsilon": "eps", "ax": "axial", "rad": "radial", "norm": "normal", "vert": "vertical", "hor": "horizontal",
    "horz": "horizontal", "horiz": "horizontal", "conf": "confining",
}  # fmt: skip
_EFFECTIVE = re.compile(r"['′’´]|(?<![a-z])eff(?:ective)?(?![a-z])", re.IGNORECASE)
_FILLER_WORDS = (
    r"measured|corrected|corr|applied|average|avg|av|net|value|reading|of|the|in|specimen|sample|test|pct|percent"
    r"|per cent|prozent|(?:ch|channel) \d+"
)
_MAX_WORDS = 10
_TRAILING_UNIT = re.compile(r"(.+?)[\s_,]+([^\s_,]{2,})")
_ALSO_WORDS = ("strain", "ratio", "fraction", "one", "in", "bar")


def plain_words(text: str) -> str:
    """Return the text as lower-case words, normalised as `Words` describes."""
    text, effective = _EFFECTIVE.subn(" ", text.strip(" /,"))
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKD", text)).casefold()
    text = "".join(_SIGNS.get(letter, letter) for letter in text if not unicodedata.combining(letter))
    found = [_SPELLINGS.get(word, word) for word in re.findall(r"[^\W\d_]+|\d+", text)]
    return " ".join(["eff", *found] if effective else found)


def names(declared: Words, words: str) -> bool:
    """Return whether the words say what is declared, and nothing else."""
    if words.count(" ") >= _MAX_WORDS:
        return False
    allowed = "|".join(filter(None, [declared.says, declared.may_say, _FILLER_WORDS]))
    return bool(re.fullmatch(f"(?:(?:{allowed}) )*(?:{declared.says}) (?:(?:{allowed}) )*", f"{words} "))


def split_unit(text: str) -> tuple[str, str | None]:
    """Return the text without its unit, and the unit: from brackets, or from the end as in sigma3_kPa."""
    for bracket in re.finditer(r"[\[(]([^\[\]()]*)[\])]", text):
        if units.is_unit(bracket[1]) and not bracket[1].strip().isdigit():
            return text.replace(bracket[0], " "), bracket[1].strip()
    trailing = _TRAILING_UNIT.fullmatch(text.strip()[:200])
    if trailing and units.is_unit(trailing[2]) and re.match(r"\D\D", trailing[2]):
        return (text, None) if trailing[2].lower() in _ALSO_WORDS else (trailing[1], trailing[2])
    return text, None
