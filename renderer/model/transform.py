"""Rewriting every record of a study, each with the name it goes by."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from renderer.model.names import name_record
from renderer.model.records import (
    Record,
)
from renderer.model.study import Study

Changes = dict[str, Any]


def rewrite(study: Study, change: Callable[[Record, str], Changes | Record | None]) -> Study:
    """Return a copy of the study, after calling `change(record, name)` for every record.

    `change` returns new values for some fields, another record, or None. Children come before
    their parents. The name is what derived ids and OIDs are made of, such as `AE.AETERM`.
    """

    def visit(record: Any, parent: Record, parent_name: str, position: int) -> Any:
        name = name_record(record, parent, parent_name, position)
        new_children = {}
        for field in record.nested_fields():
            content = getattr(record, field)
            if not content:
                continue
            old = content if isinstance(content, tuple) else (content,)
            new = tuple(visit(child, record, name, number) for number, child in enumerate(old, 1))
            if any(before is not after for before, after in zip(old, new, strict=True)):
                new_children[field] = new if isinstance(content, tuple) else new[0]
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
