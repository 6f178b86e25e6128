"""A spec of any kind, however partial, as a Define-XML 2.1 study."""

import re
from dataclasses import replace
from pathlib import Path

from renderer.files.access import start_of
from renderer.files.decoding import first_character
from renderer.files.json import read_json
from renderer.formats.grids import read_grid
from renderer.formats.sources import foreign_tables, load_with
from renderer.formats.versions import in_version
from renderer.formats.versions.origin_text import parse_origins
from renderer.mining.specs.guides import guide_spec
from renderer.mining.specs.mapping_workbook import mapping_tables
from renderer.model import records, vocabulary
from renderer.model.phrases import hint
from renderer.model.problems import Place, Problem, refusal, warning
from renderer.model.study import Study
from renderer.model.transform import Changes, rewrite
from renderer.settings import Settings
from renderer.standards.library import Library
from renderer.tables.discovery import Tables, table_files, tables_in_grids
from renderer.tables.grid import Grid, plain_name
from renderer.tables.reading import read_study
from renderer.tables.workbook_reading import is_workbook, read_workbook

GUIDE_NAME = re.compile(r"(sdtmig|sendig)-(\d+(?:[-.]\d+)+)", re.IGNORECASE)

_KNOWN_ORIGINS = vocabulary.ORIGINS + vocabulary.COLLECTED_ORIGINS_2_0


def load_spec(path: Path, settings: Settings, library: Library, problems: list[Problem]) -> Study:
    """A flaw in a spec costs only its own cell, so it is told as a warning."""
    spec = in_version(_read(path, settings, library), "2.1")
    problems.extend(
        replace(p, severity="warning") if p.severity == "error" else p for p in spec.problems
    )
    return replace(spec, problems=())


def _read(path: Path, settings: Settings, library: Library) -> Study:
    place = Place(str(path))
    problems = list[Problem]()
    named = GUIDE_NAME.fullmatch(path.name)
    if named and not path.exists():
        return guide_spec(library.guide(named[1].lower(), named[2].replace(".", "-")), place)
    whole = Settings(table_encoding=settings.table_encoding)
    if path.is_dir():
        files = table_files(path)
        if not files or {"study", "datasets", "variables"} <= files.keys():
            return load_with(path, whole)
        tabular = (file for name, file in files.items() if file.suffix not in (".yaml", ".yml"))
        grids = [read_grid(file, problems, settings.table_encoding) for file in tabular]
    elif (first := first_character(start := start_of(path))) == "<":
        return load_with(path, whole)
    elif first == "{":
        return guide_spec(read_json(path), place)
    elif is_workbook(start):
        grids = read_workbook(path)
    else:
        grids = [read_grid(path, problems, settings.table_encoding)]
    if tables := foreign_tables(grids, place, problems) or _our_tables(grids, place, problems):
        return read_study(tables, problems)
    tables = mapping_tables(grids, settings.mining.spec_columns, place, problems)
    if not tables:
        advice = 'if it has another header, map it to "variable" under mining: spec_columns'
        raise refusal(path, f"has no column of variable names; {advice}")
    # Its words may be those of any version, and 2.0 is the one that takes them all.
    study = read_study(tables, problems, release="2.0")
    study = rewrite(replace(study, define_version="2.0"), _with_origins_parsed)
    for origin in study.all(records.Origin):
        if origin.type == "Other" and (typed := origin.description.words):
            message = f'the origin "{typed}" is taken as Other{hint(typed, _KNOWN_ORIGINS)}'
            problems.append(warning(origin.place.at("type"), message))
    return replace(study, problems=tuple(problems))


def _our_tables(grids: list[Grid], place: Place, problems: list[Problem]) -> Tables | None:
    names = {plain_name(grid.place.sheet) for grid in grids}
    is_ours = {"study", "datasets", "variables"} <= names
    return tables_in_grids(grids, place, problems) if is_ours else None


def _with_origins_parsed(record: records.Record, name: str) -> Changes | None:
    """Such as `CRF Page 12`."""
    if not isinstance(record, records.Item):
        return None
    origins: list[records.Origin] = []
    for origin in record.origins:
        is_plain = not origin.type or vocabulary.spelled_as(origin.type, _KNOWN_ORIGINS)
        origins += [origin] if is_plain else parse_origins(origin, record.dataset)
    return {"origins": tuple(origins)}
