"""Rows of cells, held in about the space that they take in a text file."""

import marshal
from collections.abc import Iterable, Iterator
from typing import overload

from .numbers import Cell

Row = list[Cell]


class Rows:
    """Like a list of rows, but each is packed into bytes: as an object of its own, a cell takes about 60."""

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

    def take(self, indexes: Iterable[int]) -> "Rows":
        """These rows, which share their memory with the whole."""
        taken = Rows()
        taken._packed = [self._packed[index] for index in indexes]
        return taken
