"""Lines that say how far a long calculation has come."""

from collections.abc import Callable
from time import monotonic

Progress = Callable[[str], None]
_SECONDS_BETWEEN_LINES = 5


def quiet(message: str) -> None:
    """Show no progress."""


def time_left(seconds: float) -> str:
    """Return the remaining time in words, rounded since it is only an estimate."""
    if seconds < 90:
        return f"about {max(round(seconds / 5), 1) * 5} s left"
    if seconds < 5400:
        return f"about {seconds / 60:.0f} min left"
    return f"about {seconds / 3600:.1f} h left"


class Countdown:
    """Reports every few seconds how much of a stage is done, and the time left at the pace so far."""

    def __init__(self, total: int, things: str, progress: Progress) -> None:
        self._total, self._things, self._progress = total, things, progress
        self._start = self._last_line = monotonic()

    def reached(self, done: int) -> None:
        """Report that `done` items are finished, unless the last report was too recent."""
        now = monotonic()
        if 0 < done < self._total and now - self._last_line >= _SECONDS_BETWEEN_LINES:
            self._last_line = now
            seconds = (now - self._start) * (self._total - done) / done
            self._progress(f"{done:,} of {self._total:,} {self._things}, {time_left(seconds)} in this stage")
