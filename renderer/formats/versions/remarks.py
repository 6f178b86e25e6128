"""An account of a conversion, with one line for each kind of change."""

from collections.abc import Iterator, Mapping

from renderer.model.phrases import as_sentence
from renderer.model.problems import Place, Problem, Severity
from renderer.model.records import Record
from renderer.model.transform import Changes


class Remarks:
    def __init__(self, target: str) -> None:
        self._target = target
        self._entries: dict[tuple[Severity, str, str], list[Place]] = {}

    def assumed(self, place: Place, what: str) -> None:
        """Enter a change that follows from the usual meaning of the old version's words."""
        self._enter("note", "version-assumption", f"for {self._target}, {what}", place)

    def needs_review(self, place: Place, what: str) -> None:
        """Enter a guess that may well be wrong, or a gap that only the user can fill."""
        self._enter("warning", "version-needs-review", f"for {self._target}, {what}", place)

    def lost(self, place: Place, what: str) -> None:
        """Enter something that the new version has no place for."""
        message = f"This was left out, because {self._target} cannot store it: {what}"
        self._enter("warning", "version-loss", message, place)

    def cleared(self, record: Record, fields: Mapping[str, str]) -> Changes:
        """Return blanks for those of `fields` that are filled, and enter each as lost."""
        filled = [field for field in fields if getattr(record, field)]
        for field in filled:
            self.lost(record.place.at(field), fields[field])
        return {field: getattr(type(record), field) for field in filled}

    def renamed(self, record: Record, field: str, new: str | None, noun: str) -> Changes:
        """Return and enter a field's new spelling, if it has one."""
        old = getattr(record, field)
        if not new or new == old:
            return {}
        self.assumed(record.place.at(field), f'{noun} "{old}" is written "{new}"')
        return {field: new}

    def problems(self) -> Iterator[Problem]:
        for (severity, code, message), (first, *others) in self._entries.items():
            more = f" (here and in {len(others):,} more)" if others else ""
            yield Problem(severity, first, as_sentence(message + more), code)

    def _enter(self, severity: Severity, code: str, message: str, place: Place) -> None:
        self._entries.setdefault((severity, code, message), []).append(place)
