"""All that points at a sheet's rows from anywhere in the workbook, and how it follows them."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from html import escape

from renderer.files.xml import Element, local_name
from renderer.tables.xlsx.drawings import move_note_boxes, move_shapes
from renderer.tables.xlsx.package import Package
from renderer.tables.xlsx.references import Area, rewrite_formula
from renderer.tables.xlsx.row_moves import RowMoves
from renderer.tables.xlsx.worksheet import Worksheet

# What a sheet may contain that has addresses which we do not adjust.
_FIXED_FEATURES = {
    "cellWatches": "a watched cell",
    "controls": "a form control",
    "customSheetViews": "a custom view",
    "dataConsolidate": "a consolidation",
    "oleObjects": "an embedded object",
    "scenarios": "a scenario",
    "smartTags": "a smart tag",
    "webPublishItems": "a published range",
}
_FIXED_PARTS = {
    "namedSheetView": "a sheet view",
    "pivotTable": "a pivot table",
    "tableSingleCells": "an XML mapping",
}
_RULES = ("{*}conditionalFormatting", "{*}dataValidation")
_RULE_FORMULAS = ("{*}formula", "{*}formula1", "{*}formula2", "{*}f")
_SORTING = ("{*}autoFilter", "{*}sortState", "{*}sortCondition")
# These parts have text and looks, or describe other files.
_PART_WITHOUT_POINTERS = re.compile(
    r"sharedstrings|styles|theme|comment|docprops/|customxml/|externallinks/|pivotcacherecords"
)
_CHART_OR_DRAWING = re.compile(r"/(charts|drawings)/[^/]+\.xml$")
_PIVOT_SOURCE = re.compile(r"/pivotcachedefinition[^/]*\.xml$")


class FixedRowsError(Exception):
    """The sheet's rows must not move. The argument names what would not follow them."""


class Pointers:
    """Makes all that points at `sheet` follow `moves`, or raises FixedRowsError.

    A first run with a RowSurvey changes nothing, and shows whether the real run will succeed.
    """

    def __init__(
        self, package: Package, sheets: Sequence[Worksheet], sheet: Worksheet, moves: RowMoves
    ) -> None:
        self._package = package
        self._sheets = sheets
        self._sheet = sheet
        self._moves = moves
        self._name = sheet.name.casefold()

    def move(self) -> None:
        self._require_known_features()
        for host in self._sheets:
            self._move_cell_formulas(host)
            self._move_rules(host)
            self._move_links_and_sparklines(host)
        self._move_own_ranges()
        self._move_own_parts()
        self._move_defined_names()
        self._move_other_parts()

    def _require_known_features(self) -> None:
        for name, feature in _FIXED_FEATURES.items():
            if self._sheet.root.find(f".//{{*}}{name}") is not None:
                raise FixedRowsError(feature)
        for kind, feature in _FIXED_PARTS.items():
            if self._package.find_related(self._sheet.part, kind):
                raise FixedRowsError(feature)

    def _move_cell_formulas(self, host: Worksheet) -> None:
        texts = host.spell_out_formulas()
        moved = {formula: self._move_formula(text, host) for formula, text in texts.items()}
        if moved != texts:
            host.set_formulas(moved)
        if host is not self._sheet:
            return
        for formula in texts:
            if formula.get("t") == "dataTable":
                raise FixedRowsError("a what-if table")
            if formula.get("t") == "array":
                _move_attribute(formula, "ref", self._moves.move_rows)

    def _move_rules(self, host: Worksheet) -> None:
        """Move drop-downs and conditional formats, also in the form that Excel 2010 added."""
        for rule in host.root.iter(*_RULES):
            cells = rule.get("sqref") or rule.findtext("{*}sqref") or ""
            shift = 0
            if host is self._sheet and cells:
                moved = _move_areas(cells, self._moves.stretch_rows)
                shift = _find_top_row(moved) - _find_top_row(cells)
                _move_attribute(rule, "sqref", self._moves.stretch_rows)
                for element in rule.iterfind("{*}sqref"):
                    element.text = moved
            move_area = partial(self._move_rule_area, host, shift)
            for formula in rule.iter(*_RULE_FORMULAS):
                if formula.text:
                    self._require_plain_references(formula.text)
                    formula.text = rewrite_formula(formula.text, move_area)
            for threshold in rule.iterfind(".//{*}cfvo[@val]"):
                threshold.set("val", rewrite_formula(threshold.get("val", ""), move_area))

    def _move_rule_area(self, host: Worksheet, shift: int, sheet: str, area: Area) -> Area:
        """Move an area in a rule, where a row without $ counts from the rule's first cell."""
        is_target = self._is_target(sheet, host)
        if not _has_relative_row(area):
            return area.with_rows(self._moves.move_rows(area.rows)) if is_target else area
        if is_target != (host is self._sheet):
            raise FixedRowsError("a rule that compares it with another sheet row by row")
        corners = []
        for corner in area.corners:
            if is_target and corner.row and corner.row_is_fixed:
                rows = self._moves.move_rows(range(corner.row, corner.row + 1))
                corners.append(replace(corner, row=rows[0]))
            else:
                corners.append(corner.offset(shift, 0))
        return Area(*corners)

    def _move_links_and_sparklines(self, host: Worksheet) -> None:
        for link in host.root.iterfind("{*}hyperlinks/{*}hyperlink[@location]"):
            leads_to_other_file = any(local_name(key) == "id" for key in link.attrib)
            if not leads_to_other_file:
                link.set("location", self._move_formula(link.get("location", ""), host))
        for formula in host.root.iterfind(".//{*}sparklineGroup//{*}f"):
            formula.text = self._move_formula(formula.text or "", host)

    def _move_own_ranges(self) -> None:
        root = self._sheet.root
        for element in root.iter("{*}mergeCell", "{*}hyperlink"):
            _move_attribute(element, "ref", self._moves.move_rows)
        for element in root.iter(*_SORTING):
            _move_attribute(element, "ref", self._moves.move_rows)
        for element in root.iter("{*}ignoredError", "{*}protectedRange"):
            _move_attribute(element, "sqref", self._moves.stretch_rows)
        for element in root.iter("{*}sqref"):
            if not list(element.iterancestors(*_RULES)):
                element.text = _move_areas(element.text or "", self._moves.move_rows)
        for page_break in root.iterfind("{*}rowBreaks/{*}brk[@id]"):
            first_on_page = int(page_break.get("id", "")) + 1
            page_break.set("id", str(self._moves.move_row(first_on_page) - 1))

    def _move_own_parts(self) -> None:
        package = self._package
        find_parts = partial(package.find_related, self._sheet.part)
        for part in find_parts("comments") + find_parts("threadedComment"):
            for note in package.parse(part).iter("{*}comment", "{*}threadedComment"):
                _move_attribute(note, "ref", self._moves.move_rows)
        for part in find_parts("vmlDrawing"):
            package.replace(part, move_note_boxes(package.read(part), self._moves))
        for part in find_parts("drawing"):
            move_shapes(package.parse(part), self._moves)
        for table in map(package.parse, find_parts("table")):
            rows = Area.parse(table.get("ref", "")).rows
            first = rows.start + int(table.get("headerRowCount", "1"))
            body = range(first, rows.stop - int(table.get("totalsRowCount", "0")))
            if body:  # Shown to the survey, because an Excel Table must keep one row.
                self._moves.move_rows(body)
            for element in (table, *table.iter(*_SORTING)):
                _move_attribute(element, "ref", self._moves.move_rows)

    def _move_defined_names(self) -> None:
        workbook = self._package.parse(self._package.workbook_part)
        for name in workbook.iterfind("{*}definedNames/{*}definedName"):
            if name.text:
                self._require_plain_references(name.text)
                name.text = rewrite_formula(name.text, partial(self._move_named_area, name))

    def _move_named_area(self, name: Element, sheet: str, area: Area) -> Area:
        if not self._is_target(sheet, None):
            return area
        title = name.get("name", "")
        if title == "_xlnm.Print_Area":
            return area.with_rows(self._moves.stretch_rows(area.rows))
        if _has_relative_row(area) and not title.startswith("_xlnm."):
            raise FixedRowsError(f'the name "{title}", whose rows have no $')
        return area.with_rows(self._moves.move_rows(area.rows))

    def _move_other_parts(self) -> None:
        package = self._package
        hosts = {}
        for host in self._sheets:
            for kind in ("table", "drawing"):
                hosts.update(dict.fromkeys(package.find_related(host.part, kind), host))
        done = {package.workbook_part, *(host.part for host in self._sheets)}
        for part in package.part_names:
            if part in done or _PART_WITHOUT_POINTERS.search(part):
                continue
            if part in hosts or _CHART_OR_DRAWING.search(part):
                self._move_formulas_in_part(package.parse(part), hosts.get(part))
            elif _PIVOT_SOURCE.search(part):
                for source in package.parse(part).iter("{*}worksheetSource", "{*}rangeSet"):
                    is_in_other_file = any(local_name(key) == "id" for key in source.attrib)
                    if source.get("sheet", "").casefold() == self._name and not is_in_other_file:
                        _move_attribute(source, "ref", self._moves.stretch_rows)
            elif part.endswith((".xml", ".vml", ".rels")) and self._names_sheet(part):
                raise FixedRowsError("a control or link that refers to it")

    def _move_formulas_in_part(self, root: Element, host: Worksheet | None) -> None:
        for formula in root.iter("{*}f", "{*}calculatedColumnFormula", "{*}totalsRowFormula"):
            if formula.text:
                formula.text = self._move_formula(formula.text, host)
        for shape in root.iterfind(".//*[@textlink]"):
            shape.set("textlink", self._move_formula(shape.get("textlink", ""), host))

    def _names_sheet(self, part: str) -> bool:
        text = self._package.read(part).decode(errors="replace").casefold()
        return bool(
            re.search(rf"{re.escape(escape(self._name, quote=False))}('|&apos;|%27)?!", text)
        )

    def _move_formula(self, formula: str, host: Worksheet | None) -> str:
        def move_area(sheet: str, area: Area) -> Area:
            if not self._is_target(sheet, host):
                return area
            return area.with_rows(self._moves.move_rows(area.rows))

        self._require_plain_references(formula)
        return rewrite_formula(formula, move_area)

    def _require_plain_references(self, formula: str) -> None:
        """Refuse a formula that makes an address out of text, which cannot be adjusted."""
        folded = formula.casefold()
        if "indirect(" in folded:
            raise FixedRowsError("a formula with INDIRECT")
        if "hyperlink(" in folded and '"#' in folded and self._name in folded:
            raise FixedRowsError("a formula with HYPERLINK")

    def _is_target(self, sheet: str, host: Worksheet | None) -> bool:
        """Return whether a reference with this sheet name, written on `host`, means our sheet."""
        if not sheet:
            return host is self._sheet
        names = [other.name.casefold() for other in self._sheets]
        ends = [names.index(end) for end in sheet.casefold().split(":") if end in names]
        if len(ends) == 2 and min(ends) <= names.index(self._name) <= max(ends):
            raise FixedRowsError("a formula over several sheets")
        return sheet.casefold().rpartition(":")[2] == self._name


def _has_relative_row(area: Area) -> bool:
    return any(corner.row and not corner.row_is_fixed for corner in area.corners)


def _find_top_row(areas: str) -> int:
    return min(Area.parse(text).rows[0] for text in areas.split())


def _move_areas(areas: str, move: Callable[[range], range]) -> str:
    """Move each of the areas in a list such as "A2:A9 C2"."""
    parsed = map(Area.parse, areas.split())
    return " ".join(str(area.with_rows(move(area.rows))) for area in parsed)


def _move_attribute(element: Element, attribute: str, move: Callable[[range], range]) -> None:
    if areas := element.get(attribute):
        element.set(attribute, _move_areas(areas, move))
