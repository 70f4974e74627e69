"""Where a study comes from: a file, a bundled name, or a dictionary with DataFrames."""

import tomllib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath, PureWindowsPath
from typing import Any

import pandas as pd
import tomlkit

from reinforced_soil.core.errors import unknown

from ..common import limits
from ..common.errors import InputError
from ..common.names import file_stem, folder_name, unused_name
from ..common.problems import at
from ..tables.files import decode, read_bytes
from .bare_numbers import write_units
from .include.recorded_file import RECORDED_FILE, read_recorded, write_recorded
from .readings.frames import frame_to_csv, is_plain
from .schema import StudyEntry, validate
from .types import STUDY_FILE, Study

StudyLike = str | Path | Mapping[str, Any]
_INCLUDED = "included/"


def bundled_studies() -> dict[str, Path]:
    """Return the study file of each bundled study. A checkout has them in data/, and a wheel inside this package."""
    root = Path(__file__).with_name("bundled_studies")
    root = root if root.is_dir() else Path(__file__).parents[2] / "data"
    return {path.parent.name: path for path in sorted(root.glob(f"*/{STUDY_FILE}"))}


def _no_run(folder: Path) -> None:
    return None


@dataclass
class Source:
    """A study file's text, and the data files and included studies that have been asked for."""

    name: str
    label: str
    text: str
    folder: Path | None = None
    data: dict[str, bytes] = field(default_factory=dict)
    encoding_note: str | None = None
    plain_files: set[str] = field(default_factory=set)
    """Those of the `data` that were DataFrames, and whose every row is a reading."""
    path: Path | None = None
    included: dict[str, "Source | Study"] = field(default_factory=dict)
    """The included studies, keyed as `include` writes them. A `Study` is one that a run recorded."""
    included_paths: list[Path] = field(default_factory=list)
    """The paths of all that it includes, directly or through another. Only the outermost source has them."""
    included_by: "Source | None" = field(default=None, repr=False, compare=False)
    read_run: Callable[[Path], Study | None] = _no_run
    """Returns the study of the run in a folder, or None if it holds no run."""

    @classmethod
    def open(cls, study: StudyLike, frames: Mapping[str, pd.DataFrame] | None = None) -> "Source":
        """Return the source of a path, bundled name or dictionary. `frames` replace the data of tests, by name."""
        source = cls._from_dictionary(study) if isinstance(study, Mapping) else cls._from_path(study)
        for test, frame in (frames or {}).items():
            with at(source.label):
                tests = validate(StudyEntry, {"tests": source.document.get("tests", {})}).tests
                if test not in tests:
                    raise InputError(unknown("test", test, tests))
                if not isinstance(tests[test], dict):
                    raise InputError(f"tests.{test}: should be a table, such as [tests.{test}]")
                document = source.editable()
                document["tests"][test].pop("read", None)
                document["tests"][test]["data"] = source._store(test, frame)
                source._mark_plain(document["tests"][test])
                source.text = tomlkit.dumps(document)
        return source

    @classmethod
    def from_files(cls, name: str, files: Mapping[str, bytes]) -> "Source":
        """Return the source whose files `portable` gave."""
        data = {key: each for key, each in files.items() if key != STUDY_FILE and not key.startswith(_INCLUDED)}
        source = cls(name, name, decode(files[STUDY_FILE])[0], None, data)
        for written in source.document.get("include", []):
            path = PurePosixPath(written)
            if path.name == RECORDED_FILE:
                source.included[written] = read_recorded(files[written], path.parent.name)
            else:
                folder = f"{path.parent}/"
                inside = {key.removeprefix(folder): each for key, each in files.items() if key.startswith(folder)}
                source.included[written] = cls.from_files(path.parent.name, inside)
        return source

    @classmethod
    def from_file(cls, path: Path, label: str) -> "Source":
        """Return the source of a study file. `label` names it in messages."""
        text, note = decode(read_bytes(path, limits.STUDY_BYTES))
        name = path.resolve().parent.name if path.name == STUDY_FILE else path.stem
        return cls(folder_name(name), label, text, path.parent, encoding_note=note, path=path)

    @property
    def lineage(self) -> list["Source"]:
        """The chain of includes, from the outermost study to this one."""
        return [*(self.included_by.lineage if self.included_by else []), self]

    @property
    def document(self) -> dict[str, Any]:
        """The text, parsed as TOML."""
        try:
            return tomllib.loads(self.text)
        except (ValueError, RecursionError) as error:
            hint = '; a value with a unit goes in plain quotes, as in "6 MPa", and a path takes / or single quotes'
            if (place := self.text.find("\u00a0")) >= 0:
                line = self.text.count("\n", 0, place) + 1
                hint = f"; line {line} has a no-break space, which TOML allows only in quotes and comments{hint}"
            raise InputError(f"not valid TOML: {error}{hint}") from None

    def editable(self) -> Any:
        """Return the document with its comments kept. A final newline is ensured, so an added key starts a line."""
        return tomlkit.parse(self.text.rstrip("\n") + "\n")

    def read(self, written: str) -> bytes:
        """Return the content of a data file, which is read once and then kept."""
        if written not in self.data:
            if self.folder is None:
                raise InputError("no such file among the study's")
            self.data[written] = read_bytes(self.folder / written.replace("\\", "/"), limits.DATA_BYTES)
        return self.data[written]

    def portable(self) -> dict[str, bytes]:
        """Return the study's files under plain names. The text is changed only where a path led out of the folder."""
        names = {STUDY_FILE: STUDY_FILE}
        for written in self.data:
            path = PureWindowsPath(written)
            suffix = f".{file_stem(path.suffix)}" if path.suffix else ""
            names[written] = unused_name(file_stem(path.stem), suffix, names.values())
        text, included = self.text, {}
        if self.included or any(written != name for written, name in names.items()):
            document = self.editable()
            included = self.nested(document, _portable)
            for test in document.get("tests", {}).values():
                for table in (test, *test.get("curves", [])):
                    if table.get("data") in names:
                        table["data"] = names[table["data"]]
            text = tomlkit.dumps(document)
        data = {names[written]: content for written, content in self.data.items()}
        return data | included | {STUDY_FILE: text.encode()}

    def nested(self, document: Any, files_of: Callable[["Source | Study"], dict[str, bytes]]) -> dict[str, bytes]:
        """Return the files of each included study in a folder of its own, and point the `document` at them."""
        files: dict[str, bytes] = {}
        for index, written in enumerate(self.document.get("include", []) if self.included else []):
            part = self.included[written]
            folder = f"{_INCLUDED}{part.name}/"
            files |= {folder + name: content for name, content in files_of(part).items()}
            document["include"][index] = folder + (STUDY_FILE if isinstance(part, Source) else RECORDED_FILE)
        return files

    @classmethod
    def _from_path(cls, study: str | Path) -> "Source":
        path, bundled = Path(study), bundled_studies()
        with at(str(study)):
            try:
                if path.is_dir() and (path / STUDY_FILE).exists() and str(study) not in bundled:
                    path = path / STUDY_FILE
                elif not path.is_file() and str(study) in bundled:
                    path = bundled[str(study)]
                elif not path.exists() and not path.suffix:
                    raise InputError("no such file, and " + unknown("bundled study", str(study), bundled))
            except OSError as error:
                raise InputError(f"cannot be read: {error.strerror}") from None
            return cls.from_file(path, str(study))

    @classmethod
    def _from_dictionary(cls, study: Mapping[str, Any]) -> "Source":
        source = cls("study", "the study", "", Path.cwd())

        def plain(value: Any, name: str) -> Any:
            if isinstance(value, pd.DataFrame):
                return source._store(name, value)
            if isinstance(value, Mapping):
                return {key: plain(each, name if key == "data" else str(key)) for key, each in value.items()}
            if isinstance(value, list | tuple):
                return [plain(each, name) for each in value]
            return str(value) if isinstance(value, Path) else value.tolist() if hasattr(value, "tolist") else value

        if isinstance(study.get("include"), list | tuple):
            study = {**study, "include": [source._register_include(each) for each in study["include"]]}
        try:
            document = plain(study, "data")
            write_units(document)
            tests = document.get("tests")
            for test in tests.values() if isinstance(tests, dict) else []:
                source._mark_plain(test)
            source.text = tomlkit.dumps(document)
        except (TypeError, ValueError) as error:
            raise InputError(f"the study holds a value that a study file cannot: {error}") from None
        return source

    def _register_include(self, included: Any) -> Any:
        """Register a `Study` or `Run` that a dictionary includes, and return its name. A path is returned as it is."""
        study = getattr(included, "study", included)
        if not isinstance(study, Study):
            return included
        name = unused_name(file_stem(study.name), "", [each.name for each in self.included.values()])
        self.included[f"<{name}>"] = replace(study, name=name)
        return f"<{name}>"

    def _store(self, name: str, frame: pd.DataFrame) -> str:
        written = unused_name(file_stem(name), ".csv", self.data)
        self.data[written] = frame_to_csv(frame)
        if is_plain(frame):
            self.plain_files.add(written)
        return written

    def _mark_plain(self, test: Any) -> None:
        """Set `read.plain` where a DataFrame is read, so that the stored study reads the same rows again."""
        curves = test.get("curves") if isinstance(test, dict) else None
        tables = [test, *(curves if isinstance(curves, list) else [])]
        with_data = [each for each in tables if isinstance(each, dict) and isinstance(each.get("data"), str)]
        if not any(each["data"] in self.plain_files for each in with_data):
            return
        for table in with_data:
            read = table.get("read", {})
            if isinstance(read, dict) and "header_row" not in read:
                marked = tomlkit.inline_table()
                marked.update({"plain": table["data"] in self.plain_files, **table.pop("read", {})})
                table["read"] = marked


def _portable(included: Source | Study) -> dict[str, bytes]:
    return included.portable() if isinstance(included, Source) else {RECORDED_FILE: write_recorded(included)}
