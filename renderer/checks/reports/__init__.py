"""The reports of `check` and `diff`.

`check_report` and `diff_report` choose a writer by the file's suffix: `workbook`, `page`, `sarif`
or `junit`. `overview` has the summary with which a check's page and workbook open.
"""

from collections.abc import Iterable, Sequence
from pathlib import Path

from renderer.files.access import start_of
from renderer.model.problems import refusal

FORMATS = (".xlsx", ".html", ".json")
CHECK_FORMATS = (*FORMATS, ".sarif", ".xml")


def require_formats(
    reports: Iterable[Path], inputs: Iterable[Path | None], formats: Sequence[str] = FORMATS
) -> None:
    """Check the names before the work, so that a slip costs neither a long run nor an input."""
    given = {path.resolve() for path in inputs if path}
    for path in reports:
        suffix = path.suffix.lower()
        if suffix not in formats:
            message = f"The name of a report must end in {', '.join(formats)}."
            raise refusal(path, message, code="report-format")
        if path.resolve() in given:
            message = "This file is an input, and would be overwritten. Name another report."
            raise refusal(path, message, code="output-is-the-input")
        # The likeliest other .xml file is a define.
        start = start_of(path) if suffix == ".xml" and path.is_file() else b""
        if start and b"<testsuite" not in start:
            message = "This file is not a JUnit report, so it is not overwritten."
            raise refusal(path, message, code="output-is-the-input")
