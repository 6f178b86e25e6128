"""The `refresh` command."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from renderer.checks.reports import require_formats
from renderer.checks.reports.diff_report import write_diff_reports
from renderer.data.folder import DataFolder, Progress
from renderer.files.writing import write_together
from renderer.formats.definer.workbook import is_definer
from renderer.formats.p21.editing import StoredWorkbook
from renderer.formats.p21.layout import is_p21
from renderer.formats.save import find_existing_tables
from renderer.formats.sources import PathLike, is_xml, load_with, paths
from renderer.formats.versions import convert_version
from renderer.mining.destination import warn_of_errors, write_with_baseline
from renderer.mining.merge.baseline import Baseline, find_baseline_path, read_baseline
from renderer.mining.options import add_remembered, gather_flags
from renderer.model.problems import (
    NOWHERE,
    InputError,
    Problem,
    note,
    readable,
    refusal,
    sort_by_place,
)
from renderer.model.result import Result
from renderer.model.study import Study
from renderer.refreshing import stale_rows
from renderer.refreshing.baseline import record_edits
from renderer.refreshing.comparison import Comparison
from renderer.refreshing.layouts import Layout, OurLayout, Pinnacle21Layout
from renderer.refreshing.plan import Plan
from renderer.refreshing.table_edits import TableEdits
from renderer.settings import Settings, find_settings
from renderer.standards.library import Library
from renderer.standards.selection import Selection, select_for_study
from renderer.tables.editing import StoredTables
from renderer.tables.workbook_reading import read_workbook

#: Of the flags that `mine` remembers, those that matter here.
_SHARED_FLAGS = ("ct", "encoding", "leave-out", "numeric-length")


def refresh(
    data: PathLike,
    metadata: PathLike,
    *,
    ct: PathLike | Sequence[PathLike] = (),
    encoding: str | None = None,
    library_url: str | None = None,
    prune: bool = False,
    dry_run: bool = False,
    reports: PathLike | Sequence[PathLike] = (),
    progress: Progress | None = None,
) -> Result:
    """Correct, in place, what the datasets in `data` contradict in a finished define's tables.

    `metadata` is a folder of our tables, our workbook or a Pinnacle 21 workbook. Lengths, digits
    and types are corrected, and new datasets, variables, terms and tests are added. Rows that the
    data does not have are only listed, unless `prune` is set.
    """
    path = Path(metadata)
    require_formats(paths(reports), [path, *paths(ct)])
    settings = find_settings(path)
    problems: list[Problem] = []
    original = _load(path, settings)
    layout = _open_layout(path, settings, problems)
    baseline = _read_baseline(path, layout)
    settings = _apply_flags(settings, {"ct": ct, "encoding": encoding}, baseline, path, problems)

    study = _read_study(layout)
    folder = DataFolder(Path(data), settings.data_encoding, progress)
    with Library(library_url, problems) as library:
        remembered = baseline.inputs.standards if baseline else []
        standards = select_for_study(study, settings.ct, remembered, library, problems)
    plan = _make_plan(study, folder, settings, standards, problems)
    if prune:
        stale_rows.add_dependents(plan, study, layout.read_study().values)
    else:
        problems.extend(stale_rows.describe_stale_rows(plan))
    edits = TableEdits(layout, study, problems)
    edits.enter(plan, prune=prune)

    files: tuple[Path, ...] = ()
    if edits.changes and not dry_run:
        if _load(path, settings) != original:
            message = "The tables were changed while the data was being read. Refresh again."
            raise refusal(path, message, code="changed-meanwhile")
        files = _save(path, layout, baseline)
        study = load_with(path, settings)
        problems.extend(_warn_of_new_errors(original, study))
    names = readable(str(path)), f"the data in {readable(str(data))}"
    files += write_diff_reports(edits.changes, names, problems, paths(reports))
    return Result(study, files, sort_by_place(problems), tuple(edits.changes))


def _load(path: Path, settings: Settings) -> Study:
    if is_xml(path):
        message = (
            "A define.xml cannot be refreshed in place. Turn it into tables first, with "
            f'`render-define convert "{path}" metadata`, and refresh those.'
        )
        raise refusal(path, message, code="not-editable")
    return load_with(path, settings)


def _open_layout(path: Path, settings: Settings, problems: list[Problem]) -> Layout:
    if not path.is_dir() and path.suffix.lower() != ".xlsx":
        message = "Only an .xlsx workbook can be changed in place. Save this one as .xlsx first."
        raise refusal(path, message, code="not-editable")
    sheets = [] if path.is_dir() else read_workbook(path)
    if is_p21(sheets):
        return Pinnacle21Layout(StoredWorkbook(path, problems))
    if find_existing_tables(path) and not is_definer(sheets):
        layout = OurLayout(StoredTables(path, settings.table_encoding, problems))
        if layout.tables.editors["variables"].headers:
            return layout
    message = (
        "Tables in this layout cannot be refreshed in place. Turn them into our tables first, "
        f'with `render-define convert "{path}" metadata`, and refresh those.'
    )
    raise refusal(path, message, code="not-editable")


def _read_study(layout: Layout) -> Study:
    """Return the study with each value list on the variable that it describes, even for 1.0."""
    study = layout.read_study()
    if study.release == "1.0":
        return replace(convert_version(study, "2.0", complete=False), define_version="1.0")
    return study


def _read_baseline(path: Path, layout: Layout) -> Baseline | None:
    baseline_path = find_baseline_path(path)
    if isinstance(layout, OurLayout) and baseline_path.exists():
        return read_baseline(baseline_path, layout.tables.files)
    return None


def _apply_flags(
    settings: Settings,
    arguments: dict[str, object],
    baseline: Baseline | None,
    path: Path,
    problems: list[Problem],
) -> Settings:
    """Return the settings with this run's flags, and with those that `mine` has remembered."""
    flags = gather_flags(settings, arguments, by_variable={})
    if baseline:
        remembered = baseline.inputs.flags
        shared = {name: remembered[name] for name in _SHARED_FLAGS if name in remembered}
        last_run = replace(baseline.inputs, flags=shared)
        flags, remarks = add_remembered(flags, last_run, find_baseline_path(path).parent, settings)
        problems.extend(remarks)
    return flags.apply_to(settings)


def _make_plan(
    study: Study,
    folder: DataFolder,
    settings: Settings,
    standards: Selection,
    problems: list[Problem],
) -> Plan:
    comparison = Comparison(study, folder, settings.mining, standards.guides)
    plan = comparison.make_plan(standards.study_terminology)
    if standards.missing and (plan.variables or plan.codelists or any(plan.terms.values())):
        message = standards.describe_missing("The new rows get no roles or codes from there.")
        problems.append(note(NOWHERE, message, code="standards-missing"))
    if folder.unreadable and len(folder.unreadable) == len(folder.files):
        raise InputError(*folder.problems)
    problems.extend([*settings.problems, *folder.problems, *plan.problems])
    return plan


def _save(path: Path, layout: Layout, baseline: Baseline | None) -> tuple[Path, ...]:
    contents = layout.contents()
    if baseline and isinstance(layout, OurLayout):
        record_edits(baseline, layout.tables)
        tables = layout.tables.files.values()
        write_with_baseline(contents, baseline, find_baseline_path(path), tables)
    else:
        write_together(contents)
    return tuple(contents)


def _warn_of_new_errors(before: Study, after: Study) -> list[Problem]:
    known = {problem.message for problem in warn_of_errors(before)}
    return [problem for problem in warn_of_errors(after) if problem.message not in known]
