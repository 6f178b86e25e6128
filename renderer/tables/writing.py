"""From a Study to rows of text, and from those to files."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import chain
from pathlib import Path
from typing import Any

from renderer.model.records import Record, Shared, Standard
from renderer.model.study import Study
from renderer.model.transform import rewrite
from renderer.tables.columns import OWN_STANDARD, RECORD_TABLES, STUDY, TABLES
from renderer.tables.csv_files import csv_bytes
from renderer.tables.fields import Cells, Column, Group
from renderer.tables.table import Table

TextRow = dict[str, str]


@dataclass(frozen=True)
class Sheet:
    """A table ready to be written, with the declaration of each header that has one."""

    name: str
    headers: list[str]
    rows: list[TextRow]
    columns: Mapping[str, Column] = field(default_factory=dict)
    #: How many columns stay in view while the rest scroll.
    frozen: int = 1

    def grid(self) -> list[list[str]]:
        grid = [self.headers]
        for row in self.rows:
            grid.append([row.get(header, "") for header in self.headers])
        return grid


def make_text_rows(study: Study) -> dict[str, list[TextRow]]:
    """Return each table's rows. The study table is one row, with a column for each attribute."""
    study = _with_ids_for_repeats(study)
    own = _find_plain_standard(study)
    bare = replace(study, standards=(), define_version=study.define_version or study.release)
    attributes = make_cells(STUDY.record, bare) | (make_cells(OWN_STANDARD, own) if own else {})
    study = replace(study, standards=()) if own else study
    rows = {table.name: list(_make_rows(table, study)) for table in RECORD_TABLES}
    return {STUDY.name: [attributes], **rows}


def sheets(tables: Mapping[str, list[TextRow]]) -> list[Sheet]:
    written = ((TABLES[name], rows) for name, rows in tables.items())
    return [sheet(table, rows) for table, rows in written if rows or not table.optional]


def sheet(table: Table, rows: list[TextRow], headers: list[str] | None = None) -> Sheet:
    headers = headers or table.sort_headers(chain.from_iterable(rows))
    columns = {}
    for header in headers:
        if address := table.address(header):
            columns[header] = table.columns[address.column].column
    if table is STUDY:
        pairs = [{"attribute": name, "value": rows[0].get(name, "")} for name in headers]
        return Sheet(table.name, ["attribute", "value"], pairs, columns)
    return Sheet(table.name, headers, rows, columns, len(table.recognised_by or table.key))


def make_csv_files(written: Iterable[Sheet], folder: Path) -> dict[Path, bytes]:
    return {folder / f"{sheet.name}.csv": csv_bytes(sheet.grid()) for sheet in written}


def _make_rows(table: Table, study: Study) -> Iterator[TextRow]:
    for record in getattr(study, table.record.attribute):
        yield from record_rows(table, record)


def record_rows(table: Table, record: Record) -> list[TextRow]:
    """Return the record's row, or a row for each of its terms or results."""
    each_row = table.each_row
    if not each_row:
        return [make_cells(table.record, record)]
    no_children: dict[str, Any] = {each_row.attribute: ()}
    shared = make_cells(table.record, replace(record, **no_children))
    children = getattr(record, each_row.attribute)
    return [shared | make_cells(each_row, child) for child in children] or [shared]


def make_cells(group: Group, record: Record) -> TextRow:
    cells: Cells = {}
    group.write(record, (), cells)
    return {**record.extra, **{str(address): text for address, text in cells.items() if text}}


def _find_plain_standard(study: Study) -> Standard | None:
    """Return the one standard, if the study table's two rows can say all there is to it."""
    if not study.standards:
        return None
    [first, *others] = study.standards
    plain = first == Standard(name=first.name, version=first.version)
    return first if plain and not others and not first.extra else None


def _with_ids_for_repeats(study: Study) -> Study:
    """Write a method or comment that has an id once, and after that only its id."""
    written: dict[tuple[type[Record], str], Shared] = {}

    def shorten(record: Record, name: str) -> Record | None:
        if not isinstance(record, Shared) or not record.id:
            return None
        key = type(record), record.id
        if written.get(key) == record:
            return type(record)(id=record.id)
        written.setdefault(key, record)
        return None

    return rewrite(study, shorten)
