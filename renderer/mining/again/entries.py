"""The tables as entries with keys, which is the form in which they are merged and recorded."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from renderer.model.where import WhereError, parse_where, where_key
from renderer.tables.columns import STUDY, TABLES
from renderer.tables.table import Table
from renderer.tables.writing import TextRow


class Key(NamedTuple):
    table: str
    #: The key cells. What the rows of a codelist or display share is an entry with only the first.
    names: tuple[str, ...]
    #: Tells apart rows whose names are the same.
    repeat: int = 0

    @property
    def is_head(self) -> bool:
        return bool(TABLES[self.table].each_row) and len(self.names) == 1

    @property
    def parent(self) -> "Key | None":
        if TABLES[self.table].each_row and not self.is_head:
            return Key(self.table, self.names[:1])
        above = {"variables": "datasets", "values": "variables"}.get(self.table)
        return Key(above, self.names[:-1]) if above else None

    def __str__(self) -> str:
        if self.table == "values":
            return "{}.{} where {}".format(*self.names)
        if TABLES[self.table].each_row and not self.is_head:
            return '"{1}" in {0}'.format(*self.names)
        return ".".join(self.names)


Entries = dict[Key, TextRow]


def entries_of(tables: Mapping[str, list[TextRow]]) -> Entries:
    entries: Entries = {}
    for name, rows in tables.items():
        for pieces in keyed(TABLES[name], attribute_rows(rows[0]) if name == STUDY.name else rows):
            for key, cells in pieces:
                entries[key] = cells | entries.get(key, {})
    return entries


def attribute_rows(attributes: TextRow) -> list[TextRow]:
    return [{"attribute": name, "value": value} for name, value in attributes.items() if value]


def keyed(table: Table, rows: Iterable[TextRow]) -> Iterator[list[tuple[Key, TextRow]]]:
    """For each row, the entries that it has a part in, with its filled cells of each."""
    seen: set[Key] = set()
    for row in rows:
        cells = {name: text for name, text in row.items() if text}
        pieces = []
        if table.each_row:
            shared = {name: text for name, text in cells.items() if is_shared(table, name)}
            pieces.append((Key(table.name, (row.get(table.key[0], ""),)), shared))
            cells = {name: text for name, text in cells.items() if name not in shared}
        if cells:
            key = Key(table.name, _names(table, row))
            while key in seen:
                key = key._replace(repeat=key.repeat + 1)
            seen.add(key)
            pieces.append((key, cells))
        yield pieces


def is_shared(table: Table, header: str) -> bool:
    address = table.address(header)
    return bool(table.each_row and address and address.column not in table.each_row.names)


@lru_cache(maxsize=1 << 16)
def meaning(table: str, header: str, text: str) -> str:
    address = TABLES[table].address(header)
    return TABLES[table].columns[address.column].column.type.meaning(text) if address else text


def _names(table: Table, row: TextRow) -> tuple[str, ...]:
    if table is STUDY:
        return (STUDY.column_name(row.get("attribute", "")),)
    names = [row.get(column, "") for column in table.key]
    if table.name == "standards":
        return (names[0] or row.get("name", ""),)
    if table.name == "values":
        with suppress(WhereError):
            names[2] = where_key(parse_where(names[2]), names[0])
    return tuple(names)
