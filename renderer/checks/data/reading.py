"""One pass over the data, in which each dataset's rules run while it is in memory."""

from collections.abc import Iterator
from dataclasses import replace

from renderer.checks.case import Case
from renderer.checks.data import datasets, items, study
from renderer.checks.data.cases import DatasetData, ItemData, find_key_supplement
from renderer.checks.data.links import find_linked_file, match_files
from renderer.checks.rules import Hit, Rule, rules_in
from renderer.data.folder import DataFolder, name_of
from renderer.data.frame import Frame
from renderer.data.selection import occurring
from renderer.data.typing_by_name import with_types
from renderer.model.problems import Problem
from renderer.model.records import Dataset
from renderer.model.vocabulary import NUMERIC_TYPES

Hits = list[tuple[Rule, Hit | Problem]]


class DataCheck:
    def __init__(self, case: Case, folder: DataFolder) -> None:
        self._folder = folder
        #: Each dataset's file, by its stem.
        self._stems = match_files(case.study.datasets, folder)
        self.absent = frozenset(d.name for d in case.study.datasets) - self._stems.keys()
        self._case = replace(case, absent=self.absent)
        strays = {
            stem: path for stem, path in folder.files.items() if stem not in self._stems.values()
        }
        self.survey = study.Survey(self._case, folder.path, strays, folder.problems)
        for dataset in case.study.datasets:
            file = folder.files.get(self._stems.get(dataset.name, ""))
            if file and dataset.file and file != find_linked_file(dataset, folder):
                self.survey.substitutes[dataset.name] = file
        self._pieces = {piece.name for pieces in study.split_pieces(case) for piece in pieces}

    def run(self) -> Hits:
        described = self._case.study
        conditions = (c for v in described.values for clause in v.where for c in clause.conditions)
        joined = {self._stems[c.dataset] for c in conditions if c.dataset in self._stems}
        for dataset in described.datasets:
            supplement = find_key_supplement(described, dataset)
            if supplement and supplement.name in self._stems:
                joined.add(self._stems[supplement.name])
        self._folder.keep_only(self._stems.values())
        found = self._folder.each(self._check_file, keep=joined)
        across = ((rule, hit) for rule in rules_in(study) for hit in rule.check(self.survey))
        return [*(hit for hits in found.values() for hit in hits), *across]

    def _check_file(self, frame: Frame) -> Hits:
        stem = name_of(frame.path)
        own = (d for d in self._case.study.datasets if self._stems.get(d.name) == stem)
        return [
            hit for dataset in own for hit in self._check(dataset, self._typed(dataset.name, frame))
        ]

    def _check(self, dataset: Dataset, frame: Frame) -> Iterator[tuple[Rule, Hit | Problem]]:
        case = self._case
        data = DatasetData(case.study, case.release, dataset, frame, self._other)
        yield from ((rule, hit) for rule in rules_in(datasets) for hit in rule.check(data))
        item_rules = rules_in(items)
        for one in data.items():
            yield from ((rule, hit) for rule in item_rules for hit in rule.check(one))
            self._note_terms(one)
        self.survey.read.add(dataset.name)
        keys = sorted(case.study.keys_of(dataset))
        if dataset.name in self._pieces and data.keyed_frame.present(keys) == keys:
            self.survey.key_hashes[dataset.name] = data.keyed_frame.hashes(keys)

    def _note_terms(self, one: ItemData) -> None:
        if (codelist := one.study.codelist(one.item.codelist)) and codelist.terms:
            terms = [term.value for term in codelist.terms]
            used = occurring(one.profile.column.distinct, one.profile.codes, terms)
            self.survey.used_terms.setdefault(codelist.id, set()).update(used)

    def _other(self, name: str) -> Frame | None:
        frame = self._folder.kept(self._stems[name]) if name in self._stems else None
        return frame and self._typed(name, frame)

    def _typed(self, dataset: str, frame: Frame) -> Frame:
        def is_numeric(name: str) -> bool | None:
            variable = self._case.study.variable(dataset, name)
            return variable.data_type in NUMERIC_TYPES if variable else None

        return with_types(replace(frame, name=dataset.upper()), is_numeric)
