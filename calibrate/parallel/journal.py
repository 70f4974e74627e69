"""The finished jobs of a batch, kept on disk so that it can go on after an interruption."""

import json
import uuid
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Journal:
    """A file for each job, in a `folder` that other batches may share. With no folder, nothing is kept.

    It only saves time, so a file that cannot be read or written, or that another batch removed, is passed over.
    """

    folder: Path | None

    def read(self, keys: Iterable[str]) -> dict[str, Any]:
        """Return the stored results of those of these jobs that have one, by key."""
        if self.folder is None:
            return {}
        results = {}
        for key in keys:
            with suppress(OSError, ValueError):
                results[key] = json.loads((self.folder / f"{key}.json").read_bytes())
        return results

    def add(self, key: str, result: Any) -> None:
        """Store a job's result, replacing its file atomically."""
        if self.folder is None:
            return
        part = self.folder / f"{key}.{uuid.uuid4().hex[:8]}.part"
        with suppress(OSError):
            self.folder.mkdir(parents=True, exist_ok=True)
            try:
                part.write_text(json.dumps(result))
                part.replace(self.folder / f"{key}.json")
            finally:
                part.unlink(missing_ok=True)

    def remove(self, keys: Iterable[str]) -> None:
        """Delete these jobs' files, and the folder if no other batch has any there."""
        if self.folder is None:
            return
        with suppress(OSError):
            for key in keys:
                (self.folder / f"{key}.json").unlink(missing_ok=True)
            self.folder.rmdir()
