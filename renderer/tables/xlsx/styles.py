"""What a cell's style says about its content: that it is a date, or struck through."""

import re

from renderer.files.xml import Element
from renderer.tables.xlsx.package import Package

# The formats that Excel knows by number. Those from 27 to 36 and 50 to 58 are East Asian.
_DATE_FORMAT_IDS = {str(n) for n in (*range(14, 23), *range(27, 37), 45, 47, *range(50, 59))}
_DURATION_FORMAT_ID = "46"
_LITERAL = re.compile(r'"[^"]*"|[\\_*].')
_DURATION = re.compile(r"\[(h+|m+|s+)\]", re.IGNORECASE)
_BRACKETS = re.compile(r"\[[^\]]*\]")
_DATE_LETTER = re.compile("[dmyhs]", re.IGNORECASE)


class Styles:
    """Sets of styles, each as a cell's `s` attribute names it."""

    def __init__(self, package: Package) -> None:
        self.dates: set[str] = set()
        #: Lengths of time. They are among the dates too.
        self.durations: set[str] = set()
        self.struck: set[str] = set()
        for part in package.find_related(package.workbook_part, "styles"):
            self._read(package.parse(part))

    def _read(self, root: Element) -> None:
        formats = root.iterfind("{*}numFmts/{*}numFmt")
        codes = {entry.get("numFmtId"): entry.get("formatCode", "") for entry in formats}
        fonts = root.iterfind("{*}fonts//{*}font")
        struck_fonts = {str(index) for index, font in enumerate(fonts) if is_struck(font)}
        for index, style in enumerate(root.iterfind("{*}cellXfs//{*}xf")):
            if style.get("fontId", "0") in struck_fonts:
                self.struck.add(str(index))
            format_id = style.get("numFmtId")
            if format_id in codes:
                code = _LITERAL.sub("", codes[format_id]).partition(";")[0]
                is_duration = bool(_DURATION.search(code))
                is_date = bool(_DATE_LETTER.search(_BRACKETS.sub("", code)))
            else:
                is_duration = format_id == _DURATION_FORMAT_ID
                is_date = format_id in _DATE_FORMAT_IDS
            if is_duration:
                self.durations.add(str(index))
            if is_date or is_duration:
                self.dates.add(str(index))


def is_struck(font: Element) -> bool:
    strike = font.find("{*}strike")
    return strike is not None and strike.get("val") not in ("0", "false")
