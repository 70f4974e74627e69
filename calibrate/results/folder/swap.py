"""A set of renames inside a folder, applied as one transaction.

They are listed in a journal before the first is made, and are committed by the last. Until then, readers follow the
journal to the original files, and the next writer rolls it back. Callers hold the folder's lock.
"""

import json
import os
import shutil
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

WORK = ".calibrate-swap"
NEW, OLD, _JOURNAL = f"{WORK}/new", f"{WORK}/old", f"{WORK}/journal.json"

Move = tuple[str, str]
"""A source and a target, as paths inside the folder."""


def write_files(files: Mapping[str, bytes], folder: Path) -> None:
    """Write each file, in order, through to the disk."""
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        with (folder / name).open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())


def move_all(folder: Path, moves: list[Move]) -> None:
    """Record the moves in the journal, and then make them in order."""
    write_files({_JOURNAL: json.dumps(moves).encode()}, folder)
    for source, target in moves:
        _move(folder, source, target)


def clean_up(folder: Path) -> None:
    """Undo a swap that was not completed, and delete what any swap left behind."""
    for source, target in reversed(_pending_moves(folder)):
        if os.path.lexists(folder / target) and not os.path.lexists(folder / source):
            _move(folder, target, source)
        remove_empty_parents(folder, target)
    if (folder / WORK).is_symlink():
        (folder / WORK).unlink()
    (folder / _JOURNAL).unlink(missing_ok=True)
    shutil.rmtree(folder / WORK, ignore_errors=True)


def displaced(folder: Path) -> dict[str, Path]:
    """Return where an incomplete swap has moved files, by their original names."""
    moves = [(source, target) for source, target in _pending_moves(folder) if not source.startswith(NEW)]
    return {source: folder / target for source, target in moves if os.path.lexists(folder / target)}


def arriving(folder: Path) -> set[str]:
    """Return the top-level names that an incomplete swap may have added to the folder."""
    return {Path(target).parts[0] for _, target in _pending_moves(folder)}


def remove_empty_parents(folder: Path, name: str) -> None:
    """Remove the empty parent folders of `name`, except the working directory, which the user's shell is in."""
    with suppress(OSError):  # the first that is not empty ends it
        for parent in Path(name).parents[:-1]:
            if not (folder / parent).samefile(os.curdir):
                (folder / parent).rmdir()


def _move(folder: Path, source: str, target: str) -> None:
    (folder / target).parent.mkdir(parents=True, exist_ok=True)
    (folder / source).rename(folder / target)


def _pending_moves(folder: Path) -> list[Move]:
    try:
        moves = json.loads((folder / _JOURNAL).read_bytes())
    except (FileNotFoundError, NotADirectoryError, ValueError):  # a journal that was cut short moved nothing
        return []
    if not moves or not os.path.lexists(folder / moves[-1][0]):  # the last was made
        return []
    # A folder may come from someone else, so its journal must not reach outside it.
    return [(source, target) for source, target in moves if _inside(folder, source) and _inside(folder, target)]


def _inside(folder: Path, name: str) -> bool:
    return (folder / name).parent.resolve().is_relative_to(folder) and Path(name).name != ".."
