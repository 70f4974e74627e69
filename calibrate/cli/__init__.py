"""The `calibrate` command."""

import os
import sys
import warnings

from .commands import app
from .console import say

__all__ = ["app", "main"]


def main() -> None:
    warnings.showwarning = lambda message, *_: say(f"warning: {message}", sys.stderr)
    try:
        app(prog_name="calibrate")
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
