"""A parallel map on forks of this process. A fork starts at once, and has its own global interpreter lock."""

import multiprocessing
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Sequence
from contextlib import closing, suppress
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from typing import Any, Generic, TypeVar

import cloudpickle

from .cores import cores_available, on_one_core

Item = TypeVar("Item")
Value = TypeVar("Value")


def can_fork() -> bool:
    """Return whether it is safe to fork.

    macOS's libraries do not survive a fork, and another thread might hold a lock that the child then waits for.
    """
    may_have_children = not multiprocessing.current_process().daemon
    return sys.platform == "linux" and threading.active_count() == 1 and may_have_children


class Forks(Generic[Item, Value]):
    """A pool of forked processes that map one function over items.

    The function must have no side effects, since it may be called twice for an item, and in any process.
    """

    def __init__(self, function: Callable[[Item], Value]) -> None:
        self._function = function
        self._children: dict[Connection, BaseProcess] = {}
        self._next: Any = None

    @property
    def started(self) -> bool:
        """Whether it has any forks yet."""
        return bool(self._children)

    def map(self, items: Sequence[Item]) -> list[Value]:
        """Return the function of each item.

        This process takes the first, and any free process takes each of the rest.
        """
        values = self._map_in_parallel(items) if len(items) > 1 and self._start(len(items) - 1) else {}
        # Items that failed, or whose process died, are redone in order, so any error is the same as in a serial run.
        return [values[number] if number in values else self._function(item) for number, item in enumerate(items)]

    def close(self) -> None:
        """Kill the forks."""
        for connection, process in self._children.items():
            process.kill()
            process.join()
            connection.close()
        self._children = {}

    def _start(self, most: int) -> bool:
        with suppress(OSError):  # where no process can be started, this one goes on alone
            if self._next is None:
                self._next = multiprocessing.RawValue("q")
            while len(self._children) < min(most, cores_available() - 1):
                self._fork()
        return bool(self._children)

    def _fork(self) -> None:
        ours, theirs = multiprocessing.Pipe()
        process = multiprocessing.get_context("fork").Process(target=self._serve, args=(theirs, ours), daemon=True)
        # The child never unblocks Ctrl-C, which is left to this process.
        blocked = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        try:
            # Python also counts the idle threads of compiled libraries, which allow for a fork.
            with closing(theirs), warnings.catch_warnings(action="ignore", category=DeprecationWarning):
                process.start()
            self._children[ours] = process
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, blocked)

    def _map_in_parallel(self, items: Sequence[Item]) -> dict[int, Value]:
        self._next.value = 1
        for connection in self._children:
            with suppress(OSError):
                connection.send(items)
        values = self._process_items(items, 0)
        for connection in self._children:
            with suppress(OSError, EOFError):
                values |= connection.recv()
        return values

    def _process_items(self, items: Sequence[Item], first: int) -> dict[int, Value]:
        values, number = {}, first
        with on_one_core(), suppress(Exception):
            while number < len(items):
                values[number] = self._function(items[number])
                number = self._claim_next_index()
        return values

    def _claim_next_index(self) -> int:
        """Return the index of the next item.

        There is no lock, which a dead process could hold for ever. If two take the same index, only time is lost.
        """
        number: int = self._next.value
        self._next.value = number + 1
        return number

    def _serve(self, connection: Connection, parents_end: Connection) -> None:
        """Run a child's loop. Only the parent keeps the pipe's other end, so the parent's death ends the loop."""
        for each in (parents_end, *self._children):
            each.close()
        with suppress(OSError, EOFError):
            while True:
                items = connection.recv()
                connection.send_bytes(cloudpickle.dumps(self._process_items(items, self._claim_next_index())))
