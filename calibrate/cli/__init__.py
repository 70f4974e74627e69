"""The `calibrate` command."""

import atexit
import gc
import os
import sys
import traceback
import warnings

from .commands import app
from .console import say

__all__ = ["app", "main"]


def main() -> None:
    # Searching the libraries' objects for cycles, while they load and at exit, would cost a second.
    gc.set_threshold(30_000)
    if _skip_during_an_import not in gc.callbacks:
        gc.callbacks.append(_skip_during_an_import)
    atexit.register(gc.freeze)
    if "OMP_NUM_THREADS" not in os.environ:
        # No calculation uses the threads of BLAS, which would spin as it loads and again after each fork.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    warnings.showwarning = lambda message, *_: say(f"warning: {message}", sys.stderr)
    try:
        app(prog_name="calibrate")
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _skip_during_an_import(phase: str, _: dict[str, int]) -> None:
    """Nearly all that an import makes lives to the end, so it is put out of the collector's sight."""
    callers = (frame.f_globals.get("__name__") for frame, _ in traceback.walk_stack(sys._getframe()))
    if phase == "start" and "importlib._bootstrap" in callers:
        gc.freeze()
