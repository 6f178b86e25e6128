"""The sheets of an Excel workbook, as text."""

import io
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta
from pathlib import Path
from typing import TYPE_CHECKING

from renderer.files.access import read_bytes
from renderer.model.problems import Place, refusal
from renderer.tables.grid import DateText, Grid

if TYPE_CHECKING:
    from renderer.tables.xlsx.package import Package
    from renderer.tables.xlsx.reading import FilledCell

SUFFIXES = (".xlsx", ".xlsm", ".xls")
MAX_CELLS = 10_000_000

_ZIP_SIGNATURE = b"PK\x03\x04"
_XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"


def is_workbook(start: bytes) -> bool:
    return start.startswith((_ZIP_SIGNATURE, _XLS_SIGNATURE))


def read_workbook(path: Path) -> list[Grid]:
    from renderer.tables.xlsx.package import Package

    data = read_bytes(path)
    if data.startswith(_ZIP_SIGNATURE):
        package = Package(path, data)
        if package.workbook_part.endswith(".xml"):
            return _read_xlsx(package)
    grids = _read_other_format(path, data)
    if data.startswith(_XLS_SIGNATURE):
        from renderer.tables.xls_flaws import mark_flaws

        mark_flaws(data, grids)
    return grids


def _read_xlsx(package: "Package") -> list[Grid]:
    from renderer.tables.xlsx.reading import WorkbookReader

    reader = WorkbookReader(package)
    grids = []
    for name, part in package.find_sheets().items():
        place = Place(str(package.path), name)
        grids.append(_fill_grid(place, reader.read_cells(place, part)))
    return grids


def _fill_grid(place: Place, filled_cells: Iterable["FilledCell"]) -> Grid:
    """Return a grid whose rows end at their last filled cell, so that a far cell costs little."""
    grid = Grid(place, [])
    rows: dict[int, list[str]] = {}
    size = 0
    for number, column, value, flaw in filled_cells:
        cells = rows.setdefault(number, [])
        if column >= len(cells):
            size += column + 1 - len(cells)
            cells.extend([""] * (column + 1 - len(cells)))
        if size > MAX_CELLS:
            message = (
                f"This sheet is over the limit of {MAX_CELLS:,} cells, counting each row "
                "up to its last filled cell. Clear the stray cells on the right."
            )
            raise refusal(place, message, code="workbook-too-large")
        cells[column] = cell_text(value)
        if flaw:
            grid.flaws[number - 1, column] = flaw
    empty_row: list[str] = []
    grid.cells.extend(rows.get(number, empty_row) for number in range(1, max(rows, default=0) + 1))
    return grid


def _read_other_format(path: Path, data: bytes) -> list[Grid]:
    from python_calamine import CalamineError, CalamineWorkbook, PasswordError

    from renderer.tables.xlsx.package import refuse_damaged

    grids = []
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        for name in book.sheet_names:
            rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            grids.append(Grid(Place(str(path), name), [list(map(cell_text, row)) for row in rows]))
    except PasswordError:
        message = "This file is protected by a password. Save a copy without one."
        raise refusal(path, message, code="workbook-has-password") from None
    except (CalamineError, OSError):
        raise refuse_damaged(path, "the file is damaged or of another kind") from None
    return grids


def cell_text(cell: object) -> str:
    """Return what a typed cell shows: 8 for 8.0, and never floating-point noise."""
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
