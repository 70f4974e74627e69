"""The posterior, kept on disk from the end of sampling until the finished run has taken its place."""

import shlex
import tempfile
from dataclasses import dataclass
from pathlib import Path

from ..common.errors import InputError
from . import folder
from .run import Run


def beside(out: Path, fingerprint: str) -> Path:
    """Return the folder for an unfinished run when `out` holds an earlier result. No other run has this name."""
    out = out.resolve()
    return out.with_name(f"{out.name}-unfinished-{fingerprint[:8]}")


@dataclass
class Checkpoint:
    """The saved posterior of an unfinished run, whose final destination is `out`."""

    out: Path
    fingerprint: str
    place: Path | None = None
    """Where it was saved, if anywhere."""

    def save(self, run: Run) -> None:
        """Save the run in `out`, or beside an earlier result there, or failing that in a temporary folder.

        If it cannot be saved anywhere the run continues, and the final save reports the cause.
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
        """Save the finished run in `out`, and remove the checkpoint if it was elsewhere."""
        finished.save(self.out)
        if self.place not in (None, self.out):
            folder.remove_result(self.place)

    @property
    def advice(self) -> str:
        """A sentence that tells the user where the posterior is, and how to finish the run."""
        if self.place is None:
            return "The posterior could not be saved anywhere."
        return f"The posterior is saved; to finish the run: calibrate report {shlex.quote(str(self.place))}"
