"""Laying one spec's row over another's, cell by cell. A blank cell erases nothing."""

from dataclasses import fields, replace
from itertools import zip_longest
from typing import Any

from renderer.model.grouping import first_by
from renderer.model.records import Citation, Item, Origin, Record, Shared, Term, Text
from renderer.model.study import R

# The sources that fit an origin. An origin that is not listed here takes any source.
_FITTING_SOURCES = {
    "Derived": ("Sponsor", "Vendor"),
    "Assigned": ("Sponsor", "Vendor"),
    "Protocol": ("Sponsor",),
    "Predecessor": (),
}


def overlay_record(earlier: R, later: R) -> R:
    """Return the earlier record with the later one's filled cells, each with its own place."""
    blank = type(later)()
    changes: dict[str, Any] = {}
    places = {}
    for name in (field.name for field in fields(later) if field.compare):
        later_value = getattr(later, name)
        if later_value == getattr(blank, name):
            places[name] = earlier.place.at(name)
        else:
            changes[name] = _overlay_field(getattr(earlier, name), later_value)
            places[name] = later.place.at(name)

    if isinstance(earlier, Item) and isinstance(later, Item) and _ends_derivation(earlier, later):
        changes["method"] = later.method
    place = replace(later.place, column="", fields=places)
    return replace(earlier, **changes, place=place, extra={**earlier.extra, **later.extra})


def _overlay_field(earlier: Any, later: Any) -> Any:
    if not earlier:
        return later
    match later:
        case Text():
            translations = dict(earlier.translations) | dict(later.translations)
            return Text(later.words or earlier.words, tuple(translations.items()))
        case Shared() if _has_other_text(earlier, later):
            return later
        case Record():
            return overlay_record(earlier, later)
        case (Origin(), *_):
            return _overlay_origins(earlier, later)
        case (Citation(), *_):
            return _overlay_citations(earlier, later)
        case (Term(), *_):
            return _overlay_terms(earlier, later)
    return later


def _has_other_text(earlier: Shared, later: Shared) -> bool:
    """Return whether this is another method or comment, which the old code and links do not fit."""
    return bool(earlier.text.words and later.text.words) and earlier.text.words != later.text.words


def _ends_derivation(earlier: Item, later: Item) -> bool:
    """Return whether the later row gives another origin, to which the old method cannot belong."""
    earlier_types = {origin.type for origin in earlier.origins} - {""}
    later_types = {origin.type for origin in later.origins} - {""}
    return bool(later_types - earlier_types) and "Derived" not in later_types


def _overlay_origins(earlier: tuple[Origin, ...], later: tuple[Origin, ...]) -> tuple[Origin, ...]:
    origins = []
    for earlier_origin, later_origin in zip(earlier, later, strict=False):
        fitting = _drop_unfitting_details(earlier_origin, later_origin.type)
        origins.append(overlay_record(fitting, later_origin))
    origins.extend(later[len(earlier) :])
    # A row that starts with another origin describes the item anew.
    if later[0].type in ("", earlier[0].type):
        types = {origin.type for origin in later}
        origins.extend(origin for origin in earlier[len(later) :] if origin.type not in types)
    return tuple(origins)


def _drop_unfitting_details(origin: Origin, new_type: str) -> Origin:
    """Return the origin without the cells that would be wrong beside another type."""
    if not new_type or not origin.type or new_type == origin.type:
        return origin
    fits = origin.source in _FITTING_SOURCES.get(new_type, (origin.source,))
    return replace(
        origin,
        source=origin.source if fits else "",
        predecessor=Text(),
        citations=() if origin.type == "Collected" else origin.citations,
    )


def _overlay_citations(
    earlier: tuple[Citation, ...], later: tuple[Citation, ...]
) -> tuple[Citation, ...]:
    citations: list[Citation] = []
    for earlier_citation, later_citation in zip_longest(earlier, later):
        if later_citation is None:
            if earlier_citation.document not in {one.document for one in citations}:
                citations.append(earlier_citation)
        elif earlier_citation and later_citation.document in ("", earlier_citation.document):
            citations.append(overlay_record(earlier_citation, later_citation))
        else:
            # The old pages are pages of another document.
            citations.append(later_citation)
    return tuple(citations)


def _overlay_terms(earlier: tuple[Term, ...], later: tuple[Term, ...]) -> tuple[Term, ...]:
    """Return the later list's terms, with the earlier list's cells where they have none."""
    earlier_terms = first_by(earlier, lambda term: term.value)
    is_numbered = any(term.order for term in later)
    terms = []
    for term in later:
        # The earlier numbers belong to another set of terms.
        twin = replace(earlier_terms.get(term.value, term), order=None)
        terms.append(overlay_record(twin, term))

    later_values = {term.value for term in later}
    last_order = max(term.order or 0 for term in later)
    only_earlier = [term for value, term in earlier_terms.items() if value not in later_values]
    for order, term in enumerate(only_earlier, start=last_order + 1):
        terms.append(replace(term, order=order if is_numbered else None))
    return tuple(terms)
