"""Putting a frame together from batches, each of them already cut down to distinct values."""

import codecs
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from renderer.data.frame import Codes, Column, Frame, Numbers, Texts
from renderer.data.numbers import NOISE, Floats
from renderer.model.problems import Place, Problem, note, refusal

BATCH_ROWS = 16_384

#: Readers call this with the share of their file that is done. It raises to stop them.
Advance = Callable[[float], None]

_WESTERN = "cp1252"


@dataclass
class ColumnBuilder:
    name: str | bytes
    is_numeric: bool
    label: str | bytes = ""
    width: int | None = None
    format: str = ""
    noise: float = NOISE
    _texts: dict[Any, int] = field(default_factory=lambda: {"": 0})
    #: Each batch's distinct values, and the type and number of its codes.
    _batches: list[tuple[Any, np.dtype[Any], int]] = field(default_factory=list)
    #: In one block, since the memory of many small ones is not given back once they are freed.
    _codes: bytearray = field(default_factory=bytearray)

    def add(self, distinct: Sequence[str | bytes | None] | Floats, codes: Codes) -> None:
        """A batch's distinct values, and each row's index into them."""
        if not isinstance(distinct, np.ndarray):
            known = self._texts
            trimmed = (value and value.rstrip() for value in distinct)
            distinct = np.array([known.setdefault(value or "", len(known)) for value in trimmed])
        kind = np.min_scalar_type(len(distinct))
        self._batches.append((distinct, kind, len(codes)))
        self._codes += codes.astype(kind).tobytes()

    def add_cells(self, cells: Iterable[Any], convert: Callable[[Any], Any]) -> None:
        seen: dict[Any, int] = {}
        codes = np.array([seen.setdefault(cell, len(seen)) for cell in cells], np.int32)
        distinct = [None if cell is None or cell == "" else convert(cell) for cell in seen]
        self.add(np.array(distinct, np.float64) if self.is_numeric else distinct, codes)

    def add_arrow(self, array: Any, convert: Callable[[Any], Any] = lambda value: value) -> None:
        distinct, codes = encoded(array)
        values = [None if value is None else convert(value) for value in distinct.to_pylist()]
        self.add(np.array(values, np.float64) if self.is_numeric else values, codes)

    def raw_texts(self) -> Iterable[bytes]:
        texts = (self.name, self.label, *self._texts)
        return (text for text in texts if isinstance(text, bytes) and not text.isascii())

    def column(self, encoding: str) -> Column:
        distinct: Texts | Numbers
        batches = [batch for batch, _, _ in self._batches]
        if self.is_numeric:
            every = np.unique(np.concatenate([[np.nan], *batches]))
            distinct = Numbers(np.roll(every, 1), self.noise)
            # NaN sorts last, and has to be code 0.
            maps = [(np.searchsorted(every, batch) + 1) % len(every) for batch in batches]
        else:
            texts: dict[str, int] = {}
            decoded = (_decoded(text, encoding).rstrip() for text in self._texts)
            code_of = np.array([texts.setdefault(text, len(texts)) for text in decoded])
            distinct = Texts(list(texts), encoding)
            maps = [code_of[batch.astype(np.intp)] for batch in batches]
        codes = self._recoded(maps, np.min_scalar_type(len(distinct.values)))
        name, label = (_decoded(text, encoding).strip() for text in (self.name, self.label))
        return Column(name, distinct, codes, label, self.width, self.format)

    def _recoded(self, maps: list[Any], kind: np.dtype[Any]) -> Codes:
        codes, row, offset = np.empty(sum(rows for _, _, rows in self._batches), kind), 0, 0
        for new, (_, old_kind, rows) in zip(maps, self._batches, strict=True):
            old = np.frombuffer(self._codes, old_kind, rows, offset)
            codes[row : row + rows] = new.astype(kind)[old]
            row, offset = row + rows, offset + old.nbytes
        self._batches, self._codes = [], bytearray()
        return codes


def encoded(array: Any) -> tuple[Any, Codes]:
    """An Arrow array's distinct values and indices. `to_numpy` would import pandas."""
    found = array.dictionary_encode(null_encoding="encode")
    indices = found.indices
    codes = np.frombuffer(indices.buffers()[1], np.int32, len(indices), 4 * indices.offset)
    return found.dictionary, codes


def as_arrow(cells: np.ndarray[Any, Any], kind: Any) -> Any:
    return pa.Array.from_buffers(kind, len(cells), [None, pa.py_buffer(cells)])


def build_frame(
    path: Path,
    builders: Sequence[ColumnBuilder],
    encoding: str | None,
    name: str | bytes = "",
    label: str | bytes = "",
) -> Frame:
    if not builders:
        raise refusal(path, "has no variables")
    raw = [(b.name, b.width, text) for b in builders for text in b.raw_texts()]
    raw += [("the label", None, label)] if isinstance(label, bytes) and not label.isascii() else []
    encoding, problems = _encoding_of(raw, encoding, path)
    columns: dict[str, Column] = {}
    for builder in builders:
        column = builder.column(encoding)
        if columns.setdefault(column.name.upper(), column) is not column:
            raise refusal(path, f"has two variables named {column.name}")
    name, label = (_decoded(text, encoding).strip() for text in (name, label))
    return Frame(name, path, columns, len(column.codes), label, problems=problems)


def _encoding_of(
    raw: list[tuple[str | bytes, int | None, bytes]], given: str | None, path: Path
) -> tuple[str, tuple[Problem, ...]]:
    encoding = given or "utf-8"
    misfits = [(name, width, text) for name, width, text in raw if not _fits(text, encoding)]
    # SAS cuts a value at its width, even in the middle of a character.
    if given or len(misfits) < len(raw):
        misfits = [m for m in misfits if len(m[2]) != m[1] or not _fits(m[2], encoding, False)]
    if not misfits:
        return encoding, ()
    name, _, text = misfits[0]
    place = Place(str(path), column=_decoded(name, _WESTERN))
    if given:
        raise refusal(place, f"is not {given} text; give the right --encoding")
    start = max(0, next(n for n, byte in enumerate(text) if byte > 0x7F) - 12)
    message = (
        f'is not UTF-8, so it was read as Windows-1252, which gives "'
        f'{_decoded(text[start : start + 24], _WESTERN)}"; if that is wrong, give --encoding'
    )
    return _WESTERN, (note(place, message),)


def _fits(text: bytes, encoding: str, is_whole: bool = True) -> bool:
    try:
        codecs.getincrementaldecoder(encoding)().decode(text, is_whole)
    except UnicodeDecodeError:
        return False
    return True


def _decoded(text: str | bytes, encoding: str) -> str:
    if isinstance(text, str):
        return text
    return codecs.decode(text, encoding, "replace" if encoding == _WESTERN else "ignore")
