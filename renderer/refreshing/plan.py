"""What `refresh` means to change, before any file is touched."""

from dataclasses import dataclass, field
from typing import NamedTuple

from renderer.model.problems import Problem
from renderer.model.records import Codelist, Dataset, Item, Term, Value, Variable
from renderer.model.where import item_name

#: A record that has rows of its own in the tables.
Entry = Dataset | Item | Codelist


class Correction(NamedTuple):
    old: Entry
    new: Entry


class NewVariable(NamedTuple):
    variable: Variable
    #: The nearest variable before it in the data that the tables have, if there is one.
    follows: Variable | None


@dataclass
class Plan:
    corrections: list[Correction] = field(default_factory=list)
    datasets: list[Dataset] = field(default_factory=list)
    variables: list[NewVariable] = field(default_factory=list)
    values: list[Value] = field(default_factory=list)
    codelists: list[Codelist] = field(default_factory=list)
    #: The terms to add to existing codelists, by the codelist's id.
    terms: dict[str, list[Term]] = field(default_factory=dict)
    #: What the tables describe, but the data does not have.
    stale: list[Entry] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)


def name_table(entry: Entry) -> str:
    if isinstance(entry, Dataset):
        return "datasets"
    if isinstance(entry, Codelist):
        return "codelists"
    return "values" if isinstance(entry, Value) else "variables"


def name_entry(entry: Entry) -> str:
    if isinstance(entry, Dataset):
        return entry.name
    if isinstance(entry, Codelist):
        return entry.name or entry.id
    return item_name(entry)
