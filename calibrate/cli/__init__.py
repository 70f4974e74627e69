"""The `calibrate` command."""

import atexit
import gc
import os
import sys
import warnings

from .commands import app
from .console import say

__all__ = ["app", "main"]


def main() -> None:
    """Run the command line."""
    # Garbage collection of the libraries' objects, while they load and at exit, would cost a second.
    gc.set_threshold(30_000, 50)
    atexit.register(gc.freeze)
    if "OMP_NUM_THREADS" not in os.environ:
        # No calculation uses the threads of BLAS, which would spin as it loads and again after each fork.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    warnings.showwarning = lambda message, *_: say(f"warning: {message}", sys.stderr)
    try:
        app(prog_name="calibrate")
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
