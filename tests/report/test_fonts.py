"""A label in another script takes an installed font, and other labels cost no search."""

import warnings

import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from matplotlib import font_manager

from calibrate.report.figures import fonts
from calibrate.report.figures.gallery import drawing
from calibrate.report.figures.style import canvas, finish


@pytest.fixture
def searches(monkeypatch, tmp_path):
    """Make the system's fonts a damaged one and one with a single Chinese character. Returns a list of the searches."""
    builder = FontBuilder(1000, isTTF=True)
    builder.setupGlyphOrder([".notdef", "sand"])
    builder.setupCharacterMap({ord("砂"): "sand"})
    builder.setupGlyf({name: TTGlyphPen(None).glyph() for name in (".notdef", "sand")})
    builder.setupHorizontalMetrics(dict.fromkeys((".notdef", "sand"), (1000, 0)))
    builder.setupHorizontalHeader(ascent=800, descent=-200)
    builder.setupNameTable({"familyName": "Only Sand", "styleName": "Regular"})
    builder.setupOS2()
    builder.setupPost()
    builder.save(tmp_path / "sand.ttf")
    (tmp_path / "damaged.ttf").write_bytes(b"no font")

    calls = []
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: calls.append(1) or list(map(str, tmp_path.iterdir())))
    monkeypatch.setattr(font_manager.fontManager, "ttflist", list(font_manager.fontManager.ttflist))
    for name in ("_installed_fonts", "_family_with"):  # without their caches
        monkeypatch.setattr(fonts, name, getattr(fonts, name).__wrapped__)
    return calls


@pytest.mark.parametrize(("title", "fallbacks"), [("σ₃ of Ticino − 30°", []), ("砂 1", ["Only Sand"])])
def test_a_font_is_looked_for_only_when_it_is_needed(title, fallbacks, searches):
    with drawing(), warnings.catch_warnings():
        warnings.filterwarnings("error", "Glyph .* missing")
        figure, axes = canvas(2, 2)
        label = axes.set_title(title)
        finish(figure, "name", "caption", simulated=False)
    assert label.get_fontfamily() == ["DejaVu Sans", *fallbacks]
    assert len(searches) == len(fallbacks)
