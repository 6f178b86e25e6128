"""Comparing a variable's stored values with the values that it should have."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from renderer.data import numbers
from renderer.data.frame import DataColumn, Frame, Mask, Numbers
from renderer.data.numbers import Floats
from renderer.data.subjects import IDENTIFIERS
from renderer.derivations.columns import as_numbers, is_filled
from renderer.derivations.joins import translate_codes

#: A value for each record: computed numbers with NaN for none, or a column.
Values = Floats | DataColumn

#: Beyond this many decimal places, a difference comes from how numbers are stored.
_MOST_DECIMALS = 8
_RELATIVE_NOISE = 1e-9
_DATE_FORMAT = re.compile(r"(DATE|YYMMDD|DDMMYY|MMDDYY|E8601DA|IS8601DA)\d*\.?", re.IGNORECASE)
#: SAS dates beyond this many days are not in the calendar.
_MOST_DAYS = 500_000


@dataclass(frozen=True)
class Comparison:
    """Each record is in at most one of the four masks. It is in none if both sides are blank."""

    frame: Frame
    stored: DataColumn
    expected: Values
    agreeing: Mask
    differing: Mask
    #: A value is stored, but none is expected.
    unexplained: Mask
    #: A value is expected, but none is stored.
    unfilled: Mask
    #: The decimal places to which the numbers agree, if they do not agree exactly.
    rounding: int | None = None

    @cached_property
    def failing(self) -> Mask:
        return self.differing | self.unexplained | self.unfilled

    def describe(self, records: Mask, most: int = 1) -> str:
        """Return the first of these records, each with its stored and its expected value."""
        descriptions = []
        for row in np.flatnonzero(records)[:most].tolist():
            is_date = bool(_DATE_FORMAT.fullmatch(self.stored.format))
            stored = _format_value(self.stored, row, is_date=is_date)
            expected = _format_value(self.expected, row, is_date=is_date)
            descriptions.append(f"{self._name_record(row)} has {stored} instead of {expected}")
        return "; ".join(descriptions)

    def _name_record(self, row: int) -> str:
        frame = self.frame
        sequences = [name for name in frame.columns if name.endswith("SEQ")]
        keys = []
        for name in [*frame.present(IDENTIFIERS), *sequences[:1]]:
            if text := frame[name].distinct.text(int(frame[name].codes[row])):
                keys.append(f"{name} {text}")
        return f"record {row + 1} ({', '.join(keys)})" if keys else f"record {row + 1}"


def _format_value(values: Values, row: int, *, is_date: bool) -> str:
    if not isinstance(values, DataColumn):
        number = values[row]
    elif isinstance(values.distinct, Numbers):
        number = values.distinct.values[values.codes[row]]
    else:
        text = values.distinct.text(int(values.codes[row]))
        return f'"{text[:60]}"' if text else "a blank"
    if np.isnan(number):
        return "a blank"
    if is_date and abs(number) < _MOST_DAYS:
        return str(np.datetime64("1960-01-01") + int(number))
    return f"{number:.10g}"


def compare(
    frame: Frame, name: str, expected: Values, scope: Mask, *, is_lenient: bool = False
) -> Comparison:
    """Compare a variable with the expected values, in the records of `scope`.

    Numbers also agree if the stored ones are rounded. With `is_lenient`, either side may be.
    """
    stored = frame[name]
    has_stored = is_filled(stored)
    rounding = None
    if isinstance(expected, DataColumn) and not (expected.is_numeric or stored.is_numeric):
        has_expected = is_filled(expected)
        is_equal = translate_codes(expected, stored) == translate_codes(stored, stored)
    else:
        wanted = as_numbers(expected) if isinstance(expected, DataColumn) else expected
        has_expected = np.isfinite(wanted)
        is_equal, rounding = _match_numbers(
            stored, wanted, scope & has_stored & has_expected, is_lenient=is_lenient
        )
    both = scope & has_stored & has_expected
    return Comparison(
        frame,
        stored,
        expected,
        agreeing=both & is_equal,
        differing=both & ~is_equal,
        unexplained=scope & has_stored & ~has_expected,
        unfilled=scope & ~has_stored & has_expected,
        rounding=rounding,
    )


def _match_numbers(
    stored: DataColumn, wanted: Floats, compared: Mask, *, is_lenient: bool
) -> tuple[Mask, int | None]:
    """Return where the numbers agree, and to how many decimal places if that took rounding."""
    own = as_numbers(stored)
    noise = stored.distinct.noise if isinstance(stored.distinct, Numbers) else 0
    with np.errstate(invalid="ignore"):
        excess = np.abs(own - wanted) - np.abs(own) * max(noise, _RELATIVE_NOISE)
    is_exact = excess <= 10.0**-_MOST_DECIMALS
    if is_exact[compared].all():
        return is_exact, None
    places = _count_decimals(own[compared])
    if is_lenient:
        places = min(places, _count_decimals(wanted[compared]))
    is_close = excess <= 0.5 * 10.0**-places
    return is_close, places if (is_close & ~is_exact & compared).any() else None


def _count_decimals(values: Floats) -> int:
    return min(int(numbers.decimals(np.unique(values)).max()), _MOST_DECIMALS)
