"""Which of Define-XML's ISO 8601 types a text is."""

import re
from collections.abc import Iterable
from datetime import date
from functools import lru_cache

_MONTH = "(?:0[1-9]|1[0-2])"
_DAY = "(?:0[1-9]|[12][0-9]|3[01])"
_HOUR = "(?:[01][0-9]|2[0-4])"
_MINUTE = "[0-5][0-9]"
_SECOND = r"(?:[0-5][0-9]|60)(?:\.[0-9]+)?"
_ZONE = f"(?:Z|[+-]{_HOUR}(?::{_MINUTE})?)?"
_DATE = f"[0-9]{{4}}-{_MONTH}-{_DAY}"
_TIME = f"{_HOUR}:{_MINUTE}:{_SECOND}{_ZONE}"
_PARTIAL_DATE = f"[0-9]{{4}}(?:-{_MONTH}(?:-{_DAY})?)?"
_PARTIAL_TIME = f"{_HOUR}(?::{_MINUTE}(?::{_SECOND})?)?{_ZONE}"
# SDTM writes one hyphen for each part that is not known: 2003---15.
_INCOMPLETE_DATE = f"(?:[0-9]{{4}}|-)(?:-(?:{_MONTH}|-)(?:-(?:{_DAY}|-))?)?"
_INCOMPLETE_TIME = f"(?:{_HOUR}|-)(?::(?:{_MINUTE}|-)(?::(?:{_SECOND}|-))?)?{_ZONE}"
_INCOMPLETE = f"{_INCOMPLETE_DATE}(?:T{_INCOMPLETE_TIME})?"
_AMOUNT = r"[0-9]*[.,]?[0-9]+"
_DURATION = (
    f"[+-]?P(?=.)(?:{_AMOUNT}Y)?(?:{_AMOUNT}M)?(?:{_AMOUNT}W)?(?:{_AMOUNT}D)?"
    f"(?:T(?=.)(?:{_AMOUNT}H)?(?:{_AMOUNT}M)?(?:{_AMOUNT}S)?)?"
)
_INTERVAL = f"{_INCOMPLETE}/(?:{_INCOMPLETE}|{_DURATION})|{_DURATION}/{_INCOMPLETE}"

# The strictest first. A column of intervals can have single dates in it too.
_PATTERNS = {
    "date": _DATE,
    "datetime": f"{_DATE}T{_TIME}",
    "time": _TIME,
    "partialDate": _PARTIAL_DATE,
    "partialDatetime": f"{_DATE}T{_PARTIAL_TIME}|{_PARTIAL_DATE}",
    "partialTime": _PARTIAL_TIME,
    "incompleteDate": _INCOMPLETE_DATE,
    "incompleteTime": _INCOMPLETE_TIME,
    "incompleteDatetime": _INCOMPLETE,
    "durationDatetime": _DURATION,
    "intervalDatetime": f"{_INTERVAL}|{_INCOMPLETE}",
}
_COMPILED = {name: re.compile(pattern) for name, pattern in _PATTERNS.items()}
_LATE_DAY = re.compile(f"[0-9]{{4}}-{_MONTH}-(?:29|3.)")


def fits(text: str, data_type: str) -> bool:
    if not _COMPILED[data_type].fullmatch(text) or not text.strip("-T:"):
        return False
    return all(map(_is_in_calendar, _LATE_DAY.findall(text)))


def find_strictest_type(texts: Iterable[str]) -> str | None:
    """Return the most exact ISO 8601 type that all of the texts fit, if there is one."""
    texts = list(texts)
    for data_type in _PATTERNS:
        if all(fits(text, data_type) for text in texts):
            return data_type
    return None


@lru_cache(maxsize=4096)
def _is_in_calendar(day: str) -> bool:
    try:
        date.fromisoformat(day)
    except ValueError:
        return False
    return True
