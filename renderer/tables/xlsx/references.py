"""References such as B2, $A$2:$C$9 and 'My sheet'!2:5, alone and within formulas."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache

LAST_ROW = 1_048_576
COLUMN_COUNT = 16_384

_CORNER = re.compile(r"(?:(\$?)([A-Za-z]{1,3}))?(?:(\$?)([0-9]{1,7}))?")
_COLUMN = r"\$?[A-Za-z]{1,3}"
_ROW = r"\$?[0-9]{1,7}"
_TOKEN = re.compile(
    rf"""
      "(?:[^"]|"")*+"                                          # Text.
    | (?<![\w.\\$])
      (?P<prefix> '(?:[^']|'')++'! | (?:\[\d+\])? [\w.]++ (?::[\w.]++)? ! )?
      (?P<area> {_COLUMN}{_ROW} (?::{_COLUMN}{_ROW})? | {_ROW}:{_ROW} | {_COLUMN}:{_COLUMN} )
      (?![\w.(\[!])
    | '(?:[^']|'')*+'                                          # The sheet of a defined name.
    | \[ (?: '. | [^\[\]'] | \[ (?:'.|[^\[\]'])*+ \] )*+ \]    # Columns of an Excel Table.
    """,
    re.VERBOSE,
)


@cache
def parse_column(letters: str) -> int:
    """Return a column's index: 0 for A."""
    number = 0
    for letter in letters.upper():
        number = 26 * number + ord(letter) - ord("A") + 1
    if not (letters.isascii() and letters.isalpha() and number <= COLUMN_COUNT):
        raise ValueError(letters)
    return number - 1


def format_column(index: int) -> str:
    before, last = divmod(index, 26)
    letter = chr(ord("A") + last)
    return format_column(before - 1) + letter if before else letter


@dataclass(frozen=True)
class Corner:
    """One end of an area. In A:C it has no row, and in 2:5 it has no column."""

    row: int | None
    column: int | None
    row_is_fixed: bool = False
    column_is_fixed: bool = False

    @classmethod
    def parse(cls, text: str) -> "Corner":
        match = _CORNER.fullmatch(text)
        if not (text and match):
            raise ValueError(text)
        column_sign, letters, row_sign, digits = match.groups()
        row = int(digits) if digits else None
        if row is not None and not 1 <= row <= LAST_ROW:
            raise ValueError(text)
        column = parse_column(letters) if letters else None
        return cls(row, column, bool(row_sign), bool(column_sign))

    def __str__(self) -> str:
        text = ""
        if self.column is not None:
            text += ("$" if self.column_is_fixed else "") + format_column(self.column)
        if self.row is not None:
            text += ("$" if self.row_is_fixed else "") + str(self.row)
        return text

    def offset(self, rows: int, columns: int) -> "Corner":
        """Return the corner as it reads in a copy of its formula that is that far away."""
        row = self.row
        if row is not None and not self.row_is_fixed:
            row = (row - 1 + rows) % LAST_ROW + 1
        column = self.column
        if column is not None and not self.column_is_fixed:
            column = (column + columns) % COLUMN_COUNT
        return replace(self, row=row, column=column)


@dataclass(frozen=True)
class Area:
    """A rectangle of cells. A single cell has no `end`."""

    start: Corner
    end: Corner | None = None

    @classmethod
    def parse(cls, text: str) -> "Area":
        start, _, end = text.partition(":")
        return cls(Corner.parse(start), Corner.parse(end) if end else None)

    def __str__(self) -> str:
        return f"{self.start}:{self.end}" if self.end else str(self.start)

    @property
    def corners(self) -> list[Corner]:
        return [self.start, self.end] if self.end else [self.start]

    @property
    def rows(self) -> range:
        numbers = [corner.row for corner in self.corners if corner.row]
        return range(min(numbers, default=1), max(numbers, default=LAST_ROW) + 1)

    @property
    def columns(self) -> range:
        indexes = [corner.column for corner in self.corners if corner.column is not None]
        return range(min(indexes, default=0), max(indexes, default=COLUMN_COUNT - 1) + 1)

    def with_rows(self, rows: range) -> "Area":
        if self.start.row is None or rows == self.rows:
            return self
        start = replace(self.start, row=rows[0])
        if self.end is None and len(rows) == 1:
            return Area(start)
        return Area(start, replace(self.end or self.start, row=rows[-1]))

    def with_last_column(self, column: int) -> "Area":
        if self.start.column is None or column == self.columns[-1]:
            return self
        return Area(self.start, replace(self.end or self.start, column=column))

    def offset(self, rows: int, columns: int) -> "Area":
        return Area(*(corner.offset(rows, columns) for corner in self.corners))


def rewrite_formula(formula: str, rewrite: Callable[[str, Area], Area]) -> str:
    """Replace each area by `rewrite(sheet, area)`. The sheet is "" where none is named."""

    def rewrite_token(token: re.Match[str]) -> str:
        if not token["area"]:
            return token[0]
        try:
            area = Area.parse(token["area"])
        except ValueError:  # A defined name, such as ZZZ1.
            return token[0]
        prefix = token["prefix"] or ""
        sheet = prefix.removesuffix("!")
        if sheet.startswith("'"):
            sheet = sheet[1:-1].replace("''", "'")
        rewritten = rewrite(sheet, area)
        return token[0] if rewritten == area else f"{prefix}{rewritten}"

    return _TOKEN.sub(rewrite_token, formula)


def offset_formula(formula: str, rows: int, columns: int) -> str:
    """Return the formula as it reads when it is copied to a cell that far away."""
    return rewrite_formula(formula, lambda _, area: area.offset(rows, columns))
