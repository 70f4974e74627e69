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
    # Searching the libraries' objects for cycles, while they load and at exit, would cost a second.
    gc.set_threshold(30_000, 50)
    atexit.register(gc.freeze)
    warnings.showwarning = lambda message, *_: say(f"warning: {message}", sys.stderr)
    try:
        app(prog_name="calibrate")
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
