"""The differences between two studies, cell by cell."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

from renderer.model import records
from renderer.model.grouping import paired
from renderer.model.normalize import make_comparable
from renderer.model.problems import NOWHERE, Place
from renderer.model.study import Study
from renderer.model.where import format_where, item_name
from renderer.tables import columns
from renderer.tables.fields import Group
from renderer.tables.table import Table
from renderer.tables.writing import cells_of

# These only say which row it is, or where it stands.
_NOT_COMPARED = ("order", "where")


@dataclass(frozen=True)
class Difference:
    """A row that only one study has, or a cell in which their rows differ."""

    change: Literal["added", "removed", "changed"]
    table: str
    #: The row, such as `AE.AETERM`.
    item: str
    field: str = ""
    old: str = ""
    new: str = ""
    old_place: Place = NOWHERE
    new_place: Place = NOWHERE

    def __str__(self) -> str:
        start = f"{self.change} {self.table}: {self.item}"
        return f'{start}, {self.field}: "{self.old}" -> "{self.new}"' if self.field else start


def differences(old: Study, new: Study) -> list[Difference]:
    """Of something added or removed, what it holds is not listed as well."""
    return list(_Comparison(*make_comparable(old, new)).all())


class _Comparison:
    def __init__(self, old: Study, new: Study) -> None:
        self._old, self._new = old, new

    def all(self) -> Iterator[Difference]:
        old, new = self._old, self._new
        bare = (replace(study, standards=()) for study in (old, new))
        yield from _cells(columns.STUDY, columns.STUDY.record, new.name, *bare)
        yield from _order(columns.STUDY, "datasets", old.datasets, new.datasets, lambda d: d.name)
        yield from _rows(columns.STANDARDS, old.standards, new.standards, lambda s: s.id)
        yield from _rows(columns.DOCUMENTS, old.documents, new.documents, lambda d: d.id)
        yield from _rows(
            columns.DATASETS, old.datasets, new.datasets, lambda d: d.name, self._variables
        )
        yield from _rows(columns.CODELISTS, old.codelists, new.codelists, lambda c: c.id, _terms)
        yield from _rows(
            columns.ANALYSIS_RESULTS, old.displays, new.displays, lambda d: d.name, _results
        )

    def _variables(self, old: records.Dataset, new: records.Dataset) -> Iterator[Difference]:
        both = self._old.variables_of(old.name), self._new.variables_of(new.name)
        yield from _order(columns.DATASETS, new.name, *both, lambda variable: variable.name)
        yield from _rows(columns.VARIABLES, *both, item_name, self._values)

    def _values(self, old: records.Variable, new: records.Variable) -> Iterator[Difference]:
        name, both = (
            f"{new.dataset}.{new.name}",
            (self._old.values_of(old), self._new.values_of(new)),
        )
        yield from _order(columns.VARIABLES, name, *both, lambda value: format_where(value.where))
        yield from _rows(columns.VALUES, *both, item_name)


def _terms(old: records.Codelist, new: records.Codelist) -> Iterator[Difference]:
    table = columns.CODELISTS
    yield from _order(table, new.id, old.terms, new.terms, lambda term: term.value)
    yield from _rows(table, old.terms, new.terms, lambda t: f'"{t.value}" in {new.id}', None, True)


def _results(old: records.Display, new: records.Display) -> Iterator[Difference]:
    def name(result: records.AnalysisResult) -> str:
        return f'"{result.description}" in {new.name}'

    yield from _rows(columns.ANALYSIS_RESULTS, old.results, new.results, name, None, True)


def _rows(
    table: Table,
    olds: Sequence[Any],
    news: Sequence[Any],
    name: Callable[[Any], str],
    within: Callable[[Any, Any], Iterator[Difference]] | None = None,
    is_part: bool = False,
) -> Iterator[Difference]:
    group = table.each_row if is_part and table.each_row else table.record
    for old, new in paired(olds, news, name):
        if old and new:
            if old != new:
                yield from _cells(table, group, name(new), old, new)
            yield from within(old, new) if within else ()
        elif new:
            yield Difference("added", table.name, name(new), new_place=new.place)
        elif old:
            yield Difference("removed", table.name, name(old), old_place=old.place)


def _cells(table: Table, group: Group, item: str, *both: records.Record) -> Iterator[Difference]:
    parts = {table.each_row.attribute: ()} if table.each_row and group is table.record else {}
    old, new = (cells_of(group, replace(record, **parts)) for record in both)  # type: ignore[arg-type]
    skipped: tuple[str, ...] = () if table.each_row else _NOT_COMPARED
    # A method that comes or goes takes its name along, which says nothing more.
    skipped += () if "method" in old and "method" in new else ("method_name",)
    for field in old | new:
        before, after = old.get(field, ""), new.get(field, "")
        is_layout = (
            "code" not in field and "\n" in before + after and before.split() == after.split()
        )
        if before != after and field not in skipped and not is_layout:
            places = (record.place for record in both)
            yield Difference("changed", table.name, item, field, before, after, *places)


def _order(
    table: Table,
    item: str,
    olds: Sequence[Any],
    news: Sequence[Any],
    key: Callable[[Any], Hashable],
) -> Iterator[Difference]:
    """Only the stretch in which the rows that both have stand differently."""
    common = {*map(key, olds)} & {*map(key, news)}
    old, new = (
        list(dict.fromkeys(k for k in map(key, rows) if k in common)) for rows in (olds, news)
    )
    if moved := [n for n, (a, b) in enumerate(zip(old, new, strict=True)) if a != b]:
        before, after = (", ".join(map(str, keys[moved[0] : moved[-1] + 1])) for keys in (old, new))
        yield Difference(
            "changed", table.name, item, "order", before, after, olds[0].place, news[0].place
        )
