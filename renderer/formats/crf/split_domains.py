"""Which datasets of a split domain a page of the CRF belongs to."""

from collections.abc import Iterable

from renderer.formats.crf.annotation_parser import ParsedAnnotation
from renderer.model.grouping import grouped
from renderer.model.records import Dataset, Variable
from renderer.model.study import Study
from renderer.model.where import list_conditions
from renderer.standards import domains

_DISTINGUISHING_SUFFIXES = ("CAT", "SCAT", "TESTCD", "TEST", "OBJ")


class SplitDomains:
    def __init__(self, study: Study) -> None:
        parents = [d for d in study.datasets if d.domain and not domains.supplemented(d.name)]
        self._pieces = {}
        for domain, datasets in grouped(parents, lambda dataset: dataset.domain).items():
            if len(datasets) > 1:
                self._pieces[domain] = {d.name: _list_known_values(study, d) for d in datasets}
        #: The pieces that the current page is known not to belong to, by domain.
        self._excluded: dict[str, set[str]] = {}

    def start_page(self, wordings: Iterable[ParsedAnnotation]) -> None:
        """Find the page's pieces from its headers, categories and tests."""
        headers: set[str] = set()
        annotated: set[tuple[str, str]] = set()
        for wording in wordings:
            headers.update(wording.domains)
            for name, values in wording.values.items():
                annotated.update((name, value) for value in values)

        for domain, pieces in self._pieces.items():
            in_all = set.intersection(*pieces.values())
            found = {name for name, known in pieces.items() if annotated & (known - in_all)}
            found |= headers & (pieces.keys() - {domain})
            names_a_kind = any(_is_distinguishing(name, domain) for name, _ in annotated - in_all)
            if found or names_a_kind:
                self._excluded[domain] = pieces.keys() - found
            elif headers:
                # Without a header, the page continues the form of the page before it.
                self._excluded.pop(domain, None)

    def keep_on_page(self, variables: list[Variable]) -> list[Variable]:
        """Return the variables without those of pieces that the page does not belong to."""
        excluded = set[str]().union(*self._excluded.values())
        return [
            v for v in variables if (domains.supplemented(v.dataset) or v.dataset) not in excluded
        ]


def _is_distinguishing(name: str, domain: str) -> bool:
    return name.removeprefix(domain[:2]) in _DISTINGUISHING_SUFFIXES and name.startswith(domain[:2])


def _list_known_values(study: Study, dataset: Dataset) -> set[tuple[str, str]]:
    """Return the categories and tests of a dataset, each as a variable's name and a value."""
    known: set[tuple[str, str]] = set()
    for variable in study.variables_of(dataset.name):
        codelist = study.codelist(variable.codelist)
        if codelist and _is_distinguishing(variable.name, dataset.domain):
            known.update((variable.name, term.value.upper()) for term in codelist.terms)
        for value in study.values_of(variable):
            for condition in list_conditions(value.where):
                if condition.comparator in ("EQ", "IN"):
                    known.update((condition.variable, text.upper()) for text in condition.values)
    return known
