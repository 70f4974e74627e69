"""How a command that fails ends: what it says, and its exit status."""

import sys
from contextlib import suppress
from typing import Any

import typer
from typer.core import TyperGroup

from ..common.errors import InputError, ReportError
from ..common.interrupts import interrupts_kept
from .console import say

FAILED, BAD_INPUT, NOT_CONVERGED, NOT_VERIFIED = 1, 2, 3, 4


class Commands(TyperGroup):
    """The command group, which turns failures into messages and exit statuses.

    They are caught here and not around the app, since Typer would swallow Ctrl-C and its notes.
    """

    def invoke(self, ctx: Any) -> Any:
        """Run the command, and on an expected failure print its message and exit with its status."""
        try:
            with interrupts_kept():
                return super().invoke(ctx)
        except BrokenPipeError:  # the reader of the output has closed the pipe
            raise
        except InputError as error:
            _report([*error.problems, *_notes(error)])
            raise typer.Exit(BAD_INPUT) from None
        except (KeyboardInterrupt, MemoryError, OSError, ReportError) as error:
            _report([_one_line(error)])
            raise typer.Exit(FAILED) from None
        except (ImportError, RuntimeError) as error:
            # Ctrl-C can come wrapped in one of these, if it strikes while a library loads.
            if not isinstance(error.__cause__, KeyboardInterrupt):
                raise
            _report([_one_line(error.__cause__)])
            raise typer.Exit(FAILED) from None


def _one_line(error: BaseException) -> str:
    if isinstance(error, KeyboardInterrupt):
        cause = "interrupted"
    elif isinstance(error, MemoryError):
        cause = f"out of memory: {error}" if str(error) else "out of memory"
    elif isinstance(error, OSError) and error.strerror:
        cause = f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    else:
        cause = str(error)
    for note in _notes(error):
        cause = f"{cause.removesuffix('.')}. {note}"
    return " ".join(cause.splitlines())


def _notes(error: BaseException) -> list[str]:
    return getattr(error, "__notes__", [])


def _report(lines: list[str]) -> None:
    with suppress(OSError):  # the log may be on the disk that is full
        say("\n".join(f"error: {line}" for line in lines), sys.stderr)
