"""The `define` that templates see: each definition once, in a stable order."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from functools import cached_property
from typing import TYPE_CHECKING, TypeVar

from renderer import __version__
from renderer.model import records
from renderer.model.grouping import first_by
from renderer.model.names import slug
from renderer.model.problems import refusal
from renderer.model.study import Study

if TYPE_CHECKING:
    from renderer.render.nesting import Nesting

AShared = TypeVar("AShared", bound=records.Shared)


class Define:
    def __init__(self, study: Study) -> None:
        """`study` has its defaults and OIDs filled in."""
        self._study = study
        self.created = find_creation_time().isoformat(timespec="seconds")
        self.tool_version = __version__

        variables: list[records.Variable] = []
        for dataset in study.datasets:
            variables.extend(study.variables_of(dataset.name))
        items: list[records.Item] = []
        for variable in variables:
            items.extend([variable, *study.values_of(variable)])
        with_lists = [variable for variable in variables if variable.value_list_oid]

        self.items = list(first_by(items, lambda item: item.oid).values())
        self.value_lists = list(first_by(with_lists, lambda v: v.value_list_oid).values())
        self.where_clauses = _list_where_clauses(study, items)
        self.methods = _sort_by_oid(study.all(records.Method))
        self.comments = _sort_by_oid(study.all(records.Comment))

    @cached_property
    def nesting(self) -> "Nesting":
        from renderer.render.nesting import Nesting

        return Nesting(self._study)

    def item_oid(self, reference: str, datasets: Sequence[str]) -> str:
        """Return the OID of `NAME` in one of `datasets`, or of `DATASET.NAME`."""
        if item := self._study.find_item(reference, datasets):
            return item.oid
        # Only a draft gets here. It shows what was typed, since a condition cannot just be dropped.
        return slug(".".join(("IT", *datasets[:1], reference)))


def find_creation_time() -> datetime:
    epoch = os.environ.get("SOURCE_DATE_EPOCH")
    if not epoch:
        return datetime.now(UTC).astimezone()
    try:
        return datetime.fromtimestamp(int(epoch), UTC)
    except (ValueError, OverflowError, OSError):
        message = f'"{epoch}" is not a number of seconds.'
        raise refusal("SOURCE_DATE_EPOCH", message, code="bad-source-date") from None


def _list_where_clauses(study: Study, items: list[records.Item]) -> list[records.Clause]:
    rows: list[records.Value | records.AnalysisDataset] = []
    rows.extend(item for item in items if isinstance(item, records.Value))
    rows.extend(study.all(records.AnalysisDataset))
    clauses: dict[str, records.Clause] = {}
    for row in rows:
        for clause in row.where:
            if clause.oid not in clauses:
                clauses[clause.oid] = _qualify_conditions(clause, row.dataset)
    return list(clauses.values())


def _qualify_conditions(clause: records.Clause, dataset: str) -> records.Clause:
    conditions = (replace(c, dataset=c.dataset or dataset) for c in clause.conditions)
    return replace(clause, conditions=tuple(conditions))


def _sort_by_oid(shared: Iterable[AShared]) -> list[AShared]:
    defined = first_by((one for one in shared if one.oid), lambda one: one.oid)
    return [defined[oid] for oid in sorted(defined)]
