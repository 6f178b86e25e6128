"""Marking the findings that the settings waive."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from fnmatch import fnmatchcase

from renderer.checks.rules import Finding
from renderer.settings.waivers import Waiver


def with_waivers(findings: Iterable[Finding], waivers: Sequence[Waiver]) -> Iterator[Finding]:
    idle = dict.fromkeys(waivers)
    for finding in findings:
        matching = [waiver for waiver in waivers if _waives(waiver, finding)]
        for waiver in matching:
            idle.pop(waiver, None)
        yield replace(finding, waived=matching[0].reason) if matching else finding
    for waiver in idle:
        message = f'The waiver of "{waiver.rule}" matches no finding.'
        yield Finding("unused-waiver", "note", (), message, "Remove or correct it.", waiver.place)


def _waives(waiver: Waiver, finding: Finding) -> bool:
    names = ("dataset", "variable", "where", "codelist")
    patterns = ((getattr(waiver, name), getattr(finding, name)) for name in names)
    return waiver.rule.upper() in (finding.rule.upper(), *finding.p21, *finding.cdisc) and all(
        pattern in ("", name) or fnmatchcase(name.upper(), pattern.upper())
        for pattern, name in patterns
    )
