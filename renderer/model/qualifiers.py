"""Supplemental qualifiers, and the datasets that they belong to.

A qualifier can be a key of its parent dataset. The SDTMIG writes such a key as QNAM.RATER.
Define-XML puts the key's number on the qualifier's row in the SUPP dataset's value list.
"""

import re
from collections.abc import Sequence

from renderer.model.records import Dataset, Value

KEY_PREFIX = "QNAM."

_SUPPLEMENTAL = re.compile(r"SUPP(?P<parent>\w+)|SQ(?P<persons>AP\w+)")


def supplemented(dataset: str) -> str | None:
    """Return the name of the dataset that a SUPP or SQAP dataset qualifies."""
    match = _SUPPLEMENTAL.fullmatch(dataset.upper())
    return match and (match["parent"] or match["persons"])


def pair_with_supplements(datasets: Sequence[Dataset]) -> dict[str, Dataset]:
    """Return the SUPP or SQAP dataset of each dataset that has one, by the parent's name.

    The pieces of a split domain have one each (SUPPQSPH), or share the domain's (SUPPQS).
    """
    names = {dataset.name.upper() for dataset in datasets}
    by_parent = {supplemented(dataset.name): dataset for dataset in datasets}
    pairs = {}
    for dataset in datasets:
        if supplemented(dataset.name):
            continue
        domain = (dataset.domain or dataset.listed_as).upper()
        if dataset.name.upper() in by_parent:
            pairs[dataset.name] = by_parent[dataset.name.upper()]
        elif domain in by_parent and domain not in names:
            pairs[dataset.name] = by_parent[domain]
    return pairs


def name_qualifiers(value: Value) -> list[str]:
    """Return the qualifiers that a value-level row describes, as keys: QNAM.RATER."""
    names: list[str] = []
    for clause in value.where:
        for condition in clause.conditions:
            if condition.variable.upper() == "QNAM" and condition.comparator in ("EQ", "IN"):
                names.extend(KEY_PREFIX + name for name in condition.values)
    return list(dict.fromkeys(names))
