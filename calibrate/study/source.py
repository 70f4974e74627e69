"""Where a study comes from: a file, a bundled name, or a dictionary with DataFrames."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path, PureWindowsPath
from typing import Any

import pandas as pd
import tomlkit

from reinforced_soil.core.errors import unknown

from .. import limits
from ..errors import InputError
from ..names import file_stem, folder_name, unused_name
from ..problems import at
from ..tables.files import decode, read_bytes
from .bare_numbers import write_units
from .frames import frame_to_csv, is_plain
from .types import STUDY_FILE

StudyLike = str | Path | Mapping[str, Any]


def bundled_studies() -> dict[str, Path]:
    """The study file of each bundled study. A checkout has them in data/, and a wheel inside this package."""
    root = Path(__file__).with_name("bundled_studies")
    root = root if root.is_dir() else Path(__file__).parents[2] / "data"
    return {path.parent.name: path for path in sorted(root.glob(f"*/{STUDY_FILE}"))}


@dataclass
class Source:
    """A study file's text, and the data files that have been asked for."""

    name: str
    label: str
    text: str
    folder: Path | None = None
    data: dict[str, bytes] = field(default_factory=dict)
    encoding_note: str | None = None
    plain_files: set[str] = field(default_factory=set)
    """Those of the `data` that were DataFrames, and whose every row is a reading."""

    @classmethod
    def open(cls, study: StudyLike, frames: Mapping[str, pd.DataFrame] | None = None) -> "Source":
        """`frames` are the data of the tests that they are named for."""
        source = cls._from_dictionary(study) if isinstance(study, Mapping) else cls._from_path(study)
        for test, frame in (frames or {}).items():
            with at(source.label):
                tests = source.document.get("tests", {})
                if test not in tests:
                    raise InputError(unknown("test", test, tests))
                document = source.editable()
                document["tests"][test].pop("read", None)
                document["tests"][test]["data"] = source._store(test, frame)
                source._mark_plain(document["tests"][test])
                source.text = tomlkit.dumps(document)
        return source

    @classmethod
    def from_files(cls, name: str, files: Mapping[str, bytes]) -> "Source":
        return cls(name, name, decode(files[STUDY_FILE])[0], None, {k: v for k, v in files.items() if k != STUDY_FILE})

    @property
    def document(self) -> dict[str, Any]:
        try:
            return tomllib.loads(self.text)
        except (ValueError, RecursionError) as error:
            hint = '; a value with a unit goes in plain quotes, as in "6 MPa", and a path takes / or single quotes'
            raise InputError(f"not valid TOML: {error}{hint}") from None

    def editable(self) -> Any:
        """The document with its comments kept. Without a last line end, an added key would run on."""
        return tomlkit.parse(self.text.rstrip("\n") + "\n")

    def read(self, written: str) -> bytes:
        if written not in self.data:
            if self.folder is None:
                raise InputError("no such file among the study's")
            self.data[written] = read_bytes(self.folder / written.replace("\\", "/"), limits.DATA_BYTES)
        return self.data[written]

    def portable(self) -> dict[str, bytes]:
        """The study and its data under plain names. The text is changed only where a path led out of the folder."""
        names = {STUDY_FILE: STUDY_FILE}
        for written in self.data:
            path = PureWindowsPath(written)
            suffix = f".{file_stem(path.suffix)}" if path.suffix else ""
            names[written] = unused_name(file_stem(path.stem), suffix, names.values())
        text = self.text
        if any(written != name for written, name in names.items()):
            document = self.editable()
            for test in document.get("tests", {}).values():
                for table in (test, *test.get("curves", [])):
                    if table.get("data") in names:
                        table["data"] = names[table["data"]]
            text = tomlkit.dumps(document)
        return {names[written]: content for written, content in self.data.items()} | {STUDY_FILE: text.encode()}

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
            text, note = decode(read_bytes(path, limits.STUDY_BYTES))
        name = path.resolve().parent.name if path.name == STUDY_FILE else path.stem
        return cls(folder_name(name), str(study), text, path.parent, encoding_note=note)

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
