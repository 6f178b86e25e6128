"""Changing tables in place, so that all else in the user's files stays as it is."""

import io
import zipfile
from collections.abc import Iterable, Mapping
from copy import copy
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from renderer.files.access import read_bytes
from renderer.files.decoding import read_text
from renderer.model.problems import Place, Problem, refusal
from renderer.tables.columns import STUDY, TABLES
from renderer.tables.csv_files import csv_bytes, find_delimiter, read_csv
from renderer.tables.finding import (
    SAS_SUFFIXES,
    STUDY_HEADER,
    YAML_SUFFIXES,
    column_namer,
    header_and_rows,
    table_files,
)
from renderer.tables.grid import Grid, Row, plain_name, tidy
from renderer.tables.table import Table
from renderer.tables.workbook_reading import read_workbook
from renderer.tables.writing import TextRow

_LOST_BY_OPENPYXL = ("xl/charts/", "xl/media/", "xl/pivotTables/", "xl/threadedComments/")


@dataclass
class Editor:
    """One table's rows, and the edits to make. Rows go by their numbers in the file as it is."""

    table: Table
    grid: Grid
    header: int
    rows: list[Row]
    changed: dict[int, TextRow] = field(default_factory=dict)
    deleted: set[int] = field(default_factory=set)
    #: By the number of the row that they follow.
    inserted: dict[int, list[TextRow]] = field(default_factory=dict)

    @classmethod
    def of(cls, table: Table, grid: Grid, problems: list[Problem]) -> "Editor":
        header, rows = header_and_rows(table, grid, problems)
        return cls(table, Grid(grid.place, [[]]) if header is None else grid, header or 0, rows)

    @property
    def has_edits(self) -> bool:
        return bool(self.changed or self.deleted or self.inserted)

    @property
    def headers(self) -> list[str]:
        name = column_namer(self.table)
        return [name(tidy(typed)) for typed in self.grid.cells[self.header]]

    def new_headers(self) -> dict[str, int]:
        """The columns that the edits need, each with its index after all that are there."""
        edits = (*self.changed.values(), *(row for rows in self.inserted.values() for row in rows))
        wanted = {name: None for row in edits for name, text in row.items() if text}
        if self.table is not STUDY:
            usual = self.table.in_order(wanted)
            wanted = dict.fromkeys(name for name in usual if name in wanted or not self.headers)
        absent = [name for name in wanted if name not in self.headers]
        return {name: index for index, name in enumerate(absent, max(map(len, self.grid.cells)))}

    def columns(self) -> dict[str, int]:
        return {name: index for index, name in enumerate(self.headers)} | self.new_headers()


class StoredTables:
    """A folder of CSV tables or a workbook, which need not have all of the tables."""

    def __init__(self, dest: Path, encoding: str | None, problems: list[Problem]) -> None:
        self._dest, self._encoding = dest, encoding
        self._is_workbook = not dest.is_dir()
        if self._is_workbook:
            self.files = dict.fromkeys(TABLES, dest)
            grids = {plain_name(grid.place.sheet): grid for grid in read_workbook(dest)}
        else:
            self.files = {name: dest / f"{name}.csv" for name in TABLES} | table_files(dest)
            grids = {
                n: self._grid(path, problems) for n, path in self.files.items() if path.exists()
            }
        blank = {n: Grid(Place(str(f), n * self._is_workbook), []) for n, f in self.files.items()}
        self.editors = {
            name: Editor.of(table, grids.get(name, blank[name]), problems)
            for name, table in TABLES.items()
        }

    def contents(self) -> dict[Path, bytes]:
        """The files that have edits, as they should become."""
        edited = {name: editor for name, editor in self.editors.items() if editor.has_edits}
        for path in {self.files[name] for name in edited}:
            locks = (f"~${path.name}", f"~${path.name[2:]}", f".~lock.{path.name}#")
            if lock := next((name for name in locks if path.with_name(name).exists()), None):
                raise refusal(path, f'is open elsewhere; close it, or delete "{lock}" if it is not')
        if self._is_workbook:
            return {self._dest: _edited_workbook(self._dest, edited.values())} if edited else {}
        return {self.files[name]: self._edited_text(name) for name in edited}

    def _grid(self, path: Path, problems: list[Problem]) -> Grid:
        if path.suffix.lower() in SAS_SUFFIXES:
            raise refusal(path, "cannot be changed in place; convert the tables to CSV first")
        if path.suffix.lower() not in YAML_SUFFIXES:
            return read_csv(path, problems, self._encoding)
        from renderer.files.yaml import read_yaml

        mapping = read_yaml(path, problems, self._encoding)
        return Grid(
            Place(str(path)), [list(STUDY_HEADER), *([k, str(v)] for k, v in mapping.items())]
        )

    def _edited_text(self, name: str) -> bytes:
        editor, path = self.editors[name], self.files[name]
        text = read_text(path, [], self._encoding).lstrip("\ufeff") if path.exists() else ""
        if path.suffix.lower() in YAML_SUFFIXES:
            from renderer.files.yaml import edited_yaml

            attributes = {row.place.row: row.get("attribute") for row in editor.rows}
            values = {attributes[n]: row.get("value", "") for n, row in editor.changed.items()}
            values |= {attributes[number]: "" for number in editor.deleted}
            values |= {
                r["attribute"]: r["value"] for rows in editor.inserted.values() for r in rows
            }
            return edited_yaml(text, values).encode()
        delimiter, start = find_delimiter(text)
        line_end = "\r\n" if "\r\n" in text else "\n"
        return csv_bytes(_edited_cells(editor), delimiter, line_end, text[:start])


def _edited_cells(editor: Editor) -> Iterable[list[str]]:
    columns = editor.columns()
    width = max([*columns.values(), len(editor.headers) - 1]) + 1

    def filled(cells: list[str], texts: Mapping[str, str]) -> list[str]:
        cells = cells + [""] * (width - len(cells))
        for name in texts.keys() & columns.keys():
            cells[columns[name]] = texts[name]
        return cells

    changed = editor.changed | {editor.header + 1: {name: name for name in editor.new_headers()}}
    for number, cells in enumerate(editor.grid.cells, 1):
        if number not in editor.deleted:
            yield filled(cells, changed.get(number, {})) if number > editor.header else cells
        yield from (filled([], row) for row in editor.inserted.get(number, ()))


def _edited_workbook(path: Path, editors: Iterable[Editor]) -> bytes:
    import openpyxl

    data, out = read_bytes(path), io.BytesIO()
    book = openpyxl.load_workbook(io.BytesIO(data), rich_text=True)
    _refuse_what_would_be_lost(path, data, book)
    for editor in editors:
        title = editor.grid.place.sheet
        _edit_sheet(book[title] if title in book else book.create_sheet(title), editor)
    book.save(out)
    return out.getvalue()


def _refuse_what_would_be_lost(path: Path, data: bytes, book: Any) -> None:
    advice = "which changing the workbook would lose; remove that, or convert it to CSV tables"
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if any(name.startswith(_LOST_BY_OPENPYXL) for name in archive.namelist()):
            raise refusal(path, f"has a chart, picture, pivot table or threaded comment, {advice}")
    for sheet in (sheet for sheet in book if plain_name(sheet.title) in TABLES):
        for cell in (cell for row in sheet.iter_rows() for cell in row if cell.data_type == "f"):
            place = Place(str(path), sheet.title, column=cell.coordinate)
            raise refusal(place, f"has the result of a formula, {advice}")


def _edit_sheet(sheet: Any, editor: Editor) -> None:
    columns = editor.columns()

    def write(number: int, texts: Mapping[str, str]) -> None:
        for name in texts.keys() & columns.keys():
            cell = sheet.cell(number, columns[name] + 1)
            cell.value, cell.number_format = texts[name] or None, "@"
            cell.data_type = "s"  # Or text that starts with = would become a formula.

    for name, index in editor.new_headers().items():
        first = sheet.cell(editor.header + 1, 1)
        sheet.cell(editor.header + 1, index + 1)._style = copy(first._style)
        write(editor.header + 1, {name: name})
    for number, texts in editor.changed.items():
        write(number, texts)
    # openpyxl moves cells with their rows, but not a row's height or a cell's link.
    looks = [
        (sheet.cell(n, 1), look)
        for n, look in sheet.row_dimensions.items()
        if n not in editor.deleted
    ]
    # From the bottom up, so that the rows above keep their numbers.
    for number in sorted({*editor.deleted, *editor.inserted}, reverse=True):
        if rows := editor.inserted.get(number):
            sheet.insert_rows(number + 1, len(rows))
            for below, texts in enumerate(rows, number + 1):
                write(below, texts)
        if number in editor.deleted:
            sheet.delete_rows(number)
    sheet.row_dimensions.clear()
    for first, look in looks:
        look.index, sheet.row_dimensions[first.row] = first.row, look
    for cell in (cell for row in sheet.iter_rows() for cell in row if cell.hyperlink):
        cell.hyperlink.ref = cell.coordinate
    if sheet.auto_filter.ref:
        last = sheet.cell(sheet.max_row, sheet.max_column).coordinate
        sheet.auto_filter.ref = f"{sheet.auto_filter.ref.partition(':')[0]}:{last}"
