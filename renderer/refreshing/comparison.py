"""Comparing a study with its data, one dataset at a time, to make a plan."""

from dataclasses import replace

from renderer.checks.data.context import DatasetData, ValueList
from renderer.checks.data.described import DescribedData
from renderer.data.folder import DataFolder, name_of
from renderer.data.frame import Frame
from renderer.mining.context import DatasetContext
from renderer.mining.datasets import MinedItem, mine_dataset, mine_value_rows, mine_variable
from renderer.mining.study import assign_types
from renderer.model.records import Item, Value, Variable
from renderer.model.study import Study
from renderer.refreshing import new_terms, stale_rows
from renderer.refreshing.additions import Additions
from renderer.refreshing.consistency import keep_types_consistent
from renderer.refreshing.new_rows import drop_known_tests, find_new_clauses
from renderer.refreshing.plan import Correction, Plan
from renderer.refreshing.sizes import correct_size
from renderer.settings.mining import MiningRules, ValueListRule
from renderer.standards.guidance import Guides
from renderer.standards.terminology import Terminology


class Comparison:
    def __init__(
        self, study: Study, folder: DataFolder, rules: MiningRules, guides: Guides
    ) -> None:
        self._guides = guides
        self._study = study
        self._release = study.release
        self._folder = folder
        self._rules = rules
        self._described = DescribedData(study, folder)
        self._plan = Plan()
        self._additions = Additions(study, study.release)
        self._measured: list[Variable] = []
        self._strays: dict[str, new_terms.Strays] = {}

    def make_plan(self, terminology: Terminology) -> Plan:
        plan = self._plan
        self._folder.each(self._compare_file, keep=self._described.find_joined_files())
        if self._folder.is_whole:
            for dataset in self._study.datasets:
                if dataset.name not in self._described.stems and not dataset.has_no_data:
                    plan.stale.append(dataset)

        new_types = keep_types_consistent(plan, self._study, self._measured)
        for codelist in self._study.codelists:
            if strays := self._strays.get(codelist.id):
                retyped = replace(
                    codelist, data_type=new_types.get(codelist.id, codelist.data_type)
                )
                terms = new_terms.make_terms(retyped, strays, terminology, plan.problems)
                plan.terms[codelist.id] = terms
        self._additions.add_to(plan, terminology)
        return plan

    def _compare_file(self, frame: Frame) -> None:
        datasets = self._described.list_datasets(name_of(frame.path))
        for dataset in datasets:
            typed = self._described.assign_types(dataset.name, frame)
            others = self._described.find_frame
            self._compare_dataset(DatasetData(self._study, self._release, dataset, typed, others))
        if not datasets and not self._study.dataset(frame.name):
            context = self._make_context(frame)
            mined = mine_dataset(context)
            self._additions.add_dataset(mined)
            self._plan.problems.extend(mined.problems)

    def _compare_dataset(self, data: DatasetData) -> None:
        context = self._make_context(data.frame)
        for item_data in data.items():
            item = item_data.item
            corrected = correct_size(item_data, context.prefix, self._plan.problems)
            if corrected != item:
                self._plan.corrections.append(Correction(item, corrected))
            for value, decode in new_terms.find_strays(item_data, context).items():
                strays = self._strays.setdefault(item.codelist, {})
                strays[value] = strays.get(value) or decode

        self._measured.extend(v for v in data.variables if data.frame[v.name].width)
        self._add_new_variables(data, context)
        for value_list in data.value_lists:
            self._add_new_value_rows(data, value_list, context)
        self._plan.stale.extend(stale_rows.find_stale_items(data))
        self._plan.problems.extend(context.problems)

    def _add_new_variables(self, data: DatasetData, context: DatasetContext) -> None:
        described = {variable.name.upper(): variable for variable in data.variables}
        previous: Variable | None = None
        for order, name in enumerate(data.frame.columns, 1):
            if name in described:
                previous = described[name]
            else:
                mined = mine_variable(context, name, order)
                self._additions.add_item(_move_to(mined, data.dataset.name), follows=previous)

    def _add_new_value_rows(
        self, data: DatasetData, value_list: ValueList, context: DatasetContext
    ) -> None:
        name = value_list.variable.name.upper()
        target = f"{context.name}.{name}"
        own_rule = self._rules.value_lists.get(target, ValueListRule())
        left_out = {*self._rules.leave_out, *own_rule.leave_out}
        clauses = list(find_new_clauses(data, value_list, left_out))
        clauses = drop_known_tests(data, value_list, clauses, self._plan.problems)
        wheres = tuple((clause,) for clause in clauses)
        if not wheres:
            return
        rules = replace(self._rules, value_lists={target: ValueListRule(by=(), where=wheres)})
        have_codelists = any(value.codelist for value, _ in value_list.selections)
        for mined in mine_value_rows(replace(context, rules=rules), name):
            row = mined if have_codelists else replace(mined, seen=None)
            if value_list.variable.origins:
                # The variable's origin counts for its rows, and QORIG might contradict it.
                row = replace(row, item=replace(row.item, origins=()))
            self._additions.add_item(_move_to(row, data.dataset.name, value_list.variable.name))

    def _make_context(self, frame: Frame) -> DatasetContext:
        is_analysis = self._study.model == "ADaM"
        context = DatasetContext(
            frame, self._described.find_frame, is_analysis, self._rules, Study(), self._guides
        )
        return replace(context, frame=assign_types(context))


def _move_to(mined: MinedItem, dataset: str, variable: str = "") -> MinedItem:
    """Return the item with its parents' names in the letter case that the tables use."""
    item: Item = replace(mined.item, dataset=dataset)
    if isinstance(item, Value):
        item = replace(item, variable=variable)
    return replace(mined, item=item)
