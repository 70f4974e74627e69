"""A call on its way to a worker, and what comes back."""

import pickle
from collections.abc import Callable, Mapping
from typing import Any

import cloudpickle

Calls = Mapping[str, tuple[Any, ...]]
"""The arguments of each call, by a key."""
Outcome = tuple[str, Any]
"""A call's key, with its result or its exception."""


def packed(function: Callable[..., Any], arguments: tuple[Any, ...]) -> bytes:
    """The call, with the code of any model that a worker could not import."""
    return cloudpickle.dumps((function, arguments))


def run_packed(call: bytes) -> Any:
    """Unpacking is part of the job, so a call that a worker cannot unpack fails alone."""
    function, arguments = pickle.loads(call)
    return function(*arguments)


def worker_died() -> ChildProcessError:
    return ChildProcessError("a worker died while it ran this job; it may have run out of memory, or a model crashed")
