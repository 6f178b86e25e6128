"""A table's declaration, and what its headers mean."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from renderer.model.phrases import nearest
from renderer.tables.fields import Address, Column, Group
from renderer.tables.grid import plain_name

_ALIKE = 0.8


class Declared(NamedTuple):
    column: Column
    #: How many repeats the column lies within.
    depth: int
    #: The position of its outermost group, and its own.
    position: tuple[int, int]


@dataclass(frozen=True, eq=False)
class Table:
    name: str
    help: str
    #: The columns that tell one row from another.
    key: tuple[str, ...]
    record: Group
    #: The columns by which the header row is found, where they are not `key`.
    recognised_by: tuple[str, ...] = ()
    #: Where a record spans rows, as a codelist does: the part of it that each row adds.
    each_row: Group | None = None
    #: Written only when it has rows.
    optional: bool = False

    @cached_property
    def columns(self) -> dict[str, Declared]:
        members: list[Column | Group] = []
        for member in self.record.members:
            if isinstance(member, Group) and member is self.each_row:
                members.extend(member.members)
            else:
                members.append(member)
        declared = {}
        for outer, member in enumerate(members):
            for inner, (column, depth) in enumerate(member.columns()):
                declared[column.name] = Declared(column, depth, (outer, inner))
        return declared

    def address(self, header: str) -> Address | None:
        """Return the cell that a header names, or None if the column is the sponsor's own."""
        name = plain_name(header)
        address = Address.parse(self._unspaced.get(name.replace("_", ""), name))
        declared = self.columns.get(address.column) if address else None
        if not address or not declared or len(address.path) > declared.depth:
            return None
        return address if declared.column.translated or not address.language else None

    def column_name(self, header: str) -> str:
        """Return our spelling of a header, or the sponsor's where the column is theirs."""
        return str(self.address(header) or header)

    def find_similar_column(self, header: str, present: Iterable[str]) -> str | None:
        """Return the column that a header we do not know was probably meant for."""
        name = plain_name(header)
        start, _, end = name.rpartition("_")
        if len(end) == 2 and self.address(f"{start}_lang_{end}"):
            return f"{start}_lang_{end}"
        taken = set(present)
        absent = [c for c, d in self.columns.items() if d.column.usual and c not in taken]
        shortened = (column for column in absent if name in column.split("_"))
        return nearest(name, self.columns, _ALIKE) or next(shortened, None)

    def sort_headers(self, headers: Iterable[str]) -> list[str]:
        """Return the usual headers and `headers`: ours as declared, then the sponsor's."""
        usual = (name for name, declared in self.columns.items() if declared.column.usual)

        def position(header: str) -> tuple[object, ...]:
            address = self.address(header)
            if not address:
                return (len(self.columns),)
            outer, inner = self.columns[address.column].position
            return outer, address.path, inner, address.language

        return sorted(dict.fromkeys((*usual, *headers)), key=position)

    @cached_property
    def _unspaced(self) -> dict[str, str]:
        return {name.replace("_", ""): name for name in self.columns}
