"""The edits to make in one table, whatever kind of file the table is in."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain

from renderer.model.problems import Problem
from renderer.tables.columns import STUDY
from renderer.tables.discovery import column_namer, read_header_and_rows
from renderer.tables.grid import Grid, Row, tidy
from renderer.tables.table import Table
from renderer.tables.writing import TextRow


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
    #: A workbook's cells that must not be written, by row number and column index.
    locks: Mapping[tuple[int, int], str] = field(default_factory=dict)

    @classmethod
    def of(cls, table: Table, grid: Grid, problems: list[Problem]) -> "Editor":
        header, rows = read_header_and_rows(table, grid, problems)
        return cls(table, Grid(grid.place, [[]]) if header is None else grid, header or 0, rows)

    @property
    def has_edits(self) -> bool:
        return bool(self.changed or self.deleted or self.inserted)

    @cached_property
    def headers(self) -> list[str]:
        name = column_namer(self.table)
        return [name(tidy(typed)) for typed in self.grid.cells[self.header]]

    @property
    def last_row(self) -> int:
        """The number of the last filled row, which is the header in an empty table."""
        return max((row.place.row or 0 for row in self.rows), default=self.header + 1)

    def read_row(self, number: int) -> TextRow:
        """Return the row's filled cells, with the changes that were entered for it."""
        texts = dict(zip(self.headers, map(tidy, self.grid.cells[number - 1]), strict=False))
        cells = texts | self.changed.get(number, {})
        return {header: text for header, text in cells.items() if text}

    def list_edited_rows(self) -> list[TextRow]:
        """Return the rows as they will be after the edits."""
        rows = {row.place.row or 0: row for row in self.rows}
        edited = []
        for number in sorted(rows.keys() | self.inserted.keys()):
            if number in rows and number not in self.deleted:
                edited.append({**rows[number].cells, **self.changed.get(number, {})})
            edited.extend(self.inserted.get(number, ()))
        return edited

    def new_headers(self) -> dict[str, int]:
        """Return the columns that the edits need, each with its index after all that are there."""
        wanted: dict[str, None] = {}
        for row in chain(self.changed.values(), *self.inserted.values()):
            wanted.update({name: None for name, text in row.items() if text})
        if self.table is not STUDY:
            usual = self.table.sort_headers(wanted)
            wanted = dict.fromkeys(name for name in usual if name in wanted or not self.headers)
        absent = [name for name in wanted if name not in self.headers]
        return {name: index for index, name in enumerate(absent, max(map(len, self.grid.cells)))}

    def columns(self) -> dict[str, int]:
        return {name: index for index, name in enumerate(self.headers)} | self.new_headers()

    def find_lock(self, number: int, column: str) -> str:
        """Return why the cell must not be written, or a blank if it may be."""
        if column not in self.headers:
            return ""
        return self.locks.get((number, self.headers.index(column)), "")

    def find_locks(self, row: Row) -> dict[str, str]:
        """Return, by column, why cells of the row must not be written: "formula" or "merged"."""
        if not self.locks:
            return {}
        locks = {}
        for index, name in enumerate(self.headers):
            if reason := self.locks.get((row.place.row or 0, index)):
                locks[name] = reason
        return locks
