"""Work shared among the cores of one process. NumPy lets go of Python's lock while it computes.

The work is cut up in the same way however many cores there are, so no result depends on their number.
"""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar, copy_context
from typing import TypeVar

import numpy as np
from threadpoolctl import threadpool_limits

Item = TypeVar("Item")
Value = TypeVar("Value")

_MOST_CORES = 4  # more would mostly wait, and each holds working arrays
_LARGE_BLOCK = 30 * 2**20
_IS_ALONE = ContextVar("is_alone", default=False)


def in_threads(function: Callable[[Item], Value], items: Sequence[Item], allowed: bool) -> list[Value]:
    """`function` of each item, in order. They go one at a time if threads are not `allowed`, or are in use already."""
    if not allowed or len(items) < 2 or _IS_ALONE.get() or cores() < 2:
        return [function(each) for each in items]

    def work(item: Item) -> Value:
        with alone():
            return function(item)

    pool = ThreadPoolExecutor(cores())
    try:
        # The context carries NumPy's settings for floating-point errors.
        futures = [pool.submit(copy_context().run, work, each) for each in items]
        return [each.result() for each in futures]
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def alone() -> Iterator[None]:
    """No threads are started inside, for the other cores are busy."""
    token = _IS_ALONE.set(True)
    try:
        yield
    finally:
        _IS_ALONE.reset(token)


@contextmanager
def many_small_arrays() -> Iterator[None]:
    """Set the process up for them, while a calculation lasts.

    The matrices are too small for the threads of BLAS, which only spin, and whose number changes the last digits.
    """
    keep_freed_memory()
    with threadpool_limits(1, user_api="blas"):
        yield


def keep_freed_memory() -> None:
    """Once it has freed a block this large, glibc no longer asks the system for each array's pages anew."""
    np.empty(_LARGE_BLOCK, dtype=np.uint8)


def cores() -> int:
    """Those that this process may use. Batch schedulers and our own worker processes set OMP_NUM_THREADS."""
    stated = os.environ.get("OMP_NUM_THREADS", "")
    available = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(int(stated) if stated.isdecimal() else available, _MOST_CORES)
