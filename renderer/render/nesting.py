"""Define-XML 1.0's value lists, in which an item can have a list of its own."""

from itertools import chain

from renderer.formats.versions.value_lists import path_of
from renderer.model.grouping import first_by, grouped
from renderer.model.records import Item, Value, Variable
from renderer.model.study import Study


class Nesting:
    def __init__(self, study: Study) -> None:
        values = chain.from_iterable(map(study.values_of, study.variables))
        self._below = grouped(values, lambda v: (v.dataset, v.variable, path_of(v)[:-1]))
        holders = (item for item in study.items if self.members(item))
        #: An item for each list.
        self.holders = list(first_by(holders, self.list_oid).values())

    def members(self, holder: Item) -> list[Value]:
        if not isinstance(holder, Value):
            return self._below.get((holder.dataset, holder.name, ()), [])
        path = path_of(holder)
        return self._below.get((holder.dataset, holder.variable, path), []) if path else []

    def list_oid(self, holder: Item) -> str:
        """Return the OID of the item's value list.

        Only a nested list's OID can tell whose values it has, so it ends in that name.
        """
        if isinstance(holder, Variable):
            return holder.value_list_oid
        members = self.members(holder)
        if not members:
            return ""
        return f"VL.{holder.oid.removeprefix('IT.')}.{path_of(members[0])[-1].variable}"
