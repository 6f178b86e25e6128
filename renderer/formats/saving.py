"""Writing a study as tables."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from renderer.files.writing import file_has_content, write_together
from renderer.formats.sources import PathLike, Source, foreign_tables, load_with, settings_for
from renderer.formats.versions import in_version
from renderer.model.problems import Place, Problem, hint, in_reading_order, refusal, some_of
from renderer.model.study import Study
from renderer.model.validation import validate
from renderer.model.vocabulary import LAYOUTS
from renderer.settings.options import with_options
from renderer.tables.finding import table_files
from renderer.tables.workbook_reading import read_workbook
from renderer.tables.writing import Sheet, folder_contents, sheets, text_rows

if TYPE_CHECKING:
    from renderer.tables.comparison import Difference

_NOT_WRITTEN = (".xml", ".csv", ".xls", ".xlsm", ".html")


@dataclass(frozen=True)
class Result:
    """What a command made: the study, the files that hold it, and what the user should know."""

    study: Study
    files: tuple[Path, ...]
    problems: tuple[Problem, ...]
    #: What `mine`, `refresh` or `specialize` changed in the tables, or would in a dry run.
    changes: "tuple[Difference, ...]" = ()


def convert(
    source: Source,
    dest: PathLike,
    *,
    layout: str = "tables",
    define_version: str | None = None,
    force: bool = False,
) -> Result:
    """Write any source as a folder of CSV tables, or as a workbook if `dest` ends in .xlsx.

    `layout` can be "p21" for a Pinnacle 21 workbook, or "p21-legacy" for its older layout.
    A flawed study is written too, flaws and all, since the tables are where it gets mended.
    Tables that are already at `dest` are replaced only with `force`.
    """
    if layout not in LAYOUTS:
        raise refusal("", f'"{layout}" is not a layout{hint(layout, LAYOUTS)}')
    settings = with_options(settings_for(source), define_version=define_version)
    study = in_version(load_with(source, settings), settings.define_version)
    lost: list[Problem] = []
    if layout == "tables":
        written = sheets(text_rows(study))
    else:
        from renderer.formats.p21.writing import p21_sheets, what_is_lost

        if Path(dest).suffix.lower() != ".xlsx":
            raise refusal(dest, "a Pinnacle 21 workbook is an .xlsx file")
        older = layout == "p21-legacy"
        study = in_version(study, "2.0") if older or study.release == "1.0" else study
        written = p21_sheets(study, older=older)
        lost += what_is_lost(study, written)
    files = save_sheets(written, Path(dest), force=force)
    return Result(study, files, in_reading_order([*validate(study), *lost]))


def save_sheets(written: list[Sheet], dest: Path, *, force: bool = False) -> tuple[Path, ...]:
    contents = sheet_files(written, dest)
    changes = dict.fromkeys(existing_tables(dest)) | contents
    lost = [
        path.name
        for path, data in changes.items()
        if path.exists() and not file_has_content(path, data)
    ]
    if lost and not force:
        what = f"already has {some_of(lost)}" if dest.is_dir() else "is already there"
        raise refusal(dest, f"{what}; choose another place, or add --force to overwrite")
    write_together(changes)
    return tuple(contents)


def sheet_files(written: list[Sheet], dest: Path) -> dict[Path, bytes]:
    if dest.suffix.lower() == ".xlsx":
        from renderer.tables.workbook_writing import workbook_bytes

        return {dest: workbook_bytes(written, dest)}
    if dest.is_file() or (dest.suffix.lower() in _NOT_WRITTEN and not dest.is_dir()):
        raise refusal(dest, "tables are written to a folder or an .xlsx file")
    return folder_contents(written, dest)


def require_our_layout(dest: Path) -> None:
    """Refuse a place whose tables could not be written or added to, before any work is done."""
    sheet_files([], dest)
    if dest.is_file() and foreign_tables(read_workbook(dest), Place(), []):
        raise refusal(dest, "is not in our layout, so it cannot be added to; choose a new place")


def existing_tables(dest: Path) -> list[Path]:
    if dest.is_dir():
        return list(table_files(dest).values())
    return [dest] if dest.exists() else []
