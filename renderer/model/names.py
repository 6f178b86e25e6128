"""The names from which ids and OIDs are made."""

import re
import zlib
from collections.abc import Callable

from renderer.model.records import (
    AnalysisDataset,
    AnalysisResult,
    Citation,
    Clause,
    Codelist,
    Dataset,
    Display,
    Document,
    Origin,
    Record,
    Shared,
    Standard,
    Term,
    Value,
    Variable,
)
from renderer.model.study import Study
from renderer.model.where import format_where, list_conditions

_LONGEST_WHERE_NAME = 60


_UNSAFE = re.compile(r"[^A-Za-z0-9_.-]+")


def slug(text: str) -> str:
    """Return `text` in the characters that are legal in every OID and XML ID."""
    return _UNSAFE.sub("_", text)


def unused_name(wanted: str, is_taken: Callable[[str], bool]) -> str:
    """Return `wanted`, with a number after it if that name is taken."""
    name = wanted
    number = 1
    while is_taken(name):
        number += 1
        name = f"{wanted}.{number}"
    return name


def name_record(record: Record, parent: Record, parent_name: str, position: int) -> str:
    match record:
        # Most records have no name of their own, so they are tried first.
        case Term() | Origin() | Citation():
            return parent_name
        case Variable():
            return f"{record.dataset}.{record.name}"
        case Value():
            return f"{record.dataset}.{record.variable}.{_name_where(record.where)}"
        case Clause() if isinstance(parent, Value | AnalysisDataset):
            return f"{parent.dataset}.{_name_where((record,))}"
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


def _name_where(clauses: tuple[Clause, ...]) -> str:
    """Return a name that is readable if possible, and never depends on the row's position."""
    words = []
    for condition in list_conditions(clauses):
        comparator = "" if condition.comparator == "EQ" else condition.comparator
        words.extend([condition.dataset, condition.variable, comparator, *condition.values])
    name = ".".join(filter(None, words))
    if len(clauses) <= 1 and len(name) <= _LONGEST_WHERE_NAME and slug(name) == name:
        return name
    checksum = zlib.crc32(format_where(clauses).encode(errors="replace"))
    return f"{slug(name)[:_LONGEST_WHERE_NAME]}.{checksum:08x}"
