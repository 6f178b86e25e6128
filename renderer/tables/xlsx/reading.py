"""The filled cells of a workbook's sheets, read one row at a time."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, time, timedelta

from renderer.files.xml import Element
from renderer.model.problems import Place
from renderer.tables.flaws import NO_STORED_RESULT, ErrorText, Flaw, describe_struck_text
from renderer.tables.xlsx.package import Package, refuse_damaged
from renderer.tables.xlsx.styles import Styles, is_struck
from renderer.tables.xlsx.worksheet import index_cells, number_row

#: A cell's row number, column index, value and flaw.
FilledCell = tuple[int, int, object, Flaw | None]

_ESCAPES = re.compile(r"(?:_x[0-9A-Fa-f]{4}_)+")
_MILLISECONDS_A_DAY = 86_400_000
# Excel counts a 29 February 1900, which was no day.
_FALSE_LEAP_DAY = 60
# XlsxWriter calculates nothing and stores 0 for each formula. It marks its workbooks like this.
_NEVER_CALCULATED = "{*}calcPr[@calcId='124519'][@fullCalcOnLoad='1']"


@dataclass(frozen=True, slots=True)
class _Text:
    """A cell's text, which may consist of runs that have fonts of their own."""

    whole: str
    struck_in_plain_cell: str = ""
    struck_in_struck_cell: str = ""


class WorkbookReader:
    def __init__(self, package: Package) -> None:
        self._package = package
        self._styles = Styles(package)
        workbook = package.parse(package.workbook_part)
        date_systems = {entry.get("date1904") for entry in workbook.iterfind("{*}workbookPr")}
        self._starts_in_1904 = bool(date_systems & {"1", "true"})
        self._zero_is_no_result = workbook.find(_NEVER_CALCULATED) is not None
        self._shared_texts: list[_Text] = []
        for part in package.find_related(package.workbook_part, "sharedStrings"):
            self._shared_texts.extend(map(_read_text, package.stream(part, "si")))

    def read_cells(self, place: Place, part: str) -> Iterator[FilledCell]:
        number = 0
        try:
            for row in self._package.stream(part, "row"):
                parent = row.getparent()
                # A control's anchor has rows too.
                if parent is not None and parent.tag.endswith("}sheetData"):
                    number = number_row(row, number)
                    yield from self._read_row(number, row)
        except (ValueError, IndexError):
            reason = f'its sheet "{place.sheet}" has a cell that is not valid near row {number}'
            raise refuse_damaged(self._package.path, reason) from None

    def _read_row(self, number: int, row: Element) -> Iterator[FilledCell]:
        for column, cell in index_cells(row).items():
            if len(cell):
                value, flaw = self._read_cell(cell)
                if value != "" or flaw or cell.find("{*}f") is not None:
                    yield number, column, value, flaw

    def _read_cell(self, cell: Element) -> tuple[object, Flaw | None]:
        kind = cell.get("t", "n")
        style = cell.get("s", "0")
        stored = formula = text = None
        for child in cell.iterchildren("{*}v", "{*}f", "{*}is"):
            if child.tag.endswith("v"):
                stored = child.text or ""
            elif child.tag.endswith("f"):
                formula = child
            else:
                text = _read_text(child)
        if kind == "s" and stored:
            text = self._shared_texts[int(stored)]
        if text:
            is_struck_cell = style in self._styles.struck
            struck = text.struck_in_struck_cell if is_struck_cell else text.struck_in_plain_cell
            return text.whole, describe_struck_text(struck) if struck.strip() else None
        if formula is not None and self._lacks_result(kind, stored):
            return "", NO_STORED_RESULT
        if not stored:
            return "", None
        value = self._read_value(stored, kind, style)
        if style in self._styles.struck and stored.strip():
            return value, describe_struck_text(str(value).removesuffix(".0"))
        return value, None

    def _lacks_result(self, kind: str, stored: str | None) -> bool:
        if kind == "str":  # The result may be empty text.
            return stored is None
        return not stored or (stored == "0" and kind == "n" and self._zero_is_no_result)

    def _read_value(self, stored: str, kind: str, style: str) -> object:
        if kind == "e":
            return ErrorText(stored)
        if kind == "b":
            return stored.strip() not in ("0", "false")
        with suppress(ValueError):
            if kind == "d" and "-" in stored:
                return datetime.fromisoformat(stored)
            if kind == "d":
                return time.fromisoformat(stored)
            if kind == "n":
                return self._read_number(float(stored), style)
        return _unescape(stored)

    def _read_number(self, number: float, style: str) -> object:
        if style not in self._styles.dates:
            return number
        try:
            elapsed = timedelta(milliseconds=round(number * _MILLISECONDS_A_DAY))
            if style in self._styles.durations:
                return elapsed
            moment = self._find_day_zero(number) + elapsed
        except OverflowError:
            return number
        return moment.time() if 0 <= number < 1 else moment

    def _find_day_zero(self, number: float) -> datetime:
        if self._starts_in_1904:
            return datetime.fromisoformat("1904-01-01")
        return datetime.fromisoformat("1899-12-31" if number < _FALSE_LEAP_DAY else "1899-12-30")


def _read_text(element: Element) -> _Text:
    """Read a string with its runs, and without the phonetic hints of Japanese text."""
    whole = struck_in_plain_cell = struck_in_struck_cell = ""
    for child in element.iterchildren("{*}t", "{*}r"):
        is_run = child.tag.endswith("r")
        text = _unescape((child.findtext("{*}t") if is_run else child.text) or "")
        font = child.find("{*}rPr") if is_run else None
        whole += text
        if font is None:
            struck_in_struck_cell += text
        elif is_struck(font):
            struck_in_struck_cell += text
            struck_in_plain_cell += text
    return _Text(whole, struck_in_plain_cell, struck_in_struck_cell)


def _unescape(text: str) -> str:
    """Decode such as _x000D_, which stands for one UTF-16 code unit."""

    def decode_units(escapes: re.Match[str]) -> str:
        digits = escapes[0].replace("_x", "").replace("_", "")
        return bytes.fromhex(digits).decode("utf-16-be", errors="replace")

    return _ESCAPES.sub(decode_units, text) if "_x" in text else text
