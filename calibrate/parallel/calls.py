"""Serialises a call for a worker, and defines what comes back."""

import pickle
from collections.abc import Callable, Mapping
from typing import Any

import cloudpickle

Calls = Mapping[str, tuple[Any, ...]]
"""The arguments of each call, by a key."""
Outcome = tuple[str, Any]
"""A call's key, with its result or its exception."""


def packed(function: Callable[..., Any], arguments: tuple[Any, ...]) -> bytes:
    """Return the pickled call, with the code of any model that a worker could not import."""
    return cloudpickle.dumps((function, arguments))


def run_packed(call: bytes) -> Any:
    """Unpickle a call and return its result. Unpickling is part of the job, so a failure affects only that job."""
    function, arguments = pickle.loads(call)
    return function(*arguments)


def worker_died() -> ChildProcessError:
    """Return the error for a job whose worker died."""
    return ChildProcessError("a worker died while it ran this job; it may have run out of memory, or a model crashed")
