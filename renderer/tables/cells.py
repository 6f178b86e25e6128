"""How a cell's text becomes a value, and back."""

import re
import unicodedata
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from renderer.model import vocabulary
from renderer.model.pages import format_pages, parse_pages
from renderer.model.phrases import hint
from renderer.tables.grid import DateText

_YES = frozenset(("yes", "y", "true", "1", "1.0"))
_NO = frozenset(("no", "n", "false", "0", "0.0"))
_WHOLE_NUMBER = re.compile(r"([+-]?[0-9]{1,15})(?:[.,]0{0,2})?")
_EXPONENT = re.compile(r"[0-9](\.[0-9]+)?[eE]\+?[0-9]{1,2}")
_DECIMAL_COMMA = re.compile(r"[+-]?[0-9]+,[0-9]+")
_MONTH = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|mär|mrz|mai|okt|dez"
_SAVED_DATE = re.compile(
    rf"\d\d?([/.])\d\d?\1\d{{4}}|\d{{4}}/\d\d?/\d\d?|\d\d?/\d\d?/\d\d"
    rf"|\d\d?(-|\. ?)({_MONTH})(-\d+)?|({_MONTH})[- ]\d\d?|\d\d?月\d\d?日",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class CellType:
    """`parse` gets text that is not blank, and raises ValueError with what to tell the user."""

    name: str = "text"
    parse: Callable[[str], Any] = str
    format: Callable[[Any], str] = str
    choices: tuple[str, ...] = ()
    #: Define-XML 2.0 takes any spelling of these, so there the user's own is kept.
    free_in_2_0: bool = False
    #: Whether values besides `choices` are legal.
    open_ended: bool = False

    def meaning(self, text: str) -> str:
        """Return a form that is the same however the cell is spelt: `8.0` is 8, and `Y` is Yes."""
        with suppress(ValueError):
            return text and self.format(self.parse(text))
        return text


def _refuse_date(text: str, example: str) -> None:
    if isinstance(text, DateText) or _SAVED_DATE.fullmatch(text):
        raise ValueError(
            f'Excel turned this into a date ("{text}"). Format the cell as Text and type '
            f"it again, such as {example}."
        )


def _parse_yes_no(text: str) -> bool:
    if text.lower() not in _YES | _NO:
        raise ValueError(f'"{text}" is not Yes or No.')
    return text.lower() in _YES


@lru_cache(maxsize=1024, typed=True)
def _parse_whole_number(text: str) -> int:
    _refuse_date(text, "8")
    plain = unicodedata.normalize("NFKC", text)
    if _EXPONENT.fullmatch(plain):
        plain = f"{float(plain):.15g}"
    number = _WHOLE_NUMBER.fullmatch(plain)
    if not number:
        raise ValueError(f'"{text}" is not a whole number.')
    return int(number[1])


def _parse_decimal(text: str) -> str:
    _refuse_date(text, "8.2")
    return text.replace(",", ".") if _DECIMAL_COMMA.fullmatch(text) else text


def _parse_version(text: str) -> str:
    """Return a version, unless Excel has turned it into a date.

    Terminology is versioned by date, so a date that is still in ISO 8601 stands.
    """
    return _parse_decimal(str(text))


def _define_version(text: str) -> str:
    version = _parse_decimal(text)
    version += "" if "." in version else ".0"
    if (
        not re.fullmatch(r"\d\.\d(\.\d+)?", version)
        or version[:3] not in vocabulary.DEFINE_VERSIONS
    ):
        advice = hint("", vocabulary.DEFINE_VERSIONS)
        raise ValueError(f'"{text}" is not a Define-XML version{advice}')
    return version


def _parse_pages(text: str) -> object:
    _refuse_date(text, "4 to 7")
    return parse_pages(text)


def _parse_term(text: str) -> str:
    if isinstance(text, DateText):
        _refuse_date(text, "1-5")
    return text


def _or_none(text: str) -> str:
    return vocabulary.NONE if text.lower() == vocabulary.NONE else str(text)


def one_of(*choices: str, free_in_2_0: bool = False, open_ended: bool = False) -> CellType:
    """Return the type for a word of a list, in any letter case. Validation reports other words."""

    @lru_cache(maxsize=256)
    def parse(text: str) -> str:
        word = vocabulary.spelled_as(text, choices)
        return word if word and (not open_ended or word == vocabulary.NONE) else str(text)

    return CellType("list", parse, str, choices, free_in_2_0, open_ended)


def _yes_or_no(value: bool) -> str:
    return "Yes" if value else "No"


TEXT = CellType()
TEXT_OR_NONE = CellType(parse=_or_none)
TERM = CellType(parse=_parse_term)
YES_NO = CellType("Yes or No", _parse_yes_no, _yes_or_no, ("Yes", "No"))
WHOLE_NUMBER = CellType("whole number", _parse_whole_number)
DECIMAL = CellType("number", _parse_decimal)
FORMAT = CellType(parse=_parse_decimal)
VERSION = CellType(parse=_parse_version)
DEFINE_VERSION = CellType("list", _define_version, str, vocabulary.DEFINE_VERSIONS, open_ended=True)
PAGES = CellType("pages", _parse_pages, format_pages)
NAMES = CellType("names", vocabulary.names_in, ", ".join)
