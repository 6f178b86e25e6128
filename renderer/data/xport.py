"""SAS transport files, versions 5 and 8. Rows have one width, so a block is a table of bytes."""

import re
import struct
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import BinaryIO

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from renderer.data import numbers
from renderer.data.building import (
    BATCH_ROWS,
    Advance,
    ColumnBuilder,
    as_arrow,
    build_frame,
    encoded,
)
from renderer.data.frame import Frame
from renderer.model.problems import InputError, Place, counted, refusal, warning

Bytes = NDArray[np.uint8]

_RECORD = 80
_BLOCK_BYTES = 8 << 20
_HEADER = re.compile(rb"HEADER RECORD\*{7}(.{8})HEADER RECORD!{7}(.*)", re.DOTALL)
_MEMBER = re.compile(rb"HEADER RECORD\*{7}MEMB(ER|V8)  HEADER RECORD!{7}")
_NAMESTR = struct.Struct(">hhhh8s40s8shh4x8s4xi32s")
_WRITE_AGAIN = "write it with LIBNAME XPORT and PROC COPY, or haven::write_xpt(version = 5)"


@dataclass
class _Layout:
    name: bytes
    label: bytes
    columns: list[ColumnBuilder]
    offsets: list[int]
    #: Only version 8 says how many rows there are.
    rows: int | None = None

    @property
    def row_width(self) -> int:
        return sum(column.width or 0 for column in self.columns)


def read_xport(path: Path, encoding: str | None, advance: Advance) -> Frame:
    with path.open("rb") as file:
        layout = _HeaderReader(file, path).layout()
        for block in _blocks(file, path, layout, advance):
            for column, offset in zip(layout.columns, layout.offsets, strict=True):
                _add(column, block[:, offset : offset + (column.width or 0)])
    frame = build_frame(path, layout.columns, encoding, layout.name, layout.label)
    if path.stat().st_size % _RECORD:
        message = "may be truncated: it does not end with a whole 80-byte record"
        return replace(frame, problems=(*frame.problems, warning(Place(str(path)), message)))
    return frame


def _add(column: ColumnBuilder, cells: Bytes) -> None:
    width = cells.shape[1]
    # As one opaque item a row, the strided copy is several times faster than byte by byte.
    packed = np.ascontiguousarray(cells.view(f"V{width}"))
    distinct, codes = encoded(as_arrow(packed, pa.binary(width)))
    stored = np.frombuffer(distinct.buffers()[1], np.uint8, len(distinct) * width)
    if column.is_numeric:
        whole = np.zeros((len(distinct), 8), np.uint8)
        whole[:, :width] = stored.reshape(-1, width)
        column.add(numbers.from_ibm(whole.view(">u8").ravel().astype(np.uint64)), codes)
    else:
        column.add([text.rstrip(b" \0") for text in stored.view(f"S{width}").tolist()], codes)


def _blocks(file: BinaryIO, path: Path, layout: _Layout, advance: Advance) -> Iterator[Bytes]:
    start, width = file.tell(), layout.row_width
    size = path.stat().st_size - start
    rows = _row_count(file, size, layout)
    file.seek(start)
    # Whole records, so that another member's header can only stand at the start of one.
    batch = max(1, min(BATCH_ROWS, _BLOCK_BYTES // width) // _RECORD) * _RECORD
    buffer = np.empty(min(batch * width, size), np.uint8)
    for done in range(0, size, batch * width):
        block = buffer[: file.readinto(buffer)]  # type: ignore[attr-defined]
        if _has_member(block):
            raise refusal(path, "holds several datasets; write each one to a file of its own")
        wanted = min(batch, (rows or 0) - done // width, len(block) // width)
        if wanted > 0:
            yield block[: wanted * width].reshape(wanted, width)
        advance((done + len(block)) / size)
    if rows is None:
        raise _truncated(path, f"it ends after {counted(size // width, 'whole row')}")


def _row_count(file: BinaryIO, size: int, layout: _Layout) -> int | None:
    """None if the file does not end with whole rows and then blanks up to a whole record."""
    width = layout.row_width
    rows, rest = divmod(size, width)
    file.seek(-min(size, max(rest, _RECORD)), 2)
    tail = file.read()
    padding = len(tail) - len(tail.rstrip(b" "))
    if tail[len(tail) - rest :].strip(b" \0") or (rest and size % _RECORD) or rest >= _RECORD:
        return None
    if layout.rows:
        return layout.rows if layout.rows <= rows else None
    # Narrow rows fit in the padding. Blank ones there cannot be told from it, by SAS either.
    return rows - max(0, min(padding, _RECORD - 1) - rest) // width


def _has_member(block: Bytes) -> bool:
    records = block[: len(block) // _RECORD * _RECORD].reshape(-1, _RECORD)
    likely = records[records[:, :8].view("S8").ravel() == b"HEADER R"]
    return any(_MEMBER.match(record.tobytes()) for record in likely)


def _truncated(path: Path, sign: str) -> InputError:
    return refusal(path, f"is truncated: {sign}; copy or export it again")


class _HeaderReader:
    def __init__(self, file: BinaryIO, path: Path) -> None:
        self._file, self._path = file, path

    def layout(self) -> _Layout:
        self._check_kind()
        self._read(3 * _RECORD)
        kind, counts = self._header(b"MEMBER", b"MEMBV8")
        is_long, namestr_size = kind == b"MEMBV8", self._number(counts[26:30])
        self._header(b"DSCRPTR", b"DSCPTV8")
        name = self._read(_RECORD)[8 : 40 if is_long else 16]
        layout = _Layout(name.rstrip(b" \0"), self._read(_RECORD)[32:72].rstrip(b" \0"), [], [])
        count = self._number(self._header(b"NAMESTR", b"NAMSTV8")[1][:10])
        if namestr_size not in (136, 140) or not count:
            raise self._damaged()
        for _ in range(count):
            self._add_variable(layout, self._read(namestr_size), is_long)
        self._align()
        kind, counts = self._header(b"OBS", b"OBSV8", b"LABELV8", b"LABELV9")
        if kind.startswith(b"LABEL"):
            for _ in range(self._number(counts)):
                self._long_label(layout, has_formats=kind == b"LABELV9")
            self._align()
            kind, counts = self._header(b"OBSV8")
        if kind == b"OBSV8" and counts[:15].strip().isdigit():
            layout.rows = int(counts[:15])
        ends = (o + (c.width or 0) for o, c in zip(layout.offsets, layout.columns, strict=True))
        if min(layout.offsets) < 0 or max(ends) > layout.row_width:
            raise self._damaged()
        return layout

    def _check_kind(self) -> None:
        start = self._file.read(_RECORD)
        self._file.seek(0)
        if start.startswith((b"**COMPRESSED**", b"LIB CONTROL")):
            message = "was made by PROC CPORT, which only SAS can read and regulators refuse"
            raise refusal(self._path, f"{message}; {_WRITE_AGAIN}")
        if not b"HEADER RECORD*******LIB".startswith(start[:23]):
            raise refusal(self._path, f"is not a SAS transport file; {_WRITE_AGAIN}")

    def _add_variable(self, layout: _Layout, namestr: bytes, is_long: bool) -> None:
        fields = _NAMESTR.unpack_from(namestr)
        kind, _, width, _, name, label, form, form_width, decimals, _, offset, long_name = fields
        if kind not in (1, 2) or width < 1 or (kind == 1 and not 2 <= width <= 8):
            raise self._damaged()
        name = (is_long and long_name.strip(b" \0")) or name.strip(b" \0")
        shown = _format(form, form_width, decimals)
        noise = numbers.noise_of_width(min(width, 8))
        layout.columns.append(
            ColumnBuilder(name, kind == 1, label.rstrip(b" \0"), width, shown, noise)
        )
        layout.offsets.append(offset)

    def _long_label(self, layout: _Layout, *, has_formats: bool) -> None:
        count = 5 if has_formats else 3
        number, *sizes = struct.unpack(f">{count}H", self._read(2 * count))
        _, label, *formats = (self._read(size) for size in sizes)
        if not 1 <= number <= len(layout.columns):
            raise self._damaged()
        column = layout.columns[number - 1]
        column.label = label or column.label
        if formats and formats[0].strip():
            column.format = _format(formats[0], 0, 0)

    def _header(self, *kinds: bytes) -> tuple[bytes, bytes]:
        match = _HEADER.fullmatch(self._read(_RECORD))
        if not match or match[1].strip() not in kinds:
            raise self._damaged()
        return match[1].strip(), match[2]

    def _number(self, digits: bytes) -> int:
        if not (words := digits.split()) or not words[0].isdigit():
            raise self._damaged()
        return int(words[0])

    def _align(self) -> None:
        self._read(-self._file.tell() % _RECORD)

    def _read(self, size: int) -> bytes:
        if len(data := self._file.read(size)) < size:
            raise _truncated(self._path, "it ends within its header")
        return data

    def _damaged(self) -> InputError:
        message = f"has a damaged header before byte {self._file.tell():,}"
        return refusal(self._path, f"{message}; copy it again in binary mode, or export it again")


def _format(name: bytes, width: int, decimals: int) -> str:
    text = name.strip(b" \0").decode("latin-1")
    if "." in text or not (text or width):
        return text
    return f"{text}{width or ''}.{decimals or ''}"
