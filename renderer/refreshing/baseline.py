"""Updating the mining baseline, so that `mine` does not take our edits for the user's."""

from renderer.mining.merge.baseline import Baseline
from renderer.mining.merge.entries import Entries, Key, split_rows
from renderer.tables.editing import StoredTables
from renderer.tables.editor import Editor
from renderer.tables.writing import TextRow

_REFRESHED = ("data_type", "length", "significant_digits", "keys")


def record_edits(baseline: Baseline, tables: StoredTables) -> None:
    """Change the baseline as the editors of `tables` will change the tables."""
    before: Entries = {}
    after: Entries = {}
    for editor in tables.editors.values():
        before |= _read_entries(editor, [dict(row.cells) for row in editor.rows])
        after |= _read_entries(editor, editor.list_edited_rows())

    users_parents = _find_users_parents(baseline, before)
    for key in before.keys() - after.keys():
        baseline.mined.pop(key, None)
    for key, cells in after.items():
        if key not in before:
            # `mine` removes what it no longer mines, so a row in the user's own list is theirs.
            if key.parent not in users_parents:
                baseline.mined[key] = cells
        elif key in baseline.mined and cells != before[key]:
            _record_cells(baseline, key, before[key], cells)


def _read_entries(editor: Editor, rows: list[TextRow]) -> Entries:
    entries: Entries = {}
    for row_entries in split_rows(editor.table, rows):
        for key, cells in row_entries.items():
            entries[key] = cells | entries.get(key, {})
    return entries


def _find_users_parents(baseline: Baseline, entries: Entries) -> set[Key]:
    """Return the codelists, value lists and datasets of which no row was mined."""
    mined_parents = {key.parent for key in entries if key in baseline.mined}
    return {key.parent for key in entries if key.parent} - mined_parents


def _record_cells(baseline: Baseline, key: Key, old: TextRow, new: TextRow) -> None:
    # A method or comment that moved here from a pruned row is still the user's.
    changed = {column for column in _REFRESHED if old.get(column) != new.get(column)}
    mined = {c: text for c, text in baseline.mined[key].items() if c not in changed}
    baseline.mined[key] = mined | {column: new[column] for column in changed if column in new}
    if key in baseline.user_columns:
        baseline.user_columns[key] -= changed
