"""Rewriting every record of a study, each with the name it goes by."""

import operator
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from renderer.model.names import name_record
from renderer.model.records import Record
from renderer.model.study import Study

Changes = dict[str, Any]


def rewrite(study: Study, change: Callable[[Record, str], Changes | Record | None]) -> Study:
    """Return a copy of the study, after calling `change(record, name)` for every record.

    `change` returns new values for some fields, another record, or None. Children come before
    their parents. The name is what derived ids and OIDs are made of, such as `AE.AETERM`.
    """

    def visit(record: Any, parent: Record, parent_name: str, position: int) -> Any:
        name = name_record(record, parent, parent_name, position)
        new_children: Changes = {}
        for field in record.nested_fields():
            content = getattr(record, field)
            if not content:
                continue
            if isinstance(content, tuple):
                new = [visit(child, record, name, n) for n, child in enumerate(content, 1)]
                if any(map(operator.is_not, content, new)):
                    new_children[field] = tuple(new)
            else:
                new_child = visit(content, record, name, 1)
                if new_child is not content:
                    new_children[field] = new_child
        if new_children:
            record = _apply_changes(record, new_children)
        changes = change(record, name)
        if isinstance(changes, Record):
            return changes
        return _apply_changes(record, changes) if changes else record

    rewritten: Study = visit(study, study, "", 1)
    return rewritten


def _apply_changes(record: Record, changes: Changes) -> Record:
    """Do what `dataclasses.replace` does, several times faster. A study must lose its caches."""
    if isinstance(record, Study):
        return replace(record, **changes)
    twin = object.__new__(type(record))
    vars(twin).update(vars(record), **changes)
    return twin
