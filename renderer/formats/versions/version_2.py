"""Between Define-XML 2.0 and 2.1."""

import re
from dataclasses import replace

from renderer.formats.versions.ledger import Ledger
from renderer.model import records, vocabulary
from renderer.model.rewriting import Changes, rewrite
from renderer.model.study import Study

_CLASS_NICKNAMES = {
    "adsl": "SUBJECT LEVEL ANALYSIS DATASET",
    "subjectlevel": "SUBJECT LEVEL ANALYSIS DATASET",
    "adae": "OCCURRENCE DATA STRUCTURE",
    "bds": "BASIC DATA STRUCTURE",
    "occds": "OCCURRENCE DATA STRUCTURE",
    "other": "ADAM OTHER",
    "relationships": "RELATIONSHIP",
    "specialpurposedomains": "SPECIAL PURPOSE",
}
_SOURCE_OF = {"crf": "Investigator", "edt": "Vendor"}

_ON_ITEMS = {"has_no_data": "has_no_data", "non_standard": "non_standard"}
# Per kind of record, the fields that 2.1 brought, and how to speak of them.
_ONLY_IN_2_1: dict[type[records.Record], dict[str, str]] = {
    Study: {"comment": "the comment on the whole define", "context": "the context"},
    records.Standard: {"comment": "a comment on a standard", "status": "a standard's status"},
    records.Dataset: {"subclasses": "a subclass", "standard": "a dataset's standard", **_ON_ITEMS},
    records.Variable: {"value_list_description": "a value list's description", **_ON_ITEMS},
    records.Value: _ON_ITEMS,
    records.Origin: {"source": "an origin's source"},
    records.Codelist: {
        "standard": "a codelist's terminology package",
        "non_standard": "non_standard",
        "comment": "a comment on a codelist",
    },
    records.Term: {"description": "a term's description"},
}


def _squeezed(text: str) -> str:
    return re.sub(r"[^a-z]", "", text.lower())


def _respelt(text: str, choices: tuple[str, ...]) -> str | None:
    return next((choice for choice in choices if _squeezed(choice) == _squeezed(text)), None)


def guide_name(typed: str) -> str | None:
    """The 2.1 name for SDTM-IG, CDISC SDTM and the like."""
    bare = _squeezed(typed).removeprefix("cdisc")
    names = vocabulary.STANDARD_NAMES
    return _respelt(bare, names) or _respelt(f"{bare}ig", names)


def class_name(typed: str) -> str | None:
    return _respelt(typed, vocabulary.CLASSES) or _CLASS_NICKNAMES.get(_squeezed(typed))


def from_2_0(study: Study, ledger: Ledger) -> Study:
    def upgrade(record: records.Record, name: str) -> Changes | None:
        match record:
            case records.Standard():
                analysis = any(dataset.purpose == "Analysis" for dataset in study.datasets)
                vague = _squeezed(record.name) == "cdisc"
                new = ("ADaMIG" if analysis else "SDTMIG") if vague else guide_name(record.name)
                return _renamed(record, "name", new, ledger, "the standard")
            case records.Dataset():
                new = class_name(record.dataset_class)
                return _renamed(record, "dataset_class", new, ledger, "the class")
            case records.Origin():
                return _origin_in_2_1(record, ledger)
            case records.Codelist() if record.nci_code and not record.standard:
                message = "name the terminology package of each CDISC codelist, which is not known"
                ledger.assumed(record.place.at("standard"), message)
            case records.Codelist() if record.terms and not (
                record.standard or record.non_standard
            ):
                ledger.assumed(record.place, "a codelist without an NCI code is non-standard")
                return {"non_standard": True}
        return None

    return rewrite(study, upgrade)


def _origin_in_2_1(origin: records.Origin, ledger: Ledger) -> Changes | None:
    if source := _SOURCE_OF.get(origin.type.lower()):
        source = origin.source or source
        message = f'the origin "{origin.type}" is taken as Collected, from the {source}'
        ledger.assumed(origin.place.at("type"), message)
        return {"type": "Collected", "source": source}
    return _renamed(origin, "type", _respelt(origin.type, vocabulary.ORIGINS), ledger, "the origin")


def to_2_0(study: Study, ledger: Ledger) -> Study:
    def downgrade(record: records.Record, name: str) -> Changes | None:
        if isinstance(record, records.Standard) and record == study.guide:
            new = re.sub(r"^(SDTM|SEND|ADaM)IG", r"\1-IG", record.name)
            return _renamed(record, "name", new, ledger, "the standard")
        if not isinstance(record, records.Origin):
            return None
        if study.model == "SEND":
            return _renamed(record, "type", record.type.upper(), ledger, "the origin")
        if record.type != "Collected":
            return None
        on_paper = any(citation.pages for citation in record.citations)
        new = "eDT" if record.source in ("Vendor", "Subject") and not on_paper else "CRF"
        by = f" from the {record.source}" if record.source else ""
        ledger.assumed(record.place.at("type"), f'the origin Collected{by} is written "{new}"')
        return {"type": new, "source": ""}

    return rewrite(study, downgrade)


def fit_2_0(study: Study, ledger: Ledger) -> Study:
    """Without what only 2.1 can say."""
    for standard in study.standards:
        if standard is not study.guide:
            ledger.lost(standard.place, "a standard besides the study's own guide")

    def fit(record: records.Record, name: str) -> Changes:
        changes = ledger.cleared(record, _ONLY_IN_2_1.get(type(record), {}))
        if isinstance(record, records.Dataset) and record.has_no_data and not record.file:
            changes["file"] = vocabulary.NONE
        if isinstance(record, records.Citation | records.Document) and any(
            pages.title for pages in record.pages
        ):
            ledger.lost(record.place.at("pages"), "the title of a page reference")
            changes["pages"] = tuple(replace(pages, title="") for pages in record.pages)
        return changes

    guides = (replace(study.guide, id="", type="", oid=""),) if study.guide else ()
    return rewrite(replace(study, standards=guides), fit)


def _renamed(
    record: records.Record, field: str, new: str | None, ledger: Ledger, noun: str
) -> Changes | None:
    old = getattr(record, field)
    if not new or new == old:
        return None
    ledger.assumed(record.place.at(field), f'{noun} "{old}" is written "{new}"')
    return {field: new}
