"""The data type, length and digits that a variable's or a slice's values have."""

import re
from typing import NamedTuple

import numpy as np

from renderer.data import iso_8601
from renderer.data.frame import DataColumn
from renderer.data.numbers import PLAIN_NUMBER
from renderer.data.profile import Profile
from renderer.standards import naming

_SAS_NUMBER_BYTES = 8
_FORMAT_DECIMALS = re.compile(r"\.([1-9][0-9]?)$")
_YEAR_AND_MONTH = re.compile(r"[12][0-9]{3}-")


class Shape(NamedTuple):
    data_type: str
    length: int | None = None
    significant_digits: int | None = None


def measure_variable(profile: Profile, prefix: str) -> Shape:
    column = profile.column
    if column.is_numeric:
        return _measure_numbers(profile) if profile else _guess_numeric_shape(column)
    if column.declared_type and not profile:
        return Shape(column.declared_type)
    if temporal := guess_temporal_type(column.name, prefix):
        found = iso_8601.find_strictest_type(profile.texts) if profile else temporal
    elif naming.role(column.name, prefix) in ("Identifier", "Result Qualifier"):
        found = None
    else:
        found = _detect_temporal_type(profile)
    return Shape(found) if found else Shape("text", max(column.width or 1, text_length(profile)))


def measure_slice(profile: Profile) -> Shape:
    """Return the type and size of a value-level row.

    Character results are typed by what they hold.
    """
    if profile.column.is_numeric:
        return _measure_numbers(profile)
    if profile.test(PLAIN_NUMBER.fullmatch).all():
        shape = _measure_numbers(profile)
        # 100 and 1.25 make 5 digits, which a variable of length 4 could not be said to hold.
        return shape._replace(
            length=min(shape.length or 1, max(profile.column.width or 0, text_length(profile)))
        )
    found = _detect_temporal_type(profile)
    return Shape(found) if found else Shape("text", text_length(profile))


def guess_temporal_type(name: str, prefix: str) -> str | None:
    if naming.matches(naming.DURATION_NAME, name, prefix):
        return "durationDatetime"
    return "datetime" if naming.matches(naming.DATE_NAME, name, prefix) else None


def text_length(profile: Profile) -> int:
    return int(profile.byte_lengths.max(initial=1))


def _measure_numbers(profile: Profile) -> Shape:
    whole = int(profile.whole_digits.max())
    decimals = int(profile.decimals.max())
    if not decimals and np.array_equal(profile.numbers, np.rint(profile.numbers)):
        return Shape("integer", whole)
    return Shape("float", whole + max(decimals, 1), max(decimals, 1))


def _guess_numeric_shape(column: DataColumn) -> Shape:
    """Return the declared type of a numeric variable that has no values to go by."""
    if column.declared_type != "float":
        return Shape("integer", _SAS_NUMBER_BYTES)
    shown = _FORMAT_DECIMALS.search(column.format)
    decimals = int(shown[1]) if shown else 1
    return Shape("float", max(_SAS_NUMBER_BYTES, decimals + 1), decimals)


def _detect_temporal_type(profile: Profile) -> str | None:
    """Return the ISO 8601 type of the values, if they clearly have one.

    With no name to go by, 2014 is a number and 10:20 may be a ratio.
    """
    found = iso_8601.find_strictest_type(profile.texts) if profile else None
    if found in ("durationDatetime", "time"):
        return found
    return found if found and any(map(_YEAR_AND_MONTH.match, profile.texts)) else None
