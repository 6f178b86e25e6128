"""CDISC's SDTM Dataset Specializations."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from renderer.files.json import list_at, text_at
from renderer.model.problems import Place

DATE = re.compile(r"\d{4}-\d\d-\d\d")


@dataclass(frozen=True, kw_only=True)
class SpecializedVariable:
    name: str
    codelist_code: str
    codelist_name: str
    subset: str
    assigned: str
    assigned_code: str
    listed: tuple[str, ...]
    role: str
    data_type: str
    length: str
    format: str
    digits: str
    is_never_blank: bool
    origin: str
    source: str
    comparator: str
    is_target: bool

    @property
    def values(self) -> tuple[str, ...]:
        """With both, the comparator tells which one is meant."""
        assigned = (self.assigned,) if self.assigned else ()
        return assigned if assigned and self.comparator == "EQ" else self.listed or assigned


@dataclass(frozen=True, kw_only=True)
class Specialization:
    id: str
    domain: str
    label: str
    package: str
    start: str
    end: str
    variables: tuple[SpecializedVariable, ...]
    place: Place

    @classmethod
    def of(cls, node: Any, place: Place) -> "Specialization":
        """From the API's JSON or a package's YAML, which have the same shape."""
        links = (text_at(node, "_links", name, "href") for name in ("parentPackage", "self"))
        date = DATE.search(" ".join((text_at(node, "packageDate"), *links, place.file)))
        return cls(
            id=text_at(node, "datasetSpecializationId"),
            domain=text_at(node, "domain").upper(),
            label=text_at(node, "shortName"),
            package=date[0] if date else "",
            start=text_at(node, "sdtmigStartVersion"),
            end=text_at(node, "sdtmigEndVersion"),
            variables=tuple(map(_variable, list_at(node, "variables"))),
            place=place,
        )

    def holds_in(self, guide_version: str) -> bool:
        """Return whether it applies to this guide version. An invalid bound is ignored."""
        start, version, end = map(_version, (self.start, guide_version, self.end))
        return not version or (start <= version and (not end or version[: len(end)] <= end))


def latest(found: Iterable[Specialization], up_to: str | None) -> list[Specialization]:
    """Return the latest version of each specialization.

    Packages are incremental, so each specialization is as the last one to have it says.
    """
    known = (one for one in found if not up_to or one.package <= up_to)
    by_id = {one.id: one for one in sorted(known, key=lambda one: one.package)}
    return [by_id[name] for name in sorted(by_id)]


def _variable(node: Any) -> SpecializedVariable:
    def is_set(key: str) -> bool:
        return text_at(node, key).lower() in ("true", "y", "yes")

    listed = (text_at({"": value}, "") for value in list_at(node, "valueList"))
    return SpecializedVariable(
        name=text_at(node, "name").upper(),
        codelist_code=text_at(node, "codelist", "conceptId"),
        codelist_name=text_at(node, "codelist", "submissionValue"),
        subset=text_at(node, "subsetCodelist")
        or text_at(node, "subsetCodelist", "subsetShortName"),
        assigned=text_at(node, "assignedTerm", "value"),
        assigned_code=text_at(node, "assignedTerm", "conceptId"),
        listed=tuple(dict.fromkeys(filter(None, listed))),
        role=text_at(node, "role"),
        data_type=text_at(node, "dataType"),
        length=text_at(node, "length"),
        format=text_at(node, "format"),
        digits=text_at(node, "significantDigits"),
        is_never_blank=is_set("mandatoryValue"),
        origin=text_at(node, "originType"),
        source=text_at(node, "originSource"),
        comparator=text_at(node, "comparator").upper(),
        is_target=is_set("vlmTarget"),
    )


def _version(text: str) -> tuple[int, ...]:
    is_version = re.fullmatch(r"\d{1,4}([-.]\d{1,4})+", text)
    return tuple(map(int, re.split("[-.]", text))) if is_version else ()
