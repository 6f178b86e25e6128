"""A study reduced to what it says, so that two can be compared: no OIDs, ids or spellings."""

from collections.abc import Mapping
from dataclasses import replace
from operator import attrgetter

from renderer.model import records
from renderer.model.defaults import DEFAULT_METHOD_TYPE, with_defaults
from renderer.model.grouping import grouped, paired
from renderer.model.names import unused_name
from renderer.model.oids import SLOTS
from renderer.model.pages import page_numbers
from renderer.model.qualifiers import name_qualifiers
from renderer.model.study import Study
from renderer.model.transform import Changes, rewrite
from renderer.model.vocabulary import NONE
from renderer.model.where import item_name, normalize_where

Named = records.Standard | records.Document | records.Codelist
#: For each standard, document and codelist, by its kind and id: what to call it.
Names = dict[tuple[type[records.Record], str], str]


def make_comparable(old: Study, new: Study) -> tuple[Study, Study]:
    """Return both studies, with one id for each standard, document or codelist that they share."""
    old = with_defaults(old)
    new = with_defaults(new)
    old_names: Names = {}
    new_names: Names = {}
    taken: set[str] = set()
    for old_record, new_record in _pair_named_records(old, new):
        name = unused_name(_find_title(new_record or old_record), taken.__contains__)
        taken.add(name)
        if old_record:
            old_names[type(old_record), old_record.id] = name
        if new_record:
            new_names[type(new_record), new_record.id] = name
    return _strip_identifiers(old, old_names), _strip_identifiers(new, new_names)


def _pair_named_records(old: Study, new: Study) -> list[tuple[Named | None, Named | None]]:
    users = _find_codelist_users(old) | _find_codelist_users(new)
    standards = paired(
        old.standards,
        new.standards,
        lambda standard: (standard.name, standard.publishing_set, standard.version),
        lambda standard: (standard.name, standard.publishing_set),
    )
    documents = paired(old.documents, new.documents, attrgetter("file"), attrgetter("title"))
    codelists = paired(
        old.codelists,
        new.codelists,
        lambda codelist: (codelist.name, users[id(codelist)]),
        lambda codelist: (codelist.name, frozenset(term.value for term in codelist.terms)),
        lambda codelist: codelist.name,
        lambda codelist: users[id(codelist)] or codelist.id,
        lambda codelist: codelist.id,
    )
    return [*standards, *documents, *codelists]


def _find_codelist_users(study: Study) -> dict[int, frozenset[str]]:
    """Return the items that use each codelist, by the codelist's identity."""
    by_list = grouped(study.items, lambda item: item.codelist)
    return {id(c): frozenset(map(item_name, by_list.get(c.id, ()))) for c in study.codelists}


def _find_title(record: Named | None) -> str:
    if isinstance(record, records.Standard):
        return f"{record.name} {record.publishing_set}".strip()
    if isinstance(record, records.Document):
        return record.file
    return record.name if record else ""


_REFERENCES: Mapping[str, type[records.Record]] = {
    "standard": records.Standard,
    "document": records.Document,
    "codelist": records.Codelist,
    "role_codelist": records.Codelist,
}


def _strip_identifiers(study: Study, names: Names) -> Study:
    def strip(record: records.Record, name: str) -> Changes:
        changes: Changes = {slot.field: "" for slot in SLOTS.get(type(record), ())}
        changes["extra"] = {}
        for field, kind in _REFERENCES.items():
            target = getattr(record, field, None)
            if isinstance(target, str) and target:
                changes[field] = names.get((kind, target), target)
        if isinstance(record, Named):
            changes["id"] = names[type(record), record.id]
        return changes | _normalize_spelling(record, study)

    return replace(rewrite(study, strip), define_version="")


def _is_qualifier(value: records.Value, study: Study) -> bool:
    supplements = [study.supplement_of(dataset) for dataset in study.datasets]
    has_parent = any(one and one.name == value.dataset for one in supplements)
    return has_parent and bool(name_qualifiers(value))


def _normalize_spelling(record: records.Record, study: Study) -> Changes:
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
            return {"where": normalize_where(record.where, record.dataset), "key_sequence": None}
        case records.Value() | records.AnalysisDataset():
            return {"where": normalize_where(record.where, record.dataset)}
        case records.Codelist():
            terms = sorted(record.terms, key=lambda term: term.order or 0)
            return {"terms": tuple(replace(term, order=None, on_crf=False) for term in terms)}
    return {}
