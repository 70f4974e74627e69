"""How many cores a calculation may use, and how the process is set up for one."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

import numpy as np
from threadpoolctl import threadpool_limits

from ..common.interrupts import interrupts_kept

_MAX_CORES = 4  # more would mostly wait, and each holds working arrays
_LARGE_BLOCK = 30 * 2**20
_OTHER_CORES_ARE_BUSY = ContextVar("other_cores_are_busy", default=False)


def cores_available() -> int:
    """Return the cores that this code may use. Batch schedulers and our own worker processes set OMP_NUM_THREADS."""
    if _OTHER_CORES_ARE_BUSY.get():
        return 1
    stated = os.environ.get("OMP_NUM_THREADS", "")
    available = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(int(stated) if stated.isdecimal() else available, _MAX_CORES)


@contextmanager
def on_one_core() -> Iterator[None]:
    """Keep the code inside to one core, since the others are busy with other items of the same map."""
    token = _OTHER_CORES_ARE_BUSY.set(True)
    try:
        yield
    finally:
        _OTHER_CORES_ARE_BUSY.reset(token)


@contextmanager
def numerical_work() -> Iterator[None]:
    """Set the process up for a long calculation on many small arrays.

    The matrices are too small for the threads of BLAS, which only spin, and whose number changes the last digits.
    """
    # Once it has freed a block this large, glibc reuses memory and stops requesting new pages for each array.
    np.empty(_LARGE_BLOCK, dtype=np.uint8)
    with threadpool_limits(1, user_api="blas"), interrupts_kept():
        yield
