"""Changing tables in place, so that all else in the user's files stays as it is."""

from pathlib import Path

from renderer.files.decoding import read_text
from renderer.model.problems import Place, Problem, refusal
from renderer.model.study import Study
from renderer.tables.columns import TABLES
from renderer.tables.csv_files import read_csv
from renderer.tables.discovery import (
    SAS_SUFFIXES,
    STUDY_HEADER,
    YAML_SUFFIXES,
    Tables,
    find_table_files,
    make_attribute_row,
)
from renderer.tables.editor import Editor
from renderer.tables.grid import Grid, plain_name
from renderer.tables.reading import read_study
from renderer.tables.text_editing import edit_csv, edit_study_yaml
from renderer.tables.workbook_reading import read_workbook
from renderer.tables.writing import TextRow
from renderer.tables.xlsx.editing import SheetEdits, edit_workbook, find_locked_cells

__all__ = ["Editor", "StoredTables", "address_edits", "require_closed"]


class StoredTables:
    """A folder of CSV tables or a workbook, which need not have all of the tables."""

    def __init__(self, dest: Path, encoding: str | None, problems: list[Problem]) -> None:
        self._dest = dest
        self._encoding = encoding
        self._problems = problems
        self._is_workbook = not dest.is_dir()
        if self._is_workbook:
            self.files = dict.fromkeys(TABLES, dest)
            grids = {plain_name(grid.place.sheet): grid for grid in read_workbook(dest)}
        else:
            self.files = {name: dest / f"{name}.csv" for name in TABLES} | find_table_files(dest)
            grids = {
                n: self._read_grid(path, problems)
                for n, path in self.files.items()
                if path.exists()
            }
        blank = {n: Grid(Place(str(f), n * self._is_workbook), []) for n, f in self.files.items()}
        self.editors = {
            name: Editor.of(table, grids.get(name, blank[name]), problems)
            for name, table in TABLES.items()
        }
        if self._is_workbook:
            locks = find_locked_cells(dest)
            for editor in self.editors.values():
                editor.locks = locks.get(editor.grid.place.sheet, {})

    def read_study(self) -> Study:
        """Return the study as the tables have it now, without the edits."""
        tables = Tables(Place(str(self._dest)))
        for name, editor in self.editors.items():
            tables[name] = editor.rows
        tables["study"] = [
            make_attribute_row(tables["study"], self.editors["study"].grid.place, [])
        ]
        return read_study(tables, [])

    def contents(self) -> dict[Path, bytes]:
        """Return the files that have edits, as they should become."""
        edited = {name: editor for name, editor in self.editors.items() if editor.has_edits}
        for path in {self.files[name] for name in edited}:
            require_closed(path)
        if self._is_workbook and edited:
            edits = [address_edits(editor) for editor in edited.values()]
            return {self._dest: edit_workbook(self._dest, edits, self._problems)}
        return {self.files[name]: self._edit_text(name) for name in edited}

    def _read_grid(self, path: Path, problems: list[Problem]) -> Grid:
        if path.suffix.lower() in SAS_SUFFIXES:
            raise refusal(
                path,
                "This file cannot be changed in place. Convert the tables to CSV first.",
                code="not-editable",
            )
        if path.suffix.lower() not in YAML_SUFFIXES:
            return read_csv(path, problems, self._encoding)
        from renderer.files.yaml import read_yaml

        mapping = read_yaml(path, problems, self._encoding)
        return Grid(
            Place(str(path)), [list(STUDY_HEADER), *([k, str(v)] for k, v in mapping.items())]
        )

    def _edit_text(self, name: str) -> bytes:
        editor = self.editors[name]
        path = self.files[name]
        text = read_text(path, [], self._encoding).lstrip("\ufeff") if path.exists() else ""
        if path.suffix.lower() in YAML_SUFFIXES:
            return edit_study_yaml(text, editor)
        return edit_csv(text, editor)


def require_closed(path: Path) -> None:
    """Refuse a file that Excel or LibreOffice has open, because they would save over our edits."""
    for lock in (f"~${path.name}", f"~${path.name[2:]}", f".~lock.{path.name}#"):
        if path.with_name(lock).exists():
            message = f'This file is open elsewhere. Close it, or delete "{lock}" if it is not.'
            raise refusal(path, message, code="file-in-use")


def address_edits(editor: Editor) -> SheetEdits:
    """Return the edits with each column's index in place of its name."""
    columns = editor.columns()

    def index_texts(texts: TextRow) -> dict[int, str]:
        return {columns[name]: text for name, text in texts.items() if name in columns}

    edits = SheetEdits(editor.grid.place.sheet, editor.header + 1, deleted=editor.deleted)
    for number, texts in editor.changed.items():
        edits.changed[number] = index_texts(texts)
    if new_headers := editor.new_headers():
        edits.changed[edits.header_row] = {index: name for name, index in new_headers.items()}
    for number, rows in editor.inserted.items():
        edits.inserted[number] = [index_texts(texts) for texts in rows]
    return edits
