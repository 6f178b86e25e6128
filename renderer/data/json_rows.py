"""Cutting many rows of Dataset-JSON into columns at once, without parsing each cell.

numpy finds the brackets and commas outside strings, and Arrow finds each column's distinct cells.
Python's JSON parser then reads only those. Anything unusual is left to `JsonStream`, which reads
row by row and can say what is wrong.
"""

import json
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from renderer.data.column_builder import as_arrow, encoded
from renderer.data.frame import Codes

Positions = NDArray[np.intp]

_WHITE_SPACE = b" \t\r\n"
_decode = json.JSONDecoder(strict=False).decode


class Cells(NamedTuple):
    """One column of a block of rows."""

    distinct: list[Any]
    codes: Codes


class Block(NamedTuple):
    columns: list[Cells]
    rows: int
    #: How many characters of the text the rows take, up to the last one's closing bracket.
    length: int


def split_rows(text: str, width: int, separator: bytes) -> Block | None:
    """Return the whole rows at the start of the text, or None if they are not plain rows.

    `separator` is the comma between the rows of a list, or nothing between lines.
    """
    data = separator + text.encode(errors="surrogatepass")
    pattern = separator + b"[" + b"," * (width - 1) + b"]"
    marks = _keep_whole_rows(data, _find_marks(data), pattern)
    if not len(marks) or not text.startswith("["):
        return None
    end = int(marks[-1]) + 1
    # Each piece is a mark and what follows it: a cell, or white space between the rows.
    offsets = np.append(marks, end).astype(np.int64)
    buffers = [None, pa.py_buffer(offsets), pa.py_buffer(data)]
    pieces = pa.Array.from_buffers(pa.large_binary(), len(marks), buffers)

    columns = []
    for position in range(len(pattern)):
        chosen = as_arrow(np.arange(position, len(marks), len(pattern), dtype=np.int64), pa.int64())
        distinct, codes = encoded(pieces.take(chosen))
        contents = [piece[1:] for piece in distinct.to_pylist()]
        if len(separator) <= position < len(pattern) - 1:
            values = _parse_cells(contents)
            if values is None:
                return None
            columns.append(Cells(values, codes))
        elif b"".join(contents).strip(_WHITE_SPACE):
            return None
    rest = data[end:].decode(errors="surrogatepass")
    return Block(columns, len(marks) // len(pattern), len(text) - len(rest))


def _find_marks(data: bytes) -> Positions:
    """Return where the brackets and commas are that lie outside strings."""
    if b"\\" in data:
        data = data.replace(b"\\\\", b"__").replace(b'\\"', b"__")
    octets = np.frombuffer(data, np.uint8)
    is_in_string = np.logical_xor.accumulate(octets == ord('"'))
    is_mark = (octets == ord(",")) | (octets == ord("[")) | (octets == ord("]"))
    return np.flatnonzero(is_mark & ~is_in_string)


def _keep_whole_rows(data: bytes, marks: Positions, pattern: bytes) -> Positions:
    """Return the marks up to the first row whose marks are not those of `pattern`."""
    count = len(marks) // len(pattern)
    by_row = np.frombuffer(data, np.uint8)[marks[: count * len(pattern)]].reshape(-1, len(pattern))
    misfits = np.flatnonzero((by_row != np.frombuffer(pattern, np.uint8)).any(axis=1))
    whole_rows = misfits[0] if len(misfits) else count
    return marks[: whole_rows * len(pattern)]


def _parse_cells(cells: list[bytes]) -> list[Any] | None:
    """Return the value of each cell, or None unless every one is a string, number or constant."""
    try:
        values: list[Any] = _decode(f"[{b','.join(cells).decode(errors='surrogatepass')}]")
    except (ValueError, RecursionError):
        return None
    if len(values) != len(cells) or dict in map(type, values):
        return None
    return values
