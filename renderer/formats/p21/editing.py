"""Changing a Pinnacle 21 workbook in place, with edits that use our names for its columns."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from renderer.formats.p21 import layout
from renderer.formats.p21.reading import read_p21_tables
from renderer.formats.p21.where import format_inline, format_values
from renderer.formats.p21.workbook import Workbook
from renderer.model.names import slug, unused_name
from renderer.model.problems import Place, Problem, refusal
from renderer.model.records import Clause
from renderer.model.study import Study
from renderer.model.where import list_where_values
from renderer.tables.columns import VALUES
from renderer.tables.editing import address_edits, require_closed
from renderer.tables.editor import Editor
from renderer.tables.grid import find_header, plain_name, tidy
from renderer.tables.reading import read_study
from renderer.tables.workbook_reading import read_workbook
from renderer.tables.xlsx.editing import edit_workbook, find_locked_cells


@dataclass
class _SheetEditor(Editor):
    declared: tuple[layout.Header, ...] = ()

    @cached_property
    def headers(self) -> list[str]:
        ours = {}
        for column, names in layout.columns(self.declared).items():
            ours.update(dict.fromkeys(names.split(), column))
        typed = [plain_name(tidy(text)) for text in self.grid.cells[self.header]]
        return [ours.get(name, name) for name in typed]

    def new_headers(self) -> dict[str, int]:
        """Pinnacle 21 would not read a column of ours, so the sheet never gets a new one."""
        return {}


class StoredWorkbook:
    def __init__(self, path: Path, problems: list[Problem]) -> None:
        self._path = path
        self._problems = problems
        self._grids = read_workbook(path)
        self._book = Workbook(self._grids, [])
        self._locks = find_locked_cells(path)
        self._editors: dict[str, Editor] = {}
        self._clause_ids = {row.get("id") for row in self._book.rows["WhereClauses"]}

    def read_study(self) -> Study:
        """Return the study as the workbook has it now, without the edits."""
        return read_study(read_p21_tables(self._grids, Place(str(self._path)), []), [])

    def find_editor(self, sheet: str) -> Editor:
        if sheet not in self._editors:
            self._editors[sheet] = self._open_sheet(sheet)
        return self._editors[sheet]

    def add_where_clause(self, clause: Clause, dataset: str, variable: str) -> str:
        """Return the text for a Where Clause cell: the clause, or the ID of new rows for it."""
        if layout.sheet_key("WhereClauses") not in self._book.grids:
            return format_inline([clause])
        values = map(slug, list_where_values([clause]))
        wanted = ".".join([dataset, variable, *filter(None, values)])
        clause_id = unused_name(wanted, self._clause_ids.__contains__)
        self._clause_ids.add(clause_id)
        editor = self.find_editor("WhereClauses")
        for condition in clause.conditions:
            cells = {
                "id": clause_id,
                "dataset": condition.dataset or dataset,
                "variable": condition.variable,
                "comparator": condition.comparator,
                "value": format_values(condition),
            }
            editor.inserted.setdefault(editor.last_row, []).append(cells)
        return clause_id

    def contents(self) -> dict[Path, bytes]:
        """Return the workbook as it should become, if there are edits."""
        edits = [address_edits(editor) for editor in self._editors.values() if editor.has_edits]
        if not edits:
            return {}
        require_closed(self._path)
        return {self._path: edit_workbook(self._path, edits, self._problems)}

    def _open_sheet(self, sheet: str) -> Editor:
        declared = layout.SHEETS[sheet]
        first = next(header.text for header in declared if header.text != "Order")
        grid = self._book.grids.get(layout.sheet_key(sheet))
        header = find_header(grid, lambda names: plain_name(first) in names) if grid else None
        if not grid or header is None:
            message = (
                f"The data needs new rows on the {sheet} sheet, but the workbook has no such "
                f"sheet with the header {first}. Add the sheet with its headers, and refresh again."
            )
            raise refusal(self._path, message, code="not-editable")
        return _SheetEditor(
            layout.TABLES.get(sheet, VALUES),
            grid,
            header,
            self._book.rows[sheet],
            locks=self._locks.get(grid.place.sheet, {}),
            declared=declared,
        )
