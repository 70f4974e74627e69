"""A result's folder, which is replaced atomically, and never loses a file that the user put there."""

from .manifest import FORMAT, MANIFEST, Kind, check_format
from .reading import Contents, read_folder
from .writing import NotInPlace, check_destination, remove_result, write_folder

__all__ = [
    "FORMAT", "MANIFEST", "Contents", "Kind", "NotInPlace", "check_destination", "check_format", "read_folder",
    "remove_result", "write_folder",
]  # fmt: skip
