"""A result's folder, which appears whole or not at all, and never costs the user a file of their own."""

import hashlib
import json
import os
import shutil
import uuid
from collections.abc import Mapping
from pathlib import Path

from ..errors import InputError

FORMAT = 2
MANIFEST = "manifest.json"
_MAKER = "soil-calibrate"


def check_destination(folder: Path) -> None:
    """Refuse, before any work, a place that a result could not be written to."""
    try:
        folder = _recovered(folder)
        if folder.exists() and (not folder.is_dir() or (any(folder.iterdir()) and _manifest(folder) is None)):
            raise InputError(
                f"{folder}: this already holds something other than a result; choose a new or empty folder"
            )
        nearest = next(each for each in folder.parents if each.exists())
        if not nearest.is_dir() or not os.access(nearest, os.W_OK):
            raise InputError(f"{folder}: cannot be written, since {nearest} is not a folder that you may write in")
    except OSError as error:
        raise InputError(f"{folder}: cannot be written: {error.strerror}") from None


def write_folder(files: Mapping[str, bytes], folder: Path) -> None:
    """Build the new folder beside the old, with the user's own files in it, and then swap the two."""
    check_destination(folder)
    folder = folder.resolve()
    staging, previous = folder.with_name(f".{folder.name}.partial-{uuid.uuid4().hex[:8]}"), _previous(folder)
    manifest = {"maker": _MAKER, "format": FORMAT, "files": {name: _sha256(content) for name, content in files.items()}}
    try:
        for name, content in {**files, MANIFEST: json.dumps(manifest, indent=1).encode()}.items():
            (staging / name).parent.mkdir(parents=True, exist_ok=True)
            with (staging / name).open("wb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
        if folder.exists():
            _carry_over(folder, staging)
            folder.rename(previous)
        staging.rename(folder)
    finally:
        shutil.rmtree(staging, ignore_errors=True)
        _recovered(folder)


def read_folder(folder: Path) -> dict[str, bytes]:
    """The result's files that are still there."""
    folder = _recovered(folder)
    listed = _manifest(folder)
    if listed is None:
        raise InputError(f"{folder}: this is not a run's folder; give the one that calibrate run wrote")
    inside = {name: path for name in listed if (path := (folder / name).resolve()).is_relative_to(folder)}
    return {name: path.read_bytes() for name, path in inside.items() if path.is_file()}


def edited(folder: Path, files: Mapping[str, bytes]) -> list[str]:
    """The result's files that have been changed or removed since it was written."""
    listed = _manifest(folder) or {}
    return [name for name, digest in listed.items() if name not in files or _sha256(files[name]) != digest]


def check_format(version: object, place: object) -> None:
    if not isinstance(version, int) or version > FORMAT:
        raise InputError(
            f"{place}: format {version} is from a newer soil-calibrate, which this one cannot read; upgrade it"
        )


def _manifest(folder: Path) -> dict[str, str] | None:
    try:
        manifest = json.loads((folder / MANIFEST).read_bytes())
    except (OSError, ValueError):
        return None
    if not isinstance(manifest, dict) or manifest.get("maker") != _MAKER:
        return None
    check_format(manifest.get("format"), folder)
    return manifest.get("files")


def _previous(folder: Path) -> Path:
    return folder.with_name(f".{folder.name}.previous")


def _recovered(folder: Path) -> Path:
    """Undo a swap that was cut off between its two renames, or finish one that was cut off after them."""
    folder = folder.resolve()
    if folder.name and (previous := _previous(folder)).is_dir():
        if not folder.exists():
            previous.rename(folder)
        elif _manifest(folder) is not None and (_manifest(previous) is not None or not any(previous.iterdir())):
            discarded = previous.rename(folder.with_name(f".{folder.name}.partial-{uuid.uuid4().hex[:8]}"))
            shutil.rmtree(discarded, ignore_errors=True)
    return folder


def _carry_over(folder: Path, staging: Path) -> None:
    """Copy what the user added or edited. Where a new file takes its name, it becomes kept-NAME."""
    ours = _manifest(folder) or {}
    our_folders = {parent for name in ours for parent in Path(name).parents}

    def carry(path: Path) -> None:
        relative = path.relative_to(folder)
        target, plain = staging / relative, path.is_file() and not path.is_symlink()
        if path.is_dir() and not path.is_symlink() and (relative in our_folders or target.is_dir()):
            for child in path.iterdir():
                carry(child)
            return
        if relative.as_posix() == MANIFEST or (
            plain and relative.as_posix() in ours and _sha256(path.read_bytes()) == ours[relative.as_posix()]
        ):
            return
        if plain and target.is_file() and target.read_bytes() == path.read_bytes():
            return
        while os.path.lexists(target):
            target = target.with_name(f"kept-{target.name}")
        target.parent.mkdir(parents=True, exist_ok=True)
        if path.is_dir() and not path.is_symlink():
            shutil.copytree(path, target, symlinks=True)
        else:
            shutil.copy2(path, target, follow_symlinks=False)

    for each in sorted(folder.iterdir(), reverse=True):
        carry(each)


def _sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def remove_result(folder: Path) -> None:
    shutil.rmtree(folder)
