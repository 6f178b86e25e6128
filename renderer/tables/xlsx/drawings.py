"""Keeping pictures, charts, shapes and the boxes of notes beside their rows."""

import re

from renderer.files.xml import Element
from renderer.tables.xlsx.references import LAST_ROW
from renderer.tables.xlsx.row_moves import RowMoves

# The boxes of notes are in VML, which Excel does not always write as well-formed XML.
_NOTE_BOX = re.compile(rb"<(?:\w+:)?ClientData\b.*?</(?:\w+:)?ClientData>", re.DOTALL)
_NOTE_ROW = re.compile(rb"(<(?:\w+:)?Row>\s*)(\d+)")
# Of an anchor's eight numbers, the third is the top row and the seventh is the bottom row.
_NOTE_ANCHOR = re.compile(rb"(<(?:\w+:)?Anchor>(?:[^,<]*,){2}\s*)(\d+)((?:[^,<]*,){4}\s*)(\d+)")


def move_shapes(drawing: Element, moves: RowMoves) -> None:
    """Move each shape with its top row, and keep its height."""
    for anchor in drawing.iter("{*}twoCellAnchor", "{*}oneCellAnchor"):
        top = anchor.findtext("{*}from/{*}row")
        if not top or anchor.get("editAs") == "absolute":
            continue
        shift = _find_shift(int(top), moves)
        for row in (*anchor.iterfind("{*}from/{*}row"), *anchor.iterfind("{*}to/{*}row")):
            row.text = str(_shift_index(int(row.text or ""), shift))


def move_note_boxes(vml: bytes, moves: RowMoves) -> bytes:
    def move_box(box: re.Match[bytes]) -> bytes:
        row = _NOTE_ROW.search(box[0])
        if not row:
            return box[0]
        shift = _find_shift(int(row[2]), moves)

        def move_anchor(anchor: re.Match[bytes]) -> bytes:
            top = _shift_index(int(anchor[2]), shift)
            bottom = _shift_index(int(anchor[4]), shift)
            return b"%b%d%b%d" % (anchor[1], top, anchor[3], bottom)

        moved = _NOTE_ROW.sub(b"%b%d" % (row[1], _shift_index(int(row[2]), shift)), box[0])
        return _NOTE_ANCHOR.sub(move_anchor, moved)

    return _NOTE_BOX.sub(move_box, vml)


def _find_shift(index: int, moves: RowMoves) -> int:
    """Return how far a row moves. Drawings count rows from 0."""
    return moves.move_row(index + 1) - (index + 1)


def _shift_index(index: int, shift: int) -> int:
    return min(max(index + shift, 0), LAST_ROW - 1)
