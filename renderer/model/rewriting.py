"""Rewriting every record of a study, each with the name it goes by."""

import re
import zlib
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from renderer.model.records import (
    AnalysisDataset,
    AnalysisResult,
    Clause,
    Codelist,
    Dataset,
    Display,
    Document,
    Record,
    Shared,
    Standard,
    Value,
    Variable,
)
from renderer.model.study import Study
from renderer.model.where import format_where

Changes = dict[str, Any]

_LONGEST_WHERE_NAME = 60
_UNSAFE = re.compile(r"[^A-Za-z0-9_.-]+")


def rewrite(study: Study, change: Callable[[Record, str], Changes | Record | None]) -> Study:
    """A copy in which each record, children first, got what `change(record, name)` returned.

    That is new values for some fields, or another record. The name is what derived ids and
    OIDs are made of, such as `AE.AETERM`.
    """

    def visit(record: Any, parent: Record, parent_name: str, position: int) -> Any:
        name = _name(record, parent, parent_name, position)
        children = {}
        for field in record.nested_fields():
            if not (held := getattr(record, field)):
                continue
            old = held if isinstance(held, tuple) else (held,)
            new = tuple(visit(child, record, name, n) for n, child in enumerate(old, 1))
            if any(before is not after for before, after in zip(old, new, strict=True)):
                children[field] = new if isinstance(held, tuple) else new[0]
        if children:
            record = _changed(record, children)
        changes = change(record, name)
        if isinstance(changes, Record):
            return changes
        return _changed(record, changes) if changes else record

    rewritten: Study = visit(study, study, "", 1)
    return rewritten


def _changed(record: Record, changes: Changes) -> Record:
    """As `dataclasses.replace`, several times faster. A study has cached look-ups to shed."""
    if isinstance(record, Study):
        return replace(record, **changes)
    twin = object.__new__(type(record))
    vars(twin).update(vars(record), **changes)
    return twin


def slug(text: str) -> str:
    """`text` in the characters that are legal in every OID and XML ID."""
    return _UNSAFE.sub("_", text)


def unused_name(wanted: str, is_taken: Callable[[str], bool]) -> str:
    name, number = wanted, 1
    while is_taken(name):
        number += 1
        name = f"{wanted}.{number}"
    return name


def _name(record: Record, parent: Record, parent_name: str, position: int) -> str:
    match record:
        case Variable():
            return f"{record.dataset}.{record.name}"
        case Value():
            return f"{record.dataset}.{record.variable}.{_where_name(record.where)}"
        case Clause() if isinstance(parent, Value | AnalysisDataset):
            return f"{parent.dataset}.{_where_name((record,))}"
        case Shared():
            return record.id or parent_name
        case Study() | Dataset() | Display():
            return record.name
        case Codelist() | Document():
            return record.id
        case Standard():
            return record.id or record.name
        case AnalysisResult():
            return f"{parent_name}.R.{position}"
    return parent_name


def _where_name(clauses: tuple[Clause, ...]) -> str:
    """Readable where it can be, and never dependent on the row's position."""
    words = [
        word
        for clause in clauses
        for c in clause.conditions
        for word in (c.dataset, c.variable, "" if c.comparator == "EQ" else c.comparator, *c.values)
        if word
    ]
    name = ".".join(words)
    if len(clauses) <= 1 and len(name) <= _LONGEST_WHERE_NAME and slug(name) == name:
        return name
    checksum = zlib.crc32(format_where(clauses).encode(errors="replace"))
    return f"{slug(name)[:_LONGEST_WHERE_NAME]}.{checksum:08x}"
