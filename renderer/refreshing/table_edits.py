"""Entering a plan in the user's tables, and listing each change with its cell."""

from dataclasses import replace

from renderer.model.grouping import grouped
from renderer.model.problems import Problem, warning
from renderer.model.records import Codelist, Record, Value, Variable
from renderer.model.study import Study
from renderer.refreshing.layouts import Layout
from renderer.refreshing.plan import Entry, NewVariable, Plan, name_entry, name_table
from renderer.tables.columns import TABLES
from renderer.tables.comparison import Difference
from renderer.tables.writing import TextRow, make_cells

_LOCK_REASONS = {"formula": "has a formula", "merged": "is merged with other cells"}


class TableEdits:
    def __init__(self, layout: Layout, study: Study, problems: list[Problem]) -> None:
        self._layout = layout
        self._study = study
        self._problems = problems
        self.changes: list[Difference] = []

    def enter(self, plan: Plan, *, prune: bool) -> None:
        removed = set(map(id, plan.stale)) if prune else set()
        for old, new in plan.corrections:
            if id(old) not in removed:
                self._correct(old, new)
        for dataset in plan.datasets:
            self._add(dataset, after=None)
        for dataset_name, variables in grouped(
            plan.variables, lambda v: v.variable.dataset
        ).items():
            self._add_variables(dataset_name, variables)
        self._add_value_rows(plan.values)
        for codelist in self._study.codelists:
            if id(codelist) not in removed:
                self._add_terms(codelist, plan)
        for codelist in plan.codelists:
            self._add(codelist, after=None)
        if prune:
            for entry in plan.stale:
                self._remove(entry)
            self._layout.keep_shared_texts()

    def _correct(self, old: Entry, new: Entry) -> None:
        table = name_table(old)
        old_cells = _list_cells(old)
        new_cells = _list_cells(new)
        for column in old_cells | new_cells:
            old_text = old_cells.get(column, "")
            new_text = new_cells.get(column, "")
            if old_text != new_text and self._change_cell(old, column, new_text):
                place = old.place.at(column)
                self.changes.append(
                    Difference(
                        "changed", table, name_entry(old), column, old_text, new_text, place, place
                    )
                )

    def _change_cell(self, entry: Entry, column: str, text: str) -> bool:
        """Change the cell in each of the entry's rows, and return whether that was possible."""
        editor = self._layout.find_editor(entry)
        numbers = _list_row_numbers(entry)
        for number in numbers:
            if reason := editor.find_lock(number, column):
                message = (
                    f'The data needs "{text}" here, but the cell {_LOCK_REASONS[reason]}, '
                    "so it was not changed. Change it yourself."
                )
                self._problems.append(warning(entry.place.at(column), message, code="conflict"))
                return False
        for number in numbers:
            editor.changed.setdefault(number, {})[column] = text
        return True

    def _add_variables(self, dataset: str, variables: list[NewVariable]) -> None:
        existing = self._study.variables_of(dataset)
        if not existing:
            for variable, _ in variables:
                self._add(variable, after=None)
            return

        followers = grouped(variables, lambda new: new.follows.name if new.follows else "")
        sequence = [new.variable for new in followers.get("", ())]
        for variable in existing:
            sequence.append(variable)
            sequence.extend(new.variable for new in followers.pop(variable.name, ()))

        new_names = {new.variable.name for new in variables}
        orders = self._layout.number_variables(sequence, new_names)
        after = min(_row_number(variable) for variable in existing) - 1
        for variable, order in zip(sequence, orders, strict=True):
            if variable.name in new_names:
                self._add(replace(variable, order=order), after)
            else:
                self._correct(variable, replace(variable, order=order))
                after = _row_number(variable)

    def _add_value_rows(self, values: list[Value]) -> None:
        for (dataset, name), rows in grouped(values, lambda v: (v.dataset, v.variable)).items():
            existing = self._study.values_of(Variable(dataset=dataset, name=name))
            after = max(map(_row_number, existing), default=None)
            last_order = max((value.order or 0 for value in existing), default=0)
            is_numbered = bool(last_order) or not existing
            for order, value in enumerate(rows, last_order + 1):
                self._add(replace(value, order=order if is_numbered else None), after)

    def _add_terms(self, codelist: Codelist, plan: Plan) -> None:
        terms = plan.terms.get(codelist.id)
        if not terms:
            return
        editor = self._layout.find_editor(codelist)
        last_row = max(_list_row_numbers(codelist))
        shared = self._layout.copy_codelist_cells(last_row)
        for term in terms:
            [cells] = self._layout.make_rows(Codelist(terms=(term,)))
            editor.inserted.setdefault(last_row, []).append(shared | cells)
            item = f'"{term.value}" in {name_entry(codelist)}'
            self.changes.append(Difference("added", "codelists", item))

    def _add(self, entry: Entry, after: int | None) -> None:
        """Insert the entry's rows below the row `after`, or else at the end of their table."""
        editor = self._layout.find_editor(entry)
        position = editor.last_row if after is None else after
        editor.inserted.setdefault(position, []).extend(self._layout.make_rows(entry))
        self.changes.append(Difference("added", name_table(entry), name_entry(entry)))

    def _remove(self, entry: Entry) -> None:
        self._layout.find_editor(entry).deleted.update(_list_row_numbers(entry))
        self.changes.append(
            Difference("removed", name_table(entry), name_entry(entry), old_place=entry.place)
        )


def _list_cells(entry: Entry) -> TextRow:
    if isinstance(entry, Codelist):
        entry = replace(entry, terms=())
    return make_cells(TABLES[name_table(entry)].record, entry)


def _row_number(record: Record) -> int:
    return record.place.row or 0


def _list_row_numbers(entry: Entry) -> list[int]:
    terms = entry.terms if isinstance(entry, Codelist) else ()
    return sorted({_row_number(record) for record in (entry, *terms)})
