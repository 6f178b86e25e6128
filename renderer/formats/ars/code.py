"""The program code of an analysis: its own, its output's, or its method's template filled in."""

import re

from renderer.files.json import at, list_at, text_at
from renderer.formats.ars.event import Event, Node, in_order

_GROUPING_SOURCE = re.compile(r"orderedGroupings\[(\d+)\]\.(\w+)")


def choose_code(event: Event, analysis: Node, output: Node) -> Node:
    """Return an object with `context`, and with `code` or `documentRef`, or None."""
    own = at(analysis, "programmingCode")
    if _has_code(own):
        return own
    from_template = _fill_template(event, analysis)
    if from_template and list_at(own, "parameters"):
        return from_template
    of_output = at(output, "programmingCode")
    return of_output if _has_code(of_output) else from_template


def list_groupings(event: Event, analysis: Node) -> list[Node]:
    groupings = event.index("analysisGroupings")
    ordered = in_order(list_at(analysis, "orderedGroupings"))
    return [groupings.get(text_at(entry, "groupingId")) for entry in ordered]


def _has_code(node: Node) -> bool:
    return bool(text_at(node, "code") or at(node, "documentRef"))


def _fill_template(event: Event, analysis: Node) -> Node:
    """Return the method's template for this analysis, unless one of its parameters is unknown."""
    template = at(event.index("methods").get(text_at(analysis, "methodId")), "codeTemplate")
    if not _has_code(template):
        return None
    given = {text_at(p, "name"): p for p in list_at(analysis, "programmingCode", "parameters")}
    code = text_at(template, "code")
    for parameter in list_at(template, "parameters"):
        name = text_at(parameter, "name")
        value = (
            _get_only_value(given.get(name))
            or _follow_source(event, analysis, text_at(parameter, "valueSource"))
            or _get_only_value(parameter)
        )
        if not value and f"{{{name}}}" in code:
            return None
        code = code.replace(f"{{{name}}}", value)
    return {**template, "code": code}


def _get_only_value(parameter: Node) -> str:
    """Return a parameter's value. Several values are a choice that nobody has made."""
    values = list_at(parameter, "value")
    return text_at(values[0]) if len(values) == 1 else ""


def _follow_source(event: Event, analysis: Node, source: str) -> str:
    """Return what a source such as `orderedGroupings[1].groupingVariable` points to."""
    found = _GROUPING_SOURCE.fullmatch(source)
    if not found:
        return text_at(analysis, source)
    numbered = dict(enumerate(list_groupings(event, analysis), 1))
    return text_at(numbered.get(int(found[1])), found[2])
