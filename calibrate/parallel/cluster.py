"""Jobs on a Dask cluster."""

import logging
import time
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, CancelledError, wait
from contextlib import contextmanager
from typing import Any

from ..common.errors import InputError
from .calls import Calls, Outcome, packed, run_packed, worker_died

WAIT_FOR_WORKERS = 60
"""How long to wait for a first worker, in seconds."""
_POLL_SECONDS = 1


def run_on_cluster(
    function: Callable[..., Any], calls: Calls, address: str, progress: Callable[[str], None]
) -> Iterator[Outcome]:
    """Run the calls on the Dask cluster at `address`, and yield each outcome as it finishes."""
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise InputError("--scheduler needs Dask: install soil-calibrate with its [dask] extra") from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answered at {address}: {error}") from None
    with _client_log_silenced(), client:
        suspects = []
        for key, result in _outcomes(client, function, calls, address, progress):
            if isinstance(result, KilledWorker):
                suspects.append(key)
            else:
                yield key, result
        if len(suspects) == 1:
            yield suspects[0], worker_died()
            return
        # Dask blames every job that a dying worker held. Run alone, the harmless ones finish.
        for suspect in suspects:
            for key, result in _outcomes(client, function, {suspect: calls[suspect]}, address, progress):
                yield key, worker_died() if isinstance(result, KilledWorker) else result


def _outcomes(
    client: Any, function: Callable[..., Any], calls: Calls, address: str, progress: Callable[[str], None]
) -> Iterator[Outcome]:
    _await_workers(client, address, progress)
    executor = client.get_executor(pure=False)
    keys = {executor.submit(run_packed, packed(function, arguments)): key for key, arguments in calls.items()}
    while keys:
        done = wait(keys, _POLL_SECONDS, FIRST_COMPLETED).done
        cancelled = {each for each in done if each.cancelled() or isinstance(each.exception(), CancelledError)}
        for future in done - cancelled:
            yield keys.pop(future), future.exception() or future.result()
        if cancelled:
            raise _scheduler_lost(address)
        if not done:
            _await_workers(client, address, progress)


def _await_workers(client: Any, address: str, progress: Callable[[str], None]) -> None:
    if _has_workers(client, address):
        return
    progress(f"the Dask scheduler at {address} has no workers; waiting up to {WAIT_FOR_WORKERS} s for one")
    deadline = time.monotonic() + WAIT_FOR_WORKERS
    while not _has_workers(client, address):
        if time.monotonic() >= deadline:
            raise TimeoutError(
                f"the Dask scheduler at {address} has had no workers for {WAIT_FOR_WORKERS} s; "
                f"start one with `dask worker {address}`, and repeat the command"
            )
        time.sleep(_POLL_SECONDS)


def _has_workers(client: Any, address: str) -> bool:
    if client.status != "running":
        raise _scheduler_lost(address)
    try:
        return bool(client.nthreads())
    except (OSError, RuntimeError, CancelledError) as error:  # which one depends on how far the client has closed
        raise _scheduler_lost(address) from error


def _scheduler_lost(address: str) -> ConnectionError:
    return ConnectionError(f"the Dask scheduler at {address} was lost; repeat the command to go on")


@contextmanager
def _client_log_silenced() -> Iterator[None]:
    """Silence Dask's client, which logs tracebacks for errors that are reported here in one line."""
    log = logging.getLogger("distributed.client")
    level = log.level
    log.setLevel(logging.CRITICAL)
    try:
        yield
    finally:
        log.setLevel(level)
