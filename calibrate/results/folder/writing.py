"""Writes a result into a folder. Only the result's own files move, so a shell or a log in there is undisturbed."""

import errno
import os
import shutil
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from ...common.errors import InputError
from ...common.interrupts import raise_if_interrupted
from ...common.names import unused_name
from . import previous, swap
from .lock import locked
from .manifest import MANIFEST, Kind, checksum, with_manifest
from .reading import listed_files

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


class NotInPlace(OSError):
    """The error raised when a result could not replace its folder's contents. The complete result is in `kept`."""

    def __init__(self, message: str, kept: Path) -> None:
        super().__init__(message)
        self.kept = kept

    def __reduce__(self) -> tuple[object, ...]:
        return NotInPlace, (str(self), self.kept), vars(self)


def check_destination(folder: Path, kind: Kind, included: Iterable[Path] = ()) -> None:
    """Refuse, before any work, a place that a result of this kind could not be written to.

    `included` are the files and folders that the study includes, none of which its result may replace.
    """
    if any(each.is_relative_to(folder.resolve()) for each in included):
        raise InputError(
            f"{folder}: a study includes what is here, which this result would replace; choose another folder"
        )
    try:
        folder = previous.actual_place(folder.resolve())
        if folder.is_dir():
            with locked(folder, writing=False):
                _check_replaceable(folder, kind)
        elif folder.exists():
            raise _not_a_result(folder)
        nearest = next(each for each in (folder, *folder.parents) if each.exists())
        if not nearest.is_dir() or not os.access(nearest, os.W_OK):
            raise InputError(f"{folder}: cannot be written, since {nearest} is not a folder that you may write in")
    except OSError as error:
        raise InputError(f"{folder}: cannot be written: {error.strerror}") from None


def write_folder(files: Mapping[str, bytes], folder: Path) -> None:
    """Put `files`, by path, in place of the result in `folder`. On any failure, that result stays.

    Raises `NotInPlace` if they had to be written elsewhere, and a plain `OSError` if they could not be written at all.
    """
    kind = Kind.of(files)
    check_destination(folder, kind)
    folder, files = folder.resolve(), with_manifest(files)
    previous.put_back(folder)
    with _created(folder), locked(folder, writing=True):
        _check_replaceable(folder, kind)  # another writer may have come first
        try:
            _replace(files, folder)
        except OSError as error:
            kept = None if error.errno in _NO_ROOM else _keep_elsewhere(files, folder)
            if kept is None:
                raise OSError(error.errno, error.strerror or str(error), str(folder)) from error
            raise NotInPlace(
                f"{folder}: its files could not be replaced ({error.strerror or error}), as when one is open in "
                f"another program; the new result is in {kept}",
                kept,
            ) from error


@contextmanager
def _created(folder: Path) -> Iterator[None]:
    """Create the folder and its parents, and remove those that are new and still empty if the code inside fails."""
    new = [each for each in (folder, *folder.parents) if not each.exists()]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        yield
    except BaseException:
        for each in new:
            with suppress(OSError):
                each.rmdir()
        raise


def remove_result(folder: Path) -> None:
    """Delete the result's own files, and the folder too unless the user has files there."""
    folder = folder.resolve()
    with suppress(FileNotFoundError), locked(folder, writing=True):  # another process may have removed it
        swap.clean_up(folder)
        for name in reversed(_outgoing({}, folder)):  # the manifest last, so what is left is still known as ours
            (folder / name).unlink()
            swap.remove_empty_parents(folder, name)
    swap.remove_empty_parents(folder.parent, f"{folder.name}/{MANIFEST}")


def _check_replaceable(folder: Path, kind: Kind) -> None:
    listed = listed_files(folder)
    if listed is None:
        if set(os.listdir(folder)) - {swap.WORK} - swap.arriving(folder):
            raise _not_a_result(folder)
    elif not kind.may_replace(Kind.of(listed)):
        raise InputError(
            f"{folder}: this holds {Kind.of(listed).value}, which {kind.value} may not replace; choose another folder"
        )


def _not_a_result(folder: Path) -> InputError:
    return InputError(f"{folder}: this already holds something other than a result; choose a new or empty folder")


def _replace(files: Mapping[str, bytes], folder: Path) -> None:
    swap.clean_up(folder)
    previous.clear_away(folder)
    try:
        swap.write_files(files, folder / swap.NEW)
        outgoing = _outgoing(files, folder)
        moves = [(name, f"{swap.OLD}/{name}") for name in outgoing]
        moves += [(name, _kept_name(folder, name)) for name in _name_clashes(files, folder, outgoing)]
        moves += [(f"{swap.NEW}/{name}", name) for name in files]
        raise_if_interrupted()
        swap.move_all(folder, moves)
    finally:
        with suppress(OSError):  # the journal then stays, for readers and the next writer
            swap.clean_up(folder)
    for name in outgoing:
        swap.remove_empty_parents(folder, name)


def _outgoing(files: Mapping[str, bytes], folder: Path) -> list[str]:
    """Return the files that may be deleted: the old result's unedited files, and any that equal their replacement."""
    listed = listed_files(folder)
    if listed is None:
        return []
    names = [MANIFEST]
    for name in sorted({*listed, *files} - {MANIFEST}):
        path = folder / name
        plainly_inside = path.resolve() == path and path.is_relative_to(folder)  # through no link and no ".."
        if plainly_inside and path.is_file() and not _among(names, name, folder):
            content = path.read_bytes()
            if checksum(content) == listed.get(name) or content == files.get(name):
                names.append(name)
    return names


def _name_clashes(files: Mapping[str, bytes], folder: Path, outgoing: list[str]) -> list[str]:
    """Return the user's files, folders and links that have a name that the new result needs."""
    found = set()
    for name in files:
        for needed in (*reversed(Path(name).parents[:-1]), Path(name)):
            path = folder / needed
            can_hold_it = needed != Path(name) and path.is_dir() and not path.is_symlink()
            if os.path.lexists(path) and not can_hold_it:
                found.add(needed.as_posix())
                break
    return sorted(name for name in found if not _among(outgoing, name, folder))


def _among(names: list[str], name: str, folder: Path) -> bool:
    """Return whether `name` is the same file as one of `names`. Some file systems ignore letter case."""
    alike = [each for each in names if each.lower() == name.lower()]
    return any(os.path.samestat((folder / each).lstat(), (folder / name).lstat()) for each in alike)


def _kept_name(folder: Path, name: str) -> str:
    path = Path(name)
    while os.path.lexists(folder / path):
        path = path.with_name(f"kept-{path.name}")
    return path.as_posix()


def _keep_elsewhere(files: Mapping[str, bytes], folder: Path) -> Path | None:
    """Write the result beside its folder, or failing that inside it, and return where. No rename is needed."""
    for parent in (folder.parent, folder):
        try:
            kept = parent / unused_name(f"{folder.name}-new", "", os.listdir(parent))
            kept.mkdir()
        except OSError:
            continue
        try:
            swap.write_files(files, kept)
        except OSError:
            shutil.rmtree(kept, ignore_errors=True)
            continue
        return kept
    return None
