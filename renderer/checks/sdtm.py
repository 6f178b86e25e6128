"""The SDTM study of an ADaM define: which datasets and variables it has."""

from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING

from renderer.formats.sources import load
from renderer.model.problems import InputError
from renderer.model.study import Study
from renderer.model.where import list_where_values

if TYPE_CHECKING:
    from renderer.data.folder import DataFolder


def list_variable_names(study: Study, dataset: str) -> set[str] | None:
    """Return the variables and qualifiers of a dataset or a split domain, or None if it is none."""
    pieces = [one for one in study.datasets if dataset in (one.name.upper(), one.domain.upper())]
    pieces.extend(one for one in study.datasets if one.name.upper() == f"SUPP{dataset}")
    if dataset.startswith("SUPP"):
        pieces.extend(one for one in study.datasets if one.name.upper().startswith(dataset))
    names: set[str] = set()
    for piece in pieces:
        for variable in study.variables_of(piece.name):
            names.add(variable.name.upper())
            if variable.name in ("QVAL", "QNAM"):
                for value in study.values_of(variable):
                    names.update(name.upper() for name in list_where_values(value.where))
    return names if pieces else None


class SdtmStudy:
    def __init__(self, folder: "DataFolder") -> None:
        self.folder = folder
        self._names: dict[str, set[str] | None] = {}

    @cached_property
    def define(self) -> Study | None:
        """The define.xml beside the datasets. It also knows the datasets that are not at hand."""
        with suppress(InputError):
            return load(self.folder.path / "define.xml")
        return None

    def list_variable_names(self, dataset: str) -> set[str] | None:
        if dataset not in self._names:
            self._names[dataset] = self._read_names(dataset)
        return self._names[dataset]

    def _read_names(self, dataset: str) -> set[str] | None:
        from renderer.derivations.columns import list_texts
        from renderer.derivations.sources import find_domain

        frames = find_domain(self.folder, dataset)
        if not frames:
            return list_variable_names(self.define, dataset) if self.define else None
        # People write DM.RACEOTH for a qualifier in SUPPDM.
        frames.extend(filter(None, [self.folder.kept(f"SUPP{frame.name}") for frame in frames]))
        names: set[str] = set()
        for frame in frames:
            names.update(frame.columns)
            if "QNAM" in frame:
                names.update(list_texts(frame["QNAM"]))
        return names
