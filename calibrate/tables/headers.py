"""Splits a column's header into its name and its unit."""

import re
from collections.abc import Sequence
from functools import lru_cache

from ..common import units
from . import time_units

_MAX_HEADER_LENGTH = 500
# The full-width forms of ASCII, and the other brackets and signs of East Asian keyboards.
_FULL_WIDTH = {code + 0xFEE0: code for code in range(0x21, 0x7F)} | str.maketrans(
    "﹪٪㌫﹙﹚【】〔〕〖〗〈〉《》、\u3000", "%%%()[][][]<><>, "
)
_BRACKET = re.compile(r"[\[({<]([^\[\](){}<>]*)[\])}>]")
_BRACKETED_WIDTH = re.compile(r"(?<=[Nfb])/\((\d[\d.,]* ?(?:[cm]?m|in))\)")  # as in "N/(50 mm)"
_LAST_BRACKET = re.compile(r"(.*?)[\s_]*[\[(]([^\[\]()]*)[\])]", re.DOTALL)
_GAP = re.compile(r"\s*[,;:/]\s*|\s+(?:in|en|-|–)\s+|[\s_]+|(?<=[\u3040-\ud7a3])(?=[A-Za-z])")
_PERCENT = re.compile(
    r"%(?!\s*/)|(?<![A-Za-z])(?i:per[ _-]?cent(?:age)?|pct|perc|prozent|pour ?cent|por ?ciento)(?![a-z])"
    r"|(?<=[a-z])(?:Pct|Percent)(?![a-z])|パーセント|百分[比率数]|퍼센트"
)
_STRAIN = re.compile(r"strain|eps|ε|dehn|d[eé]form|elong|\be[a-z]?\d", re.I)
_CONDITION = re.compile(r"(?:(?<![a-z])(?:at|bei|à)|[@=])[\s_]*[\d.,]+[\s_]*$", re.I)

# After a mere space or underscore, "m", "n" or "bar" is as likely part of the name, as in G_m.
_UNMISTAKABLE = re.compile(
    r".+(/| per ).+|kN|daN|[kMG]Pa|(?-i:Pa|MN)|[pk]s[if]|tsf|lbf|kgf|kips?|[mcµμ]m|deg(rees)?|°|‰"
    r"|[µμu](ε|e|strain)|microstrains?",
    re.I,
)
_NO_SCALE = re.compile(r"(strain|ratio|fraction|one|[\d\s-])+", re.I)
_CHANNEL = re.compile(r"(#|[A-Z]|(?i:ch|ai|no|nr|sg|lc|tt)\.?)?[ _-]?\d{1,3}|(?i:ch\.?[ _-]?)?[A-D]")
_REMARK = re.compile(
    r"[^\W\d_]{4}|\b(raw|net|avg|max|top|mid|ext|int|abs|eng|old|new)\b|^\d[\d.]* ?([kM]Pa|psi|k?N|mm)$", re.I
)
# Units that are not converted. A column in one of them must not be mistaken for a dimensionless one.
_OTHER_UNIT = re.compile(
    r"^(m?V(/V)?|kg|s|sec|min|ppm)$|cent|mill[ei]|mi[ck]ro|kilo|mega|volt|count|\bdiv|\bton|gram|pound|second|minute"
    r"|hour|fortnight|decade|thousand|процент",
    re.I,
)
_PER_SOMETHING = re.compile(r"(k?N|daN|kgf?|lb[fs]?)\s*(/|per )")
_PER_STRIP = re.compile(r"(?<![A-Za-z])(k?N|daN|kgf|lbf?) ?/ ?\d[\d.,]* ?([cm]?m|in)(?![a-z\d])")
_MULTIPLIER = re.compile(r"[x×*·]\s*10|10\s*(\^|\*\*|[-−⁻])|\de[-+]?\d", re.I)


def in_ascii_forms(text: str) -> str:
    """Return the text with the full-width letters, brackets and signs of East Asian keyboards as plain ones."""
    return text.translate(_FULL_WIDTH)


def key(name: str) -> str:
    """Return a header without its letter case and spacing."""
    return re.sub(r"[\s_-]+", "_", name.translate(_FULL_WIDTH).strip().lstrip("#").strip()).casefold()


def name_and_bracket(cell: str) -> tuple[str, str | None]:
    """Return the header without its final bracket, and the content of that bracket."""
    match = _LAST_BRACKET.fullmatch(cell.translate(_FULL_WIDTH)) if len(cell) < _MAX_HEADER_LENGTH else None
    return (match[1], match[2].strip() or "-") if match else (cell, None)


@lru_cache(maxsize=4096)
def name_and_unit(cell: str) -> tuple[str, str | None]:
    """Return the header without its unit and brackets, and the unit.

    The unit may be unknown, but is never a channel number or a remark.
    """
    if len(cell) >= _MAX_HEADER_LENGTH:
        return cell, None
    text = _BRACKETED_WIDTH.sub(r"/\1", cell.translate(_FULL_WIDTH).strip())
    name, outside = _split_off_unit(" ".join(_BRACKET.sub(" ", text).split()).strip("_ "))
    brackets = [each.strip() for each in reversed(_BRACKET.findall(text))]
    inside = [_unit_in_bracket(each) for each in brackets]
    if not text.endswith((")", "]", "}", ">")):
        return name, _best_unit([outside, *inside])
    unknown = [each for each, unit in zip(brackets, inside, strict=True) if not unit and not _is_remark(each)]
    multiplier = next(filter(_MULTIPLIER.search, unknown), None)
    return name, multiplier or _best_unit([*inside, outside, *unknown])


def unit_of(titles: Sequence[str]) -> str | None:
    """Return the unit of a column with these cells in its header rows."""
    written = [name_and_unit(title)[1] for title in titles]
    narrow = [title.translate(_FULL_WIDTH) for title in titles if len(title) < _MAX_HEADER_LENGTH]
    written += [title for title in titles[1:] if units.is_unit(title) or (len(title) < 7 and _OTHER_UNIT.match(title))]
    best = _best_unit(written)
    is_settled = best and best != "-" and (units.is_unit(best) or units.is_time(best) or _MULTIPLIER.search(best))
    if is_settled:
        return best
    per_strip = next((match[0] for match in map(_PER_STRIP.search, narrow) if match), None)
    return time_units.in_titles(narrow) or best or per_strip


def is_only_a_unit(cell: str) -> bool:
    """Return whether the cell names no quantity."""
    return not name_and_unit(cell)[0] or (units.is_unit(cell) and "strain" not in cell.lower().split())


def _best_unit(written: Sequence[str | None]) -> str | None:
    """Return the first known unit, preferring one with a scale to a word such as "strain" or "ratio"."""
    given = [each for each in written if each]
    known = [each for each in given if units.is_unit(each)]
    scaled = [each for each in known if not _NO_SCALE.fullmatch(each)]
    return next(iter(scaled or known or given), None)


def _is_remark(text: str) -> bool:
    if _OTHER_UNIT.search(text) or _MULTIPLIER.search(text) or _PER_SOMETHING.match(text):
        return False
    return bool(_CHANNEL.fullmatch(text) or _REMARK.search(text))


def _unit_in_bracket(text: str) -> str | None:
    """Return the known unit in "kN", "in %" or "kN, corrected"."""
    if not text:
        return "-"
    if _MULTIPLIER.search(text) or time_units.CLOCK_FORMAT.search(text):
        return None
    for part in re.split(r"\s*(?:[;:]|(?<!\d),|,(?!\d))\s*", re.sub(r"^(in|en) (?=[^/])", "", text)):
        if units.is_unit(part) and not _CHANNEL.fullmatch(part):
            return part
    return "%" if _percent_sign(text) and not text[0].isdigit() else None


def _percent_sign(text: str) -> re.Match[str] | None:
    """Return a sign or word for per cent, unless it belongs to a number, as in "Load at 2% strain"."""
    for sign in _PERCENT.finditer(text):
        before, ends_header = text[: sign.start()], sign.end() == len(text)
        if not before.rstrip()[-1:].isdigit():
            return sign
        follows_channel = before.endswith(" ") or _STRAIN.search(before)
        if ends_header and follows_channel and not _CONDITION.search(before):
            return sign
    return None


def _split_off_unit(text: str) -> tuple[str, str | None]:
    """Return the name and unit in "Load, kN", "Load / kN", "Load_kN" or "% strain"."""
    if time_units.CLOCK_FORMAT.search(text):
        return time_units.CLOCK_FORMAT.sub("", text).strip(" _,;:/-") or text, None
    for gap in _GAP.finditer(text):
        name, unit = text[: gap.start()], text[gap.end() :]
        is_one_word = " " not in unit.replace(" / ", "/") or _PER_SOMETHING.match(unit)
        if name and is_one_word and not _PERCENT.search(unit) and _is_unit_after(name, gap[0], unit):
            return name, unit
    if sign := _percent_sign(text):
        before = re.sub(r"\s(in|en)\s$", "", text[: sign.start()])
        return f"{before} {text[sign.end() :]}".strip(" _,;:/-"), "%"
    return time_units.split_off(text) or (text, None)


def _is_unit_after(name: str, gap: str, unit: str) -> bool:
    if not units.is_unit(unit) or _NO_SCALE.fullmatch(unit):
        return False
    last_word = re.split(r"[\s_]", name)[-1]
    divides = re.fullmatch(r"([mc]?m|in|ft)\^?[23²³]?", unit) and not set(gap) & set(",;:")
    if divides and re.fullmatch(r"per|k?N|kgf?|lbf?|t|[mcµμu]m", last_word):
        return False  # the end of a longer unit, as in "N_mm2"
    if gap.strip("_ ") not in ("", "/") or gap == " / " or (gap == "/" and unit == "N"):
        return True
    if _CONDITION.search(name) or re.search(r"(?<!sigma)(?<!σ) [\d.]+$|\d\d$", name, re.I):
        return False  # an amount, as in "Strain 50 kPa"
    is_a_load = unit in ("N", "lb", "lbs") and re.search("load|force|kraft", name, re.I)
    return bool(is_a_load or _UNMISTAKABLE.fullmatch(unit))
