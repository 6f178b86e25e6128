"""Errors, formulas without a result and struck-through text are reported at their cell."""

from datetime import date, datetime, time
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter
import xlwt
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font
from openpyxl.utils.datetime import CALENDAR_MAC_1904

import renderer
from renderer.tables.workbook_reading import read_workbook

from ..datasets import domain
from ..workbooks import open_book, replace_in_part, write_workbook

ERROR = "cell-shows-error"
NO_RESULT = "formula-without-result"
STRUCK = "struck-through-text"


def show_error(cell):
    cell.value = "#N/A"


def leave_formula(cell):
    cell.value = "=A1&B1"


def strike_cell(cell):
    cell.font = Font(strike=True)


def strike_word(cell):
    cell.value = CellRichText("Test ", TextBlock(InlineFont(strike=True), "Old "), "Code")


FLAWS = [
    (show_error, "error", ERROR),
    (leave_formula, "warning", NO_RESULT),
    (strike_cell, "warning", STRUCK),
    (strike_word, "warning", STRUCK),
]


def spoil_cell(path, sheet, text, spoil):
    book = open_book(path)
    [cell] = [cell for row in book[sheet].iter_rows() for cell in row if cell.value == text]
    spoil(cell)
    book.save(path)


def list_flaws(problems):
    flaws = [p for p in problems if p.code in (ERROR, NO_RESULT, STRUCK)]
    return [(p.severity, p.code, p.place.sheet, p.place.row, p.place.column) for p in flaws]


def load_flaws(source):
    return list_flaws(renderer.load(source).problems)


@pytest.mark.parametrize(("spoil", "severity", "code"), FLAWS)
@pytest.mark.parametrize(
    ("layout", "sheet", "column"), [("tables", "variables", "label"), ("p21", "Variables", "Label")]
)
def test_a_flaw_in_a_workbook(tiny, layout, sheet, column, spoil, severity, code):
    renderer.convert(tiny, "m.xlsx", layout=layout)
    assert load_flaws("m.xlsx") == []
    spoil_cell("m.xlsx", sheet, "Test Code", spoil)
    assert load_flaws("m.xlsx") == [(severity, code, sheet, 3, column)]


@pytest.mark.parametrize(("spoil", "code"), [(spoil, code) for spoil, _, code in FLAWS])
def test_a_flaw_in_a_spec_is_a_warning(here, spoil, code):
    write_workbook("spec.xlsx", VS="Dataset | Variable | Comment\nVS | VSTESTCD | Test Code")
    spoil_cell("spec.xlsx", "VS", "Test Code", spoil)
    data = domain("VS", VSTESTCD=["PULSE"])
    mined = renderer.mine(data, "m", specs=["spec.xlsx"])
    assert list_flaws(mined.problems) == [("warning", code, "VS", 2, "Comment")]
    # The error is copied to the tables, so that the comment cannot go missing from the define.
    expected = [("error", ERROR, "", 5, "comment")] if code == ERROR else []
    assert load_flaws("m") == expected


def test_an_error_in_the_study_table_is_reported_once(tiny):
    tiny.study(study_description="#REF!")
    assert load_flaws(tiny) == [("error", ERROR, "", 3, "study_description")]


def test_converting_keeps_a_cell_that_shows_an_error(tiny):
    tiny.set("variables", 3, label="#REF!")
    renderer.convert(tiny, "m.xlsx")
    assert load_flaws("m.xlsx") == [("error", ERROR, "variables", 3, "label")]


@pytest.mark.parametrize(
    ("table", "column", "text", "expected"),
    [
        ("variables", "comment", "#N/A", [("error", ERROR)]),
        ("variables", "comment", "#NULL!", [("error", ERROR)]),
        ("variables", "comment", "#DIV/0!", [("error", ERROR)]),
        ("variables", "comment", "#BEZUG!", [("error", ERROR)]),
        ("variables", "comment", "Err:502", [("error", ERROR)]),
        ("variables", "reviewer", "#REF!", [("warning", ERROR)]),
        ("codelists", "term", "#N/A", [("warning", ERROR)]),
        ("codelists", "decode", "#N/A", [("warning", ERROR)]),
        ("variables", "comment", "=VLOOKUP(A2,B:C,2)", [("warning", NO_RESULT)]),
        ("variables", "comment", "=Lists!B2", [("warning", NO_RESULT)]),
        ("variables", "comment", "'=SUM(A, B)", []),
        ("variables", "comment", "=DM.AGE", []),
        ("variables", "comment", "# of doses", []),
        ("variables", "pages", "#NV", []),
    ],
)
def test_a_flaw_in_a_csv_file(tiny, table, column, text, expected):
    tiny.set(table, 3, **{column: text})
    assert load_flaws(tiny) == [(severity, code, "", 3, column) for severity, code in expected]


def test_a_header_that_shows_an_error(tiny):
    tiny.set("variables", 3, **{"#REF!": "Lost comment"})
    assert load_flaws(tiny) == [("warning", ERROR, "", 1, "column 8")]


def test_a_stored_result_is_read_and_xlsxwriters_zero_is_none(here):
    with xlsxwriter.Workbook("a.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_formula("A1", "=B9", None, "Pulse")
        sheet.write_formula("B1", "=B9", None, 8)
        sheet.write_formula("C1", "=B9")
    [grid] = read_workbook(Path("a.xlsx"))
    assert grid.cells == [["Pulse", "8", ""]]
    assert {cell: flaw.code for cell, flaw in grid.flaws.items()} == {(0, 2): NO_RESULT}

    replace_in_part("a.xlsx", "xl/workbook.xml", 'calcId="124519"', 'calcId="191029"')
    [grid] = read_workbook(Path("a.xlsx"))
    assert (grid.cells, grid.flaws) == ([["Pulse", "8", "0"]], {})


def test_flaws_in_an_old_workbook(here):
    book = xlwt.Workbook()
    sheet = book.add_sheet("a")
    sheet.write(0, 0, "Gone", xlwt.easyxf("font: struck_out on"))
    sheet.row(0).set_cell_error(1, "#REF!")
    sheet.write_rich_text(0, 2, ["Test ", ("Old", xlwt.easyfont("struck_out on"))])
    sheet.write(0, 3, "Fine")
    book.save("a.xls")
    [grid] = read_workbook(Path("a.xls"))
    assert grid.cells == [["Gone", "#REF!", "Test Old", "Fine"]]
    assert list(grid.flaws) == [(0, 0), (0, 2)]
    assert grid.flaws[0, 2].message.startswith('This cell has the struck-through text "Old"')


@pytest.mark.parametrize("starts_in_1904", [False, True])
def test_typed_cells_are_read_as_text(here, starts_in_1904):
    book = openpyxl.Workbook()
    if starts_in_1904:
        book.epoch = CALENDAR_MAC_1904
    moment = datetime.fromisoformat("2026-04-07T08:30:00")
    book.active.append([8.0, 0.1 + 0.2, True, date(2026, 4, 7), moment, time(8, 30), "a_x000A_b"])
    book.save("a.xlsx")
    [grid] = read_workbook(Path("a.xlsx"))
    assert grid.cells == [
        ["8", "0.3", "TRUE", "2026-04-07", moment.isoformat(), "08:30:00", "a\nb"]
    ]
