"""The `convert` command."""

from pathlib import Path
from typing import TYPE_CHECKING

from renderer.formats.save import save_sheets
from renderer.formats.sources import PathLike, Source, load_settings, load_with
from renderer.formats.versions import convert_version
from renderer.model.phrases import hint
from renderer.model.problems import Problem, refusal, sort_by_place
from renderer.model.result import Result
from renderer.model.validation import validate
from renderer.model.vocabulary import LAYOUTS
from renderer.settings.options import with_options
from renderer.tables.writing import make_text_rows, sheets

if TYPE_CHECKING:
    pass


def convert(
    source: Source,
    dest: PathLike,
    *,
    layout: str = "tables",
    define_version: str | None = None,
    force: bool = False,
) -> Result:
    """Write any input as a folder of CSV tables, or as a workbook if `dest` ends in .xlsx.

    `layout` can be "p21" for a Pinnacle 21 workbook, or "p21-legacy" for its older layout.
    A study with errors is written too, because you correct the errors in the tables.
    Tables that are already at `dest` are replaced only with `force`.
    """
    if layout not in LAYOUTS:
        raise refusal("", f'"{layout}" is not a layout{hint(layout, LAYOUTS)}')
    settings = with_options(load_settings(source), define_version=define_version)
    study = convert_version(load_with(source, settings), settings.define_version)
    losses: list[Problem] = []
    if layout == "tables":
        written = sheets(make_text_rows(study))
    else:
        from renderer.formats.p21.writing import describe_losses, make_p21_sheets

        if Path(dest).suffix.lower() != ".xlsx":
            raise refusal(dest, "A Pinnacle 21 workbook must be an .xlsx file.")
        is_legacy = layout == "p21-legacy"
        if is_legacy or study.release == "1.0":
            study = convert_version(study, "2.0")
        written = make_p21_sheets(study, older=is_legacy)
        losses.extend(describe_losses(study, written))
    files = save_sheets(written, Path(dest), force=force)
    return Result(study, files, sort_by_place([*validate(study), *losses]))
