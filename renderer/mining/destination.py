"""Where mined tables go: a new place, or tables that are there already."""

from collections.abc import Collection
from contextlib import suppress
from pathlib import Path

from renderer.files.writing import find_unfinished_writes, write_together
from renderer.formats.save import find_existing_tables, make_table_files, require_our_layout
from renderer.mining.merge.apply import find_typed_cells, merge_into_tables
from renderer.mining.merge.baseline import Baseline, RunInputs, find_baseline_path, read_baseline
from renderer.mining.merge.entries import Entries, make_entries
from renderer.mining.merge.single_dataset import add_other_datasets
from renderer.mining.proofs.listing import find_listing_path, make_listing
from renderer.model.problems import InputError, Problem, has_errors, warning
from renderer.model.result import Result
from renderer.model.study import Study
from renderer.model.validation import validate
from renderer.tables.comparison import Difference
from renderer.tables.editing import StoredTables
from renderer.tables.writing import make_text_rows, sheets


class Destination:
    """The folder or workbook that `mine` writes to, with its baseline."""

    def __init__(self, path: Path, table_encoding: str | None) -> None:
        require_our_layout(path)
        self.path = path
        self._encoding = table_encoding
        self._baseline_path = find_baseline_path(path)
        #: The folder to which the paths in the baseline are relative.
        self.folder = self._baseline_path.parent
        #: The tables as they are, for the standard and the version that the user has there.
        self.study = Study()
        self.last_run = RunInputs()
        self.last_mined: Entries = {}
        #: The cells of variables and value-level rows that the user has typed.
        self.typed: Entries = {}
        self.proofs_path = find_listing_path(self._baseline_path)
        if stored := self._open_tables([]):
            self.study = stored.read_study()
            baseline = read_baseline(self._baseline_path, stored.files)
            self.last_run = baseline.inputs
            self.last_mined = baseline.mined
            self.typed = find_typed_cells(stored, baseline)

    def save(
        self,
        study: Study,
        inputs: RunInputs,
        *,
        prune: bool,
        dry_run: bool,
        is_whole: bool,
        spec_codelists: Collection[str],
    ) -> Result:
        """Write the study's tables, or merge them into the tables that are there.

        Without `is_whole`, the study has only one dataset, and the others are left alone.
        """
        problems: list[Problem] = []
        # Opened afresh, because the user may have saved while the data was being read.
        stored = self._open_tables(problems)
        if not stored:
            return self._save_new_tables(study, inputs, dry_run=dry_run)

        baseline = read_baseline(self._baseline_path, stored.files)
        new = make_entries(make_text_rows(study))
        if not is_whole:
            new = add_other_datasets(new, baseline.mined, spec_codelists)
        update = merge_into_tables(stored, baseline, new, prune=prune, is_whole=is_whole)
        update.baseline.inputs = inputs
        problems.extend(update.problems)
        if dry_run:
            return Result(study, (), tuple(problems), tuple(update.changes))

        contents = stored.contents()
        self._write(contents, update.baseline, stored.files.values())
        study = StoredTables(self.path, self._encoding, []).read_study()
        problems.extend(warn_of_errors(study))
        return Result(study, tuple(contents), tuple(problems), tuple(update.changes))

    def _save_new_tables(self, study: Study, inputs: RunInputs, *, dry_run: bool) -> Result:
        rows = make_text_rows(study)
        baseline = Baseline(make_entries(rows), inputs=inputs)
        contents = make_table_files(sheets(rows), self.path)
        if dry_run:
            changes = [Difference("added", key.table, str(key)) for key in baseline.mined]
            return Result(study, (), (), tuple(changes))
        self._write(contents, baseline, ())
        return Result(study, tuple(contents), ())

    def _write(
        self, contents: dict[Path, bytes], baseline: Baseline, tables: Collection[Path]
    ) -> None:
        if baseline.inputs.proofs or self.last_run.proofs:
            contents = {**contents, self.proofs_path: make_listing(baseline.inputs.proofs)}
        write_with_baseline(contents, baseline, self._baseline_path, tables)

    def _open_tables(self, problems: list[Problem]) -> StoredTables | None:
        if not find_existing_tables(self.path):
            return None
        stored = StoredTables(self.path, self._encoding, problems)
        if has_errors(problems):
            raise InputError(*problems)
        return stored


def write_with_baseline(
    contents: dict[Path, bytes], baseline: Baseline, baseline_path: Path, tables: Collection[Path]
) -> None:
    """Write the tables and their baseline, and delete what a killed run left beside them."""
    # The baseline goes last: `read_baseline` relies on that after a kill.
    write_together({**contents, baseline_path: baseline.to_bytes()})
    for path in (baseline_path, *tables):
        for leftover in find_unfinished_writes(path).values():
            with suppress(OSError):
                leftover.unlink()


def warn_of_errors(study: Study) -> list[Problem]:
    return [
        warning(problem.place, f"{problem.message} A render will refuse this.", code=problem.code)
        for problem in validate(study)
        if problem.severity == "error"
    ]
