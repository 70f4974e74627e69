"""Fallback fonts, for labels in scripts that the default font lacks."""

from functools import cache
from pathlib import Path

from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text

DEFAULT_FAMILY = "DejaVu Sans"
_REGULAR_WEIGHT = 400


def add_fallback_fonts(figure: Figure) -> None:
    """Give each label the installed fonts that it needs. They are searched only if the default lacks a character."""
    for label in figure.findobj(Text):
        text = label.get_text()
        if not text.isascii() and (lacking := set(map(ord, text)) - _default_characters() - {ord("\n")}):
            families = [_family_with(code) for code in sorted(lacking)]
            label.set_fontfamily(list(dict.fromkeys([DEFAULT_FAMILY, *filter(None, families)])))


@cache
def _default_characters() -> frozenset[int]:
    return frozenset(FT2Font(font_manager.findfont(DEFAULT_FAMILY)).get_charmap())


@cache
def _family_with(code: int) -> str | None:
    """Return the name of an installed font family that has this character, or None if there is none."""
    for entry in _installed_fonts():
        if FT2Font(entry.fname).get_char_index(code):
            if all(each.fname != entry.fname for each in font_manager.fontManager.ttflist):
                font_manager.fontManager.addfont(entry.fname)
            return entry.name
    return None


@cache
def _installed_fonts() -> list[font_manager.FontEntry]:
    """Return the system's fonts, upright and regular ones first.

    Matplotlib's own list is not used, since it lacks any font that was installed after Matplotlib first ran.
    """
    entries = []
    for path in font_manager.findSystemFonts():
        if "lastresort" in Path(path).name.lower():  # it has a box for every character
            continue
        try:
            entries.append(font_manager.ttfFontProperty(FT2Font(path)))
        except (OSError, RuntimeError, ValueError):  # damaged, or made of bitmaps
            continue
    return sorted(
        entries,
        key=lambda each: (each.style != "normal", each.weight != _REGULAR_WEIGHT, "Sans" not in each.name, each.fname),
    )
