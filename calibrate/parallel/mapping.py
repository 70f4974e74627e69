"""A map over items, on whichever mechanism suits the work and the platform."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from enum import Enum, auto
from typing import TypeVar

from ..common.interrupts import raise_if_interrupted
from .cores import cores_available
from .forks import Forks, can_fork
from .threads import in_threads

Item = TypeVar("Item")
Value = TypeVar("Value")


class Work(Enum):
    """Where a function spends its time."""

    ARRAYS = auto()
    """In NumPy, on large arrays."""
    MIXED = auto()
    """In both NumPy and Python. It is thread-safe."""
    PYTHON = auto()
    """In Python, or in a library that is not thread-safe."""


def parallel_map(
    function: Callable[[Item], Value], items: Sequence[Item], work: Work, allowed: bool = True
) -> list[Value]:
    """Return `function` of each item, in order. The function must have no effect but its value.

    Set `allowed` to false for a function that must stay in this thread, such as one that calls a user's model.
    """

    def of_index(index: int) -> Value:
        """The items reach a fork inside this function, so they need not be pickled."""
        return function(items[index])

    with mapper(of_index, work, allowed) as map_indices:
        return map_indices(range(len(items)))


@contextmanager
def mapper(
    function: Callable[[Item], Value], work: Work, allowed: bool = True
) -> Iterator[Callable[[Sequence[Item]], list[Value]]]:
    """Yield a function that acts as `parallel_map` does, and that keeps any forks from one call to the next."""
    with closing(Forks(function)) as forks:

        def map_items(items: Sequence[Item]) -> list[Value]:
            raise_if_interrupted()
            if allowed and len(items) > 1 and cores_available() > 1:
                if work is not Work.ARRAYS and (forks.started or can_fork()):
                    return forks.map(items)
                if work is not Work.PYTHON:
                    return in_threads(function, items)
            return [function(each) for each in items]

        yield map_items
