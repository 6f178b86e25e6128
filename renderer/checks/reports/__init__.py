"""Reports as JSON, a page or a workbook, all from one plain description."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from renderer.files.writing import write_together
from renderer.model.problems import refusal

_FORMATS = (".xlsx", ".html", ".json")


class Mark(NamedTuple):
    """A cell that is coloured by its text, and may link to a row of the main table."""

    text: str
    row: int | None = None


Cell = str | int | Mark


class ReportTable(NamedTuple):
    name: str
    headers: Sequence[str]
    rows: Sequence[Sequence[Cell]]


@dataclass(frozen=True)
class Report:
    title: str
    summary_line: str
    as_json: dict[str, Any]
    summary: ReportTable
    main: ReportTable
    #: The columns of `main` that the page can filter by.
    filters: Sequence[str]
    #: Further tabs of the workbook.
    tabs: Sequence[ReportTable] = ()


def require_formats(reports: Iterable[Path], inputs: Iterable[Path | None]) -> None:
    """Before the work, so that a slip costs neither a long run nor an input."""
    given = {path.resolve() for path in inputs if path}
    for path in reports:
        if path.suffix.lower() not in _FORMATS:
            raise refusal(
                path,
                f"The name of a report must end in {', '.join(_FORMATS)}.",
                code="report-format",
            )
        if path.resolve() in given:
            raise refusal(
                path,
                "This file is an input, and would be overwritten. Name another report.",
                code="output-is-the-input",
            )


def write_reports(report: Report, paths: Sequence[Path]) -> tuple[Path, ...]:
    write_together({path: _as_bytes(report, path) for path in paths})
    return tuple(paths)


def _as_bytes(report: Report, path: Path) -> bytes:
    if path.suffix.lower() == ".xlsx":
        from renderer.checks.reports.workbook import report_workbook

        return report_workbook(report, path)
    if path.suffix.lower() == ".html":
        from renderer.checks.reports.page import report_page

        return report_page(report)
    return (json.dumps(report.as_json, indent=2, ensure_ascii=False) + "\n").encode(
        errors="replace"
    )
