"""Terminology as NCI publishes it (ODM XML, tab-delimited text, Excel), and the Library's JSON."""

import csv
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Any

from renderer.files.access import start_of
from renderer.files.decoding import first_character, read_text
from renderer.files.json import list_at, read_json, text_at
from renderer.files.xml import Element, local_name, read_xml
from renderer.model.grouping import grouped
from renderer.model.problems import Place, Problem, refusal
from renderer.standards.library import Library
from renderer.standards.terminology import Package, PublishedList, PublishedTerm, Terminology
from renderer.tables.csv_files import read_csv
from renderer.tables.grid import Grid, find_header, read_rows_below
from renderer.tables.workbook_reading import is_workbook, read_workbook

PACKAGE_NAME = re.compile(r"[a-z-]+ct-\d{4}-\d\d-\d\d", re.IGNORECASE)

_HEADERS = {"code", "codelist_code", "cdisc_submission_value"}


def load_terminology(
    sources: Iterable[Path], library: Library, problems: list[Problem]
) -> Terminology:
    """Load the terminology from files, or from packages of the CDISC Library."""
    lists: list[PublishedList] = []
    for path in sources:
        found = list(_read(path, library, problems))
        if not found:
            kinds = "NCI's ODM XML, text or Excel file, or the CDISC Library's JSON"
            raise refusal(
                path, f"This file has no terminology. It should be {kinds}.", code="no-terminology"
            )
        lists.extend(_drop_subsets(found))
    return Terminology(lists)


def _drop_subsets(lists: list[PublishedList]) -> Iterator[PublishedList]:
    """Yield one list for each code. Pinnacle 21's files repeat a code for its subsets."""
    for same_code in grouped(lists, lambda one: one.code).values():
        fullest = max(same_code, key=lambda one: len(one.terms))
        terms = dict(fullest.terms)
        for other in same_code:
            terms.update({value: t for value, t in other.terms.items() if value not in terms})
        yield replace(fullest, terms=terms)


def _read(path: Path, library: Library, problems: list[Problem]) -> Iterable[PublishedList]:
    place = Place(str(path))
    if PACKAGE_NAME.fullmatch(path.name) and not path.exists():
        return _read_json(library.terminology(path.name.lower()), place)
    start = start_of(path)
    if is_workbook(start):
        return chain.from_iterable(_read_grid(grid, problems) for grid in read_workbook(path))
    if first_character(start) == "<":
        return _read_odm(read_xml(path), place)
    if first_character(start) == "{":
        return _read_json(read_json(path), place)
    lines = re.split(r"\r\n?|\n", read_text(path, problems))
    if "\t" not in lines[0]:
        return _read_grid(read_csv(path, []), problems)
    # NCI's text has no quoting, so a quote in a definition is just a quote.
    cells = csv.reader(lines, delimiter="\t", quoting=csv.QUOTE_NONE)
    return _read_grid(Grid(place, [list(map(_unquote, row)) for row in cells]), problems)


def _unquote(cell: str) -> str:
    """Excel adds quotes when it saves the text again."""
    return cell[1:-1].replace('""', '"') if re.fullmatch(r'"(?:[^"]|"")*+"', cell) else cell


def _read_grid(grid: Grid, problems: list[Problem]) -> Iterator[PublishedList]:
    header = find_header(grid, _HEADERS.issubset)
    if header is None:
        return
    package = Package.named(grid.place, grid.place.sheet, Path(grid.place.file).name)
    rows = grouped(read_rows_below(grid, header, problems), lambda row: row.get("codelist_code"))
    for head in rows.get("", ()):
        terms = (
            PublishedTerm(
                row.get("cdisc_submission_value"),
                row.get("code"),
                row.get("nci_preferred_term"),
                tuple(filter(None, map(str.strip, row.get("cdisc_synonym_s").split(";")))),
            )
            for row in rows.get(head.get("code"), ())
        )
        names = head.get("code"), head.get("cdisc_submission_value"), head.get("codelist_name")
        yield _make_list(package, *names, head.get("codelist_extensible_yes_no"), terms)


def _read_odm(root: Element, place: Place) -> Iterator[PublishedList]:
    def attribute(element: Element, name: str) -> str:
        return next((str(v) for k, v in element.attrib.items() if local_name(k) == name), "")

    def texts(element: Element, name: str) -> list[str]:
        return [child.text or "" for child in element.iterchildren(f"{{*}}{name}")]

    package = Package.named(
        place, root.get("FileOID", ""), root.get("AsOfDateTime", ""), place.file
    )
    for codelist in root.iter("{*}CodeList"):
        terms = (
            PublishedTerm(
                term.get("CodedValue", ""),
                attribute(term, "ExtCodeID"),
                "".join(texts(term, "PreferredTerm")),
                tuple(texts(term, "CDISCSynonym")),
            )
            for term in codelist.iterchildren("{*}EnumeratedItem", "{*}CodeListItem")
        )
        if code := attribute(codelist, "ExtCodeID"):
            names = "".join(texts(codelist, "CDISCSubmissionValue")), codelist.get("Name", "")
            yield _make_list(
                package, code, *names, attribute(codelist, "CodeListExtensible"), terms
            )


def _read_json(top: Any, place: Place) -> Iterator[PublishedList]:
    titles = (
        text_at(top, "name"),
        text_at(top, "effectiveDate"),
        text_at(top, "_links", "self", "href"),
    )
    package = Package.named(place, *titles, Path(place.file).name)
    for codelist in list_at(top, "codelists") or ([top] if list_at(top, "terms") else []):
        terms = (
            PublishedTerm(
                text_at(term, "submissionValue"),
                text_at(term, "conceptId"),
                text_at(term, "preferredTerm"),
                tuple(map(str, list_at(term, "synonyms"))),
            )
            for term in list_at(codelist, "terms")
        )
        code, short_name, name, extensible = (
            text_at(codelist, key) for key in ("conceptId", "submissionValue", "name", "extensible")
        )
        yield _make_list(package, code, short_name, name, extensible, terms)


def _make_list(
    package: Package,
    code: str,
    short_name: str,
    name: str,
    extensible: str,
    terms: Iterable[PublishedTerm],
) -> PublishedList:
    is_open = extensible.lower() not in ("no", "n", "false")
    return PublishedList(package, code, short_name, name, is_open, {t.value: t for t in terms})
