"""One function's calls, shared where a fork is not safe: among threads, and if it is slow, among new processes."""

import multiprocessing
from collections.abc import Callable, Sequence
from concurrent.futures import BrokenExecutor, Future
from contextlib import suppress
from time import monotonic
from typing import Any, Generic, TypeVar

from .calls import packed
from .local import Worker
from .threads import alone, cores, in_threads, keep_freed_memory

Item = TypeVar("Item")
Value = TypeVar("Value")

_SLOW_SECONDS = 0.12  # for one call. A process takes a second or two to start, and over 100 MB.
_KEPT: list[Callable[[Any], Any]] = []


class Spread(Generic[Item, Value]):
    """The values are the same wherever they are worked out, so the clock decides only where that is."""

    def __init__(self, function: Callable[[Item], Value], allowed: bool) -> None:
        self._function, self._allowed = function, allowed
        self._started: dict[Worker, Future[Any]] = {}
        self._pipe: tuple[Any, ...] = ()

    def map(self, items: Sequence[Item]) -> list[Value]:
        workers = [each for each, start in self._started.items() if start.done() and not start.exception()]
        if workers and len(items) > 1:
            try:
                return self._shared(items, workers)
            except BrokenExecutor:
                self.close()
        start = monotonic()
        values = in_threads(self._function, items, self._allowed)
        if monotonic() - start > _SLOW_SECONDS and self._allowed and not self._pipe:
            self._start()
        return values

    def close(self) -> None:
        for each in self._started:
            each.stop()
        for end in self._pipe:
            end.close()
        self._started = {}

    def _start(self) -> None:
        self._pipe = lifeline, _ = multiprocessing.Pipe(duplex=False)
        if multiprocessing.current_process().daemon:  # such a process may have no children
            return
        with suppress(OSError):  # where no process can be started, the threads go on
            for _ in range(cores() - 1):
                worker = Worker(lifeline)
                self._started[worker] = worker.submit(packed(_keep, (self._function,)))

    def _shared(self, items: Sequence[Item], workers: list[Worker]) -> list[Value]:
        hands = len(workers) + 1
        ours, *theirs = (items[len(items) * n // hands : len(items) * (n + 1) // hands] for n in range(hands))
        futures = [each.submit(packed(_call_kept, (own,))) for each, own in zip(workers, theirs, strict=True)]
        with alone():
            values = [self._function(each) for each in ours]
        return values + [value for each in futures for value in each.result()]


def _keep(function: Callable[[Any], Any]) -> None:
    _KEPT.append(function)
    keep_freed_memory()


def _call_kept(items: Sequence[Any]) -> list[Any]:
    if not _KEPT:
        raise BrokenExecutor("this process stands in for one that died")
    return [_KEPT[0](each) for each in items]
