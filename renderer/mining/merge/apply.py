"""Merging what is mined now into the user's stored tables."""

from dataclasses import dataclass

from renderer.mining.merge import messages, removals
from renderer.mining.merge.baseline import Baseline
from renderer.mining.merge.entries import Entries, Key, normalize_cell, split_rows
from renderer.mining.merge.renamed_codelists import adopt_users_ids
from renderer.mining.merge.row_edits import RowsByKey, enter_edits
from renderer.mining.merge.three_way import UserTables, merge
from renderer.model.problems import Problem
from renderer.tables.comparison import Difference
from renderer.tables.editing import StoredTables


@dataclass(frozen=True)
class Update:
    baseline: Baseline
    changes: list[Difference]
    problems: list[Problem]


def merge_into_tables(
    stored: StoredTables, baseline: Baseline, new: Entries, *, prune: bool, is_whole: bool
) -> Update:
    """Merge, and enter the edits in the editors of `stored`. Nothing is written yet."""
    user, rows = read_user_tables(stored, baseline)
    baseline, new = adopt_users_ids(baseline, user.entries, new)
    merged = merge(baseline, user, new, prune=prune)
    for editor in stored.editors.values():
        enter_edits(editor, rows, user.entries, merged.entries, order=list(new))

    problems = messages.describe_merge(merged, user, new, rows)
    problems.extend(removals.describe_removals(user.entries, merged.entries, rows))
    if prune and not baseline.mined:
        problems.extend(removals.describe_stale_rows(user.entries, new, rows, is_whole=is_whole))
    changes = _list_changes(user.entries, merged.entries, rows)
    return Update(merged.baseline, changes, problems)


def read_user_tables(stored: StoredTables, baseline: Baseline) -> tuple[UserTables, RowsByKey]:
    """Return the user's entries, and the rows in which each of them stands."""
    entries: Entries = {}
    rows: RowsByKey = {}
    locks: dict[Key, dict[str, str]] = {}
    for editor in stored.editors.values():
        split = split_rows(editor.table, (row.cells for row in editor.rows))
        for row, row_entries in zip(editor.rows, split, strict=True):
            row_locks = editor.find_locks(row)
            for key, cells in row_entries.items():
                rows.setdefault(key, []).append(row)
                locks.setdefault(key, {}).update(row_locks)
                # A new study table lists attributes without values, which is no edit.
                is_placeholder = key.table == "study" and "value" not in cells
                if not is_placeholder or key in baseline.mined:
                    entries[key] = cells | entries.get(key, {})
    headers = {name: set(editor.headers) for name, editor in stored.editors.items()}
    return UserTables(entries, headers, locks), rows


def find_typed_cells(stored: StoredTables, baseline: Baseline) -> Entries:
    """Return, for each variable and value-level row, the filled cells that are the user's own."""
    user, _ = read_user_tables(stored, baseline)
    typed = {}
    for key, cells in user.entries.items():
        if key.table in ("variables", "values"):
            mined = baseline.mined.get(key, {})
            own = set(baseline.user_columns.get(key, ()))
            for column in cells:
                if normalize_cell(key, column, cells) != normalize_cell(key, column, mined):
                    own.add(column)
            typed[key] = {column: text for column, text in cells.items() if column in own}
    return typed


def _list_changes(user: Entries, final: Entries, rows: RowsByKey) -> list[Difference]:
    changes = []
    for key in user | final:
        if key not in user:
            changes.append(Difference("added", key.table, str(key)))
        elif key not in final:
            changes.append(Difference("removed", key.table, str(key)))
        else:
            for column in user[key] | final[key]:
                old = user[key].get(column, "")
                new = final[key].get(column, "")
                if old != new:
                    place = rows[key][0].at(column)
                    changes.append(
                        Difference("changed", key.table, str(key), column, old, new, place)
                    )
    return changes
