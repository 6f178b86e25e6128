"""The names of the form DATASET.VARIABLE in a predecessor or a method."""

import re
from typing import NamedTuple

_DATASET = "[A-Z][A-Z0-9]{1,7}"
_VARIABLE = "[A-Z_][A-Z0-9_]*"
_REFERENCE = re.compile(rf"\b({_DATASET})\.({_VARIABLE})\b")
_ONLY_REFERENCE = re.compile(rf"(?:({_DATASET})\.)?({_VARIABLE})\.?", re.IGNORECASE)
#: ADSL.XPT names a file, and ADSL.TRTXXP stands for several variables.
_NO_VARIABLE = re.compile(r"XPT|SAS|SAS7BDAT|PDF|R|TXT|CSV|XLSX?|JSON|.*(XX|ZZ).*")


class Reference(NamedTuple):
    #: Blank for a variable of the item's own dataset.
    dataset: str
    variable: str

    def __str__(self) -> str:
        return f"{self.dataset}.{self.variable}".removeprefix(".")


def find_references(text: str) -> list[Reference]:
    found = [Reference(*names) for names in _REFERENCE.findall(text)]
    return [one for one in dict.fromkeys(found) if not _NO_VARIABLE.fullmatch(one.variable)]


def parse_reference(text: str) -> Reference | None:
    """Return the variable, if the text is nothing but its name."""
    match = _ONLY_REFERENCE.fullmatch(text.strip().upper())
    return Reference(*match.groups("")) if match else None
