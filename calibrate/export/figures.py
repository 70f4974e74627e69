"""The report's figures as Matplotlib objects, and as PDF and SVG."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import matplotlib
from matplotlib.figure import Figure

from reinforced_soil.core.errors import unknown

from ..common.display import shown_in
from ..common.errors import InputError
from ..report.figures.gallery import drawing
from ..report.figures.journal import for_journal
from ..report.figures.selection import order_figures
from ..report.figures.style import VERMILION, Picture
from ..report.readings import single_readings
from ..results.result import Result
from .caveats import caveats, joined

# Journals refuse Type 3 fonts. With a fixed salt and no date, one run always gives the same files.
_VECTOR_SETTINGS: Any = {"pdf.fonttype": 42, "svg.hashsalt": "soil-calibrate"}
_NO_DATE = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}


@dataclass(frozen=True)
class VectorFigure:
    """A figure's caption, and its file's contents by extension."""

    caption: str
    files: dict[str, bytes]


def figure_names(result: Result) -> list[str]:
    """Return the names of the result's figures, which are the stems of their files' names."""
    with _pictures(result) as pictures:
        return [name for name, _ in pictures]


def plot(result: Result, name: str) -> Figure:
    """Return a new figure of this name."""
    others = []
    with _pictures(result) as pictures:
        for found, picture in pictures:
            if found == name:
                figure = _marked(picture, result)
                figure.draw_without_rendering()  # ticks are made at the first draw, and take the style of that moment
                return figure
            others.append(found)
    raise InputError(unknown("figure", str(name), others))


def vector_figures(result: Result) -> dict[str, VectorFigure]:
    """Return every figure as PDF and SVG, by name."""
    with _pictures(result) as pictures, matplotlib.rc_context(_VECTOR_SETTINGS):
        return {
            name: VectorFigure(joined(picture.caption, caveats(result)), _files(_marked(picture, result)))
            for name, picture in pictures
        }


@contextmanager
def _pictures(result: Result) -> Iterator[Iterator[tuple[str, Picture]]]:
    """Yield an iterator that draws the pictures in turn. The report's style holds inside the block."""
    with shown_in(result.settings.units), drawing() as gallery, for_journal():
        order_figures(result, list(single_readings(result)), gallery)
        yield gallery.in_turn()


def _marked(picture: Picture, result: Result) -> Figure:
    """Return the picture's figure, with a mark if the sampler did not converge. The report has a banner instead."""
    assert picture.figure
    if not result.summary.converged:
        picture.figure.text(0.995, 0.008, "not converged", color=VERMILION, size=6, ha="right", va="bottom")
    return picture.figure


def _files(figure: Figure) -> dict[str, bytes]:
    files = {}
    for extension, metadata in _NO_DATE.items():
        figure.savefig(buffer := io.BytesIO(), format=extension, metadata=metadata)
        files[extension] = buffer.getvalue()
    return files
