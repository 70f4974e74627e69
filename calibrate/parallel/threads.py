"""A map on threads. NumPy releases Python's lock while it computes."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from typing import TypeVar

from .cores import cores_available, on_one_core

Item = TypeVar("Item")
Value = TypeVar("Value")


def in_threads(function: Callable[[Item], Value], items: Sequence[Item]) -> list[Value]:
    """Return `function` of each item, in order."""

    def work(item: Item) -> Value:
        with on_one_core():
            return function(item)

    pool = ThreadPoolExecutor(cores_available())
    try:
        # The context carries NumPy's settings for floating-point errors.
        futures = [pool.submit(copy_context().run, work, each) for each in items]
        return [each.result() for each in futures]
    finally:
        pool.shutdown(cancel_futures=True)
