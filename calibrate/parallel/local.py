"""Jobs on this machine."""

import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from contextlib import contextmanager
from multiprocessing.connection import Connection
from typing import Any

import loky

from .calls import Calls, Outcome, packed, run_packed, worker_died

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


def run_here(function: Callable[..., Any], calls: Calls) -> Iterator[Outcome]:
    """Run the calls one at a time in this process, and yield each outcome."""
    for key, arguments in calls.items():
        try:
            result = function(*arguments)
        except Exception as error:
            result = error
        yield key, result


def run_on_processes(function: Callable[..., Any], calls: Calls, processes: int | None) -> Iterator[Outcome]:
    """Run the calls on worker processes, by default one for each core, and yield each outcome as it finishes."""
    # Nothing is sent down this pipe. The system closes our end however we die, and the workers see that.
    lifeline, our_end = multiprocessing.Pipe(duplex=False)
    workers = [Worker(lifeline) for _ in range(processes or loky.cpu_count())]
    idle, waiting = list(workers), deque(calls)
    running: dict[Future[Any], tuple[str, Worker]] = {}
    try:
        while waiting or running:
            while waiting and idle:
                key, worker = waiting.popleft(), idle.pop()
                running[worker.submit(packed(function, calls[key]))] = key, worker
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                key, worker = running.pop(future)
                idle.append(worker)
                error = future.exception()
                yield key, worker_died() if isinstance(error, BrokenExecutor) else error or future.result()
    finally:
        for worker in workers:
            worker.stop()
        our_end.close()
        lifeline.close()


class Worker:
    """One worker process. It has a pool of its own, since a process that dies fails every job in its pool."""

    def __init__(self, lifeline: Connection) -> None:
        self._lifeline = lifeline
        self._pool: Any = None

    def submit(self, call: bytes) -> Future[Any]:
        """Submit a packed call and return its future. The process is started if it is new or has died."""
        if self._pool is not None:
            try:
                return self._pool.submit(run_packed, call)
            except BrokenExecutor:
                self.stop()
        with _ctrl_c_ignored():
            self._pool = loky.ProcessPoolExecutor(1, initializer=_serve, initargs=(self._lifeline,), env=_ONE_THREAD)
            return self._pool.submit(run_packed, call)

    def stop(self) -> None:
        """Kill the process, if it was started."""
        if self._pool is not None:
            self._pool.shutdown(kill_workers=True)


def _serve(lifeline: Connection) -> None:
    """In a worker: leave Ctrl-C to the parent, and end when the parent does."""

    def end_with_parent() -> None:
        try:
            lifeline.poll(None)
        finally:
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=end_with_parent, daemon=True).start()


@contextmanager
def _ctrl_c_ignored() -> Iterator[None]:
    """Ignore Ctrl-C. A process started inside inherits this, so it prints no traceback even while Python loads."""
    handler = signal.getsignal(signal.SIGINT)
    if handler is None or threading.current_thread() is not threading.main_thread():  # then it is not ours to set
        yield
        return
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
