"""Workbooks as other tools write them, and the extras that people add to them."""

import base64
import re
import warnings
import zipfile
from pathlib import Path

import openpyxl
import xlwt
from lxml import etree
from openpyxl.chart import BarChart, Reference
from openpyxl.comments import Comment
from openpyxl.formatting.rule import FormulaRule
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter, range_boundaries
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.hyperlink import Hyperlink
from openpyxl.worksheet.table import Table

OWN_SHEET = "My review"
OWN_HEADERS = ("my formula", "my note", "my other note")

_OFFICE = "http://schemas.microsoft.com/office"
_OPEN_XML = "http://schemas.openxmlformats.org"
_LINKS = f"{_OPEN_XML}/officeDocument/2006/relationships"
_PIXEL = base64.b64decode(
    "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg=="
)
_NEW_DROP_DOWN = f"""<extLst><ext uri="{{{{CCE6A557-97BC-4b89-ADB6-D9C93CAAB3DF}}}}"
xmlns:x14="{_OFFICE}/spreadsheetml/2009/9/main"><x14:dataValidations count="1"
xmlns:xm="{_OFFICE}/excel/2006/main"><x14:dataValidation type="list" allowBlank="1">
<x14:formula1><xm:f>'{OWN_SHEET}'!$C$1:$C$2</xm:f></x14:formula1><xm:sqref>{{cell}}</xm:sqref>
</x14:dataValidation></x14:dataValidations></ext></extLst>"""
_ANCHOR = f"""<oneCellAnchor xmlns="{_OPEN_XML}/drawingml/2006/spreadsheetDrawing"
xmlns:a="{_OPEN_XML}/drawingml/2006/main" xmlns:r="{_LINKS}"><from><col>40</col><colOff>0</colOff>
<row>{{index}}</row><rowOff>0</rowOff></from><ext cx="300000" cy="150000"/>{{content}}<clientData/>
</oneCellAnchor>"""
_BOX = '<spPr><a:prstGeom prst="rect"><a:avLst/></a:prstGeom></spPr>'
_SHAPE = f'<sp><nvSpPr><cNvPr id="90" name="My shape"/><cNvSpPr/></nvSpPr>{_BOX}</sp>'
_PICTURE = f"""<pic><nvPicPr><cNvPr id="91" name="My picture"/><cNvPicPr/></nvPicPr>
<blipFill><a:blip r:embed="rId91"/></blipFill>{_BOX}</pic>"""


def grid(text):
    return [[cell.strip() for cell in line.split("|")] for line in text.strip().splitlines()]


def write_workbook(path, **sheets):
    """Write sheets given as lines with | between cells. An underscore in a name is a space."""
    grids = {name.replace("_", " "): grid(text) for name, text in sheets.items() if text}
    is_old = str(path).endswith(".xls")
    book = xlwt.Workbook() if is_old else openpyxl.Workbook()
    for name, rows in grids.items():
        sheet = book.add_sheet(name) if is_old else book.create_sheet(name)
        for r, row in enumerate(rows):
            for c, cell in enumerate(row):
                sheet.write(r, c, cell) if is_old else sheet.cell(r + 1, c + 1, cell)
    book.save(path)
    return Path(path)


def open_book(path, **options):
    """Open a workbook without openpyxl's warnings of what it would drop on saving."""
    with warnings.catch_warnings(action="ignore"):
        return openpyxl.load_workbook(path, **options)


def read_parts(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def write_parts(path, parts):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in parts.items():
            archive.writestr(name, data)


def replace_in_part(path, part, old, new):
    parts = read_parts(path)
    assert old.encode() in parts[part]
    parts[part] = parts[part].replace(old.encode(), new.encode())
    write_parts(path, parts)


def add_extras(path, sheet_name, row=3):
    """Add one of each extra to a sheet whose headers are in row 1. Call it once for a workbook.

    The sheet gets the columns OWN_HEADERS, and the workbook gets the sheet OWN_SHEET.
    Every extra sits on `row` or refers to it, which `locate_extras` shows.
    """
    book = open_book(path)
    sheet = book[sheet_name]
    first_own = sheet.max_column + 1
    formulas, notes, other_notes = (get_column_letter(first_own + n) for n in range(3))
    _add_own_columns(sheet, first_own)

    sheet[f"{notes}{row}"] = "Ask the statistician"
    sheet[f"{notes}{row}"].comment = Comment("My note", "Reviewer")
    sheet.merge_cells(f"{notes}{row}:{other_notes}{row}")
    drop_down = DataValidation(type="list", formula1='"open,done"', sqref=f"{notes}{row}")
    sheet.add_data_validation(drop_down)
    rule = FormulaRule(formula=[f"LEN($A{row})>99"], font=Font(bold=True))
    sheet.conditional_formatting.add(f"A{row}", rule)
    chart = BarChart()
    chart.add_data(Reference(sheet, min_col=first_own, min_row=row))
    sheet.add_chart(chart, f"AS{row}")

    target = f"'{sheet_name}'!$A${row}"
    book.defined_names["my_name"] = DefinedName("my_name", attr_text=target)
    own_sheet = book.create_sheet(OWN_SHEET)
    own_sheet.append([f"={target}", "=my_name", "open", "Go there"])
    own_sheet.append([f"=COUNTA('{sheet_name}'!A:A)", None, "done"])
    own_sheet["D1"].hyperlink = Hyperlink("D1", location=target)
    book.save(path)

    parts = read_parts(path)
    part = f"xl/worksheets/sheet{book.index(sheet) + 1}.xml"
    extension = _NEW_DROP_DOWN.format(cell=f"{formulas}{row}") + "</worksheet>"
    parts[part] = parts[part].replace(b"</worksheet>", extension.encode())
    _add_shape_and_picture(parts, row)
    # Excel stores a result with each formula. These are out of date until a recalculation.
    for name in parts:
        if name.startswith("xl/worksheets/sheet"):
            parts[name] = re.sub(rb"</f><v(></v>| ?/>)", b"</f><v>-1</v>", parts[name])
    write_parts(path, parts)
    return Path(path)


def _add_own_columns(sheet, first_own):
    """Add the columns, and an Excel Table that ends with the column of formulas."""
    last_row = sheet.max_row
    for column, header in enumerate(OWN_HEADERS, first_own):
        sheet.cell(1, column, header)
    for number in range(2, last_row + 1):
        sheet.cell(number, first_own, f"=LEN(A{number})")
    sheet.auto_filter.ref = None  # A table brings its own filter.
    sheet.add_table(
        Table(displayName="MyTable", ref=f"A1:{get_column_letter(first_own)}{last_row}")
    )


def _add_shape_and_picture(parts, row):
    drawing = etree.fromstring(parts["xl/drawings/drawing1.xml"])
    for content in (_SHAPE, _PICTURE):
        drawing.append(etree.fromstring(_ANCHOR.format(index=row - 1, content=content)))
    parts["xl/drawings/drawing1.xml"] = etree.tostring(drawing)
    parts["xl/media/image1.png"] = _PIXEL
    link = f'<Relationship Id="rId91" Type="{_LINKS}/image" Target="../media/image1.png"/>'
    content_type = '<Default Extension="png" ContentType="image/png"/>'
    for name, entry in (
        ("xl/drawings/_rels/drawing1.xml.rels", link),
        ("[Content_Types].xml", content_type),
    ):
        start, bracket, end = parts[name].rpartition(b"</")
        parts[name] = start + entry.encode() + bracket + end


def locate_extras(path, sheet_name):
    """Return the row that each extra of `add_extras` sits on or refers to. A lost one fails."""
    book = open_book(path)
    sheet = book[sheet_name]
    parts = read_parts(path)
    sheet_xml = etree.fromstring(parts[f"xl/worksheets/sheet{book.index(sheet) + 1}.xml"])
    cells = [cell for cells in sheet.iter_rows() for cell in cells]
    [text] = [cell for cell in cells if cell.value == "Ask the statistician"]
    [note] = [cell for cell in cells if cell.comment and cell.comment.text == "My note"]
    [merged] = sheet.merged_cells.ranges
    [drop_down] = [d for d in sheet.data_validations.dataValidation if "open,done" in d.formula1]
    [highlight] = sheet.conditional_formatting
    addresses = {
        "text": text.coordinate,
        "own formula": text.offset(0, -1).value,
        "note": note.coordinate,
        "merged cells": merged,
        "drop-down": drop_down.sqref,
        "drop-down of Excel 2010": sheet_xml.findtext("{*}extLst//{*}sqref"),
        "conditional format": highlight.sqref,
        "formula of the conditional format": highlight.rules[0].formula[0],
        "chart's data": etree.fromstring(parts["xl/charts/chart1.xml"]).findtext(".//{*}f"),
        "defined name": book.defined_names["my_name"].attr_text,
        "formula on another sheet": book[OWN_SHEET]["A1"].value,
        "link": book[OWN_SHEET]["D1"].hyperlink.location,
    }
    rows = {}
    for name, address in addresses.items():
        [rows[name]] = {
            int(row) for row in re.findall(r"[A-Z]\$?(\d+)", str(address).split("!")[-1])
        }
    drawing = etree.fromstring(parts["xl/drawings/drawing1.xml"])
    for name, tag in (("chart", "graphicFrame"), ("shape", "sp"), ("picture", "pic")):
        anchor = drawing.find(f"*/{{*}}{tag}").getparent()
        rows[name] = int(anchor.findtext("{*}from/{*}row")) + 1
    assert parts["xl/media/image1.png"] == _PIXEL
    return rows


def find_table_rows(path, sheet_name):
    """Return the first and last row of the Excel Table that `add_extras` made."""
    table = open_book(path)[sheet_name].tables["MyTable"]
    _, first, _, last = range_boundaries(table.ref)
    return first, last
