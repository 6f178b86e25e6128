"""A coded column as numbers or dates. Each distinct value is converted only once."""

from contextlib import suppress
from datetime import date

import numpy as np

from renderer.data import numbers
from renderer.data.frame import BLANK, DataColumn, Mask, Numbers, Texts
from renderer.data.numbers import Floats
from renderer.data.sas_dates import sas_number

_LENGTH_OF_DATE = len("2024-01-31")


def is_filled(column: DataColumn) -> Mask:
    return np.asarray(column.codes != BLANK)


def has_text(column: DataColumn, text: str) -> Mask:
    """Return the records in which the column has this text."""
    return np.array([one == text for one in list_texts(column)])[column.codes]


def list_texts(column: DataColumn) -> list[str]:
    """Return the text of each code."""
    return [column.distinct.text(code) for code in range(column.size)]


def as_numbers(column: DataColumn) -> Floats:
    """Return each record's number, or NaN. A date in ISO 8601 becomes a SAS date."""
    if isinstance(column.distinct, Numbers):
        return column.distinct.values[column.codes]
    if column.name.upper().endswith(("DTC", "DT")):
        return np.array([_parse_day(text) for text in list_texts(column)])[column.codes]
    return numbers.parsed(column.distinct.values)[column.codes]


def _parse_day(text: str) -> float:
    """Return the SAS date, or NaN for a partial date or an interval."""
    if len(text) >= _LENGTH_OF_DATE and text[4] == "-" and "/" not in text:
        with suppress(ValueError):
            return sas_number(date.fromisoformat(text[:_LENGTH_OF_DATE]))
    return np.nan


def choose_text(condition: Mask, if_true: str, otherwise: str) -> DataColumn:
    """Return a column that has one of two texts in each record."""
    codes = np.where(condition, 1, 2 if otherwise else BLANK).astype(np.int8)
    return DataColumn("", Texts(["", if_true, otherwise]), codes)


def count_study_days(days: Floats, reference: Floats) -> Floats:
    """Return the study day, in which the reference date is day 1 and there is no day 0."""
    difference = days - reference
    return difference + (difference >= 0)
