"""Rows of cells, held in about the space that they take in a text file."""

import marshal
from collections.abc import Iterable, Iterator, Sequence
from typing import overload

from .numbers import Cell

Row = list[Cell]
_MAX_LISTED = 8


class Rows:
    """A list of rows, each packed into bytes. A cell would take about 60 bytes as an object of its own."""

    def __init__(self, rows: Iterable[Row] = ()) -> None:
        self._packed = [marshal.dumps(row) for row in rows]

    def __len__(self) -> int:
        return len(self._packed)

    def __iter__(self) -> Iterator[Row]:
        return map(marshal.loads, self._packed)

    @overload
    def __getitem__(self, which: int) -> Row: ...

    @overload
    def __getitem__(self, which: slice) -> "Rows": ...

    def __getitem__(self, which: int | slice) -> "Row | Rows":
        if isinstance(which, slice):
            return self.take(range(len(self))[which])
        return marshal.loads(self._packed[which])

    def __setitem__(self, index: int, row: Row) -> None:
        self._packed[index] = marshal.dumps(row)

    def append(self, row: Row, times: int) -> None:
        """Append the row `times` times."""
        self._packed += [marshal.dumps(row)] * times

    def holding(self, text: str) -> list[int]:
        """Return the indexes of all rows that contain this text, and perhaps of others.

        It is fast: no row is unpacked.
        """
        sought = text.encode(errors="surrogatepass")
        return [index for index, packed in enumerate(self._packed) if sought in packed]

    def take(self, indexes: Iterable[int]) -> "Rows":
        """Return the rows at these indexes, which share their memory with the whole."""
        taken = Rows()
        taken._packed = [self._packed[index] for index in indexes]
        return taken


def listed(numbers: Sequence[int], prefix: str = "", to: str = " to ") -> str:
    """Return ascending row numbers as text for a message, as in "2 to 4, 7"."""
    runs: list[list[int]] = []
    for number in numbers:
        if runs and number == runs[-1][1] + 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    shown = [f"{prefix}{low}" if low == high else f"{prefix}{low}{to}{prefix}{high}" for low, high in runs]
    return ", ".join(shown[:_MAX_LISTED]) + (" and more" if len(shown) > _MAX_LISTED else "")
