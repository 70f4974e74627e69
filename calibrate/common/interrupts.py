"""Keeps a Ctrl-C that Python would drop.

An exception inside a finaliser or a garbage collection is only printed, and the program goes on. So such a
`KeyboardInterrupt` is noted here, and raised again at the next safe place.
"""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

_DROPPED = threading.Event()


@contextmanager
def interrupts_kept() -> Iterator[None]:
    """Note any dropped interrupt while the code inside runs, and raise it at the end if nothing else has."""
    if threading.current_thread() is not threading.main_thread():  # only that thread receives signals
        yield
        return
    earlier_hook = sys.unraisablehook

    def note(unraisable: Any) -> None:
        if isinstance(unraisable.exc_value, KeyboardInterrupt):
            _DROPPED.set()
        else:
            earlier_hook(unraisable)

    sys.unraisablehook = note
    try:
        yield
    finally:
        sys.unraisablehook = earlier_hook
        raise_if_interrupted()


def raise_if_interrupted() -> None:
    """Raise a `KeyboardInterrupt` that was dropped since the last call. Call it before anything irreversible."""
    if _DROPPED.is_set() and threading.current_thread() is threading.main_thread():
        _DROPPED.clear()
        raise KeyboardInterrupt
