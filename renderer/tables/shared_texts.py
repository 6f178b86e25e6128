"""Keeping a shared method or comment when the row that has its text is deleted.

The text of a method or comment with an id stands in one row, and other rows give only the id.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from renderer.tables.editor import Editor
from renderer.tables.writing import TextRow

_ID_COLUMN = re.compile(r"(?P<prefix>(?:where_)?(?P<kind>method|comment))_id")


class _Use(NamedTuple):
    editor: Editor
    row_number: int
    #: What the headers of the cells start with, such as "method" or "where_comment".
    prefix: str
    #: The cells apart from the id, by the rest of their headers.
    cells: TextRow


def move_shared_texts(editors: list[Editor]) -> None:
    """Copy each text that stands only in deleted rows to the first remaining row that uses it."""
    uses: dict[tuple[str, str], list[_Use]] = {}
    for editor in editors:
        for key, use in _find_uses(editor):
            uses.setdefault(key, []).append(use)

    for all_uses in uses.values():
        staying = [use for use in all_uses if use.row_number not in use.editor.deleted]
        definition = next((use.cells for use in all_uses if use.cells), None)
        if definition and staying and not any(use.cells for use in staying):
            heir = staying[0]
            changed = heir.editor.changed.setdefault(heir.row_number, {})
            changed.update({heir.prefix + rest: text for rest, text in definition.items()})


def _find_uses(editor: Editor) -> Iterator[tuple[tuple[str, str], _Use]]:
    """Yield each use of a method or comment, after its kind and id."""
    for row in editor.rows:
        for id_header, shared_id in row.cells.items():
            found = _ID_COLUMN.fullmatch(id_header)
            if not found or not shared_id:
                continue
            prefix = found["prefix"]
            cells = {}
            for header, text in row.cells.items():
                is_ours = editor.table.address(header) is not None
                if text and is_ours and header.startswith(prefix) and header != id_header:
                    cells[header.removeprefix(prefix)] = text
            yield (found["kind"], shared_id), _Use(editor, row.place.row or 0, prefix, cells)
