"""Rows of other tools' tables under our column names, each cell still pointing at its own."""

import re
from collections.abc import Iterable, Mapping

from renderer.model.problems import Place
from renderer.tables.grid import DateText, Row
from renderer.tables.table import Table

#: Our column, and the names that it has in their layouts with spaces between.
Columns = Mapping[str, str]

_PAGE = re.compile(r"[0-9]+|[0-9]+\s*(?:-|to)\s*[0-9]+")


class Translated(Row):
    """A row that is put together from cells of one or more of theirs."""

    headers: dict[str, str | Place]

    def __init__(self, place: Place) -> None:
        super().__init__(place, {}, {})

    @classmethod
    def of(cls, row: Row, table: Table, columns: Columns, handled: str = "") -> "Translated":
        """A column that is neither in `columns` nor `handled` elsewhere keeps its header."""
        new = cls(row.place)
        theirs = {*" ".join(columns.values()).split(), *handled.split()}
        for name, text in row.cells.items():
            if name not in theirs:
                new.put(table.column_name(row.at(name).column), text, row.at(name))
        new.take(row, columns)
        return new

    def take(self, row: Row, columns: Columns, suffix: str = "") -> None:
        for ours, names in columns.items():
            present = [name for name in names.split() if name in row.cells]
            if name := next((name for name in present if row.get(name)), "".join(present[:1])):
                self.put(ours + suffix, row.get(name), row.at(name))

    def put(self, column: str, text: str, place: Place) -> None:
        self.cells[column] = text
        self.headers[column] = place

    def change(self, column: str, text: str, beside: str = "") -> None:
        """New text in a cell, or a new cell that stems from the one `beside` it."""
        self.put(column, text, self.at(beside or column))


def in_order(rows: Iterable[Row], column: str = "order") -> list[Row]:
    """As numbered, if all of them are."""
    rows = list(rows)
    if all(row.get(column).isdecimal() for row in rows):
        rows.sort(key=lambda row: int(row.get(column)))
    return rows


def mark_named_pages(text: str, *, all_named: bool = False) -> str:
    """Return pages in our notation, from one in which a named destination is a bare word."""
    if isinstance(text, DateText) or re.search(r"[/#]", text):
        return text
    words = re.findall(r"[0-9]+\s*(?:-|to)\s*[0-9]+(?![^\s,;])|[^\s,;]+", text)
    return " ".join(w if _PAGE.fullmatch(w) and not all_named else f"#{w}" for w in words)


def numbered(number: int) -> str:
    """Return the end of a repeat's column name."""
    return f"_{number}" if number > 1 else ""
