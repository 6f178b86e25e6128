"""A study's codelists, matched with CDISC terminology and given its codes."""

from collections.abc import Iterator
from dataclasses import replace

from renderer.data.numbers import NUMBER
from renderer.model.grouping import grouped
from renderer.model.names import unused_name
from renderer.model.phrases import counted, some_of
from renderer.model.problems import Problem, note, warning
from renderer.model.records import Codelist, Item, Standard, Term, Text, Value
from renderer.model.study import Study
from renderer.model.vocabulary import TERMINOLOGY
from renderer.standards.codelist_names import short_names
from renderer.standards.terminology import Package, PublishedList, Terminology


def with_terminology(study: Study, terminology: Terminology, problems: list[Problem]) -> Study:
    if not terminology:
        return study
    coder = Coder(study, terminology, problems)
    users = grouped(study.items, lambda item: item.codelist)
    codelists = []
    by_terms = []
    for codelist in study.codelists:
        published = _by_code_or_name(codelist, users.get(codelist.id, []), terminology)
        if not published and (published := _by_terms(codelist, terminology)):
            by_terms.append(f"{codelist.id} as {published.short_name}")
        if published:
            codelists.append(coder.coded(codelist, published))
        elif codelist.nci_code:
            message = (
                f'"{codelist.id}" has the code {codelist.nci_code}, which the terminology lacks'
            )
            problems.append(warning(codelist.place.at("nci_code"), message))
            codelists.append(codelist)
        else:
            codelists.append(replace(codelist, non_standard=not codelist.dictionary, standard=""))
    if by_terms:
        problems.append(note(study.place, f"matched by their terms alone: {some_of(by_terms, 12)}"))
    # A package that the spec named has given way to the one that the codes now come from.
    used = {codelist.standard for codelist in codelists}
    replaced = {c.standard for c in study.codelists} - used
    standards = (standard for standard in coder.standards if standard.id not in replaced - {""})
    return replace(study, codelists=tuple(codelists), standards=tuple(standards))


class Coder:
    def __init__(self, study: Study, terminology: Terminology, problems: list[Problem]) -> None:
        self._study = study
        self._terminology = terminology
        self._problems = problems
        #: The study's, and the packages that have been used.
        self.standards = list(study.standards)

    def coded(self, codelist: Codelist, published: PublishedList) -> Codelist:
        self._problems.extend(_strays(codelist, published))
        terms = [_coded(term, published) for term in codelist.terms]
        decodes = [t.decode or Text(self._terminology.decode(published, t.value)) for t in terms]
        # A test's name needs no decode, and a list has decodes for all of its terms or for none.
        is_name = published.short_name.endswith(("TEST", "PARM", "TN", "PRM"))
        if codelist.is_decoded or (all(decodes) and not is_name):
            terms = [replace(term, decode=text) for term, text in zip(terms, decodes, strict=True)]
        return replace(
            codelist,
            name=published.name if codelist.id == published.code else codelist.name,
            nci_code=published.code,
            terms=tuple(terms),
            standard=self.declared(published.package),
            non_standard=False,
        )

    def declared(self, package: Package) -> str:
        """The package's id among the study's standards."""
        if not package.version:
            message = "does not tell its date, so it is not declared; put the date in its name"
            self._problems.append(warning(package.place, message))
            return ""
        kind = package.publishing_set or self._study.model
        for standard in self.standards:
            if (standard.publishing_set, standard.version) == (kind, package.version):
                return standard.id or standard.name
        taken = {standard.id for standard in self.standards}
        name = f"{kind} CT" if f"{kind} CT" not in taken else f"{kind} CT {package.version}"
        name = unused_name(name, taken.__contains__)
        self.standards.append(
            Standard(id=name, name=TERMINOLOGY, version=package.version, publishing_set=kind)
        )
        return name


def _coded(term: Term, published: PublishedList) -> Term:
    if known := published.terms.get(term.value):
        return replace(term, nci_code=known.code, extended=False)
    # A term that has a code is from another release of the list, and no extension.
    return term if term.nci_code else replace(term, extended=published.extensible)


def _strays(codelist: Codelist, published: PublishedList) -> Iterator[Problem]:
    which = f"{published.short_name} ({published.code})"
    strays = [term for term in codelist.terms if term.value not in published.terms]
    for term in strays:
        place = term.place.at("value") if term.place.file else codelist.place
        start = f'"{term.value}" in "{codelist.id}" is not a term of'
        if not published.extensible:
            yield warning(place, f"{start} the closed list {which}{published.advice(term.value)}")
        elif published.equivalent(term.value) and not term.nci_code:
            yield warning(place, f"{start} {which}{published.advice(term.value)}")
    if coded := [term.value for term in strays if term.nci_code and published.extensible]:
        message = f'{counted(len(coded), "term")} of "{codelist.id}" not in this release of {which}'
        yield note(codelist.place, f"{message}: {some_of(coded)}")


def _by_code_or_name(
    codelist: Codelist, users: list[Item], terminology: Terminology
) -> PublishedList | None:
    if codelist.nci_code:
        return terminology.by_code.get(codelist.nci_code)
    if all(NUMBER.fullmatch(term.value) for term in codelist.terms):
        return None
    own = [item.name for item in users if not isinstance(item, Value)]
    names = [*own, *(name for item in users if isinstance(item, Value) for name in _names(item))]
    tried = dict.fromkeys((*(short for name in names for short in short_names(name)), codelist.id))
    known = {
        published: sum(bool(published.equivalent(term.value)) for term in codelist.terms)
        for published in filter(None, map(terminology.by_short_name.get, tried))
    }
    # Only a list named just as the variable is can be meant without a term in common.
    likely = [published for published, n in known.items() if n or published.short_name in own]
    return max(likely, key=known.__getitem__, default=None)


def _names(value: Value) -> list[str]:
    """A trial summary parameter or a qualifier is named as a variable would be."""
    conditions = (c for clause in value.where for c in clause.conditions)
    named = (c for c in conditions if c.variable.endswith(("PARMCD", "QNAM")))
    return [value.variable, *(name for condition in named for name in condition.values)]


def _by_terms(codelist: Codelist, terminology: Terminology) -> PublishedList | None:
    values = {term.value for term in codelist.terms}
    if codelist.nci_code or not values or all(map(NUMBER.fullmatch, values)):
        return None
    yes_no = terminology.by_short_name.get("NY")
    if yes_no and "Y" in values and values <= yes_no.terms.keys():
        return yes_no
    found = [one for one in terminology.by_code.values() if values <= one.terms.keys()]
    return found[0] if len(found) == 1 and len(values) > 1 else None
