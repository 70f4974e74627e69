"""The hidden `.NAME.previous` that version 0.1 left beside a folder, if it was killed while replacing it."""

import os
import shutil
from contextlib import suppress
from pathlib import Path

from ...common.names import unused_name
from .manifest import MANIFEST, read_manifest


def actual_place(folder: Path) -> Path:
    """Return where the result that belongs at `folder` is: there, or in the hidden folder beside it."""
    return _previous(folder) if not folder.exists() and os.path.isdir(_previous(folder)) else folder


def put_back(folder: Path) -> None:
    """Restore the hidden previous result to `folder`, if `folder` is missing."""
    if actual_place(folder) != folder:
        with suppress(FileNotFoundError):  # another writer has just done so
            _previous(folder).rename(folder)


def clear_away(folder: Path) -> None:
    """Delete the hidden previous result if its successor is in place, or else give it a visible name."""
    previous = _previous(folder)
    if read_manifest(previous / MANIFEST) is None:
        return
    if read_manifest(folder / MANIFEST) is not None:  # its successor arrived, with copies of the user's files
        shutil.rmtree(previous, ignore_errors=True)
    else:
        previous.rename(folder.parent / unused_name(f"{folder.name}-previous", "", os.listdir(folder.parent)))


def _previous(folder: Path) -> Path:
    return folder.parent / f".{folder.name}.previous"
