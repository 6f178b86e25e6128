"""render-define.yaml: what would otherwise be typed each time."""

import codecs
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from renderer.files import files_in
from renderer.model.problems import InputError, Place, Problem, error, has_errors, hint
from renderer.tables import cells
from renderer.tables.grid import plain_name

if TYPE_CHECKING:
    from renderer import yaml_files

FILE_NAMES = ("render-define.yaml", "render-define.yml")


@dataclass(frozen=True)
class Settings:
    file: Path | None = None
    problems: tuple[Problem, ...] = ()
    table_encoding: str | None = None

    define_version: str | None = None
    templates: Path | None = None
    stylesheet: Path | None = None
    parameters: Mapping[str, str] = field(default_factory=dict)
    draft: bool = False
    pdf: bool = False
    branding: Mapping[str, Any] = field(default_factory=dict)
    template_values: Mapping[str, Any] = field(default_factory=dict)


def settings_file(source: Path) -> Path | None:
    folder = source if source.is_dir() else source.parent
    files = files_in(folder) if folder.is_dir() else []
    return next((path for path in files if path.name.lower().strip() in FILE_NAMES), None)


def find_settings(source: Path) -> Settings:
    """The settings in the folder `source`, or beside the file `source`."""
    if not (path := settings_file(source)):
        return Settings()
    from renderer.yaml_files import read_yaml

    problems: list[Problem] = []
    values = _SETTINGS(read_yaml(path, problems), _Context(path.parent, Place(str(path)), problems))
    if has_errors(problems):
        raise InputError(*problems)
    return Settings(file=path, problems=tuple(problems), **values)


@dataclass(frozen=True)
class _Context:
    folder: Path
    place: Place
    problems: list[Problem]

    def read(self, parse: "_Parser", node: "yaml_files.Node", place: Place) -> Any:
        try:
            return parse(node, _Context(self.folder, place, self.problems))
        except ValueError as failure:
            self.problems.append(error(place, str(failure)))
            return None


_Parser = Callable[[Any, _Context], Any]


def _one(parse: Callable[[str], Any] = str) -> _Parser:
    def parser(node: Any, context: _Context) -> Any:
        if not isinstance(node, str):
            raise ValueError("should be one value; if it is text, put it in quotes")
        return parse(node.strip())

    return parser


def _any_names(node: Any, context: _Context) -> "yaml_files.Mapping":
    from renderer import yaml_files

    if not isinstance(node, yaml_files.Mapping):
        raise ValueError('should be indented lines of "name: value"')
    return node


def _each(parse: _Parser) -> _Parser:
    def parser(node: Any, context: _Context) -> dict[str, Any]:
        mapping = _any_names(node, context)
        return {key: context.read(parse, mapping[key], mapping.places[key]) for key in mapping}

    return parser


def _section(**parsers: _Parser) -> _Parser:
    def parser(node: Any, context: _Context) -> dict[str, Any]:
        mapping, values = _any_names(node, context), {}
        for key, value in mapping.items():
            name, place = plain_name(key).replace("colour", "color"), mapping.places[key]
            if name not in parsers:
                context.problems.append(error(place, f"is not a setting{hint(name, parsers)}"))
            elif value != "" or parsers[name] is _color:
                values[name] = context.read(parsers[name], value, place)
        return values

    return parser


def _path(node: Any, context: _Context) -> Path:
    path: Path = context.folder / _one()(node, context).replace("\\", "/")
    if not path.exists():
        raise ValueError(f'no such file or folder: "{path}"')
    return path


def _color(node: Any, context: _Context) -> str:
    match = re.fullmatch(r"#?([0-9a-f]{3}|[0-9a-f]{6})", _one()(node, context).lower())
    if not match:
        raise ValueError('should be a colour in quotes, such as "#1f5c99"')
    digits = match[1]
    return "#" + (digits if len(digits) == 6 else "".join(digit * 2 for digit in digits))


def known_encoding(name: str) -> str:
    try:
        b"a".decode(name, "ignore")
    except LookupError:
        raise ValueError(f'"{name}" is not an encoding; try cp1252, cp932 or utf-8') from None
    # What Windows and SAS call Shift-JIS has characters that the strict codec lacks.
    return "cp932" if codecs.lookup(name).name == "shift_jis" else name


_TEXT = _one()
_YES_NO = _one(cells.YES_NO.parse)
_SETTINGS = _section(
    table_encoding=_one(known_encoding),
    define_version=_one(cells.DEFINE_VERSION.parse),
    templates=_path,
    stylesheet=_path,
    parameters=_each(_TEXT),
    draft=_YES_NO,
    pdf=_YES_NO,
    branding=_section(
        logo=_path, accent_color=_color, header_color=_color, header_text=_TEXT, footer_text=_TEXT
    ),
    template_values=_any_names,
)
