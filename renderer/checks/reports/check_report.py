"""The report of a check."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import asdict
from typing import Any

from renderer.checks.claims import Verdict
from renderer.checks.findings import named
from renderer.checks.reports import Cell, Mark, Report, ReportTable
from renderer.checks.rules import Finding
from renderer.model.grouping import grouped
from renderer.model.phrases import tally
from renderer.model.problems import NOWHERE
from renderer.model.records import Record
from renderer.model.study import Study

_HEADERS = (
    "Severity",
    "Rule",
    "Pinnacle 21",
    "Dataset",
    "Variable",
    "Where",
    "Codelist",
    "Message",
    "Source",
    "Fix",
    "Waived because",
    "CDISC",
)
_OF_ITEMS = "Type, Length, Digits, Mandatory, Codelist, Has data, Origin, Method, Pages"
# Per tab: the fields that name a row, and its checks.
_TABS = {
    "Datasets": (
        "dataset",
        "In data, Name, Label, Class, Domain, Keys, Order, Has data, File, Standard",
    ),
    "Variables": ("dataset variable", f"In data, Label, {_OF_ITEMS}, Format, Value list"),
    "Values": ("dataset variable where", f"Selection, {_OF_ITEMS}"),
    "Codelists": ("codelist", "Name, Type, Terms, NCI codes, Standard, Used"),
}
_ONLY_WITH_DATA = ("In data", "Order", "Format", "Mandatory")
_OTHER = "Other"


def check_report(
    study: Study,
    findings: Sequence[Finding],
    verdicts: Sequence[Verdict],
    read: Collection[str] | None,
    source: str,
) -> Report:
    """Return the report. `read` names the datasets that were read, or is None without data."""
    live = [finding for finding in findings if not finding.waived]
    waived = [finding for finding in findings if finding.waived]
    counts = Counter((_name_status(f), f.rule, f.fix) for f in findings)
    owners = (study.datasets, study.variables, study.values, study.codelists)
    line = tally((f.severity for f in live), notes=True) or "No findings"
    tabs = [_make_tab(name, some, findings, read) for name, some in zip(_TABS, owners, strict=True)]
    if verdicts:
        tabs.append(_make_derivations_tab(verdicts))
    return Report(
        title=f"Check of {study.name or source}",
        summary_line=f"{source}: {line}{f', {len(waived)} waived' if waived else ''}",
        as_json={
            "findings": list(map(_as_json, live)),
            "waived": list(map(_as_json, waived)),
            "verdicts": list(map(asdict, verdicts)),
        },
        summary=ReportTable(
            "Summary",
            ("Severity", "Rule", "Findings", "Fix"),
            [(Mark(status), rule, count, fix) for (status, rule, fix), count in counts.items()],
        ),
        main=ReportTable("Findings", _HEADERS, list(map(_make_row, findings))),
        filters=("Severity", "Rule", "Dataset"),
        tabs=tabs,
    )


def _make_derivations_tab(verdicts: Sequence[Verdict]) -> ReportTable:
    headers = ("Dataset", "Variable", "Where", "Kind", "Result", "Evidence", "The define says")
    rows = [
        (one.dataset, one.variable, one.where, one.kind, Mark(one.status), one.detail, one.text)
        for one in verdicts
    ]
    return ReportTable("Derivations", headers, rows)


def _name_status(finding: Finding) -> str:
    return "waived" if finding.waived else finding.severity


def _as_json(f: Finding) -> dict[str, Any]:
    names = {"dataset": f.dataset, "variable": f.variable, "where": f.where, "codelist": f.codelist}
    start = {"rule": f.rule, "severity": f.severity, "p21": list(f.p21), **names}
    start["cdisc"] = list(f.cdisc)
    message = f"{f.item}: {f.message}" if f.item else f.message
    reason = {"reason": f.waived} if f.waived else {}
    return {**start, "message": message, "source": str(f.place), "fix": f.fix, **reason}


def _make_row(f: Finding) -> list[Cell]:
    names = f.dataset, f.variable, f.where, f.codelist
    return [
        Mark(_name_status(f)),
        f.rule,
        " ".join(f.p21),
        *names,
        f.message,
        str(f.place),
        f.fix,
        f.waived,
        " ".join(f.cdisc),
    ]


def _make_tab(
    name: str, owners: Iterable[Record], findings: Sequence[Finding], read: Collection[str] | None
) -> ReportTable:
    fields = _TABS[name][0].split()
    aspects = _TABS[name][1].split(", ")
    aspects = [one for one in aspects if read is not None or one not in _ONLY_WITH_DATA]
    by_item = grouped(enumerate(findings), lambda numbered: numbered[1].item)
    rows = []
    for owner in owners:
        blank = named(Finding("", "note", (), "", "", NOWHERE), owner)
        marks = dict.fromkeys((*aspects, _OTHER), Mark("Right"))
        if read is not None and blank.dataset and blank.dataset not in read:
            # Nothing was seen to be wrong, but nor was it seen to be right.
            marks |= {aspect: Mark("Check") for aspect in _ONLY_WITH_DATA if aspect in marks}
        for number, found in reversed(by_item.get(blank.item, ())):
            if bool(found.codelist) == (name == "Codelists"):
                text = "Wrong" if _name_status(found) == "error" else "Check"
                aspect = found.aspect if found.aspect in marks else _OTHER
                if text == "Wrong" or marks[aspect].text != "Wrong":
                    marks[aspect] = Mark(text, number)
        rows.append([*(getattr(blank, field) for field in fields), *marks.values()])
    return ReportTable(name, [*map(str.title, fields), *aspects, _OTHER], rows)
