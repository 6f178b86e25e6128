"""The `waivers` of the settings."""

from dataclasses import dataclass
from typing import Any

from renderer.model.problems import Place
from renderer.settings.parsers import TEXT, ParsingContext, section, several


@dataclass(frozen=True)
class Waiver:
    #: Our id or Pinnacle 21's.
    rule: str
    reason: str
    place: Place
    #: Each of these narrows it, and can have * in it.
    dataset: str = ""
    variable: str = ""
    where: str = ""
    codelist: str = ""


def _waiver(node: Any, context: ParsingContext) -> Waiver:
    names = ("rule", "reason", "dataset", "variable", "where", "codelist")
    given = section(dict, **dict.fromkeys(names, TEXT))(node, context)
    if absent := [name for name in ("rule", "reason") if not given.get(name)]:
        raise ValueError(f"A waiver needs a {' and a '.join(absent)}.")
    return Waiver(**given, place=context.place)


WAIVERS = several(_waiver)
