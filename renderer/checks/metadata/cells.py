"""Cells and names. A render refuses these too, and in XML `oids` reports most of them."""

from collections.abc import Iterator

from renderer.checks.context import Case
from renderer.checks.rules import Hit, checks
from renderer.model import records
from renderer.model.language import undeclared_language
from renderer.model.oids import with_oids
from renderer.model.problems import Problem
from renderer.model.validation import allowed_values, duplicates, references, required

_REPEATED = {
    "repeated-document": "DD0012",
    "repeated-display": "DD0089",
    "repeated-standard": "DD0131",
    "repeated-dataset": "OD0030",
    "repeated-codelist": "OD0032",
    "repeated-variable": "OD0041",
}
# The definitions on the Methods and Comments sheets of a Pinnacle 21 workbook.
_WORKBOOK_IDS = {
    "unused-method": ("DD0080",),
    "repeated-method": ("DD0013",),
    "unused-comment": ("DD0079",),
    "repeated-comment": ("DD0083",),
}


@checks("error", "DD0003 DD0006", "Structure", "Fill it in.")
def required_cell(case: Case) -> Iterator[Problem]:
    """Nothing that Define-XML requires is blank."""
    yield from required.required_cells(case.study)
    yield from required.missing_guide(case.study)
    yield from required.missing_version(case.study)
    for problem in required.expected_cells(case.study):
        if problem.code in ("missing-document-title", "missing-study-description"):
            yield problem


@checks("error", "DD0015", "Structure", "Correct the name, or list the document.")
def unknown_document(case: Case) -> Iterator[Problem]:
    """Every document that is cited is listed."""
    yield from () if case.xml else references.unknown_documents(case.study)


@checks("error", "DD0016", "Method", "Correct the id, or write the method in one of its rows.")
def unknown_method(case: Case) -> Iterator[Problem]:
    """Every method id has its method."""
    yield from () if case.xml else references.undefined_ids(case.study, [records.Method])


@checks("error", "DD0071", "Structure", "Correct the id, or write the comment in one of its rows.")
def unknown_comment(case: Case) -> Iterator[Problem]:
    """Every comment id has its comment."""
    yield from () if case.xml else references.undefined_ids(case.study, [records.Comment])


@checks("error", "OD0048", "Codelist", "Correct the name, or add the codelist.")
def unknown_codelist(case: Case) -> Iterator[Problem]:
    """Every codelist that is named is defined."""
    yield from () if case.xml else references.unknown_codelists(case.study)


@checks("error", "DD0122 DD0125 DD0138", "Standard", "Correct the name, or list the standard.")
def unknown_standard(case: Case) -> Iterator[Problem]:
    """Every standard that is named is declared."""
    yield from () if case.xml else references.unknown_standards(case.study)


@checks("error", "DD0095 DD0097 OD0046", "Structure", "Correct the name, or add its row.")
def unknown_variable(case: Case) -> Iterator[Problem]:
    """Every dataset and variable that a row, key, where clause or result names is defined."""
    yield from references.unknown_datasets(case.study)
    yield from references.unknown_variables(case.study)
    yield from references.unknown_keys(case.study)
    yield from references.unknown_where_variables(case.study)
    yield from references.unknown_analysis_variables(case.study)


@checks("error", " ".join(_REPEATED.values()), "Name", "Remove or rename one.")
def repeated_name(case: Case) -> Iterator[Hit]:
    """No dataset, variable, codelist, document, standard or display is defined twice."""
    for found in duplicates.repeated_names(case.study):
        # One ItemDef that a dataset lists twice is a repeated sibling.
        if found.code in _REPEATED:
            yield Hit(None, found.message, found.place, p21=(_REPEATED[found.code],))


@checks("error", "OD0042 OD0079", "Terms", "Remove or renumber one of them.")
def repeated_term(case: Case) -> Iterator[Problem]:
    """A codelist repeats no term and no order number."""
    return duplicates.repeated_terms(case.study)


@checks("error", "DD0041", "Keys", "Name each key once.")
def repeated_key(case: Case) -> Iterator[Problem]:
    """A dataset's keys and their numbers do not repeat."""
    return duplicates.repeated_keys(case.study)


@checks("error", "DD0013 DD0083 OD0031", "Structure", "Give one of them another id, or none.")
def conflicting_id(case: Case) -> Iterator[Problem]:
    """An id or OID in the tables stands for one thing."""
    if not case.xml:
        yield from duplicates.conflicting_ids(case.study)
        yield from with_oids(case.study)[1]


@checks("warning", "", "Label", "Set the study's language, or xml:lang in a define.xml.")
def text_language(case: Case) -> Iterator[Problem]:
    """Text in Japanese, Chinese or Korean is not marked as English."""
    return undeclared_language(case.study)


@checks("error", "DD0001 OD0013 OD0017 OD0021", "Structure", "Correct it as the message says.")
def unreadable_cell(case: Case) -> Iterator[Problem | Hit]:
    """Every cell can be read, and has a place in the define."""
    study = case.study
    if not case.xml:
        for one in study.problems:
            ids: tuple[str, ...] | None = _WORKBOOK_IDS.get(one.code)
            if ids is None and one.severity != "error":
                ids = ()
            yield Hit(None, one.message, one.place, one.severity, ids)
        yield from allowed_values.study_attributes(study)
        yield from allowed_values.closed_lists(study, [type(study)])
        yield from allowed_values.numbers(study)
        yield from allowed_values.exclusive_cells(study)
        yield from duplicates.repeated_aliases(study)
