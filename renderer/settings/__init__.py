"""render-define.yaml: what would otherwise be typed each time."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from renderer.files.access import list_files
from renderer.model.problems import InputError, Place, Problem, has_errors
from renderer.settings import parsers
from renderer.settings.mining import MINING_PARSERS, MiningRules
from renderer.settings.parsers import (
    ENCODING,
    TEXT,
    YES_NO,
    ParsingContext,
    color,
    each,
    one,
    path,
    section,
)
from renderer.settings.waivers import WAIVERS, Waiver
from renderer.tables import cells

FILE_NAMES = ("render-define.yaml", "render-define.yml")


@dataclass(frozen=True)
class Settings:
    file: Path | None = None
    problems: tuple[Problem, ...] = ()
    table_encoding: str | None = None
    data_encoding: str | None = None

    define_version: str | None = None
    templates: Path | None = None
    stylesheet: Path | None = None
    parameters: Mapping[str, str] = field(default_factory=dict)
    schema: Path | None = None
    draft: bool = False
    pdf: bool = False
    sdtm_page: str | None = None
    traceability: bool = True
    branding: Mapping[str, Any] = field(default_factory=dict)
    template_values: Mapping[str, Any] = field(default_factory=dict)

    ct: tuple[Path, ...] = ()
    acrf: Path | None = None
    sdtm: Path | None = None
    waivers: tuple[Waiver, ...] = ()
    mining: MiningRules = field(default_factory=MiningRules)


def find_settings_file(source: Path) -> Path | None:
    folder = source if source.is_dir() else source.parent
    files = list_files(folder) if folder.is_dir() else []
    return next((file for file in files if file.name.lower().strip() in FILE_NAMES), None)


def find_settings(source: Path) -> Settings:
    """Return the settings in the folder `source`, or beside the file `source`."""
    file = find_settings_file(source)
    if not file:
        return Settings()
    from renderer.files.yaml import read_yaml

    problems: list[Problem] = []
    values = _SETTINGS(
        read_yaml(file, problems), ParsingContext(file.parent, Place(str(file)), problems)
    )
    if has_errors(problems):
        raise InputError(*problems)
    return Settings(file=file, problems=tuple(problems), **values)


SETTING_PARSERS: dict[str, parsers.Parser] = {
    "table_encoding": ENCODING,
    "data_encoding": ENCODING,
    "define_version": one(cells.DEFINE_VERSION.parse),
    "templates": path,
    "stylesheet": path,
    "parameters": each(TEXT),
    "schema": path,
    "draft": YES_NO,
    "pdf": YES_NO,
    "sdtm_page": one(parsers.page_address),
    "traceability": YES_NO,
    "branding": section(
        logo=path, accent_color=color, header_color=color, header_text=TEXT, footer_text=TEXT
    ),
    "template_values": parsers.any_names,
    "ct": parsers.several(parsers.path_or_name),
    "acrf": path,
    "sdtm": path,
    "waivers": WAIVERS,
    "mining": section(MiningRules, **MINING_PARSERS),
}
_SETTINGS = section(**SETTING_PARSERS)
