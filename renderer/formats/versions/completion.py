"""Filling in what the new version requires, where the study itself shows the answer."""

import re
from dataclasses import replace

from renderer.formats.versions.origin_text import VARIABLE_NAME
from renderer.formats.versions.remarks import Remarks
from renderer.model import records
from renderer.model.study import Study
from renderer.model.transform import Changes, rewrite
from renderer.standards import domains, naming

_FORMAT_WITH_DECIMALS = re.compile(r"\d+\.(\d{1,2})")


def complete_for_2(study: Study, remarks: Remarks) -> Study:
    """Add to a study from 1.0 what Define-XML 2 requires and 1.0 said in another way."""
    study = _settle_origins(study, remarks)

    def complete(record: records.Record, name: str) -> Changes:
        if isinstance(record, records.Dataset):
            return _complete_domain(record, study, remarks)
        if isinstance(record, records.Item):
            return {
                **_use_comment(record, study, remarks),
                **_complete_size(record, study, remarks),
                **_link_meddra(record, study, remarks),
            }
        return {}

    return rewrite(study, complete)


def _complete_domain(dataset: records.Dataset, study: Study, remarks: Remarks) -> Changes:
    if study.model == "ADaM":
        return remarks.cleared(dataset, {"domain": "the domain of an analysis dataset"})
    is_piece = dataset.name != dataset.domain and dataset.name.startswith(dataset.domain)
    if not is_piece or dataset.domain_description:
        return {}
    place = dataset.place.at("domain_description")
    if description := domains.LABELS.get(dataset.domain):
        remarks.assumed(place, f'the split domain {dataset.domain} is described as "{description}"')
        return {"domain_description": description}
    remarks.needs_review(place, f"the split domain {dataset.domain} needs a description; add one")
    return {}


def _use_comment(item: records.Item, study: Study, remarks: Remarks) -> Changes:
    """Turn a comment into the method or predecessor that the item lacks.

    1.0 has no predecessors, and most of its derivations are written as comments.
    """
    comment = item.comment
    if not comment or not comment.text:
        return {}
    # Other rows may point to a comment that has an id, so that one stays too.
    remaining = comment if comment.id else None

    if "Derived" in _origin_types(item) and not item.method and not _inherits_method(item, study):
        remarks.assumed(comment.place, "the comment of a derived item is taken as its method")
        method = records.Method(text=comment.text, place=comment.place)
        return {"method": method, "comment": remaining}

    if [origin.type for origin in item.origins] == ["Predecessor"]:
        origin = item.origins[0]
        if not origin.predecessor and VARIABLE_NAME.fullmatch(comment.text.words):
            remarks.assumed(comment.place, "a comment that names a variable is the predecessor")
            return {"origins": (replace(origin, predecessor=comment.text),), "comment": remaining}
    return {}


def _inherits_method(item: records.Item, study: Study) -> bool:
    variable = _parent_variable(item, study)
    return bool(variable and variable.method)


def _complete_size(item: records.Item, study: Study, remarks: Remarks) -> Changes:
    """Return the length and the significant digits as Define-XML 2 wants them for the type."""
    changes: Changes = {}
    place = item.place.at("significant_digits")
    decimals = _FORMAT_WITH_DECIMALS.fullmatch(item.display_format)
    if item.data_type != "float" and item.significant_digits is not None:
        remarks.lost(place, "significant digits of an item that is not a float")
        changes["significant_digits"] = None
    elif item.data_type == "float" and item.significant_digits is None and decimals:
        remarks.assumed(
            place, "a float without significant digits gets those of its display format"
        )
        changes["significant_digits"] = int(decimals[1])

    variable = _parent_variable(item, study)
    if variable and variable.length and not item.length and item.data_type == variable.data_type:
        remarks.assumed(item.place.at("length"), "a row without a length gets its variable's")
        changes["length"] = variable.length
    return changes


def _link_meddra(item: records.Item, study: Study, remarks: Remarks) -> Changes:
    """Give a coded term of an adverse event the MedDRA dictionary that AEDECOD has."""
    is_coded_term = item.name.startswith("AE") and naming.dictionary(item.name) == "MedDRA"
    if study.model != "SDTM" or not is_coded_term or item.codelist:
        return {}
    decoded_term = study.variable(item.dataset, "AEDECOD")
    codelist = study.codelist(decoded_term.codelist) if decoded_term else None
    if not codelist or not codelist.dictionary or "MEDDRA" not in codelist.dictionary.name.upper():
        return {}
    remarks.assumed(item.place.at("codelist"), "a MedDRA variable gets the dictionary of AEDECOD")
    return {"codelist": codelist.id}


def _settle_origins(study: Study, remarks: Remarks) -> Study:
    """Let the value-level rows decide where their origins differ from their variable's.

    In 1.0 the rows were on another variable, so nothing required the two to agree.
    """
    variables = []
    contradicted: dict[tuple[str, str], records.Variable] = {}
    for variable in study.variables:
        own_types = _origin_types(variable)
        row_types: set[str] = set()
        for row in study.values_of(variable):
            row_types |= _origin_types(row) or own_types
        is_mixed = len(row_types) > 1
        if not own_types or (row_types <= own_types and not is_mixed):
            variables.append(variable)
            continue

        contradicted[variable.dataset, variable.name] = variable
        place = variable.origins[0].place
        remarks.needs_review(
            place,
            "a variable and its value-level rows must have the same origin; "
            "these differ, so the origins of the rows are used",
        )
        origins = () if is_mixed else (records.Origin(type=min(row_types), place=place),)
        variables.append(replace(variable, origins=origins))

    values = []
    for row in study.values:
        parent = contradicted.get((row.dataset, row.variable))
        values.append(_inherit_origins(row, parent) if parent else row)
    return replace(study, variables=tuple(variables), values=tuple(values))


def _inherit_origins(row: records.Value, variable: records.Variable) -> records.Value:
    """Give a row the origin, pages or derivation for which it relied on its variable."""
    if not row.origins:
        return replace(row, origins=variable.origins, comment=row.comment or variable.comment)
    citations_by_type = {origin.type: origin.citations for origin in variable.origins}
    origins = (
        replace(origin, citations=origin.citations or citations_by_type.get(origin.type, ()))
        for origin in row.origins
    )
    return replace(row, origins=tuple(origins))


def _origin_types(item: records.Item) -> set[str]:
    return {origin.type for origin in item.origins}


def _parent_variable(item: records.Item, study: Study) -> records.Variable | None:
    return study.variable(item.dataset, item.variable) if isinstance(item, records.Value) else None


def settle_orphans(moved: Study, original: Study, remarks: Remarks) -> Study:
    """Remove the codelists, and list the documents, whose only users were left out of `moved`."""
    orphaned_codelists = _used_codelists(original) - _used_codelists(moved)
    codelists = []
    for codelist in moved.codelists:
        if codelist.id in orphaned_codelists:
            remarks.lost(codelist.place, "a codelist of value-level rows that are left out")
        else:
            codelists.append(codelist)

    orphaned_documents = _cited_documents(original) - _cited_documents(moved)
    documents = []
    for document in moved.documents:
        is_listed = document.annotated_crf or document.supplemental is not False
        if document.id in orphaned_documents and not is_listed:
            message = "A document that cannot be cited is listed as supplemental."
            remarks.assumed(document.place.at("supplemental"), message)
            documents.append(replace(document, supplemental=True))
        else:
            documents.append(document)
    return replace(moved, codelists=tuple(codelists), documents=tuple(documents))


def _used_codelists(study: Study) -> set[str]:
    return {item.codelist for item in study.items} | {item.role_codelist for item in study.items}


def _cited_documents(study: Study) -> set[str]:
    return {citation.document for citation in study.all(records.Citation)}
