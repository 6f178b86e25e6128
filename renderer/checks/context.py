"""What the rules have to look at."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from renderer.files.xml import Element, ElementPlaces
from renderer.model.grouping import grouped
from renderer.model.records import Dataset, Item, Origin, Value, Variable
from renderer.model.study import Study
from renderer.settings import Settings
from renderer.standards.terminology import Terminology


@dataclass(frozen=True)
class Xml:
    """A define.xml as it stands on disk."""

    path: Path
    root: Element
    schema: Path | None

    @cached_property
    def places(self) -> ElementPlaces:
        return ElementPlaces(self.root, str(self.path))


@dataclass
class Case:
    #: With its defaults filled in. One of version 1.0 is here as 2.0 would have it.
    study: Study
    release: str
    xml: Xml | None = None
    terminology: Terminology = field(default_factory=Terminology)
    #: Where the files that it links to may be.
    folders: tuple[Path, ...] = ()
    acrf: Path | None = None
    #: Datasets that were looked for in the data and not found.
    absent: frozenset[str] = frozenset()
    #: The study as it was read, and its settings. A render starts from these two.
    loaded: Study = field(default_factory=Study)
    settings: Settings = field(default_factory=Settings)

    def model_of(self, dataset: Dataset | str) -> str:
        """Return SDTM, SEND or ADaM for the dataset, because one define can mix standards."""
        own = self.study.dataset(dataset) if isinstance(dataset, str) else dataset
        standard = own and self.study.standard(own.standard)
        return standard.model if standard else self.study.model

    def origins(self) -> Iterator[tuple[Item, Origin]]:
        for item in self.study.items:
            for origin in item.origins:
                yield item, origin

    def values_of(self, item: Item) -> list[Value]:
        return self.study.values_of(item) if isinstance(item, Variable) else []

    def variable_of(self, item: Item) -> Variable | None:
        return self.study.variable(item.dataset, item.variable) if isinstance(item, Value) else None

    @cached_property
    def users(self) -> dict[str, list[Item]]:
        """The items of each codelist."""
        return grouped(self.study.items, lambda item: item.codelist)
