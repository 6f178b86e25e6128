"""Define-XML 1.0's origins, which are text such as `CRF Pages 12, 14`."""

import re
from collections.abc import Iterable, Iterator

from renderer.model.records import Citation, Origin, Pages, Text

_TYPES = {
    "crf": "CRF",
    "acrf": "CRF",
    "ecrf": "CRF",
    "edt": "eDT",
    "derived": "Derived",
    "assigned": "Assigned",
    "sponsor defined": "Assigned",
    "protocol": "Protocol",
}
_TYPE = re.compile(rf"\b({'|'.join(_TYPES)})\b", re.IGNORECASE)
_PAGES = re.compile(
    r"\b(?:pages?|pp?g?s?\.?|(?<=crf))[\s:#]*+((?:\d{1,6}(?:[\s,&–-]|and|to)*+)++)", re.IGNORECASE
)
_RANGE = re.compile(r"\b(\d{1,6})\s*+(?:-|–|to)\s*+(\d{1,6})\b")
_FOR_DATASET = re.compile(r"\s*(\w+)\s*[-:]\s*(?=[A-Za-z])")
_VARIABLE = re.compile(r"[A-Z][A-Z0-9]+\.[A-Z][A-Z0-9_]*")


def parse_origins(origin: Origin, dataset: str) -> tuple[Origin, ...]:
    """In the types of 2.0. Words that say more than a type and pages become its description."""
    text, place = _part_for(dataset, origin.type), origin.place
    if _VARIABLE.fullmatch(text):
        return (Origin(type="Predecessor", predecessor=Text(text), place=place),)
    pages = _pages(" ".join(_PAGES.findall(text)))
    types = [_TYPES[word.lower()] for word in _TYPE.findall(text)] + ["CRF"] * bool(pages)
    rest = re.sub(r"\band\b|\W", "", _TYPE.sub("", _PAGES.sub("", text)))
    cited = origin.citations or ((Citation(pages=pages, place=place),) if pages else ())
    return tuple(
        Origin(
            type=kind,
            description=Text(text if rest and not number else ""),
            citations=cited if kind == "CRF" else (),
            place=place,
        )
        for number, kind in enumerate(dict.fromkeys(types) or ["Other"])
    )


def format_origins(origins: Iterable[Origin]) -> str:
    def text(origin: Origin) -> str:
        if origin.predecessor:
            return origin.predecessor.words
        pages = [page for citation in origin.citations for page in _numbers(citation.pages)]
        plural = "s" if pages[1:] or any("-" in page for page in pages) else ""
        return f"{origin.type} Page{plural} {', '.join(pages)}" if pages else origin.type

    return ", ".join(dict.fromkeys(map(text, origins)))


def _part_for(dataset: str, text: str) -> str:
    """The pieces of a split domain can share an item: `QSMM-CRF Page 10; QSCS-CRF Page 12`."""
    parts = (_FOR_DATASET.match(part) for part in text.split(";"))
    own = [found.string[found.end() :] for found in parts if found and found[1] == dataset]
    return ";".join(own) or text


def _pages(text: str) -> tuple[Pages, ...]:
    listed = " ".join(dict.fromkeys(re.findall(r"\d+", _RANGE.sub("", text))))
    ranges = (Pages(first=int(first), last=int(last)) for first, last in _RANGE.findall(text))
    return (*([Pages(listed)] if listed else []), *ranges)


def _numbers(references: Iterable[Pages]) -> Iterator[str]:
    for pages in references:
        if pages.first is not None:
            yield f"{pages.first}-{pages.last or ''}"
        elif not pages.named:
            yield from pages.refs.split()
