"""Figures that are kept as Matplotlib objects, at a journal's column widths, in place of the report's images."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from matplotlib.figure import Figure

_MM_PER_INCH = 25.4
_ACTIVE = ContextVar("figures are for a journal", default=False)


class NotebookFigure(Figure):
    """A figure that a notebook shows even if pyplot has not been imported."""

    def _repr_png_(self) -> bytes:
        self.savefig(buffer := io.BytesIO(), format="png")
        return buffer.getvalue()


@contextmanager
def for_journal() -> Iterator[None]:
    """Make every picture drawn inside the block keep its `figure`, unrendered."""
    token = _ACTIVE.set(True)
    try:
        yield
    finally:
        _ACTIVE.reset(token)


def is_for_journal() -> bool:
    """Return whether the caller is inside `for_journal`."""
    return _ACTIVE.get()


def journal_size(width: float, height: float) -> tuple[float, float]:
    """Return the size, in inches, of a report's figure at one, one and a half or two columns. A square stays square."""
    millimetres = 90 if width <= 4.5 else 140 if width <= 5.6 else 190
    inches = millimetres / _MM_PER_INCH
    return inches, inches if height == width else height
