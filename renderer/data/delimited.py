"""Datasets as CSV files. They have no types, so every column is read as text."""

import csv
import io
import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
from pyarrow import csv as arrow_csv

from renderer.data import numbers
from renderer.data.building import Advance, ColumnBuilder, build_frame
from renderer.data.frame import BLANK, Column, Frame, Numbers, Texts
from renderer.files.access import MEGABYTE
from renderer.files.decoding import marked_encoding
from renderer.model.problems import Place, note, refusal, some_of
from renderer.tables.csv_files import find_delimiter
from renderer.tables.grid import tidy

_NAME = re.compile(r"[^\W\d][\w.]*")
_LINES_SEARCHED_FOR_HEADER = 25
#: How SAS and R write a missing number.
_MISSING = ("", ".", "NA")
_DECIMAL_COMMA = re.compile(r"-?[0-9]+,[0-9]+")
_LEADING_ZERO = re.compile(r"-?0[0-9]")


def read_delimited(path: Path, encoding: str | None, advance: Advance) -> Frame:
    with path.open("rb") as file:
        start = file.read(MEGABYTE)
        marked, size = marked_encoding(start), path.stat().st_size
        delimiter, skipped, names = _header(start.decode(marked or "latin-1", "ignore"), path)
        builders = [
            ColumnBuilder(name.upper() if marked else name.encode("latin-1").upper(), False)
            for name in names
        ]
        ragged: list[Any] = []

        def on_ragged(row: Any) -> str:
            if row.text.strip(f'{delimiter}" \x1a'):
                ragged.append(row)
            return "error" if ragged else "skip"

        file.seek(0)
        labels = [str(number) for number in range(len(names))]
        wide = marked if marked and marked != "utf-8-sig" else "utf8"
        try:
            for batch in arrow_csv.open_csv(
                file,
                arrow_csv.ReadOptions(
                    use_threads=False,
                    block_size=4 * MEGABYTE,
                    skip_rows=skipped,
                    column_names=labels,
                    encoding=wide,
                ),
                arrow_csv.ParseOptions(
                    delimiter=delimiter, newlines_in_values=True, invalid_row_handler=on_ragged
                ),
                arrow_csv.ConvertOptions(column_types=dict.fromkeys(labels, pa.binary())),
            ):
                for builder, array in zip(builders, batch.columns, strict=True):
                    builder.add_arrow(array, _tidied)
                advance(file.tell() / size)
        except (pa.ArrowException, UnicodeError) as failure:
            if ragged:
                message = f"has {ragged[0].actual_columns} cells under {len(names)} headers"
                raise refusal(Place(str(path), row=ragged[0].number), message) from None
            if not re.search("Empty CSV file|Could not skip", str(failure)):
                raise refusal(path, f"cannot be read as CSV: {failure}") from None
    # A column without a header is empty, or holds the row numbers that R and pandas write.
    named = [builder for builder in builders if builder.name]
    frame = _without_empty_rows(build_frame(path, named, "utf-8" if marked else encoding))
    return frame if delimiter == "," else _with_decimal_points(frame)


def _tidied(cell: bytes) -> bytes:
    return cell.replace(b"_x000D_", b"\r").replace(b"\r\n", b"\n").replace(b"\r", b"\n").strip()


def _with_decimal_points(frame: Frame) -> Frame:
    """Results are text, but Excel writes those that it took for numbers with its decimal comma."""
    columns, changed = dict(frame.columns), []
    for name, column in frame.columns.items():
        texts = column.distinct.values if isinstance(column.distinct, Texts) else []
        has_points = any("." in text and numbers.NUMBER.fullmatch(text) for text in texts)
        if not has_points and any(map(_DECIMAL_COMMA.fullmatch, texts)):
            pointed = [t.replace(",", ".") if _DECIMAL_COMMA.fullmatch(t) else t for t in texts]
            columns[name] = replace(column, distinct=replace(column.distinct, values=pointed))  # type: ignore[arg-type]
            changed.append(name)
    said = note(
        Place(str(frame.path)), f"a comma in a number is taken as decimal in {some_of(changed)}"
    )
    return replace(frame, columns=columns, problems=(*frame.problems, said)) if changed else frame


def _header(text: str, path: Path) -> tuple[str, int, list[str]]:
    """The delimiter, how many lines come before the data, and the variables' names."""
    delimiter, start = find_delimiter(text)
    rows = csv.reader(io.StringIO(text[start:], newline=""), delimiter=delimiter)
    lone: tuple[str, int, list[str]] | None = None
    try:
        for _, cells in zip(range(_LINES_SEARCHED_FOR_HEADER), rows, strict=False):
            names = [tidy(cell.replace("\xc2\xa0", " ")) for cell in cells]
            filled = [name for name in names if name]
            if filled and all(map(_NAME.fullmatch, filled)):
                found = delimiter, rows.line_num + bool(start), names
                if len(filled) > 1:
                    return found
                lone = lone or found
    except csv.Error as failure:
        raise refusal(path, f"cannot be read as CSV: {failure}") from None
    if not lone or len(lone[2]) > 1:
        raise refusal(path, "has no header row of variable names")
    return lone


def _without_empty_rows(frame: Frame) -> Frame:
    filled = np.zeros(frame.rows, bool)
    for column in frame.columns.values():
        filled |= column.codes != BLANK
    if not filled.all():
        frame = frame.take(np.flatnonzero(filled), frame.columns)
    return replace(frame, typed=False)


def as_numbers(column: Column, *, is_expected: bool) -> Column | None:
    """The text column as a numeric one, if all that it holds are numbers.

    Unless numbers are expected, it takes at least one, and none with a leading zero.
    """
    if not isinstance(column.distinct, Texts):
        return column
    texts = []
    for cell in map(str.strip, column.distinct.values):
        text = cell.replace(",", ".") if _DECIMAL_COMMA.fullmatch(cell) else cell
        is_code = not is_expected and _LEADING_ZERO.match(text)
        if text not in _MISSING and (is_code or not numbers.NUMBER.fullmatch(text)):
            return None
        texts.append(text)
    values, code_of = np.unique(numbers.parsed(texts), return_inverse=True)
    if len(values) == 1 and not is_expected:
        return None
    # NaN sorts last, and has to be code 0.
    codes = ((code_of + 1) % len(values)).astype(column.codes.dtype)[column.codes]
    return replace(column, distinct=Numbers(np.roll(values, 1)), codes=codes)
