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
#: These are everyday words too ("not collected"), so they count only where they stand alone.
_WHOLE_TYPES = {
    "collected": "Collected",
    "not available": "Not Available",
    "other": "Other",
    "predecessor": "Predecessor",
}
_TYPE = re.compile(rf"\b({'|'.join(_TYPES)})\b")
_PAGES = re.compile(
    r"\b(?:pages?|pp?g?s?\.?|(?<=crf))[\s:#]*+((?:\d{1,6}(?:[\s,&–-]|and|to)*+)++)", re.IGNORECASE
)
_RANGE = re.compile(r"\b(\d{1,6})\s*+(?:-|–|to)\s*+(\d{1,6})\b")
_FOR_DATASET = re.compile(r"\s*(\w+)\s*[-:]\s*(?=[A-Za-z])")
_SEPARATOR = re.compile(r"[,;/&]|\band\b")
VARIABLE_NAME = re.compile(r"[A-Z][A-Z0-9]+\.[A-Z][A-Z0-9_]*")


def parse_origins(origin: Origin, dataset: str) -> tuple[Origin, ...]:
    """Return the origins that a text names, in the types of Define-XML 2.

    A text that says more than types and CRF pages becomes the first origin's description.
    """
    text = _find_part_for(dataset, origin.type)
    place = origin.place
    if VARIABLE_NAME.fullmatch(text):
        return (Origin(type="Predecessor", predecessor=Text(text), place=place),)

    pages = _parse_pages(" ".join(_PAGES.findall(text)))
    types, has_more_words = _find_types(_PAGES.sub("", text))
    if not types:
        types = ["CRF" if pages else "Other"]
    citations = origin.citations
    if pages and not citations:
        citations = (Citation(pages=pages, place=place),)

    # The pages in "Protocol page 12" are not those of the CRF.
    cited_type = next((kind for kind in ("CRF", "Collected") if kind in types), None)
    has_other_pages = bool(pages) and not cited_type
    description = Text(text if has_more_words or has_other_pages else "")
    return tuple(
        Origin(
            type=kind,
            description=description if kind == types[0] else Text(),
            citations=citations if kind == cited_type else (),
            place=place,
        )
        for kind in types
    )


def _find_types(text: str) -> tuple[list[str], bool]:
    """Return the origin types in a text, and whether it has other words too."""
    types = []
    has_more_words = False
    for part in _SEPARATOR.split(text):
        words = " ".join(re.findall(r"\w+", part.lower()))
        if words in _WHOLE_TYPES:
            types.append(_WHOLE_TYPES[words])
            continue
        types.extend(_TYPES[word] for word in _TYPE.findall(words))
        if _TYPE.sub("", words).strip():
            has_more_words = True
    return list(dict.fromkeys(types)), has_more_words


def format_origins(origins: Iterable[Origin]) -> str:
    """Return origins as one text, such as `Derived, CRF Pages 12, 14`."""
    return ", ".join(dict.fromkeys(map(_format_origin, origins)))


def _format_origin(origin: Origin) -> str:
    if origin.predecessor:
        return origin.predecessor.words
    pages: list[str] = []
    for citation in origin.citations:
        pages.extend(_numbers(citation.pages))
    if not pages:
        return origin.type
    noun = "Pages" if len(pages) > 1 or "-" in pages[0] else "Page"
    return f"{origin.type} {noun} {', '.join(pages)}"


def _find_part_for(dataset: str, text: str) -> str:
    """Return the part of an origin that is about this dataset.

    The pieces of a split domain can share an item: `QSMM-CRF Page 10; QSCS-CRF Page 12`.
    """
    parts = (_FOR_DATASET.match(part) for part in text.split(";"))
    own = [found.string[found.end() :] for found in parts if found and found[1] == dataset]
    return ";".join(own) or text


def _parse_pages(text: str) -> tuple[Pages, ...]:
    listed = " ".join(dict.fromkeys(re.findall(r"\d+", _RANGE.sub("", text))))
    ranges = (Pages(first=int(first), last=int(last)) for first, last in _RANGE.findall(text))
    return (*([Pages(listed)] if listed else []), *ranges)


def _numbers(references: Iterable[Pages]) -> Iterator[str]:
    for pages in references:
        if pages.first is not None:
            yield f"{pages.first}-{pages.last or ''}"
        elif not pages.named:
            yield from pages.refs.split()
