"""A report as one page that needs no other file."""

from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from renderer.checks.reports import Mark, Report


def report_page(report: Report) -> bytes:
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.tests["mark"] = lambda cell: isinstance(cell, Mark)
    main = report.main
    columns = {
        header: [cell.text if isinstance(cell := row[index], Mark) else cell for row in main.rows]
        for index, header in enumerate(main.headers)
    }
    shown = [header for header, cells in columns.items() if any(cells)]
    choices = {
        header: sorted({*map(str, columns[header])} - {""})
        for header in report.filters
        if header in shown
    }
    page = environment.get_template("page.html.j2").render(
        report=report, shown=shown, choices=choices
    )
    return page.encode(errors="replace")
