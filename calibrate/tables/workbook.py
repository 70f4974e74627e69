"""Reads the cells of an xlsx, xls or ods workbook."""

import io
import zipfile

from ..common import limits
from ..common.errors import InputError
from . import ods, xls, xlsx
from .grid import Grid

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(content: bytes) -> bool:
    """Return whether the content starts as a zip archive (xlsx, ods) or a compound file (xls) does."""
    return content.startswith((_ZIP, _COMPOUND_FILE))


def sheets(content: bytes, only: str | None) -> dict[str, Grid]:
    """Return the values last saved in each sheet. No formula is run."""
    kind = "xlsx or ods workbook"
    try:
        if content.startswith(_COMPOUND_FILE):
            kind = ".xls workbook, or it has a password"
            limits.within(len(content), limits.WORKBOOK_PART_BYTES, "bytes in an .xls file (save it as xlsx or CSV)")
            return xls.sheets(content, only)
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            _check_unpacked_size(archive)
            if "xl/workbook.bin" in archive.namelist():
                raise InputError("this is a binary .xlsb workbook; save it as xlsx or CSV")
            if "content.xml" in archive.namelist():
                return ods.sheets(archive, only)
            return xlsx.sheets(content, archive, only)
    except InputError:
        raise
    except Exception as error:  # a damaged workbook can fail in any of zip, XML, openpyxl and xlrd
        raise InputError(f"this is not a readable {kind} ({error})") from None


def _check_unpacked_size(archive: zipfile.ZipFile) -> None:
    sizes = {part.filename: part.file_size for part in archive.infolist()}
    limits.within(sum(sizes.values()), limits.UNPACKED_BYTES, "unpacked bytes")
    # Sheets are read a row at a time, but these parts are held whole, at many times their size.
    held = sum(size for name, size in sizes.items() if name.endswith(("sharedStrings.xml", "styles.xml")))
    limits.within(held, limits.WORKBOOK_PART_BYTES, "bytes of text and styles (save the sheet as CSV)")
