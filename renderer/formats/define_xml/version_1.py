"""Datasets, variables and value lists as Define-XML 1.0 has them.

A value list hangs on a variable such as VSTESTCD, and each of its items is named after one of
that variable's values. An item can have a list of its own, for a further variable. Each item
becomes a row whose where clause is the way down to it.
"""

import re
from dataclasses import replace
from typing import Any

from renderer.formats.define_xml.datasets import DatasetReader
from renderer.formats.define_xml.nodes import Node
from renderer.model import records
from renderer.model.problems import refusal
from renderer.model.vocabulary import names_in
from renderer.standards.results import TEST_NAME, find_result_variables, find_test_variable

MAX_VALUES = 200_000
MAX_NESTING = 20

Conditions = tuple[records.Condition, ...]

_NAMES_ITS_OWN_VALUES = re.compile(r"[A-Z]{2}(S?CAT|TEST|SPEC|METHOD|PARM)|PARAM|QLABEL")


class Version1Reader(DatasetReader):
    def _read_dataset(self, group: Node) -> None:
        items = (self._definitions.items.nodes.get(r["ItemOID"]) for r in group.children("ItemRef"))
        self._siblings = {item["Name"]: item for item in items if item}
        super()._read_dataset(group)
        label = records.Text(group["Label"])
        comment = _read_comment(group)
        self.datasets[-1] = replace(self.datasets[-1], label=label, comment=comment)

    def _read_keys(
        self, group: Node, variables: list[records.Variable]
    ) -> tuple[tuple[str, ...], list[records.Variable]]:
        return names_in(group["DomainKeys"]), variables

    def _read_variable(self, dataset: str, ref: Node, item: Node) -> records.Variable:
        fields = self._read_item_fields(dataset, ref, item)
        name = item["Name"]
        if value_list := self._list_of(item):
            fields["value_list_oid"] = value_list["OID"]
            self._read_list(
                dataset, name, value_list, self._guess_first_variable(name, value_list), ()
            )
        return records.Variable(**fields, name=name)

    def _read_item_fields(self, dataset: str, ref: Node, item: Node) -> dict[str, Any]:
        origin = records.Origin(type=item["Origin"], place=item.at("Origin"))
        return super()._read_item_fields(dataset, ref, item) | {
            "label": records.Text(item["Label"]),
            "origins": (origin,) if origin.type else (),
            "method": self._definitions.method(item, "ComputationMethodOID"),
            "comment": _read_comment(item),
        }

    def _list_of(self, item: Node) -> Node | None:
        ref = item.child("ValueListRef")
        return ref and self._definitions.value_lists.follow(ref, "ValueListOID", "value list")

    def _read_list(
        self, dataset: str, variable: str, node: Node, by: str, above: Conditions
    ) -> None:
        if len(above) == MAX_NESTING or len(self.values) > MAX_VALUES:
            message = (
                f"The value lists contain each other, are nested over {MAX_NESTING} deep, "
                f"or make over {MAX_VALUES:,} rows."
            )
            raise refusal(node.place, message, code="value-lists-too-deep")
        for ref, item in self._list_items(node):
            path = (*above, records.Condition(by, "EQ", (item.required("Name"),)))
            where = (records.Clause(conditions=path, place=item.place),)
            fields = self._read_item_fields(dataset, ref, item)
            self.values.append(records.Value(**fields, variable=variable, where=where))
            if below := self._list_of(item):
                self._read_list(
                    dataset, variable, below, self._guess_next_variable(below, path), path
                )

    def _guess_first_variable(self, holder: str, node: Node) -> str:
        """Return the variable whose values are the items of the list on `holder`.

        That is the holder itself, except that a list on a result, such as AVAL, has the tests.
        """
        names = self._list_item_names(node)
        test = find_test_variable(self._siblings)
        is_own = TEST_NAME.fullmatch(holder) or _NAMES_ITS_OWN_VALUES.fullmatch(holder)
        if is_own or not test or names <= self._list_terms(holder):
            return holder

        tests = self._list_terms(test)
        is_result = holder in find_result_variables(self._siblings)
        if names <= tests or (is_result and names & tests):
            return test
        guess = test if is_result or names & tests or test == "PARAMCD" else holder
        if guess != holder or self._list_terms(holder):
            _report_guess(node, guess)
        return guess

    def _guess_next_variable(self, node: Node, path: Conditions) -> str:
        """Return the variable whose values a nested list has.

        1.0 does not say whose values a nested list has, but its OID usually ends in the name.
        """
        taken = {condition.variable for condition in path}
        free = [name for name in self._siblings if name not in taken]
        named = node["OID"].rpartition(".")[2]
        if named in free:
            return named
        coded = [name for name in free if self._list_item_names(node) <= self._list_terms(name)]
        guess = next(iter(coded), None) or find_test_variable(free) or path[-1].variable
        _report_guess(node, guess)
        return guess

    def _list_item_names(self, value_list: Node) -> set[str]:
        items = self._definitions.items.nodes
        refs = value_list.children("ItemRef")
        return {items[ref["ItemOID"]]["Name"] for ref in refs if ref["ItemOID"] in items}

    def _list_terms(self, variable: str) -> set[str]:
        ref = self._siblings[variable].child("CodeListRef")
        codelist = ref and self._definitions.codelists.nodes.get(ref["CodeListOID"])
        return {t["CodedValue"] for t in codelist.children("CodeListItem")} if codelist else set()


def _report_guess(value_list: Node, variable: str) -> None:
    message = f'The items of "{value_list["OID"]}" are taken to be values of {variable}.'
    value_list.warn(message, code="value-list-variable-assumed")


def _read_comment(node: Node) -> records.Comment | None:
    text = re.sub(r"\r\n?", "\n", node["Comment"])
    return records.Comment(text=records.Text(text), place=node.at("Comment")) if text else None
