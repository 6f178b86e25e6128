"""Writing a study as tables."""

from pathlib import Path
from typing import TYPE_CHECKING

from renderer.files.writing import file_has_content, write_together
from renderer.formats.sources import read_foreign_tables
from renderer.model.phrases import some_of
from renderer.model.problems import Place, refusal
from renderer.tables.discovery import find_table_files
from renderer.tables.workbook_reading import read_workbook
from renderer.tables.writing import Sheet, make_csv_files

if TYPE_CHECKING:
    pass

_NOT_WRITTEN = (".xml", ".csv", ".xls", ".xlsm", ".html")


def save_sheets(written: list[Sheet], dest: Path, *, force: bool = False) -> tuple[Path, ...]:
    contents = make_table_files(written, dest)
    changes = dict.fromkeys(find_existing_tables(dest)) | contents
    lost = [
        path.name
        for path, data in changes.items()
        if path.exists() and not file_has_content(path, data)
    ]
    if lost and not force:
        what = f"already has {some_of(lost)}" if dest.is_dir() else "is taken by a file"
        raise refusal(
            dest, f"This place {what}. Choose another place, or add --force to overwrite."
        )
    write_together(changes)
    return tuple(contents)


def make_table_files(written: list[Sheet], dest: Path) -> dict[Path, bytes]:
    if dest.suffix.lower() == ".xlsx":
        from renderer.tables.workbook_writing import write_workbook_bytes

        return {dest: write_workbook_bytes(written, dest)}
    if dest.is_file() or (dest.suffix.lower() in _NOT_WRITTEN and not dest.is_dir()):
        raise refusal(dest, "Tables can be written only to a folder or an .xlsx file.")
    return make_csv_files(written, dest)


def require_our_layout(dest: Path) -> None:
    """Refuse a place whose tables could not be written or added to, before any work is done."""
    make_table_files([], dest)
    if dest.is_file() and read_foreign_tables(read_workbook(dest), Place(), []):
        raise refusal(
            dest,
            "This workbook is not in our layout, so rows cannot be added to it. Choose a new "
            "place, or use `refresh`.",
        )


def find_existing_tables(dest: Path) -> list[Path]:
    if dest.is_dir():
        return list(find_table_files(dest).values())
    return [dest] if dest.exists() else []
