"""The errors and struck-through text of an Excel 97-2003 workbook, which calamine leaves out."""

import io
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import xlrd

from renderer.tables.flaws import ErrorText, Flaw, describe_struck_text
from renderer.tables.grid import Grid


def mark_flaws(data: bytes, grids: list[Grid]) -> None:
    """Put the workbook's errors into its grids, and note their struck-through text."""
    # xlrd is stricter than calamine, and fails in many ways. The values are sound without it.
    with suppress(Exception):
        _mark_sheets(data, grids)


def _mark_sheets(data: bytes, grids: list[Grid]) -> None:
    book = xlrd.open_workbook(
        file_contents=data,
        formatting_info=True,
        ragged_rows=True,
        ignore_workbook_corruption=True,
        logfile=io.StringIO(),
    )
    by_name = {grid.place.sheet: grid for grid in grids}
    for sheet in book.sheets():
        grid = by_name[sheet.name]
        for row, cells in enumerate(grid.cells[: sheet.nrows]):
            for column, cell in enumerate(sheet.row(row)[: len(cells)]):
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    cells[column] = ErrorText(
                        xlrd.error_text_from_code.get(int(cell.value), "#N/A")
                    )
                elif flaw := _find_struck_text(book, sheet, row, column, cells[column]):
                    grid.flaws[row, column] = flaw


def _find_struck_text(book: Any, sheet: Any, row: int, column: int, text: str) -> Flaw | None:
    struck = ""
    for run, font in _split_runs(book, sheet, row, column, text):
        if book.font_list[font].struck_out:
            struck += run
    return describe_struck_text(struck) if struck.strip() else None


def _split_runs(
    book: Any, sheet: Any, row: int, column: int, text: str
) -> Iterator[tuple[str, int]]:
    """Yield the pieces of a cell's text, each with its font. The first has the cell's font."""
    start = 0
    font = book.xf_list[sheet.cell_xf_index(row, column)].font_index
    for next_start, next_font in sheet.rich_text_runlist_map.get((row, column), ()):
        yield text[start:next_start], font
        start = next_start
        font = next_font
    yield text[start:], font
