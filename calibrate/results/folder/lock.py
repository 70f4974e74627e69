"""A lock on a folder, which leaves no file in or beside it, and ends with the process that holds it."""

import hashlib
import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path


@contextmanager
def locked(folder: Path, *, writing: bool) -> Iterator[None]:
    """Lock `folder`, which must exist, waiting if necessary. A writer's lock is exclusive."""
    if sys.platform == "win32":
        from filelock import FileLock

        # Windows cannot lock a folder, so a temporary file stands for it.
        key = hashlib.sha256(os.fsencode(os.path.normcase(folder))).hexdigest()[:32]
        with FileLock(Path(tempfile.gettempdir(), f"soil-calibrate-{key}.lock")):
            yield
    else:
        import fcntl

        descriptor = os.open(folder, os.O_RDONLY)
        try:
            with suppress(OSError):  # some network file systems have no locks, and must still hold results
                fcntl.flock(descriptor, fcntl.LOCK_EX if writing else fcntl.LOCK_SH)
            yield
        finally:
            os.close(descriptor)
