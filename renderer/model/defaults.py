"""What blank cells mean."""

from collections import Counter
from dataclasses import replace
from functools import singledispatchmethod
from pathlib import PurePosixPath

from renderer.model.names import unused_name
from renderer.model.records import (
    Citation,
    Codelist,
    Dataset,
    Dictionary,
    Document,
    Method,
    Origin,
    Record,
    Shared,
    Standard,
    Value,
    Variable,
)
from renderer.model.study import Study
from renderer.model.transform import Changes, rewrite
from renderer.model.vocabulary import NONE, NUMERIC_TYPES, SAS_NAME, TERMINOLOGY
from renderer.model.where import list_where_values

DEFAULT_METHOD_TYPE = "Computation"


def with_defaults(study: Study) -> Study:
    """Return the study with every default spelled out, and every `none` blank."""
    study = _number_qualifier_keys(study)
    return rewrite(study, _Defaults(study).of)


def _number_qualifier_keys(study: Study) -> Study:
    """Put the position of each key such as QNAM.RATER on that qualifier's value-level row."""
    if study.release == "1.0":
        return study
    numbered: dict[int, Value] = {}
    for dataset in study.datasets:
        qualifiers = study.qualifiers_of(dataset)
        for position, key in enumerate(dataset.keys, 1):
            value = qualifiers.get(key)
            if value and value.key_sequence is None:
                numbered.setdefault(id(value), replace(value, key_sequence=position))
    if not numbered:
        return study
    return replace(study, values=tuple(numbered.get(id(value), value) for value in study.values))


def default_method_name(name: str) -> str:
    return f"Algorithm to derive {name}"


def default_metadata_name(study_name: str) -> str:
    return f"Study {study_name}, Data Definitions"


def default_sas_name(name: str) -> str:
    return name if SAS_NAME.fullmatch(name) else ""


def default_file_title(file: str) -> str:
    return PurePosixPath(file).name


def without_needless_ids(study: Study) -> Study:
    """Drop the id of each method and comment that one row uses and would give that id anyway."""
    uses = Counter(_without_id(shared) for shared in study.all(Shared))

    def drop_ids(record: Record, name: str) -> Changes:
        attached = {field: getattr(record, field, None) for field in ("method", "comment")}
        return {
            field: replace(shared, id="")
            for field, shared in attached.items()
            if isinstance(shared, Shared)
            and shared.id == name
            and uses[_without_id(shared)] == 1
            and not shared.is_only_an_id
        }

    return rewrite(study, drop_ids)


def _without_id(shared: Shared) -> Shared:
    return replace(shared, id="")


def _or_default(given: str, default: str) -> str:
    return "" if given == NONE else given or default


class _Defaults:
    def __init__(self, study: Study) -> None:
        self._study = study
        self._taken_ids = {(type(shared), shared.id) for shared in study.all(Shared)}
        self._ids: dict[Shared, str] = {}
        self._type_by_codelist = {item.codelist: item.data_type for item in reversed(study.items)}

    @singledispatchmethod
    def of(self, record: Record, name: str) -> Changes | None:
        return None

    @of.register
    def _(self, study: Study, name: str) -> Changes:
        version = study.define_version or study.release
        return {
            "define_version": f"{version}.0" if version == study.release else version,
            "language": study.language or "en",
            "context": study.context or "Submission",
            "metadata_name": study.metadata_name or default_metadata_name(study.name),
        }

    @of.register
    def _(self, standard: Standard, name: str) -> Changes:
        return {
            "id": name,
            "type": standard.type or ("CT" if standard.name == TERMINOLOGY else "IG"),
            "status": standard.status or "Final",
        }

    @of.register
    def _(self, document: Document, name: str) -> Changes | None:
        unsaid = document.supplemental is None
        return {"supplemental": not document.annotated_crf} if unsaid else None

    @of.register
    def _(self, dataset: Dataset, name: str) -> Changes:
        guide = None if dataset.non_standard else self._study.guide
        purpose = "Analysis" if self._study.model == "ADaM" else "Tabulation"
        file = _or_default(dataset.file, "" if dataset.has_no_data else f"{name.lower()}.xpt")
        return {
            "purpose": _or_default(dataset.purpose, purpose),
            "standard": _or_default(dataset.standard, guide.id or guide.name if guide else ""),
            "file": file,
            "file_title": dataset.file_title or default_file_title(file),
            "sas_name": dataset.sas_name or default_sas_name(name),
        }

    @of.register
    def _(self, item: Variable | Value, name: str) -> Changes:
        own_name = item.name or (item.variable if isinstance(item, Value) else "")
        if isinstance(item, Value) and self._study.release == "1.0":
            # There an item is named after the value that it stands for.
            values = list_where_values(item.where)
            return {"name": values[-1] if values else own_name, "mandatory": bool(item.mandatory)}
        return {
            "name": own_name,
            "sas_name": item.sas_name or default_sas_name(own_name),
            "mandatory": bool(item.mandatory),
        }

    @of.register
    def _(self, codelist: Codelist, name: str) -> Changes:
        used_as = self._type_by_codelist.get(name)
        data_type = used_as if used_as in NUMERIC_TYPES else "text"
        return {"name": codelist.name or name, "data_type": codelist.data_type or data_type}

    @of.register
    def _(self, dictionary: Dictionary, name: str) -> Changes:
        return {"name": _or_default(dictionary.name, "")}

    @of.register
    def _(self, origin: Origin, name: str) -> Changes | None:
        return {"type": "Predecessor"} if origin.predecessor and not origin.type else None

    @of.register
    def _(self, citation: Citation, name: str) -> Changes | None:
        crf = self._study.annotated_crf
        return {"document": crf.id} if crf and not citation.document else None

    @of.register
    def _(self, shared: Shared, name: str) -> Changes | None:
        if shared.is_only_an_id:
            return None
        changes = {"id": shared.id or self._id_for(shared, name)}
        if isinstance(shared, Method):
            changes["name"] = shared.name or default_method_name(changes["id"])
            changes["type"] = _or_default(shared.type, DEFAULT_METHOD_TYPE)
        return changes

    def _id_for(self, shared: Shared, first_user: str) -> str:
        """Return an id for a method or comment that has none.

        Equal methods or comments become one, named after the first row that has it.
        """
        if shared not in self._ids:
            kind = type(shared)
            self._ids[shared] = unused_name(first_user, lambda id_: (kind, id_) in self._taken_ids)
            self._taken_ids.add((kind, self._ids[shared]))
        return self._ids[shared]
