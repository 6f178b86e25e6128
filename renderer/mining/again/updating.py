"""Putting a merge into the user's tables."""

from dataclasses import dataclass

from renderer.mining.again.codelist_ids import under_the_users_names
from renderer.mining.again.entries import Entries, Key, keyed
from renderer.mining.again.merging import merge
from renderer.mining.again.record import Baseline
from renderer.mining.again.telling import changes, problems
from renderer.model.problems import Problem
from renderer.tables.comparison import Difference
from renderer.tables.editing import Editor, StoredTables
from renderer.tables.grid import Row


@dataclass(frozen=True)
class Update:
    baseline: Baseline
    changes: list[Difference]
    problems: list[Problem]


def update(stored: StoredTables, base: Baseline, new: Entries, *, prune: bool) -> Update:
    """Enter the edits in `stored`'s editors."""
    user: Entries = {}
    rows: dict[Key, list[Row]] = {}
    for editor in stored.editors.values():
        pieces = keyed(editor.table, (row.cells for row in editor.rows))
        for row, entries in zip(editor.rows, pieces, strict=True):
            for key, cells in entries:
                if key.table != "study" or "value" in cells or key in base.mined:
                    user[key] = cells | user.get(key, {})
                rows.setdefault(key, []).append(row)
    base, new = under_the_users_names(base, user, new)
    headers = {name: set(editor.headers) for name, editor in stored.editors.items()}
    merged = merge(base, user, new, dict(headers), prune=prune)
    for editor in stored.editors.values():
        _edit(editor, rows, user, new, merged.entries)
    found = list(problems(merged, user, new, rows))
    return Update(merged.baseline, list(changes(user, merged.entries, rows)), found)


def _edit(
    editor: Editor, rows: dict[Key, list[Row]], user: Entries, new: Entries, final: Entries
) -> None:
    name = editor.table.name
    for key in (key for key in rows if key.table == name):
        numbers = [row.place.row or 0 for row in rows[key]]
        if key not in final:
            editor.deleted.update(numbers if key in user else ())
            continue
        for column in final[key] | user.get(key, {}):
            if (text := final[key].get(column, "")) != user.get(key, {}).get(column, ""):
                for number in numbers:
                    editor.changed.setdefault(number, {})[column] = text
    # A codelist whose own cells stood only on a deleted row needs them on those that stay.
    for key in (key for key in rows if key.table == name and key.is_head and key in final):
        staying = [row for row in rows[key] if row.place.row not in editor.deleted]
        for column, text in final[key].items():
            if staying and not any(row.get(column) for row in staying):
                editor.changed.setdefault(staying[0].place.row or 0, {})[column] = text
    _insert(editor, rows, [key for key in new if key.table == name and key in final], final)


def _insert(editor: Editor, rows: dict[Key, list[Row]], keys: list[Key], final: Entries) -> None:
    """A new row goes after the row that it follows in the data, wherever the user has put that."""
    after, has_rows = editor.header + 1, {key.parent for key in final}
    for position, key in enumerate(keys):
        if key in rows:
            first, last = rows[key][0].place.row or 0, rows[key][-1].place.row or 0
            after = first - 1 if key.is_head else last
            continue
        if key.parent != keys[position - 1].parent or key.is_head:
            after = _start_of_group(key, rows, after, editor)
        if not (key.is_head and key in has_rows):
            head = final[key.parent] if key.parent and key.parent.is_head else {}
            cells = head | final[key]
            if editor.rows and "order" not in editor.headers and key.table != "codelists":
                cells.pop("order", None)
            editor.inserted.setdefault(after, []).append(cells)


def _start_of_group(key: Key, rows: dict[Key, list[Row]], after: int, editor: Editor) -> int:
    """Above its siblings if it has any. Else after the whole group that `after` is in."""
    if key.parent and key.parent.is_head:
        return after
    siblings = (r for k in rows if key.parent and k.parent == key.parent for r in rows[k])
    if numbers := [row.place.row or 0 for row in siblings]:
        return min(numbers) - 1
    column = editor.table.key[0] if editor.table.key else ""
    group = next((row.get(column) for row in editor.rows if row.place.row == after), None)
    return max([after, *(r.place.row or 0 for r in editor.rows if r.get(column) == group)])
