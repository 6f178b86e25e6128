"""What differs between refreshing our tables and refreshing a Pinnacle 21 workbook."""

from abc import ABC, abstractmethod
from pathlib import Path

from renderer.formats.p21.editing import StoredWorkbook
from renderer.model.records import Codelist, Value, Variable
from renderer.model.study import Study
from renderer.refreshing.plan import Entry, name_table
from renderer.tables.columns import CODELISTS, TABLES
from renderer.tables.editing import StoredTables
from renderer.tables.editor import Editor
from renderer.tables.shared_texts import move_shared_texts
from renderer.tables.writing import TextRow, record_rows

_P21_SHEETS = {
    "datasets": "Datasets",
    "variables": "Variables",
    "values": "ValueLevel",
    "codelists": "Codelists",
}


class Layout(ABC):
    @abstractmethod
    def read_study(self) -> Study:
        """Return the study before the edits. Each record's place has its row."""

    @abstractmethod
    def find_editor(self, entry: Entry) -> Editor:
        """Return the editor of the table or sheet in which the entry belongs."""

    @abstractmethod
    def number_variables(self, sequence: list[Variable], new_names: set[str]) -> list[int | None]:
        """Return the order number of each of a dataset's old and new variables."""

    @abstractmethod
    def keep_shared_texts(self) -> None:
        """Keep a method or comment that other rows use, although its own row is deleted."""

    @abstractmethod
    def contents(self) -> dict[Path, bytes]:
        """Return the edited files."""

    def make_rows(self, entry: Entry) -> list[TextRow]:
        return record_rows(TABLES[name_table(entry)], entry)

    def copy_codelist_cells(self, row_number: int) -> TextRow:
        """Return the cells of a term's row that describe the codelist as a whole."""
        editor = self.find_editor(Codelist())
        term_columns = CODELISTS.each_row.names if CODELISTS.each_row else ()
        shared = {}
        for header, text in editor.read_row(row_number).items():
            address = CODELISTS.address(header)
            if address and address.column not in term_columns:
                shared[header] = text
        return shared


class OurLayout(Layout):
    def __init__(self, tables: StoredTables) -> None:
        self.tables = tables

    def read_study(self) -> Study:
        return self.tables.read_study()

    def find_editor(self, entry: Entry) -> Editor:
        return self.tables.editors[name_table(entry)]

    def number_variables(self, sequence: list[Variable], new_names: set[str]) -> list[int | None]:
        """Number a new variable only if no other must move. Without a number, it stays in place."""
        orders = _number_in_sequence(sequence, new_names)
        pairs = list(zip(sequence, orders, strict=True))
        if all(v.name in new_names or v.order == order for v, order in pairs):
            return orders
        return [None if v.name in new_names else v.order for v in sequence]

    def keep_shared_texts(self) -> None:
        move_shared_texts(list(self.tables.editors.values()))

    def contents(self) -> dict[Path, bytes]:
        return self.tables.contents()


class Pinnacle21Layout(Layout):
    def __init__(self, workbook: StoredWorkbook) -> None:
        self._workbook = workbook

    def read_study(self) -> Study:
        return self._workbook.read_study()

    def find_editor(self, entry: Entry) -> Editor:
        if isinstance(entry, Codelist) and entry.dictionary:
            return self._workbook.find_editor("Dictionaries")
        return self._workbook.find_editor(_P21_SHEETS[name_table(entry)])

    def make_rows(self, entry: Entry) -> list[TextRow]:
        rows = super().make_rows(entry)
        if isinstance(entry, Value):
            where = self._workbook.add_where_clause(entry.where[0], entry.dataset, entry.variable)
            return [row | {"where_clause": where} for row in rows]
        return rows

    def number_variables(self, sequence: list[Variable], new_names: set[str]) -> list[int | None]:
        """Pinnacle 21 needs a number in every row, so the later variables make room."""
        return _number_in_sequence(sequence, new_names)

    def keep_shared_texts(self) -> None:
        """Nothing is lost here, because methods and comments have sheets of their own."""

    def contents(self) -> dict[Path, bytes]:
        return self._workbook.contents()


def _number_in_sequence(sequence: list[Variable], new_names: set[str]) -> list[int | None]:
    """Return rising numbers that keep each old variable's number where there is room."""
    if any(v.order is None for v in sequence if v.name not in new_names):
        return [None if v.name in new_names else v.order for v in sequence]
    orders: list[int | None] = []
    latest = 0
    for variable in sequence:
        own = 0 if variable.name in new_names else variable.order or 0
        latest = max(latest + 1, own)
        orders.append(latest)
    return orders
