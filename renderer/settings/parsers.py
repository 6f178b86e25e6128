"""Small parsers from which the settings file's shape is put together."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from renderer.files.access import written_path
from renderer.files.decoding import known_encoding
from renderer.model.problems import Place, Problem, error, hint
from renderer.tables import cells
from renderer.tables.grid import plain_name

if TYPE_CHECKING:
    from renderer.files import yaml as yaml_files


@dataclass(frozen=True)
class Context:
    folder: Path
    place: Place
    problems: list[Problem]

    def read(self, parse: "Parser", node: "yaml_files.Node", place: Place) -> Any:
        try:
            return parse(node, Context(self.folder, place, self.problems))
        except ValueError as failure:
            self.problems.append(error(place, str(failure)))
            return None


#: Raises ValueError with what to tell the user.
Parser = Callable[[Any, Context], Any]


def one(parse: Callable[[str], Any] = str) -> Parser:
    def parser(node: Any, context: Context) -> Any:
        if not isinstance(node, str):
            raise ValueError("should be one value; if it is text, put it in quotes")
        return parse(node.strip())

    return parser


def any_names(node: Any, context: Context) -> "yaml_files.Mapping":
    from renderer.files import yaml as yaml_files

    if not isinstance(node, yaml_files.Mapping):
        raise ValueError('should be indented lines of "name: value"')
    return node


def each(parse: Parser) -> Parser:
    def parser(node: Any, context: Context) -> dict[str, Any]:
        mapping = any_names(node, context)
        return {key: context.read(parse, mapping[key], mapping.places[key]) for key in mapping}

    return parser


def several(parse: Parser) -> Parser:
    """A list, or a single entry."""

    def parser(node: Any, context: Context) -> tuple[Any, ...]:
        entries = node if isinstance(node, list) else [node]
        return tuple(context.read(parse, e, getattr(e, "place", context.place)) for e in entries)

    return parser


def section(make: Callable[..., Any] = dict, /, **parsers: Parser) -> Parser:
    def parser(node: Any, context: Context) -> Any:
        mapping, values = any_names(node, context), {}
        for key, value in mapping.items():
            name, place = plain_name(key).replace("colour", "color"), mapping.places[key]
            if name not in parsers:
                context.problems.append(error(place, f"is not a setting{hint(name, parsers)}"))
            elif value != "" or parsers[name] is color:
                values[name] = context.read(parsers[name], value, place)
        return make(**values)

    return parser


def names(node: Any, context: Context) -> tuple[str, ...]:
    entries = several(one(cells.NAMES.parse))(node, context)
    return tuple(name for entry in entries for name in entry or ())


def path(node: Any, context: Context) -> Path:
    if not (found := path_or_name(node, context)).exists():
        raise ValueError(f'no such file or folder: "{found}"')
    return found


def path_or_name(node: Any, context: Context) -> Path:
    """Whoever reads it tells whether it is a file or a name in the CDISC Library."""
    return context.folder / written_path(one()(node, context))


def color(node: Any, context: Context) -> str:
    match = re.fullmatch(r"#?([0-9a-f]{3}|[0-9a-f]{6})", one()(node, context).lower())
    if not match:
        raise ValueError('should be a colour in quotes, such as "#1f5c99"')
    digits = match[1]
    return "#" + (digits if len(digits) == 6 else "".join(digit * 2 for digit in digits))


TEXT = one()
YES_NO = one(cells.YES_NO.parse)
ENCODING = one(known_encoding)
