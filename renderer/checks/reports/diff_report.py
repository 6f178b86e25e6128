"""The report of a diff."""

from collections import Counter
from collections.abc import Sequence

from renderer.checks.reports import Mark, Report, ReportTable
from renderer.model.phrases import counted
from renderer.tables.comparison import Difference

_FIELDS = ("change", "table", "item", "field", "old", "new", "old_source", "new_source")


def diff_report(found: Sequence[Difference], old: str, new: str) -> Report:
    rows = [
        (d.change, d.table, d.item, d.field, d.old, d.new, str(d.old_place), str(d.new_place))
        for d in found
    ]
    counts = Counter((difference.change, difference.table) for difference in found)
    return Report(
        title="Differences",
        summary_line=f"From {old} to {new}: {counted(len(found), 'difference')}",
        as_json={"differences": [dict(zip(_FIELDS, row, strict=True)) for row in rows]},
        summary=ReportTable(
            "Summary",
            ("Change", "Table", "Differences"),
            [(Mark(change), table, count) for (change, table), count in counts.items()],
        ),
        main=ReportTable(
            "Differences",
            [field.replace("_", " ").capitalize() for field in _FIELDS],
            [(Mark(change), *rest) for change, *rest in rows],
        ),
        filters=("Change", "Table", "Field"),
    )
