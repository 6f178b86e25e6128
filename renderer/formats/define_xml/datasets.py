"""Datasets, their variables and their value lists, from Define-XML 2."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from pathlib import PurePosixPath
from typing import Any

from renderer.formats.define_xml.definitions import Definitions, aliases, own_oid
from renderer.formats.define_xml.nodes import Node
from renderer.model import records
from renderer.model.defaults import default_file_title
from renderer.model.grouping import grouped
from renderer.model.oids import name_in
from renderer.model.problems import Place
from renderer.model.vocabulary import DOMAIN_CONTEXT, NONE


class DatasetReader:
    def __init__(self, definitions: Definitions) -> None:
        self._definitions = definitions
        self.datasets: list[records.Dataset] = []
        self.variables: list[records.Variable] = []
        self.values: list[records.Value] = []
        # Each ItemDef's datasets, since a where clause names the item alone.
        self._owners: dict[str, list[str]] = defaultdict(list)
        groups = list(definitions.datasets.names)
        self.names = _name_datasets(groups)
        for group in groups:
            for ref in group.children("ItemRef"):
                self._owners[ref["ItemOID"]].append(self.names[group])
        for group in groups:
            for oid in self._list_value_level_oids(group):
                self._owners[oid].append(self.names[group])
        for group in groups:
            self._read_dataset(group)

    def target(self, referrer: Node, attribute: str, datasets: list[str]) -> tuple[str, str]:
        """Return an item's dataset and name. The first of `datasets` is left blank."""
        oid = referrer.required(attribute)
        item = self._definitions.items.nodes.get(oid)
        owners = self._owners.get(oid)
        if item and owners:
            dataset = next((name for name in datasets if name in owners), owners[0])
            return "" if [dataset] == datasets[:1] else dataset, item["Name"]
        # The best guess at what was meant goes into the tables, for the user to mend there.
        dataset, _, name = name_in(oid, records.Variable).rpartition(".")
        if oid:
            fault = "is in no dataset" if item else "does not exist"
            referrer.complain(f'The item "{oid}" {fault}.', attribute, code="unknown-item")
        return dataset, item["Name"] if item else name

    def clauses(self, parent: Node, dataset: str) -> tuple[records.Clause, ...]:
        follow = self._definitions.clauses.follow
        refs = parent.children("WhereClauseRef")
        found = filter(None, (follow(ref, "WhereClauseOID", "where clause") for ref in refs))
        return tuple(self._read_clause(node, dataset) for node in found)

    def _read_clause(self, node: Node, dataset: str) -> records.Clause:
        checks = node.children("RangeCheck")
        conditions = []
        for check in checks:
            other, variable = self.target(check, "ItemOID", [dataset])
            values = tuple(value.text for value in check.children("CheckValue"))
            conditions.append(
                records.Condition(variable, check["Comparator"] or "?", values, other)
            )
        hard = {check.required("SoftHard") == "Hard" for check in checks}
        dangling = [check for check in checks if check["ItemOID"] not in self._owners]
        if len(hard) > 1:
            node.warn(
                "Some checks are Hard and some Soft. All become Soft.", code="mixed-soft-hard"
            )
        return records.Clause(
            conditions=tuple(conditions),
            comment=self._definitions.comment(node),
            hard=hard == {True},
            oid=node["OID"],
            place=_with_fields(node.place, conditions=dangling[0].at("ItemOID"))
            if dangling
            else node.place,
        )

    def _list_value_level_oids(self, group: Node) -> Iterator[str]:
        definitions = self._definitions
        for ref in group.children("ItemRef"):
            item = definitions.items.nodes.get(ref["ItemOID"])
            if item:
                for list_ref in item.children("ValueListRef"):
                    if value_list := definitions.value_lists.nodes.get(list_ref["ValueListOID"]):
                        yield from (ref["ItemOID"] for ref in value_list.children("ItemRef"))

    def _read_dataset(self, group: Node) -> None:
        name = self.names[group]
        variables = [self._read_variable(name, ref, item) for ref, item in self._list_items(group)]
        keys, variables = self._read_keys(group, variables)
        self.variables += variables
        domain_description, others = aliases(group, DOMAIN_CONTEXT)
        class_node = group.child("Class")
        dataset = records.Dataset(
            name=name,
            label=group.translated(),
            domain=group["Domain"],
            domain_description=domain_description,
            dataset_class=class_node["Name"] if class_node else group["Class"],
            subclasses=tuple(
                records.Subclass(name=node["Name"], parent=node["ParentClass"], place=node.place)
                for node in group.below("Class", "SubClass")
            ),
            structure=group["Structure"],
            purpose=group["Purpose"] or NONE,
            keys=keys,
            repeating=group.flag("Repeating"),
            reference_data=group.flag("IsReferenceData"),
            standard=self._definitions.standards.name(group["StandardOID"], records.Standard),
            non_standard=bool(group.flag("IsNonStandard")),
            has_no_data=bool(group.flag("HasNoData")),
            comment=self._definitions.comment(group),
            aliases=others,
            listed_as="" if group["Name"] == name else group["Name"],
            sas_name="" if group["SASDatasetName"] == name else group["SASDatasetName"],
            oid=own_oid(group),
            place=_with_fields(group.place, dataset_class=(class_node or group).place),
        )
        self.datasets.append(self._with_file(dataset, group))

    def _read_keys(
        self, group: Node, variables: list[records.Variable]
    ) -> tuple[tuple[str, ...], list[records.Variable]]:
        """Return the dataset's keys, and its variables.

        Keys numbered from 1 without a gap move from the variables to the dataset.
        """
        keys = sorted((v.key_sequence, v.name) for v in variables if v.key_sequence is not None)
        if [number for number, _ in keys] != list(range(1, len(keys) + 1)):
            return (), variables
        unnumbered = [replace(v, key_sequence=None) if v.key_sequence else v for v in variables]
        return tuple(name for _, name in keys), unnumbered

    def _with_file(self, dataset: records.Dataset, group: Node) -> records.Dataset:
        location = group["ArchiveLocationID"]
        leaf = group.child("leaf") or self._definitions.documents.nodes.get(location)
        if location != (leaf["ID"] if leaf else ""):
            message = f'ArchiveLocationID "{location}" is not the ID of the dataset\'s own file.'
            group.warn(message, code="archive-location")
        if not leaf or not leaf.required("href"):
            return replace(dataset, file="" if dataset.has_no_data else NONE)
        file = leaf["href"]
        title = leaf.text_of("title")
        return replace(
            dataset,
            file=file,
            file_title="" if title == default_file_title(file) else title,
            file_oid=leaf["ID"] if group.child("leaf") else "",
            place=_with_fields(dataset.place, file=leaf.place, file_oid=leaf.place),
        )

    def _list_items(self, parent: Node) -> Iterator[tuple[Node, Node]]:
        refs = parent.children("ItemRef")
        numbers = [ref.number("OrderNumber") for ref in refs]
        seen: set[int | None] = set()
        for ref, number in zip(refs, numbers, strict=True):
            if number is not None and number in seen:
                message = f"OrderNumber {number} is used twice, so the items were numbered again."
                ref.warn(message, code="repeated-order")
            seen.add(number)
        if None not in seen:
            refs.sort(key=lambda ref: ref.number("OrderNumber") or 0)
        for ref in refs:
            if item := self._definitions.items.follow(ref, "ItemOID", "item"):
                yield ref, item
            else:
                ref.skip(*ref.attributes)

    def _read_variable(self, dataset: str, ref: Node, item: Node) -> records.Variable:
        name = item["Name"]
        list_fields = dict[str, Any]()
        list_ref = item.child("ValueListRef")
        value_list = None
        if list_ref:
            value_list = self._definitions.value_lists.follow(
                list_ref, "ValueListOID", "value list"
            )
        if value_list:
            list_fields["value_list_oid"] = value_list["OID"]
            list_fields["value_list_description"] = value_list.translated()
            for value_ref, value_item in self._list_items(value_list):
                has_own_name = value_item.required("Name") != name
                value = records.Value(
                    **self._read_item_fields(dataset, value_ref, value_item),
                    variable=name,
                    name=value_item["Name"] if has_own_name else "",
                    where=self.clauses(value_ref, dataset),
                )
                self.values.append(value)
        return records.Variable(
            **self._read_item_fields(dataset, ref, item), **list_fields, name=name
        )

    def _read_item_fields(self, dataset: str, ref: Node, item: Node) -> dict[str, Any]:
        definitions = self._definitions
        codelist_ref = item.child("CodeListRef")
        codelist = codelist_ref.required("CodeListOID") if codelist_ref else ""
        ref.required("Mandatory")
        on_ref = dict.fromkeys(("mandatory", "role", "key_sequence", "where"), ref.place)
        return {
            "dataset": dataset,
            "label": item.translated(),
            "data_type": item["DataType"],
            "length": item.number("Length"),
            "significant_digits": item.number("SignificantDigits"),
            "display_format": item["DisplayFormat"],
            "mandatory": ref.flag("Mandatory"),
            "role": ref["Role"],
            "role_codelist": definitions.codelists.name(ref["RoleCodeListOID"], records.Codelist),
            "codelist": definitions.codelists.name(codelist, records.Codelist),
            "origins": tuple(filter(None, map(self._read_origin, item.children("Origin")))),
            "method": definitions.method(ref),
            "comment": definitions.comment(item),
            "has_no_data": bool(ref.flag("HasNoData")),
            "non_standard": bool(ref.flag("IsNonStandard")),
            "key_sequence": ref.number("KeySequence"),
            "aliases": aliases(item)[1],
            "sas_name": "" if item["SASFieldName"] == item["Name"] else item["SASFieldName"],
            "oid": item["OID"],
            "place": _with_fields(item.place, codelist=(codelist_ref or item).place, **on_ref),
        }

    def _read_origin(self, node: Node) -> records.Origin | None:
        text = node.translated()
        is_copy = node["Type"].lower() == "predecessor"
        origin = records.Origin(
            type=node["Type"],
            source=node["Source"],
            predecessor=text if is_copy else records.Text(),
            description=records.Text() if is_copy else text,
            citations=self._definitions.citations(node),
            place=node.place,
        )
        return None if origin == records.Origin() else origin


def _name_datasets(groups: list[Node]) -> dict[Node, str]:
    """Return each dataset's name. Pieces that share a name go by their SAS names or files."""
    names: dict[Node, str] = {}
    for name, namesakes in grouped(groups, lambda group: group["Name"]).items():
        sas_names = [group["SASDatasetName"] for group in namesakes]
        file_stems = [_find_file_stem(group) for group in namesakes]
        if _are_distinct(sas_names):
            names.update(zip(namesakes, sas_names, strict=True))
        elif _are_distinct(file_stems):
            names.update(zip(namesakes, file_stems, strict=True))
        else:
            names.update(dict.fromkeys(namesakes, name))
    return names


def _find_file_stem(group: Node) -> str:
    file = next((leaf["href"] for leaf in group.children("leaf")), "")
    return PurePosixPath(file).stem.upper()


def _are_distinct(names: list[str]) -> bool:
    return len(names) > 1 and all(names) and len(set(names)) == len(names)


def _with_fields(place: Place, **fields: Place) -> Place:
    return replace(place, fields={**place.fields, **fields})
