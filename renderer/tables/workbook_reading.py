"""The sheets of an Excel workbook, as text."""

import io
import re
import zipfile
import zlib
from datetime import date, datetime, time, timedelta
from functools import reduce
from pathlib import Path

from renderer.files.access import MEGABYTE, read_bytes
from renderer.model.problems import Place, refusal
from renderer.tables.grid import DateText, Grid

SUFFIXES = (".xlsx", ".xlsm", ".xls")
MAX_UNPACKED_BYTES = 500 * MEGABYTE
MAX_CELLS = 10_000_000

_FILLED_CELL = re.compile(
    rb"""<(?:\w+:)?c\s[^>]*?\br=["']([A-Z]{1,3})(\d{1,10})["'][^>]*+(?<!/)>"""
)
_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def is_workbook(start: bytes) -> bool:
    return start.startswith(_SIGNATURES)


def read_workbook(path: Path) -> list[Grid]:
    from python_calamine import CalamineError, CalamineWorkbook, PasswordError

    data = read_bytes(path)
    if data.startswith(_SIGNATURES[0]):
        _check_size(path, data)
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = {
            name: book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            for name in book.sheet_names
        }
    except PasswordError:
        raise refusal(path, "is protected by a password; save a copy without one") from None
    except (CalamineError, OSError) as failure:
        raise refusal(path, f"cannot be read as an Excel workbook: {failure}") from None
    return [
        Grid(Place(str(path), name), [[cell_text(cell) for cell in row] for row in rows])
        for name, rows in sheets.items()
    ]


def _check_size(path: Path, data: bytes) -> None:
    """A sheet is read as a full rectangle, so one far cell costs as much as millions of rows."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise refusal(
                    path, f"unpacks to over the limit of {MAX_UNPACKED_BYTES // MEGABYTE} MB"
                )
            # Reading a part fails if it is larger than it says.
            for part in map(archive.read, archive.infolist()):
                cells = _FILLED_CELL.findall(part)
                column = max(
                    (letters for letters, _ in cells), key=lambda c: (len(c), c), default=b""
                )
                row = max((int(number) for _, number in cells), default=0)
                if (
                    row * reduce(lambda total, letter: 26 * total + letter - 64, column, 0)
                    > MAX_CELLS
                ):
                    message = f"has a sheet that reaches column {column.decode()} and row {row:,}"
                    raise refusal(
                        path,
                        f"{message}, over the limit of {MAX_CELLS:,} cells; clear what is stray",
                    )
    except (
        zipfile.BadZipFile,
        zlib.error,
        EOFError,
        NotImplementedError,
        RuntimeError,
        ValueError,
    ) as failure:
        raise refusal(path, f"cannot be read as an Excel workbook: {failure}") from None


def cell_text(cell: object) -> str:
    """What a typed cell shows: 8 for 8.0, and never floating-point noise."""
    match cell:
        case str():
            return cell
        case None:
            return ""
        case bool():
            return str(cell).upper()
        case float():
            return "" if cell != cell else f"{cell:.15g}"
        case datetime() if cell.time() == time():
            return DateText(cell.date().isoformat())
        case date() | time():
            return DateText(cell.isoformat())
        case timedelta():
            return DateText(cell)
    return str(cell)
