"""The columns of Dataset-JSON: what each declared type is read as."""

import json
import math
import re
from collections.abc import Callable
from datetime import datetime, time
from functools import partial
from typing import Any, NamedTuple

from renderer.data import numbers
from renderer.data.column_builder import ColumnBuilder
from renderer.data.sas_dates import sas_number

_FLOATS = ("float", "double", "decimal")
_MOMENTS = ("date", "datetime", "time")
_EXAMPLES = {
    "date": "a whole date such as 2024-01-31",
    "datetime": "a date and time such as 2024-01-31T08:30:00",
    "time": "a time such as 08:30:00",
    "boolean": "true or false",
}
#: SAS keeps times beyond a day, and negative ones.
_ELAPSED = re.compile(r"(-?)([0-9]+):([0-5][0-9])(?::([0-6][0-9](?:\.[0-9]+)?))?")
_SURROGATE = re.compile("[\ud800-\udfff]")
#: Half of an escaped pair. The other surrogates stand for bytes that could not be decoded.
_HALF_PAIR = re.compile("[\ud800-\udc7f\udd00-\udfff]")


class JsonColumn(NamedTuple):
    builder: ColumnBuilder
    #: Raises ValueError, TypeError or OverflowError for a value that does not fit.
    convert: Callable[[Any], Any]
    #: What a value must be, in words.
    expected: str


def make_column(declared: dict[str, Any], encoding: str) -> JsonColumn:
    kind = str(declared.get("dataType") or declared.get("type")).lower()
    target = str(declared.get("targetDataType")).lower()
    has_numeric_target = target in ("integer", *_FLOATS)
    is_numeric = has_numeric_target or kind in ("integer", "boolean", *_FLOATS)
    builder = ColumnBuilder(
        convert_text(encoding, declared["name"]),
        is_numeric,
        label=convert_text(encoding, declared.get("label") or ""),
        format=_SURROGATE.sub("", str(declared.get("displayFormat") or "")),
    )
    if not is_numeric:
        builder.width = read_count(declared.get("length")) or None
        builder.declared_type = kind if kind in _MOMENTS else ""
        return JsonColumn(builder, partial(convert_text, encoding), "text")
    if kind in _FLOATS or target in _FLOATS:
        builder.declared_type = "float"
    convert = partial(_convert_moment, kind) if kind in _MOMENTS else _convert_number
    return JsonColumn(builder, convert, _EXAMPLES.get(kind, "a number"))


def read_count(value: Any) -> int | None:
    """Return a whole number, whether it is written as 8, 8.0 or "8"."""
    digits = str(value).removesuffix(".0")
    return int(digits) if digits.isdecimal() and len(digits) < 20 else None


def convert_text(encoding: str, value: Any) -> str | bytes:
    """Return a value as text, or as its stored bytes if some of them could not be decoded."""
    if not isinstance(value, str):
        # pandas has NaN for missing text.
        return "" if isinstance(value, float) and math.isnan(value) else json.dumps(value)
    if value.isascii() or not _SURROGATE.search(value):
        return value
    whole = _HALF_PAIR.sub("", value)
    try:
        return whole.encode(encoding, "surrogateescape")
    except UnicodeEncodeError:
        return _SURROGATE.sub("", whole)


def _convert_number(value: Any) -> float | None:
    if not isinstance(value, str):
        return float(value)
    text = value.strip()
    if numbers.NUMBER.fullmatch(text):
        return float(text)
    if numbers.GROUPED_NUMBER.fullmatch(text):
        return float(text.replace(",", ""))
    if text in numbers.MISSING:
        return None
    if text.lower() in ("true", "false"):
        return float(text.lower() == "true")
    if text.lstrip("+-") in ("Inf", "Infinity"):
        return float(text)
    raise ValueError(text)


def _convert_moment(kind: str, value: Any) -> float | None:
    """Return the number that SAS has for a date or time. Some writers leave that number in."""
    if not isinstance(value, str):
        return float(value)
    text = value.strip()
    if text in numbers.MISSING:
        return None
    if kind == "time":
        return _convert_time(text)
    moment = datetime.fromisoformat(text)
    if kind == "datetime":
        return sas_number(moment)
    if moment.time() != time():
        raise ValueError(text)
    return sas_number(moment.date())


def _convert_time(text: str) -> float:
    elapsed = _ELAPSED.fullmatch(text)
    if not elapsed:
        return sas_number(time.fromisoformat(text))
    sign, hours, minutes, seconds = elapsed.groups()
    total = 3600 * int(hours) + 60 * int(minutes) + float(seconds or 0)
    return -total if sign else total
