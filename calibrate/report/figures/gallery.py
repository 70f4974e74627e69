"""The figures of one page: drawn in the report's style, and each given a file's name."""

import threading
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

import matplotlib.style

from ...names import file_stem, unused_name
from ...results.layout import FIGURES
from .style import RC, Picture

# Matplotlib's style is one for the whole process, and a cluster's worker may run several threads.
_ONE_PAGE_AT_A_TIME = threading.Lock()


@dataclass
class Gallery:
    files: dict[str, bytes] = field(default_factory=dict)
    """By their paths in the result's folder."""

    def keep(self, pictures: Iterable[Picture | None]) -> list[Picture]:
        kept = [each for each in pictures if each]
        for each in kept:
            self.files[unused_name(FIGURES + file_stem(each.name), ".png", self.files)] = each.png
        return kept


@contextmanager
def drawing() -> Iterator[Gallery]:
    """In the report's style, whatever the user's own is."""
    with _ONE_PAGE_AT_A_TIME, matplotlib.style.context(["default", RC]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a name in another script shows whole in the text
        yield Gallery()
