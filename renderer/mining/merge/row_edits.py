"""From merged entries to the cells, rows and positions to edit in one table."""

from renderer.mining.merge.entries import Entries, Key
from renderer.tables.editor import Editor
from renderer.tables.grid import Row

#: The rows in which each entry stands. A head stands in all rows of its codelist or display.
RowsByKey = dict[Key, list[Row]]


def enter_edits(
    editor: Editor, rows: RowsByKey, user: Entries, final: Entries, *, order: list[Key]
) -> None:
    """Enter the edits that turn the user's entries into the final ones.

    A new row goes after the row that it follows in `order`, wherever the user has put that row.
    """
    table = editor.table.name
    stored_keys = [key for key in rows if key.table == table]
    for key in stored_keys:
        if key in final:
            _change_cells(editor, rows[key], user.get(key, {}), final[key])
        elif key in user:
            editor.deleted.update(map(_number, rows[key]))
    for key in stored_keys:
        if key.is_head and key in final:
            _keep_shared_cells(editor, rows[key], final[key])
    _insert_rows(editor, rows, [key for key in order if key.table == table and key in final], final)


def _number(row: Row) -> int:
    return row.place.row or 0


def _change_cells(
    editor: Editor, rows: list[Row], old_cells: dict[str, str], new_cells: dict[str, str]
) -> None:
    for column in new_cells | old_cells:
        text = new_cells.get(column, "")
        if text != old_cells.get(column, ""):
            for row in rows:
                editor.changed.setdefault(_number(row), {})[column] = text


def _keep_shared_cells(editor: Editor, rows: list[Row], shared_cells: dict[str, str]) -> None:
    """Copy a codelist's own cells to a row that stays, if they stood only in deleted rows."""
    staying = [row for row in rows if _number(row) not in editor.deleted]
    if not staying:
        return
    for column, text in shared_cells.items():
        if not any(row.get(column) for row in staying):
            editor.changed.setdefault(_number(staying[0]), {})[column] = text


def _insert_rows(editor: Editor, rows: RowsByKey, keys: list[Key], final: Entries) -> None:
    parents = {key.parent for key in final}
    # The user may have deleted the order column. The order of the rows then says the same.
    is_unnumbered = bool(editor.rows) and "order" not in editor.headers
    after = editor.header + 1
    previous: Key | None = None
    for key in keys:
        starts_group = key.is_head or previous is None or key.parent != previous.parent
        previous = key
        if key in rows:
            after = _number(rows[key][0]) - 1 if key.is_head else _number(rows[key][-1])
            continue
        if starts_group and not key.has_head:
            after = _find_start_of_group(editor, rows, key, after)
        if key.is_head and key in parents:
            continue  # Its cells are written in the rows of its terms.

        cells = dict(final[key])
        if key.has_head and key.parent:
            cells = final[key.parent] | cells
        if is_unnumbered and key.table != "codelists":
            cells.pop("order", None)
        editor.inserted.setdefault(after, []).append(cells)


def _find_start_of_group(editor: Editor, rows: RowsByKey, key: Key, after: int) -> int:
    """Return the row above the key's siblings, or else the last row of the group at `after`."""
    if key.parent:
        siblings = [_number(rows[other][0]) for other in rows if other.parent == key.parent]
        if siblings:
            return min(siblings) - 1
    column = editor.table.key[0] if editor.table.key else ""
    group = next((row.get(column) for row in editor.rows if _number(row) == after), None)
    group_rows = [_number(row) for row in editor.rows if row.get(column) == group]
    return max([after, *group_rows])
