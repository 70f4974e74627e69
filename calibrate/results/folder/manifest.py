"""The list of a result's files with their checksums, and the kind of result that they make."""

import hashlib
import json
from collections.abc import Collection, Mapping
from enum import Enum
from pathlib import Path

from ...common.errors import InputError
from .. import layout

FORMAT = 3
MANIFEST = "manifest.json"
_MAKER = "soil-calibrate"


class Kind(Enum):
    """What a folder holds. Each value is its name in a message."""

    RUN = "a run"
    ANSWERS = "answers from predict"
    VERIFICATION = "a verification"
    SIMULATION = "a simulated study"
    EXPORT = "an export"
    OTHER = "some other result"

    @classmethod
    def of(cls, names: Collection[str]) -> "Kind":
        """Return the kind of a result from the names of its files, which a manifest of any format has."""
        if any(name.startswith(layout.QUESTIONS) for name in names):
            return cls.ANSWERS
        if layout.POSTERIOR in names:
            return cls.RUN
        if "verification.json" in names:
            return cls.VERIFICATION
        if "study.toml" in names:
            return cls.SIMULATION
        if "methods.md" in names:
            return cls.EXPORT
        return cls.OTHER

    def may_replace(self, other: "Kind") -> bool:
        """Return whether a result of this kind may overwrite one of the `other` kind."""
        return self is other or (self is Kind.RUN and other is Kind.ANSWERS)


def checksum(content: bytes) -> str:
    """Return the SHA-256 digest of `content`, in hexadecimal."""
    return hashlib.sha256(content).hexdigest()


def with_manifest(files: Mapping[str, bytes]) -> dict[str, bytes]:
    """Return the files and, last of all, their manifest."""
    checksums = {name: checksum(content) for name, content in files.items()}
    manifest = {"maker": _MAKER, "format": FORMAT, "files": checksums}
    return {**files, MANIFEST: json.dumps(manifest, indent=1).encode()}


def read_manifest(path: Path) -> dict[str, str] | None:
    """Return each file's checksum by its name, or None if `path` is not a manifest of ours."""
    try:
        manifest = json.loads(path.read_bytes())
    except (OSError, ValueError):
        return None
    if not isinstance(manifest, dict) or manifest.get("maker") != _MAKER:
        return None
    check_format(manifest.get("format"), path.parent)
    checksums = manifest.get("files")
    return checksums if isinstance(checksums, dict) else None


def check_format(version: object, place: object) -> None:
    """Raise `InputError`, naming `place`, unless this release can read the format `version`."""
    if not isinstance(version, int) or version > FORMAT:
        raise InputError(
            f"{place}: format {version} is from a newer soil-calibrate, which this one cannot read; upgrade it"
        )
