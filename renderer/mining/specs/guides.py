"""An implementation guide's metadata, as the CDISC Library has it, for a spec."""

import re
from collections.abc import Iterator
from typing import Any

from renderer.files.json import list_at, text_at
from renderer.model.problems import Place, refusal
from renderer.model.records import Codelist, Dataset, Text, Variable
from renderer.model.study import Study


def guide_spec(top: Any, place: Place) -> Study:
    """Return the guide as a spec. `top` is a whole guide, a class or one dataset."""
    datasets = list[Dataset]()
    variables = list[Variable]()
    for node, members in _datasets(top):
        name = text_at(node, "name")
        structure = text_at(node, "datasetStructure")
        datasets.append(Dataset(name=name, structure=structure, place=place))
        variables += (_variable(name, member, place) for member in members)
    if not variables:
        raise refusal(
            place, "This file is JSON, but not an implementation guide from the CDISC Library."
        )
    codes = dict.fromkeys(variable.codelist for variable in variables if variable.codelist)
    return Study(
        datasets=tuple(datasets),
        variables=tuple(variables),
        codelists=tuple(Codelist(id=code, nci_code=code, place=place) for code in codes),
        place=place,
    )


def _datasets(node: Any) -> Iterator[tuple[Any, list[Any]]]:
    if members := list_at(node, "datasetVariables"):
        yield node, members
    for inner in (*list_at(node, "classes"), *list_at(node, "datasets")):
        yield from _datasets(inner)


def _variable(dataset: str, node: Any, place: Place) -> Variable:
    links = (text_at(link, "href") for link in list_at(node, "_links", "codelist"))
    codes = re.findall(r"/(C\d+)\b", " ".join(links))
    name = text_at(node, "name")
    core = text_at(node, "core")
    return Variable(
        dataset=dataset,
        name=name,
        label=Text(text_at(node, "label")),
        data_type=text_at(node, "simpleDatatype"),
        role=text_at(node, "role"),
        mandatory=core == "Req" if core else None,
        # Of several codelists, the data's terms must tell which one holds.
        codelist=codes[0] if len(codes) == 1 else "",
        place=Place(place.file, column=f"{dataset}.{name}"),
    )
