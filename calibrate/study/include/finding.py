"""Finds what a study's `include` names: a study file or folder, a bundled study, or a stored run."""

from dataclasses import replace
from pathlib import Path

from reinforced_soil.core.errors import unknown

from ...common import limits
from ...common.errors import InputError
from ...common.names import file_stem, unused_name
from ...tables.files import read_bytes
from ..source import Source, bundled_studies
from ..types import STUDY_FILE, Study
from .recorded_file import RECORDED_FILE, read_recorded


def open_include(source: Source, written: str) -> Source | Study:
    """Return an included study under a unique name: a Source still to be read, or a Study as a run recorded it."""
    if written not in source.included:
        limits.within(_count(source.lineage[0]) + 1, limits.INCLUDED_STUDIES, "included studies")
        found = _open(source, written)
        name = unused_name(file_stem(found.name), "", [each.name for each in source.included.values()])
        source.included[written] = replace(found, name=name)
    return source.included[written]


def _count(source: Source) -> int:
    return sum(1 + (_count(each) if isinstance(each, Source) else 0) for each in source.included.values())


def _open(source: Source, written: str) -> Source | Study:
    path = _locate(source, written)
    source.lineage[0].included_paths.append(path.resolve())
    if path.is_dir():
        if run := source.read_run(path):
            return replace(run, name=path.resolve().name)
        path = path / STUDY_FILE
        if not path.is_file():
            raise InputError(f"this folder holds neither a {STUDY_FILE} nor a run")
    if path.name == RECORDED_FILE:
        return read_recorded(read_bytes(path, limits.DATA_BYTES), path.resolve().parent.name)
    _refuse_a_cycle(source, path)
    return replace(Source.from_file(path, written), read_run=source.read_run, included_by=source)


def _locate(source: Source, written: str) -> Path:
    """Return the path of an include. A local file takes precedence over a bundled study of the same name."""
    if source.folder is None or not written.strip():
        raise InputError("no such file among the study's")
    path, bundled = source.folder / written.replace("\\", "/"), bundled_studies()
    try:
        if path.exists():
            return path
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
    if written in bundled:
        return bundled[written]
    fault = f"no such file or folder (looked for {path.absolute()})"
    raise InputError(fault if path.suffix else f"{fault}, and {unknown('bundled study', written, bundled)}")


def _refuse_a_cycle(source: Source, path: Path) -> None:
    for start, each in enumerate(source.lineage):
        if each.path is not None and each.path.samefile(path):
            circle = [*(member.label for member in source.lineage[start:]), each.label]
            raise InputError(f"a study cannot include itself: {' includes '.join(circle)}")
