"""The posterior, kept on disk from the end of sampling until the finished run has taken its place."""

import shlex
import tempfile
from dataclasses import dataclass
from pathlib import Path

from ..common.errors import InputError
from . import folder
from .run import Run


def beside(out: Path, fingerprint: str) -> Path:
    """Where a run waits if `out` holds an earlier result. No other run can have this name."""
    out = out.resolve()
    return out.with_name(f"{out.name}-unfinished-{fingerprint[:8]}")


@dataclass
class Checkpoint:
    out: Path
    fingerprint: str
    place: Path | None = None
    """Where it was saved, if anywhere."""

    def save(self, run: Run) -> None:
        """In `out`, or beside an earlier result there, or failing that in a temporary folder.

        If no disk will take it the run goes on, and its own saving reports the cause.
        """
        occupied = (self.out / folder.MANIFEST).exists()
        first = self.place or (beside(self.out, self.fingerprint) if occupied else self.out)
        temporary = Path(tempfile.gettempdir(), beside(self.out, self.fingerprint).name)
        for place in (first, temporary):
            try:
                run.save(place)
            except folder.NotInPlace as error:
                place = error.kept
            except (OSError, InputError):
                continue
            self.place = place
            return

    def replace_with(self, finished: Run) -> None:
        finished.save(self.out)
        if self.place not in (None, self.out):
            folder.remove_result(self.place)

    @property
    def advice(self) -> str:
        if self.place is None:
            return "The posterior could not be saved anywhere."
        return f"The posterior is saved; to finish the run: calibrate report {shlex.quote(str(self.place))}"
