"""A study reduced to what it says, so that two can be compared: no OIDs, ids or spellings."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import replace
from typing import TypeVar

from renderer.model import records
from renderer.model.defaults import DEFAULT_METHOD_TYPE, with_defaults
from renderer.model.oids import SLOTS
from renderer.model.pages import page_numbers
from renderer.model.qualifiers import name_qualifiers
from renderer.model.rewriting import Changes, rewrite, unused_name
from renderer.model.study import Study, grouped
from renderer.model.vocabulary import NONE
from renderer.model.where import canonical, item_name

T = TypeVar("T")
Named = records.Standard | records.Document | records.Codelist
#: For each standard, document and codelist, by its kind and id: what to call it.
Names = dict[tuple[type[records.Record], str], str]


def paired(
    olds: Iterable[T], news: Iterable[T], *keys: Callable[[T], Hashable]
) -> list[tuple[T | None, T | None]]:
    """Each old one with its new one, by the first key that they agree on; then the added ones."""
    old, new = list(olds), dict(enumerate(news))
    partners: dict[int, T] = {}
    for key in keys:
        free = grouped(reversed(new), lambda number, key=key: key(new[number]))  # type: ignore[misc]
        for number, one in enumerate(old):
            if number not in partners and (candidates := free.get(key(one))):
                partners[number] = new.pop(candidates.pop())
    pairs: list[tuple[T | None, T | None]] = [(o, partners.get(n)) for n, o in enumerate(old)]
    return pairs + [(None, added) for added in new.values()]


def comparable(old: Study, new: Study) -> tuple[Study, Study]:
    """In both, what is the same standard, document or codelist has the same id."""
    old, new = with_defaults(old), with_defaults(new)
    users = _users(old) | _users(new)
    pairs: list[tuple[Named | None, Named | None]] = [
        *paired(
            old.standards,
            new.standards,
            lambda s: (s.name, s.publishing_set, s.version),
            lambda s: (s.name, s.publishing_set),
        ),
        *paired(old.documents, new.documents, lambda d: d.file, lambda d: d.title),
        *paired(
            old.codelists,
            new.codelists,
            lambda c: (c.name, users[id(c)]),
            lambda c: (c.name, frozenset(term.value for term in c.terms)),
            lambda c: c.name,
            lambda c: users[id(c)] or c.id,
            lambda c: c.id,
        ),
    ]
    names: tuple[Names, Names] = {}, {}
    taken: set[str] = set()
    for pair in pairs:
        taken.add(name := unused_name(_title(pair[1] or pair[0]), taken.__contains__))
        for side, record in zip(names, pair, strict=True):
            if record:
                side[type(record), record.id] = name
    return _bare(old, names[0]), _bare(new, names[1])


def _users(study: Study) -> dict[int, frozenset[str]]:
    """The items that use each codelist, by the codelist's identity."""
    by_list = grouped(study.items, lambda item: item.codelist)
    return {id(c): frozenset(map(item_name, by_list.get(c.id, ()))) for c in study.codelists}


def _title(record: Named | None) -> str:
    if isinstance(record, records.Standard):
        return f"{record.name} {record.publishing_set}".strip()
    return record.file if isinstance(record, records.Document) else record.name if record else ""


_REFERENCES: Mapping[str, type[records.Record]] = {
    "standard": records.Standard,
    "document": records.Document,
    "codelist": records.Codelist,
    "role_codelist": records.Codelist,
}


def _bare(study: Study, names: Names) -> Study:
    def strip(record: records.Record, name: str) -> Changes:
        changes: Changes = {slot.field: "" for slot in SLOTS.get(type(record), ())}
        changes["extra"] = {}
        for field, kind in _REFERENCES.items():
            if isinstance(target := getattr(record, field, None), str) and target:
                changes[field] = names.get((kind, target), target)
        if isinstance(record, Named):
            changes["id"] = names[type(record), record.id]
        return changes | _plainly(record, study)

    return replace(rewrite(study, strip), define_version="")


def _is_qualifier(value: records.Value, study: Study) -> bool:
    supplements = [study.supplement_of(dataset) for dataset in study.datasets]
    has_parent = any(one and one.name == value.dataset for one in supplements)
    return has_parent and bool(name_qualifiers(value))


def _plainly(record: records.Record, study: Study) -> Changes:
    match record:
        case records.Method() if not record.is_only_an_id:
            kind = "" if record.type == DEFAULT_METHOD_TYPE else record.type or NONE
            return {"id": "", "type": kind}
        case records.Shared() if not record.is_only_an_id:
            return {"id": ""}
        case records.Citation() | records.Document():
            kept = [pages for pages in record.pages if pages.named or pages.title]
            numbers = page_numbers(pages for pages in record.pages if pages not in kept)
            listed = [records.Pages(" ".join(map(str, numbers)))] if numbers else []
            return {"pages": (*listed, *kept)}
        case records.Dataset():
            return {"keys": tuple(study.keys_of(record))}
        case records.Variable():
            return {"key_sequence": None}
        case records.Value() if record.key_sequence and _is_qualifier(record, study):
            # The keys of the parent dataset say this already.
            return {"where": canonical(record.where, record.dataset), "key_sequence": None}
        case records.Value() | records.AnalysisDataset():
            return {"where": canonical(record.where, record.dataset)}
        case records.Codelist():
            terms = sorted(record.terms, key=lambda term: term.order or 0)
            return {"terms": tuple(replace(term, order=None, on_crf=False) for term in terms)}
    return {}
