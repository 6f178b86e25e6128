"""Dataset-JSON 1.0 and 1.1: as one document, as lines, and as compressed lines."""

import codecs
import io
import json
import zlib
from collections.abc import Callable, Iterator
from datetime import date, datetime, time
from itertools import islice
from pathlib import Path
from typing import Any, BinaryIO

import ijson

from renderer.data.building import BATCH_ROWS, Advance, ColumnBuilder, build_frame
from renderer.data.frame import Frame
from renderer.data.sas_dates import sas_number
from renderer.files.access import MEGABYTE
from renderer.model.problems import Place, counted, refusal

#: Clinical data packs to a twentieth or so; what packs far better is made to exhaust memory.
MAX_UNPACKING_RATIO = 200
MAX_LINE_BYTES = 10 * MEGABYTE

_ALWAYS_UNPACKED = 100 * MEGABYTE
_ZLIB_OR_GZIP = 32 + zlib.MAX_WBITS
_NUMBERS = ("integer", "float", "double", "decimal", "boolean")
_MOMENTS: dict[str, Callable[[str], date | time]] = {
    "date": date.fromisoformat,
    "datetime": datetime.fromisoformat,
    "time": time.fromisoformat,
}
_ROW_NUMBER = "ITEMGROUPDATASEQ"

Opened = tuple[dict[str, Any], Iterator[Any]]


def read_dataset_json(path: Path, encoding: str | None, advance: Advance) -> Frame:
    with path.open("rb") as file:
        try:
            header, rows = _document(file) if path.suffix.lower() == ".json" else _lines(file, path)
            size = path.stat().st_size
            return _frame(path, header, rows, lambda: advance(file.tell() / size))
        except (ijson.JSONError, ValueError, RecursionError, zlib.error, EOFError) as failure:
            reason = str(failure).strip().splitlines()[0][:100]
            raise refusal(path, f"is truncated, or is not Dataset-JSON: {reason}") from None


def _frame(path: Path, header: Any, rows: Iterator[Any], advance: Callable[[], None]) -> Frame:
    declared = header.get("columns") or header.get("items") if isinstance(header, dict) else None
    if not isinstance(declared, list) or not all(
        isinstance(c, dict) and "name" in c for c in declared
    ):
        raise refusal(path, 'is not Dataset-JSON: it has no "columns"')
    columns, count = [_column(column) for column in declared], 0
    while batch := list(islice(rows, BATCH_ROWS)):
        for number, row in enumerate(batch, count + 1):
            if not isinstance(row, list) or len(row) != len(columns):
                message = f"should be a list of {counted(len(columns), 'value')}"
                raise refusal(Place(str(path), row=number), message)
        for (builder, convert), cells in zip(columns, zip(*batch, strict=True), strict=True):
            try:
                builder.add_cells(cells, convert)
            except (TypeError, ValueError, OverflowError) as failure:
                place = Place(str(path), column=str(builder.name))
                raise refusal(place, f"has a value that is not of its type: {failure}") from None
        count += len(batch)
        advance()
    if header.get("records", count) != count:
        message = f"says it has {header['records']} records, but has {count}"
        raise refusal(path, f"{message}; if it is truncated, copy or export it again")
    builders = [builder for builder, _ in columns if builder.name != _ROW_NUMBER]
    name, label = (str(header.get(key) or "") for key in ("name", "label"))
    return build_frame(path, builders, None, name, label)


def _column(declared: dict[str, Any]) -> tuple[ColumnBuilder, Callable[[Any], Any]]:
    kind = str(declared.get("dataType") or declared.get("type"))
    is_moment = kind in _MOMENTS and declared.get("targetDataType") in ("integer", "decimal")
    is_numeric, length = is_moment or kind in _NUMBERS, declared.get("length")
    builder = ColumnBuilder(
        str(declared["name"]),
        is_numeric,
        label=str(declared.get("label") or ""),
        width=length if isinstance(length, int) and length > 0 and not is_numeric else None,
        format=str(declared.get("displayFormat") or ""),
    )
    if is_moment:
        return builder, lambda text: sas_number(_MOMENTS[kind](text))
    return builder, float if is_numeric else str


def _document(file: BinaryIO) -> Opened:
    """The dataset's attributes, and its rows from a second pass, since they may come first."""
    start = len(codecs.BOM_UTF8) * (file.read(3) == codecs.BOM_UTF8)
    file.seek(start)
    top, rows_at, seen_columns = ijson.ObjectBuilder(), "", False
    for prefix, event, value in ijson.parse(file, use_float=True):
        if rows_at and prefix.startswith(f"{rows_at}.item"):
            if seen_columns:
                break
            continue
        top.event(event, value)
        name = prefix.rpartition(".")[2]
        seen_columns |= name in ("columns", "items")
        if event == "start_array" and (prefix == "rows" or name == "itemData"):
            rows_at = prefix
        if event in ("end_map", "end_array") and not prefix:
            break
    file.seek(start)
    header = top.value
    for part in ("clinicalData", "referenceData"):
        if isinstance(top.value, dict) and isinstance(data := top.value.get(part), dict):
            groups = data.get("itemGroupData")
            if not isinstance(groups, dict) or len(groups) != 1:
                raise ValueError("a file must hold exactly one dataset")
            [header] = groups.values()
    return header, ijson.items(file, f"{rows_at or 'rows'}.item", use_float=True)


def _lines(file: BinaryIO, path: Path) -> Opened:
    is_packed = path.suffix.lower() == ".dsjc"
    stream = io.BufferedReader(_Unpacked(file, path), MEGABYTE) if is_packed else file

    def values() -> Iterator[Any]:
        for number, line in enumerate(iter(lambda: stream.readline(MAX_LINE_BYTES), b""), 1):
            if len(line) == MAX_LINE_BYTES:
                message = f"is over the limit of {MAX_LINE_BYTES // MEGABYTE} MB a line"
                raise refusal(Place(str(path), line=number), message)
            try:
                if not line.isspace():
                    yield json.loads(line)
            except ValueError:
                raise ValueError(f"line {number} is not complete JSON in UTF-8") from None

    header: Any = next(rows := values(), {})
    return header, iter(header["rows"]) if isinstance(header, dict) and header.get("rows") else rows


class _Unpacked(io.RawIOBase):
    """The specification says zlib, and CDISC's own examples are gzip."""

    def __init__(self, file: BinaryIO, path: Path) -> None:
        self._file, self._path, self._size = file, path, 0
        self._unpacker = zlib.decompressobj(_ZLIB_OR_GZIP)

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = b""
        while not data and not self._unpacker.eof:
            packed = self._unpacker.unconsumed_tail or self._file.read(1 << 16)
            data = self._unpacker.decompress(packed, len(buffer))
            if not packed and not data:
                raise EOFError("the compressed data breaks off")
        self._size += len(data)
        if self._size > max(_ALWAYS_UNPACKED, MAX_UNPACKING_RATIO * self._file.tell()):
            message = f"unpacks to over the limit of {MAX_UNPACKING_RATIO} times its size"
            raise refusal(self._path, message)
        buffer[: len(data)] = data
        return len(data)
