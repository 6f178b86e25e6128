"""Finding the tables in a folder or a workbook, and cutting them into rows."""

from collections.abc import Callable, Collection, Iterable, Mapping
from pathlib import Path

from renderer.files.access import files_in
from renderer.model.phrases import nearest
from renderer.model.problems import InputError, Place, Problem, error, refusal, warning
from renderer.tables import csv_files
from renderer.tables.columns import STUDY, TABLES
from renderer.tables.grid import Grid, Row, plain_name, require_header, rows_below, tidy
from renderer.tables.table import Table

YAML_SUFFIXES = (".yaml", ".yml")
SAS_SUFFIXES = (".sas7bdat", ".xpt")
STUDY_HEADER = ("attribute", "value")


class Tables(dict[str, list[Row]]):
    """Rows by table name. The study table is one row, with a column for each attribute."""

    def __init__(self, place: Place) -> None:
        super().__init__()
        self.place = place


def table_files(folder: Path, names: Collection[str] = TABLES) -> dict[str, Path]:
    found: dict[str, Path] = {}
    for path in files_in(folder):
        name, suffix = plain_name(path.stem), path.suffix.lower().strip()
        is_yaml_study = name == STUDY.name and suffix in YAML_SUFFIXES
        if name in names and (suffix in (*csv_files.SUFFIXES, *SAS_SUFFIXES) or is_yaml_study):
            if name in found:
                message = f"both {found[name].name} and {path.name} hold the {name} table; keep one"
                raise refusal(folder, message, code="repeated-table")
            found[name] = path
    return found


def tables_in_folder(
    folder: Path, read_grid: Callable[[Path], Grid], problems: list[Problem], encoding: str | None
) -> Tables:
    tables, files, refusals = Tables(Place(str(folder))), table_files(folder), list[Problem]()
    for name, path in files.items():
        try:
            if path.suffix.lower() in YAML_SUFFIXES:
                tables[name] = [_yaml_row(path, problems, encoding)]
            else:
                tables[name] = table_rows(TABLES[name], read_grid(path), problems)
        except InputError as refused:
            refusals += refused.problems
    if refusals:
        raise InputError(*problems, *refusals)
    others = (path for path in files_in(folder) if path not in files.values())
    problems += near_misses({path.stem: Place(str(path)) for path in others}, tables, "CSV file")
    return tables


def tables_in_grids(grids: Iterable[Grid], place: Place, problems: list[Problem]) -> Tables:
    tables, others = Tables(place), {}
    for grid in grids:
        name = plain_name(grid.place.sheet)
        if name in tables:
            raise refusal(
                grid.place,
                f"is a second sheet for the {name} table; keep one",
                code="repeated-table",
            )
        if name in TABLES:
            tables[name] = table_rows(TABLES[name], grid, problems)
        else:
            others[grid.place.sheet] = grid.place
    problems += near_misses(others, tables, "sheet")
    return tables


def table_rows(table: Table, grid: Grid, problems: list[Problem]) -> list[Row]:
    _, rows = header_and_rows(table, grid, problems)
    return [attribute_row(rows, grid.place, problems)] if table is STUDY else rows


def header_and_rows(
    table: Table, grid: Grid, problems: list[Problem]
) -> tuple[int | None, list[Row]]:
    """The header's index, or None in an empty grid, and the rows as the file has them."""
    wanted = STUDY_HEADER if table is STUDY else table.recognised_by or table.key
    if (header := require_header(grid, wanted)) is None:
        return None, []
    return header, rows_below(grid, header, problems, column_namer(table))


def column_namer(table: Table) -> Callable[[str], str]:
    return plain_name if table is STUDY else table.column_name


def attribute_row(rows: Iterable[Row], place: Place, problems: list[Problem]) -> Row:
    """Attribute and value rows as one row."""
    pairs = []
    for row in rows:
        attribute, value = map(row.get, STUDY_HEADER)
        if attribute:
            at = Place(place.file, place.sheet, row.place.row, column=attribute)
            pairs.append((attribute, value, at))
        elif value:
            problems.append(
                error(
                    row.at("attribute"),
                    f'missing; whose value is "{value[:40]}"?',
                    code="required-cell",
                )
            )
    return _study_row(pairs, place, problems)


def _yaml_row(path: Path, problems: list[Problem], encoding: str | None) -> Row:
    from renderer.files.yaml import read_yaml

    mapping, pairs = read_yaml(path, problems, encoding), []
    for key, value in mapping.items():
        if isinstance(value, str):
            pairs.append((key, tidy(value), mapping.places[key]))
        else:
            problems.append(
                error(
                    mapping.places[key],
                    "should be one value; put it in quotes",
                    code="unreadable-cell",
                )
            )
    return _study_row(pairs, Place(str(path)), problems)


def _study_row(pairs: list[tuple[str, str, Place]], place: Place, problems: list[Problem]) -> Row:
    cells: dict[str, str] = {}
    places: dict[str, Place] = {}
    for attribute, value, at in pairs:
        if (name := STUDY.column_name(attribute)) in cells:
            problems.append(error(at, f"is already at {places[name]}", code="repeated-attribute"))
        else:
            cells[name], places[name] = value, at
    return Row(place, cells, places)


def near_misses(
    others: Mapping[str, Place], found: Collection[str], kind: str, names: Collection[str] = TABLES
) -> list[Problem]:
    """A table under a misspelt name would otherwise be left out without a word."""
    absent = [name for name in names if name not in found]
    return [
        warning(
            place, f"is not read; the {meant} table is a {kind} named {meant}", code="unread-table"
        )
        for name, place in others.items()
        if (meant := nearest(plain_name(name), absent, cutoff=0.85))
    ]
