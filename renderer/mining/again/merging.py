"""The three-way merge of what was last mined, the user's tables and what is mined now."""

from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

from renderer.mining.again.entries import Entries, Key, meaning
from renderer.mining.again.record import Baseline
from renderer.model.overlap import may_overlap
from renderer.model.study import grouped
from renderer.model.vocabulary import SIZED_TYPES, names_in
from renderer.model.where import WhereError, parse_where
from renderer.tables.writing import TextRow

# Where the user's cell in the first column stands, the blank ones that go with it stay blank.
_FOLLOWERS = {
    "origin": ("source", "pages", "origin_document", "predecessor", "origin_description"),
    "method": ("method_",),
    "method_id": ("method",),
    "comment": ("comment_",),
    "comment_id": ("comment",),
    "codelist_code": ("standard", "non_standard"),
    "term_code": ("extended",),
}
_TYPES_WITH = {"length": SIZED_TYPES, "significant_digits": ("float",)}
_NAMES_A_ROW_OF = {"codelist": "codelists", "role_codelist": "codelists", "standard": "standards"}


class Conflict(NamedTuple):
    key: Key
    column: str
    #: None if the row was never mined before.
    before: str | None
    now: str


@dataclass
class Merge:
    #: The user's entries in their order, and then the added ones.
    entries: Entries = field(default_factory=dict)
    baseline: Baseline = field(default_factory=Baseline)
    conflicts: list[Conflict] = field(default_factory=list)
    #: Gone from the data, but kept for the user's work in them.
    kept: list[Key] = field(default_factory=list)
    #: For a value-level row of the user's, the new ones that were not added across it.
    in_the_way: dict[Key, list[Key]] = field(default_factory=dict)


def merge(
    base: Baseline, user: Entries, new: Entries, headers: dict[str, Collection[str]], *, prune: bool
) -> Merge:
    """`headers` has the columns of the user's tables. Without `prune`, no row is removed."""
    return _Merger(base, user, new, headers).run(prune)


class _Merger:
    def __init__(
        self, base: Baseline, user: Entries, new: Entries, headers: dict[str, Collection[str]]
    ) -> None:
        self._base, self._user, self._new, self._headers = base, user, new, headers
        self._result = Merge(baseline=Baseline(dict(new)))
        own_values = (key for key in user if key.table == "values" and key not in new)
        self._own_values = grouped((k for k in own_values if self._has_work(k)), lambda k: k.parent)

    def run(self, prune: bool) -> Merge:
        result, base = self._result, self._base
        for key, cells in self._user.items():
            result.entries[key] = self._merged(key) if key in self._new else cells
        added = [key for key in self._new if key not in self._user and key not in base.mined]
        for key in added:
            if own := self._in_the_way_of(key):
                result.in_the_way.setdefault(own, []).append(key)
                del result.baseline.mined[key]  # So that it is added once the user's row has gone.
            elif not key.parent or key.parent in result.entries:
                result.entries[key] = self._fitted(key, self._new[key])
        self._drop_unused_codelists(added)
        gone = dict.fromkeys(key for key in base.mined if key not in self._new)
        needed = self._needed(key for key in self._user if key not in gone or self._has_work(key))
        for key in gone:
            if key in self._user and prune and key not in needed:
                del result.entries[key]
            else:  # A row that the user deleted stays on the record too, in case it returns.
                result.baseline.mined[key] = base.mined[key]
                result.baseline.yours[key] = base.yours.get(key, frozenset())
                result.kept += [key] * (prune and key in self._user)
        return result

    def _is_deleted(self, key: Key) -> bool:
        return key in self._base.mined and key not in self._user

    def _merged(self, key: Key) -> TextRow:
        user, new, base = self._user[key], self._new[key], self._base.mined.get(key)
        cells = dict(user)
        columns = user | new | (base or {})
        yours = {column for column in columns if base is None or self._is_edited(key, column)}
        for column in columns:
            mine, now, before = (_meant(key, column, row) for row in (user, new, base or {}))
            if column not in yours:
                if (
                    mine
                    and not now
                    and any(c.startswith(_FOLLOWERS.get(column, ())) for c in yours & user.keys())
                ):
                    continue  # The user has added details to it, which cannot stand alone.
                if mine != now and (mine or self._may_fill(key, column, yours)):
                    cells[column] = new.get(column, "")
            elif now not in (mine, before) and column != "order":
                earlier = None if base is None else before
                self._result.conflicts.append(Conflict(key, column, earlier, now))
        same = (c for c in yours if c in user and _meant(key, c, user) == _meant(key, c, new))
        self._result.baseline.yours[key] = frozenset(same)
        return {column: text for column, text in cells.items() if text}

    def _is_edited(self, key: Key, column: str) -> bool:
        mine, before = (_meant(key, column, rows[key]) for rows in (self._user, self._base.mined))
        return mine != before or column in self._base.yours.get(key, ())

    def _may_fill(self, key: Key, column: str, yours: set[str]) -> bool:
        user, new = self._user[key], self._new[key]
        if column in _TYPES_WITH and "data_type" in yours:
            return _meant(key, "data_type", user) in _TYPES_WITH[column]
        leaders = (name for name, followers in _FOLLOWERS.items() if column.startswith(followers))
        return all(
            leader not in yours or _meant(key, leader, user) == _meant(key, leader, new)
            for leader in leaders
        )

    def _has_work(self, key: Key) -> bool:
        if key not in self._base.mined:
            return True
        # Deleting a whole column is no work on any one row.
        columns = {
            *self._user[key],
            *(c for c in self._base.mined[key] if c in self._headers[key.table]),
        }
        return any(self._is_edited(key, column) for column in columns)

    def _in_the_way_of(self, key: Key) -> Key | None:
        with suppress(WhereError):
            for own in self._own_values.get(key.parent, ()) if key.table == "values" else ():
                if may_overlap(parse_where(own.names[2]), parse_where(key.names[2])):
                    return own
        return None

    def _fitted(self, key: Key, cells: TextRow) -> TextRow:
        """A new row names nothing that the user deleted, and a term is like those of its list."""
        dead = {column for column, target in _named(key, cells) if self._is_deleted(target)}
        cells = {column: text for column, text in cells.items() if column not in dead}
        if key.table != "codelists" or not key.parent or key.parent not in self._user:
            return cells
        entries = self._result.entries
        siblings = [entries[other] for other in entries if other.parent == key.parent]
        numbers = [int(one["order"]) for one in siblings if one.get("order", "").isdecimal()]
        cells["order"] = str(max(numbers) + 1) if numbers else ""
        if siblings and not any(one.get("decode") for one in siblings):
            cells["decode"] = ""
        return {column: text for column, text in cells.items() if text}

    def _drop_unused_codelists(self, added: list[Key]) -> None:
        """A list gets no rows from mining unless an item that was mined with it still has it."""
        entries, used = self._result.entries, set[Key]()
        for key, cells in self._new.items():
            used |= {
                name for _, name in {*_named(key, cells)} & {*_named(key, entries.get(key, {}))}
            }
        for key in added:
            if key.table == "codelists" and (key.parent or key) not in used:
                entries.pop(key, None)
                del self._result.baseline.mined[key]

    def _needed(self, staying: Iterator[Key]) -> set[Key]:
        """Those entries, and all that they cannot do without."""
        entries, needed = self._result.entries, set[Key]()
        children = grouped(self._user, lambda key: key.parent)
        pending = [*staying, *(key for key in entries if key not in self._user)]
        while pending:
            if (key := pending.pop()) in needed or key not in entries:
                continue
            needed.add(key)
            pending += [key.parent] if key.parent else []
            pending += (target for _, target in _named(key, entries[key]))
            pending += _variables_named(key, entries[key])
            if key.table != "variables" and key not in self._new:
                pending += children.get(key, ())
        return needed


def _meant(key: Key, column: str, cells: TextRow) -> str:
    table, header = (key.table, key.names[0]) if key.table == "study" else (key.table, column)
    return key.names[0] if column == "attribute" else meaning(table, header, cells.get(column, ""))


def _named(key: Key, cells: TextRow) -> Iterator[tuple[str, Key]]:
    """The rows of other tables that the cells point to."""
    for column, text in cells.items():
        table = "documents" if "_document" in column else _NAMES_A_ROW_OF.get(column)
        if table and table != key.table:
            yield column, Key(table, (text,))


def _variables_named(key: Key, cells: TextRow) -> list[Key]:
    names = []
    if key.table == "datasets":
        names = [(key.names[0], name) for name in names_in(cells.get("keys", ""))]
    with suppress(WhereError):
        for clause in parse_where(key.names[2]) if key.table == "values" else ():
            names += ((c.dataset or key.names[0], c.variable) for c in clause.conditions)
    return [Key("variables", name) for name in names]
