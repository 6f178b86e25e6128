"""What a merge changed, and what the user should look at."""

from collections import Counter
from collections.abc import Iterator

from renderer.mining.again.codelist_ids import terms_by_list
from renderer.mining.again.entries import Entries, Key
from renderer.mining.again.merging import Merge
from renderer.model.problems import NOWHERE, Problem, counted, note, some_of, warning
from renderer.model.vocabulary import NUMERIC_TYPES
from renderer.tables.comparison import Difference
from renderer.tables.grid import Row
from renderer.tables.writing import TextRow

Rows = dict[Key, list[Row]]

# In a row that was never mined, only these are worth a warning: the rest are mining's guesses.
_FACTS = {
    "datasets": ("label", "has_no_data"),
    "variables": ("label", "data_type", "length", "significant_digits", "has_no_data"),
    "values": ("data_type",),
}


def changes(user: Entries, final: Entries, rows: Rows) -> Iterator[Difference]:
    for key in user | final:
        if key not in user or key not in final:
            yield Difference("added" if key in final else "removed", key.table, str(key))
            continue
        for column in user[key] | final[key]:
            before, after = user[key].get(column, ""), final[key].get(column, "")
            if before != after:
                place = rows[key][0].at(column)
                yield Difference("changed", key.table, str(key), column, before, after, place)


def problems(merged: Merge, user: Entries, new: Entries, rows: Rows) -> Iterator[Problem]:
    yield from _conflicts(merged, user, rows)
    yield from _kept_rows(merged, rows)
    yield from _terms(merged, user, new, rows)
    if merged.in_the_way:
        yield note(NOWHERE, "where clauses of your own are held against the data by check --data")


def _conflicts(merged: Merge, user: Entries, rows: Rows) -> Iterator[Problem]:
    guesses = []
    for key, column, before, now in merged.conflicts:
        yours, place = user[key].get(column, ""), rows[key][0].at(column)
        start = f'conflict in {key}: your "{yours}" stays, though mining'
        if before is not None:
            yield warning(place, f'{start} changed from "{before}" to "{now}"')
        elif (
            yours
            and column in _FACTS.get(key.table, ())
            and not _is_roomier(user[key], column, now)
        ):
            yield warning(place, f'{start} gives "{now}"')
        else:
            guesses.append(column)
    if guesses:
        cells = f"{counted(len(guesses), 'cell')} ({some_of(dict.fromkeys(guesses))})"
        message = (
            f"in rows of your own, {cells} stay though mining would fill them otherwise; to have "
            "blanks filled, mine into a new place with these tables as --spec"
        )
        yield note(NOWHERE, message)


def _is_roomier(cells: TextRow, column: str, mined: str) -> bool:
    """A number may be given more digits than it has, or be a float though it is whole."""
    yours = cells[column]
    if cells.get("data_type") not in NUMERIC_TYPES:
        return False
    if yours.isdecimal() and (mined or "0").isdecimal():
        return int(yours) >= int(mined or 0)
    return (yours, mined) == ("float", "integer")


def _kept_rows(merged: Merge, rows: Rows) -> Iterator[Problem]:
    kept = set(merged.kept)
    for key in (key for key in merged.kept if key.parent not in kept):
        message = f"{key} is no longer in the data, but is kept, since your work needs it"
        if others := merged.in_the_way.get(key):
            message = (
                f"{key} is kept for your work in it, though the data is now cut as "
                f"{some_of((other.names[2] for other in others), 3)}; delete it to get those rows"
            )
        yield warning(rows[key][0].place, message)


def _terms(merged: Merge, user: Entries, new: Entries, rows: Rows) -> Iterator[Problem]:
    final, mined, before = (terms_by_list(entries) for entries in (merged.entries, new, user))
    users = Counter(cells.get("codelist") for key, cells in new.items() if key.table != "codelists")
    for key, cells in new.items():
        if key not in user:
            continue
        theirs, ours = merged.entries[key].get("codelist", ""), cells.get("codelist", "")
        if key.is_head:
            added = sorted(final.get(ours, set()) - before.get(ours, set()))
            if added and "codelist" in merged.baseline.yours.get(key, ()):
                yield warning(
                    rows[key][0].place, f"added to your list from the data: {some_of(added)}"
                )
        elif (earlier := user[key].get("codelist")) and theirs and earlier != theirs:
            yield note(rows[key][0].at("codelist"), f'{key} moves from "{earlier}" to "{theirs}"')
        # A shared list may have terms that only its other users have.
        if theirs in final and (key.is_head or (theirs != ours and users[ours] == 1)):
            lacking = [f'"{term}"' for term in sorted(mined.get(ours, set()) - final[theirs])]
            if lacking:
                message = f'the data has {some_of(lacking)}, which "{theirs}" lacks'
                yield warning(rows[key][0].at("codelist"), message)
