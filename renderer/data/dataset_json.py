"""Dataset-JSON 1.0 and 1.1: as one document, as lines, and as compressed lines."""

import io
import json
import zlib
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any, BinaryIO

from renderer.data.column_builder import BATCH_ROWS, Advance, build_frame
from renderer.data.frame import Frame
from renderer.data.json_columns import JsonColumn, convert_text, make_column, read_count
from renderer.data.json_rows import Block, split_rows
from renderer.data.json_stream import JsonStream
from renderer.data.text_encoding import Choice, choose_encoding
from renderer.files.access import MEGABYTE
from renderer.files.decoding import detect_byte_order_mark
from renderer.files.encodings import UTF_8, display_name, is_plainly_utf_8
from renderer.model.phrases import counted
from renderer.model.problems import InputError, Place, Problem, refusal, warning

#: Clinical data packs to a twentieth or so; what packs far better is made to exhaust memory.
MAX_UNPACKING_RATIO = 200

_BLOCK_LENGTH = 4 * MEGABYTE
_ALWAYS_UNPACKED = 100 * MEGABYTE
_ZLIB_OR_GZIP = 32 + zlib.MAX_WBITS
_GZIP_START = b"\x1f\x8b"
_ROW_NUMBER = "ITEMGROUPDATASEQ"
_TEXTS_SAMPLED = 10_000
_MISFIT = (TypeError, ValueError, OverflowError)


def read_dataset_json(path: Path, encoding: str | None, advance: Advance) -> Frame:
    """Read the file as Unicode, as its specification says, and else in the encoding that fits."""
    with suppress(UnicodeDecodeError):
        return _read_dataset(path, None, advance)
    texts = _sample_texts(path)
    given = None if is_plainly_utf_8(texts) else encoding
    return _read_dataset(path, choose_encoding(path, texts, given), advance)


def _read_dataset(path: Path, choice: Choice | None, advance: Advance) -> Frame:
    encoding = choice.encoding if choice else UTF_8
    dataset = _Dataset(path, encoding)
    with _open_stream(path, choice, advance) as stream:
        dataset.read(stream)
    columns = dataset.get_columns()
    if dataset.has_skipped_rows:
        dataset.has_skipped_rows = False
        with _open_stream(path, choice, advance) as stream:
            dataset.read(stream)
    builders = [one.builder for one in columns if one.builder.name != _ROW_NUMBER]
    problems = list(dataset.check_row_count())
    name = convert_text(encoding, dataset.attributes.get("name") or "")
    label = convert_text(encoding, dataset.attributes.get("label") or "")
    frame = build_frame(path, builders, choice or Choice(UTF_8), name, label)
    return replace(frame, problems=(*frame.problems, *problems))


class _Dataset:
    """Collects the attributes and rows of a file, in whichever order they come."""

    def __init__(self, path: Path, encoding: str) -> None:
        self.attributes: dict[str, Any] = {}
        #: Rows that come before the columns need a second pass.
        self.has_skipped_rows = False
        self._path = path
        self._encoding = encoding
        self._columns: list[JsonColumn] = []
        self._groups: set[str] = set()
        self._rows = 0

    def read(self, stream: JsonStream) -> None:
        if stream.peek() != "{":
            raise self._refuse_without_columns()
        self._read_attributes(stream)
        self._read_rows(stream, stream.visit_rest(), separator=b"")

    def get_columns(self) -> list[JsonColumn]:
        if not self._columns:
            raise self._refuse_without_columns()
        return self._columns

    def check_row_count(self) -> Iterator[Problem]:
        records = read_count(self.attributes.get("records"))
        if records is None or records == self._rows:
            return
        message = f"This file says it has {counted(records, 'record')}, but has {self._rows:,}."
        # One document shows by its last bracket that it is whole, but lines can be missing.
        if self._path.suffix.lower() != ".json" and self._rows < records:
            message = f"{message} If it is truncated, copy or export it again."
            raise refusal(self._path, message, code="record-count")
        message = f"{message} Its rows were read, so check that they are the right ones."
        yield warning(Place(str(self._path)), message, code="record-count")

    def _read_attributes(self, stream: JsonStream) -> None:
        for key in stream.read_keys():
            opening = stream.peek()
            if key in ("rows", "itemData") and opening == "[":
                self._read_rows(stream, stream.visit_items(), separator=b",")
            elif key in ("clinicalData", "referenceData") and opening == "{":
                self._read_attributes(stream)
            elif key == "itemGroupData" and opening == "{":
                self._read_groups(stream)
            elif key in ("columns", "items") and opening == "[":
                self._declare_columns(stream.read_value())
            else:
                self.attributes[key] = stream.read_value()
                if key in ("rows", "itemData") and self.attributes[key]:
                    message = f'This file is not Dataset-JSON: its "{key}" are not a list.'
                    raise refusal(self._path, message, code="not-dataset-json")

    def _read_groups(self, stream: JsonStream) -> None:
        """Read the one dataset of a version 1.0 file."""
        for oid in stream.read_keys():
            self._groups.add(oid)
            if len(self._groups) > 1:
                message = "This file holds several datasets. Write each one to a file of its own."
                raise refusal(self._path, message, code="several-datasets")
            self._read_attributes(stream)

    def _declare_columns(self, declared: list[Any]) -> None:
        if self._columns:
            return
        for number, column in enumerate(declared, 1):
            if not isinstance(column, dict) or not column.get("name"):
                message = f'This file is not Dataset-JSON: column {number} has no "name".'
                raise refusal(self._path, message, code="not-dataset-json")
            self._columns.append(make_column(column, self._encoding))

    def _read_rows(self, stream: JsonStream, stops: Iterator[None], separator: bytes) -> None:
        """Read the rows that come next. `stops` moves the stream on to the start of a row."""
        single_rows = (stream.read_value() for _ in stops)
        if not self._columns or self.has_skipped_rows:
            self.has_skipped_rows = True
            deque(single_rows, maxlen=0)
            return
        for _ in stops:
            block = split_rows(stream.look_ahead(_BLOCK_LENGTH), len(self._columns), separator)
            if block:
                stream.skip(block.length)
                self._add_block(block)
            else:
                self._add_rows([stream.read_value(), *islice(single_rows, BATCH_ROWS)])

    def _add_block(self, block: Block) -> None:
        for column, (distinct, codes) in zip(self._columns, block.columns, strict=True):
            try:
                column.builder.add_converted(distinct, codes, column.convert)
            except _MISFIT:
                raise self._refuse_misfit(column, [distinct[code] for code in codes]) from None
        self._rows += block.rows

    def _add_rows(self, rows: list[Any]) -> None:
        width = len(self._columns)
        for number, row in enumerate(rows, self._rows + 1):
            if not isinstance(row, list) or len(row) != width:
                message = f"This row should be a list of {counted(width, 'value')}."
                raise refusal(Place(str(self._path), row=number), message, code="row-length")
        for column, cells in zip(self._columns, zip(*rows, strict=True), strict=True):
            try:
                column.builder.add_cells(cells, column.convert)
            except _MISFIT:
                raise self._refuse_misfit(column, cells) from None
        self._rows += len(rows)

    def _refuse_misfit(self, column: JsonColumn, cells: Sequence[Any]) -> InputError:
        index = next(index for index, cell in enumerate(cells) if not _fits(column, cell))
        place = Place(str(self._path), row=self._rows + index + 1, column=str(column.builder.name))
        shown = json.dumps(cells[index], ensure_ascii=False).encode(errors="ignore").decode()
        message = (
            f"This row has a value that is not of its type: {shown[:40]} is not "
            f"{column.expected}. Correct the value, or the column's type."
        )
        return refusal(place, message, code="value-not-of-type")

    def _refuse_without_columns(self) -> InputError:
        message = 'This file is not Dataset-JSON: it has no "columns".'
        return refusal(self._path, message, code="not-dataset-json")


def _fits(column: JsonColumn, cell: Any) -> bool:
    try:
        if cell is not None:
            column.convert(cell)
    except _MISFIT:
        return False
    return not isinstance(cell, list | dict)


@contextmanager
def _open_stream(path: Path, choice: Choice | None, advance: Advance) -> Iterator[JsonStream]:
    """Open the file's text. Without a choice of encoding, bad UTF-8 raises UnicodeDecodeError."""
    with path.open("rb") as file:
        data = io.BufferedReader(_Content(file, path, advance), MEGABYTE)
        marked = detect_byte_order_mark(data.peek(4)[:4])
        is_wide = marked is not None and not marked.startswith(UTF_8)
        if choice and not is_wide:
            if marked:
                data.read(3)
            text = io.TextIOWrapper(data, choice.encoding, "surrogateescape", newline="")
        else:
            text = io.TextIOWrapper(data, marked or UTF_8, newline="")
        try:
            yield JsonStream(text, path)
        except UnicodeError:
            if not choice and not is_wide:
                raise
            message = (
                f"This file is not {display_name(text.encoding)} text throughout. Save it as UTF-8."
            )
            raise refusal(path, message, code="wrong-encoding") from None


def _sample_texts(path: Path) -> list[bytes]:
    """Return the first distinct strings of the file that are not plain ASCII."""
    texts: dict[bytes, None] = {}
    with path.open("rb") as file:
        data = io.BufferedReader(_Content(file, path, lambda _: None))
        while chunk := data.read(MEGABYTE):
            texts.update((piece, None) for piece in chunk.split(b'"') if not piece.isascii())
            if len(texts) >= _TEXTS_SAMPLED:
                break
    return list(texts)


class _Content(io.RawIOBase):
    """A file's bytes, unpacked if need be. CDISC specifies zlib, and its examples are gzip."""

    def __init__(self, file: BinaryIO, path: Path, advance: Advance) -> None:
        self._file = file
        self._path = path
        self._advance = advance
        self._file_size = path.stat().st_size
        self._unpacked_size = 0
        self._unpacker = zlib.decompressobj(_ZLIB_OR_GZIP)
        start = file.read(2)
        file.seek(0)
        is_plain = start.startswith((b"{", b"\xef\xbb"))
        self._is_packed = start == _GZIP_START or (path.suffix.lower() == ".dsjc" and not is_plain)

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self._unpack(len(buffer)) if self._is_packed else self._file.read(len(buffer))
        buffer[: len(data)] = data
        self._advance(self._file.tell() / self._file_size)
        return len(data)

    def _unpack(self, most: int) -> bytes:
        data = b""
        while not data:
            if self._unpacker.eof:
                # A gzip file that was appended to has several streams.
                packed = self._unpacker.unused_data + self._file.read(2)
                if not packed.startswith(_GZIP_START):
                    return b""
                self._unpacker = zlib.decompressobj(_ZLIB_OR_GZIP)
            else:
                packed = self._unpacker.unconsumed_tail or self._file.read(1 << 16)
            try:
                data = self._unpacker.decompress(packed, most)
            except zlib.error:
                message = (
                    "This file is damaged, or is not compressed with zlib or gzip. Export it again."
                )
                raise refusal(self._path, message, code="damaged-file") from None
            if not packed and not data:
                message = (
                    "This file is truncated: its compressed data breaks off. Copy or export "
                    "it again."
                )
                raise refusal(self._path, message, code="truncated-file")
        self._unpacked_size += len(data)
        if self._unpacked_size > max(_ALWAYS_UNPACKED, MAX_UNPACKING_RATIO * self._file.tell()):
            message = (
                f"This file unpacks to over the limit of {MAX_UNPACKING_RATIO} times its size."
            )
            raise refusal(self._path, message, code="over-limit")
        return data
