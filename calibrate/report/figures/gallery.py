"""The figures of one page: drawn in parallel in the report's style, and each given a file's name."""

import threading
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

import matplotlib.style

from ...common.names import file_stem, unused_name
from ...parallel import Work, parallel_map
from ...results.layout import FIGURES
from .style import RC, Picture

# Matplotlib's style is one for the whole process, and a cluster's worker may run several threads.
_ONE_PAGE_AT_A_TIME = threading.Lock()
Draw = Callable[[], Picture | Iterable[Picture] | None]


@dataclass
class Gallery:
    """A queue of figures to draw in parallel, and the files of those already drawn."""

    files: dict[str, bytes] = field(default_factory=dict)
    """The PNG files, by their paths in the result's folder."""
    _orders: list[tuple[list[Picture], Draw]] = field(default_factory=list)

    def order(self, into: list[Picture], draw: Draw) -> None:
        """Queue `draw`. Its pictures are appended to `into` when `draw_orders` is called."""
        self._orders.append((into, draw))

    def draw_orders(self) -> None:
        """Draw the queued figures in parallel, and give each a file name."""
        drawn = parallel_map(_pictures, [draw for _, draw in self._orders], Work.PYTHON)
        for (into, _), pictures in zip(self._orders, drawn, strict=True):
            into += pictures
            for each in pictures:
                self.files[unused_name(FIGURES + file_stem(each.name), ".png", self.files)] = each.png

    def in_turn(self) -> Iterator[tuple[str, Picture]]:
        """Yield the queued pictures, each drawn only when it is asked for, with the stem of its file's name."""
        names: list[str] = []
        for _, draw in self._orders:
            for each in _pictures(draw):
                names.append(unused_name(file_stem(each.name), "", names))
                yield names[-1], each


@contextmanager
def drawing() -> Iterator[Gallery]:
    """Yield a gallery, with Matplotlib set to the report's style instead of the user's."""
    with _ONE_PAGE_AT_A_TIME, matplotlib.style.context(["default", RC]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a name in another script shows whole in the text
        yield Gallery()


def _pictures(draw: Draw) -> list[Picture]:
    drawn = draw()
    return [drawn] if isinstance(drawn, Picture) else list(drawn or ())
