"""Where mined tables go: a new place, or tables that are there already."""

import os
from contextlib import suppress
from pathlib import Path

from renderer.files.access import written_path
from renderer.files.writing import unfinished_writes, write_together
from renderer.formats.saving import Result, existing_tables, require_our_layout, sheet_files
from renderer.mining.again.entries import entries_of
from renderer.mining.again.record import Baseline, read_record, record_path
from renderer.mining.again.updating import update
from renderer.model.problems import InputError, Place, Problem, has_errors, readable, warning
from renderer.model.study import Study
from renderer.model.validation import validate
from renderer.settings import Settings
from renderer.tables.comparison import Difference
from renderer.tables.editing import StoredTables
from renderer.tables.finding import Tables, attribute_row
from renderer.tables.reading import read_study
from renderer.tables.writing import sheets, text_rows


class Destination:
    def __init__(self, path: Path, settings: Settings) -> None:
        self._path, self._settings = path, settings
        self._record = record_path(path)
        require_our_layout(path)
        stored = self._stored([])
        #: The tables as they are, for the standard and the version that the user has there.
        self.study = _study_in(stored, path) if stored else Study()
        self._flags = read_record(self._record, stored.files).flags if stored else {}

    def remembered(self, flag: str) -> tuple[Path, ...]:
        """The files that a flag named the last time."""
        folder = self._record.parent
        return tuple(
            Path(os.path.normpath(folder / written_path(name)))
            for name in self._flags.get(flag, ())
        )

    def save(
        self, study: Study, flags: dict[str, tuple[Path, ...]], *, prune: bool, dry_run: bool
    ) -> Result:
        problems: list[Problem] = []
        rows = text_rows(study)
        baseline = Baseline(entries_of(rows))
        # Read afresh, since the user may have saved while the data was being read.
        if stored := self._stored(problems):
            merged = update(
                stored, read_record(self._record, stored.files), baseline.mined, prune=prune
            )
            baseline, changes = merged.baseline, merged.changes
            problems += merged.problems
            contents = {} if dry_run else stored.contents()
        else:
            changes = [
                Difference("added", key.table, str(key)) for key in baseline.mined if dry_run
            ]
            contents = sheet_files(sheets(rows), self._path)
        baseline.flags = {
            flag: list(map(self._relative, paths)) for flag, paths in flags.items() if paths
        }
        if dry_run:
            return Result(study, (), tuple(problems), tuple(changes))
        # The record goes last: `read_record` relies on that after a kill.
        write_together({**contents, self._record: baseline.to_bytes()})
        for path in (self._record, *(stored.files.values() if stored else ())):
            for leftover in unfinished_writes(path).values():
                with suppress(OSError):
                    leftover.unlink()
        if stored and (saved := self._stored([])):
            study = _study_in(saved, self._path)
            errors = (problem for problem in validate(study) if problem.severity == "error")
            problems += (
                warning(p.place, f"{p.message} (a render will refuse this)") for p in errors
            )
        return Result(study, tuple(contents), tuple(problems), tuple(changes))

    def _stored(self, problems: list[Problem]) -> StoredTables | None:
        if not existing_tables(self._path):
            return None
        stored = StoredTables(self._path, self._settings.table_encoding, problems)
        if has_errors(problems):
            raise InputError(*problems)
        return stored

    def _relative(self, path: Path) -> str:
        with suppress(ValueError):  # Windows has no relative path to another drive.
            return readable(Path(os.path.relpath(path, self._record.parent)).as_posix())
        return readable(path.resolve().as_posix())


def _study_in(stored: StoredTables, path: Path) -> Study:
    tables = Tables(Place(str(path)))
    tables |= {name: editor.rows for name, editor in stored.editors.items()}
    tables["study"] = [attribute_row(tables["study"], stored.editors["study"].grid.place, [])]
    return read_study(tables, [])
