"""Codelists against CDISC Controlled Terminology. These run only with --ct."""

from collections.abc import Iterator

from renderer.checks.context import Case
from renderer.checks.rules import VERSIONS_2, Hit, checks
from renderer.model.problems import Severity
from renderer.model.records import Codelist, Term, Variable
from renderer.standards.terminology import PublishedList


def _describe_doubt(case: Case, codelist: Codelist, published: PublishedList | None) -> str:
    """Return words for where the define follows another release than the one at hand."""
    declared = case.study.standard(codelist.standard)
    given = {p.version for p in ([published.package] if published else case.terminology.packages)}
    if declared and declared.version in given:
        return ""
    return f"; the define may follow another release than {', '.join(sorted(given)) or 'this'}"


def _list_coded_codelists(case: Case) -> Iterator[tuple[Codelist, PublishedList]]:
    for codelist in case.study.codelists:
        if published := case.terminology.by_code.get(codelist.nci_code):
            yield codelist, published


def _list_coded_terms(case: Case) -> Iterator[tuple[Codelist, PublishedList, Term]]:
    for codelist, published in _list_coded_codelists(case):
        for term in codelist.terms:
            yield codelist, published, term


def _choose_severity(doubt: str) -> Severity | None:
    return "warning" if doubt else None


@checks(
    "error", "DD0031", "NCI codes", "Give the codelist its NCI code, or mine with --ct.", VERSIONS_2
)
def missing_codelist_code(case: Case) -> Iterator[Hit]:
    """A CDISC codelist has its NCI code."""
    by_name = {one.name.casefold(): one for one in case.terminology.all}
    for codelist in case.study.codelists:
        users = (
            item.name for item in case.users.get(codelist.id, ()) if isinstance(item, Variable)
        )
        likely = (
            by_name.get(codelist.name.casefold()),
            *map(case.terminology.by_short_name.get, users),
        )
        values = {term.value for term in codelist.terms}
        published = next((one for one in likely if one and values & one.terms.keys()), None)
        if published and not codelist.nci_code:
            yield Hit(
                codelist,
                f"The codelist is CDISC's {published.short_name}, but lacks its code "
                f"{published.code}.",
                "nci_code",
            )


@checks(
    "error", "DD0033", "NCI codes", "Correct the code, or check with the right release.", VERSIONS_2
)
def unknown_codelist_code(case: Case) -> Iterator[Hit]:
    """A codelist's NCI code is a published one."""
    given = {package.publishing_set for package in case.terminology.packages}
    if case.terminology:
        for codelist in case.study.codelists:
            declared = case.study.standard(codelist.standard)
            is_at_hand = (
                declared.publishing_set if declared else case.study.model
            ) in given or "" in given
            if (
                codelist.nci_code
                and is_at_hand
                and codelist.nci_code not in case.terminology.by_code
            ):
                doubt = _describe_doubt(case, codelist, None)
                message = f"The terminology has no codelist {codelist.nci_code}{doubt}"
                yield Hit(codelist, message, "nci_code", _choose_severity(doubt))


@checks(
    "error",
    "DD0028 DD0032 DD0034",
    "NCI codes",
    "Take term and code from the terminology.",
    VERSIONS_2,
)
def term_code(case: Case) -> Iterator[Hit]:
    """A CDISC term has its NCI code, and a code has its published term."""
    for codelist, published, term in _list_coded_terms(case):
        by_value = published.terms.get(term.value)
        by_code = published.by_code.get(term.nci_code)
        doubt = _describe_doubt(case, codelist, published)
        at = term.place.at("nci_code")
        if by_value and not term.nci_code:
            message = f'"{term.value}" lacks its code {by_value.code}.'
            yield Hit(codelist, message, at, _choose_severity(doubt * term.extended), ("DD0032",))
        elif by_code and by_code.value != term.value:
            # Two terms with each other's codes are wrong in any release.
            doubt *= not by_value
            message = f'{term.nci_code} is "{by_code.value}", not "{term.value}"{doubt}'
            yield Hit(codelist, message, at, _choose_severity(doubt), ("DD0028",))
        elif term.nci_code and not by_code and not term.extended:
            right = f", which is {by_value.code}" if by_value else ""
            message = f'{published.short_name} has no {term.nci_code} for "{term.value}"{right}'
            yield Hit(codelist, message + doubt, at, _choose_severity(doubt), ("DD0034",))


@checks("error", "DD0029", "Terms", "Mark the term as extended, or use CDISC's.", VERSIONS_2)
def unmarked_extension(case: Case) -> Iterator[Hit]:
    """A sponsor's term in an extensible CDISC codelist is marked as extended."""
    for codelist, published, term in _list_coded_terms(case):
        if published.extensible and not (
            term.value in published.terms or term.extended or term.nci_code
        ):
            message = (
                f'"{term.value}" is not in {published.short_name}{published.advice(term.value)}'
            )
            yield Hit(codelist, message, term.place.at("extended"))


@checks("warning", "DD0024 DD0132", "Terms", "Map the value to one of CDISC's terms.", VERSIONS_2)
def closed_codelist(case: Case) -> Iterator[Hit]:
    """A closed CDISC codelist has no other terms, and none that is marked as extended."""
    for codelist, published, term in _list_coded_terms(case):
        is_own = term.value not in published.terms and not term.nci_code
        if not published.extensible and (is_own or term.extended):
            fault = "is not in" if is_own else "is marked as extending"
            advice = published.advice(term.value) if is_own else ""
            message = f'"{term.value}" {fault} the closed list {published.short_name}{advice}'
            ids = ("DD0024",) * is_own + ("DD0132",) * term.extended
            yield Hit(
                codelist, message, term.place.at("value"), "error" if term.extended else None, ids
            )
