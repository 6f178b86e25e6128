"""The pages on which each of a study's items is annotated."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from renderer.formats.crf.annotation_parser import Mention, Wording, parse_annotation
from renderer.formats.crf.annotation_reader import read_annotations
from renderer.formats.crf.split_domains import SplitDomains
from renderer.model.grouping import grouped
from renderer.model.phrases import nearest, some_of
from renderer.model.problems import Place, Problem, note, warning
from renderer.model.records import Item, Value, Variable
from renderer.model.study import Study
from renderer.model.where import item_name
from renderer.standards import domains, naming

#: Page numbers by `item_name`.
PagesByItem = dict[str, set[int]]

_FLATTENED = (
    "has no annotations; if they can be seen, the PDF was flattened, so use the copy from before "
    "that, or an XFDF export of its comments"
)


class CrfPages(NamedTuple):
    annotated: PagesByItem
    #: Of those, the pages that are annotated only for tests that the study does not have.
    optional: PagesByItem


def annotated_pages(study: Study, path: Path, problems: list[Problem]) -> CrfPages:
    place = Place(str(path))
    annotations = read_annotations(path)
    if not annotations:
        problems.append(warning(place, _FLATTENED, code="no-annotations"))
    matcher = _Matcher(study)
    wordings = {text: parse_annotation(text) for text in {one.text for one in annotations}}
    for page, boxes in grouped(annotations, lambda annotation: annotation.page).items():
        matcher.read_page(page, {box.text: wordings[box.text] for box in boxes})
    problems.extend(matcher.unmatched(place))
    annotated = matcher.likely | matcher.pages
    optional = {name: pages - matcher.required[name] for name, pages in annotated.items()}
    return CrfPages(annotated, optional)


class _Matcher:
    def __init__(self, study: Study) -> None:
        self._study = study
        self._variables = grouped(study.variables, lambda variable: variable.name.upper())
        self._domains = {d.name: d.domain or d.name for d in study.datasets}
        self._qualifiers: dict[str, list[Variable]] = defaultdict(list)
        for variable in self._variables.get("QVAL", ()):
            for value in study.values_of(variable):
                for name in _allowed(value).get("QNAM", ()):
                    self._qualifiers[name].append(variable)
        self._split_domains = SplitDomains(study)
        self._headers: set[str] = set()
        self._unused_tests: dict[str, set[int]] = defaultdict(set)
        self.required: PagesByItem = defaultdict(set)
        self._strays: dict[str, set[int]] = defaultdict(set)
        self.pages: PagesByItem = defaultdict(set)
        #: For shared names, on pages that have the dataset only in a box that lists several.
        self.likely: PagesByItem = defaultdict(set)

    def read_page(self, page: int, boxes: dict[str, Wording]) -> None:
        headers = {domain for wording in boxes.values() for domain in wording.domains}
        self._split_domains.start_page(boxes.values())
        by_box = [self._domains_in(wording) for wording in boxes.values()]
        named = {domain for box in by_box for domain in box}
        own = {domain for box in by_box if len(box) == 1 for domain in box}
        # A form that runs on has its header on its first page only.
        self._headers = headers or (self._headers if named <= self._headers else set())
        for text, wording in boxes.items():
            strays = [name for m in wording.mentions for name in self._enter(m, page, own, named)]
            # A remark in capitals is one stray, and not one for each of its words.
            is_prose = len(strays) == len(wording.mentions) and not any(
                map(_looks_like_a_name, strays)
            )
            if is_prose and not (wording.domains or wording.is_not_submitted) and len(strays) != 1:
                strays = [" ".join(text.split())[:60]]
            for name in strays:
                self._strays[name].add(page)

    def _enter(self, mention: Mention, page: int, own: set[str], named: set[str]) -> list[str]:
        """Give its items the page. What is returned matched nothing."""
        items = list(self._items(mention, self._headers or named))
        sure = list(self._items(mention, self._headers or own))
        for item in items:
            (self.pages if item in sure else self.likely)[item_name(item)].add(page)
        if not items and self._is_unused(mention):
            self._unused_tests[_written(mention)].add(page)
            return []
        if not items:
            is_dataset = mention.name in {*self._domains, *self._domains.values()}
            return [] if is_dataset else [_written(mention)]
        rows = [
            row
            for item in items
            if isinstance(item, Variable)
            for row in self._study.values_of(item)
        ]
        tested = sorted(
            {name for row in rows for name in _allowed(row)} & mention.conditions.keys()
        )
        if tested and not any(isinstance(item, Value) for item in items):
            value = max(sorted(mention.conditions[tested[0]]), key=len)
            self._unused_tests[f"{mention.name} when {tested[0]} = {value}"].add(page)
        else:
            for item in items:
                self.required[item_name(item)].add(page)
        return []

    def _is_unused(self, mention: Mention) -> bool:
        """Return whether a mention without items is of an unused qualifier or form."""
        owners = self._owners(mention)
        if owners:
            return not self._split_domains.keep_on_page(owners)
        return bool(domains.supplemented(mention.dataset)) and not mention.name.startswith("Q")

    def _domains_in(self, wording: Wording) -> set[str]:
        """The domains of the names that only one domain has."""
        owners = (
            {self._domains.get(v.dataset, "") for v in self._owners(m)} for m in wording.mentions
        )
        return {domain for some in owners if len(some) == 1 for domain in some}

    def _owners(self, mention: Mention) -> list[Variable]:
        found = self._variables.get(mention.name) or self._qualifiers.get(mention.name, [])
        if mention.dataset.startswith(("SUPP", "SQ")) and mention.name in self._qualifiers:
            found = self._qualifiers[mention.name]
        if mention.dataset in ("", "SUPP", "SUPPQUAL"):
            return found
        return [v for v in found if v.dataset.startswith(mention.dataset)]

    def _items(self, mention: Mention, context: set[str]) -> Iterator[Item]:
        if mention.name.startswith("--"):
            for domain in context:
                whole = Mention(domain[:2] + mention.name[2:], "", mention.conditions)
                yield from self._items(whole, context)
            return
        owners = self._owners(mention)
        is_shared = len({self._domains.get(variable.dataset) for variable in owners}) > 1
        if is_shared and (self._headers or mention.name != "STUDYID"):
            owners = [v for v in owners if self._is_on_page(v, context)]
        owners = self._split_domains.keep_on_page(owners)
        conditions = self._by_code(mention.conditions)
        if owners and owners[0].name.upper() != mention.name:
            conditions = {**conditions, "QNAM": {mention.name}}
        rows = [[v for v in self._study.values_of(o) if _selects(v, conditions)] for o in owners]
        for variable, values in zip(owners, rows, strict=True):
            # Of the pieces of a split domain, only those that have the test.
            if values or not any(rows):
                yield from (variable, *values)
                # A test's code and its name are one field on the form.
                if variable.name.endswith("TESTCD"):
                    yield from filter(
                        None, [self._study.variable(variable.dataset, variable.name[:-2])]
                    )

    def _by_code(self, conditions: dict[str, set[str]]) -> dict[str, set[str]]:
        """A test may be annotated by its name, where the rows go by its code."""
        coded = dict(conditions)
        for name, texts in conditions.items():
            lists = (self._study.codelist(v.codelist) for v in self._variables.get(f"{name}CD", ()))
            terms = (term for codelist in lists if codelist for term in codelist.terms)
            if codes := {
                term.value.upper() for term in terms if term.decode.words.upper() in texts
            }:
                coded.setdefault(f"{name}CD", codes)
        return coded

    def _is_on_page(self, variable: Variable, context: set[str]) -> bool:
        if domains.supplemented(variable.dataset) and not variable.name.startswith("Q"):
            return False
        return bool({variable.dataset, self._domains.get(variable.dataset)} & context)

    def unmatched(self, place: Place) -> Iterator[Problem]:
        def absent_domain(name: str) -> str:
            domain = name[:2]
            is_named = name.isupper() and naming.generic(name, "") != name
            return domain if is_named and domain not in self._domains.values() else ""

        for name, pages in self._unused_tests.items():
            message = f'The annotation "{name}" is for a test or qualifier that the study lacks.'
            yield note(_place_pages(place, pages), message, code="annotated-test-unused")
        for domain, names in grouped(self._strays, absent_domain).items():
            if domain:
                yield warning(
                    place,
                    f"annotates {some_of(names, 4)}, but the study has no {domain}",
                    code="annotated-domain-missing",
                )
        for name, pages in self._strays.items():
            if not absent_domain(name):
                meant = nearest(name, (n for n in self._variables if n[:2] == name[:2]), cutoff=0.8)
                advice = f'; did you mean "{meant}"?' if meant else ""
                if name in self._variables:
                    advice = '; a header such as "DM=Demographics" would tell its dataset'
                yield warning(
                    _place_pages(place, pages),
                    f'the annotation "{name}" matches nothing{advice}',
                    code="unmatched-annotation",
                )


def _place_pages(place: Place, pages: set[int]) -> Place:
    return Place(place.file, column=f"page {some_of(map(str, sorted(pages)), 3)}")


def _looks_like_a_name(word: str) -> bool:
    return "." in word or naming.generic(word, "") != word


def _written(mention: Mention) -> str:
    return f"{mention.dataset}.{mention.name}" if mention.dataset else mention.name


def _allowed(value: Value) -> dict[str, set[str]]:
    allowed: dict[str, set[str]] = defaultdict(set)
    for condition in (c for clause in value.where for c in clause.conditions):
        if condition.comparator in ("EQ", "IN"):
            allowed[condition.variable] |= {text.upper() for text in condition.values}
    return allowed


def _selects(value: Value, conditions: dict[str, set[str]]) -> bool:
    allowed = _allowed(value)
    common = allowed.keys() & conditions.keys()
    return bool(common) and all(allowed[name] & conditions[name] for name in common)
