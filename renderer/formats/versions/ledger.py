"""An account of a conversion, with one line for each kind of change."""

from collections.abc import Iterator, Mapping

from renderer.model.problems import Place, Problem, Severity
from renderer.model.records import Record
from renderer.model.rewriting import Changes


class Ledger:
    def __init__(self, target: str) -> None:
        self._target = target
        self._entries: dict[tuple[Severity, str], list[Place]] = {}

    def assumed(self, place: Place, what: str) -> None:
        self._entries.setdefault(("note", f"for {self._target}, {what}"), []).append(place)

    def lost(self, place: Place, what: str) -> None:
        message = f"left out, since {self._target} cannot hold it: {what}"
        self._entries.setdefault(("warning", message), []).append(place)

    def cleared(self, record: Record, fields: Mapping[str, str]) -> Changes:
        """Blanks for those of `fields` that are filled, each entered as lost."""
        filled = [field for field in fields if getattr(record, field)]
        for field in filled:
            self.lost(record.place.at(field), fields[field])
        return {field: getattr(type(record), field) for field in filled}

    def problems(self) -> Iterator[Problem]:
        for (severity, message), (first, *others) in self._entries.items():
            more = f" (here and in {len(others):,} more)" if others else ""
            yield Problem(severity, first, message + more)
