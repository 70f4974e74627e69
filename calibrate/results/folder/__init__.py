"""A result's folder, which is replaced whole or not at all, and never costs the user a file of their own."""

from .manifest import FORMAT, MANIFEST, Kind, check_format
from .reading import Contents, read_folder
from .writing import NotInPlace, check_destination, remove_result, write_folder

__all__ = [
    "FORMAT", "MANIFEST", "Contents", "Kind", "NotInPlace", "check_destination", "check_format", "read_folder",
    "remove_result", "write_folder",
]  # fmt: skip
