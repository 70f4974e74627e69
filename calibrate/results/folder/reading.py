"""Reads a result's folder, and changes nothing in it."""

from dataclasses import dataclass
from pathlib import Path

from ...common.errors import InputError
from . import previous, swap
from .lock import locked
from .manifest import MANIFEST, checksum, read_manifest


@dataclass(frozen=True)
class Contents:
    """A result as it was at one moment."""

    files: dict[str, bytes]
    """The result's files that are still there, by path."""
    edited: list[str]
    """Those that have been changed or removed since it was written."""


def read_folder(folder: Path) -> Contents:
    """Return the result in `folder`. If another process is writing there, this waits for it."""
    folder = previous.actual_place(folder.resolve())
    not_a_result = InputError(f"{folder}: this is not a run's folder; give the one that calibrate run wrote")
    if not folder.is_dir():
        raise not_a_result
    with locked(folder, writing=False):
        checksums = listed_files(folder)
        if checksums is None:
            raise not_a_result
        displaced, files = swap.displaced(folder), {}
        for name in checksums:
            path = displaced.get(name, folder / name).resolve()
            if path.is_relative_to(folder) and path.is_file():
                files[name] = path.read_bytes()
    edited = [name for name in checksums if name not in files or checksum(files[name]) != checksums[name]]
    return Contents(files, edited)


def listed_files(folder: Path) -> dict[str, str] | None:
    """Return the checksums of the last result that was written whole, if there is one. The caller holds the lock."""
    return read_manifest(swap.displaced(folder).get(MANIFEST, folder / MANIFEST))
