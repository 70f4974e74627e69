"""Calls shared with copies of this process. A fork starts at once, and has a Python lock of its own."""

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
    """macOS's libraries do not survive a fork, and another thread might hold a lock that the copy then waits for."""
    may_have_children = not multiprocessing.current_process().daemon
    return sys.platform == "linux" and threading.active_count() == 1 and may_have_children


class Forks(Generic[Item, Value]):
    """The function must have no effect but its value, since it may be called twice for an item, and in any process."""

    def __init__(self, function: Callable[[Item], Value]) -> None:
        self._function = function
        self._copies: dict[Connection, BaseProcess] = {}
        self._next: Any = None

    @property
    def started(self) -> bool:
        """Whether it has any forks yet."""
        return bool(self._copies)

    def map(self, items: Sequence[Item]) -> list[Value]:
        """The first is worked out here, and each of the rest by whichever process is free."""
        values = self._shared(items) if len(items) > 1 and self._start(len(items) - 1) else {}
        # What failed, or died with a copy, is done again in order. So an error is the one that one core would meet.
        return [values[number] if number in values else self._function(item) for number, item in enumerate(items)]

    def close(self) -> None:
        for connection, process in self._copies.items():
            process.kill()
            process.join()
            connection.close()
        self._copies = {}

    def _start(self, most: int) -> bool:
        with suppress(OSError):  # where no process can be started, this one goes on alone
            if self._next is None:
                self._next = multiprocessing.RawValue("q")
            while len(self._copies) < min(most, cores_available() - 1):
                self._fork()
        return bool(self._copies)

    def _fork(self) -> None:
        ours, theirs = multiprocessing.Pipe()
        process = multiprocessing.get_context("fork").Process(target=self._serve, args=(theirs, ours), daemon=True)
        # The copy never unblocks Ctrl-C, which is left to this process.
        blocked = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        try:
            # Python also counts the idle threads of compiled libraries, which allow for a fork.
            with closing(theirs), warnings.catch_warnings(action="ignore", category=DeprecationWarning):
                process.start()
            self._copies[ours] = process
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, blocked)

    def _shared(self, items: Sequence[Item]) -> dict[int, Value]:
        self._next.value = 1
        for connection in self._copies:
            with suppress(OSError):
                connection.send(items)
        values = self._own_share(items, 0)
        for connection in self._copies:
            with suppress(OSError, EOFError):
                values |= connection.recv()
        return values

    def _own_share(self, items: Sequence[Item], first: int) -> dict[int, Value]:
        values, number = {}, first
        with on_one_core(), suppress(Exception):
            while number < len(items):
                values[number] = self._function(items[number])
                number = self._take_a_number()
        return values

    def _take_a_number(self) -> int:
        """With no lock, which a dead process could hold for ever. If two take the same number, only time is lost."""
        number: int = self._next.value
        self._next.value = number + 1
        return number

    def _serve(self, connection: Connection, parents_end: Connection) -> None:
        """In a copy. Once only the parent holds the other end, its death closes the pipe and ends this."""
        for each in (parents_end, *self._copies):
            each.close()
        with suppress(OSError, EOFError):
            while True:
                items = connection.recv()
                connection.send_bytes(cloudpickle.dumps(self._own_share(items, self._take_a_number())))
