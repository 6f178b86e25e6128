import openpyxl

import renderer


def test_our_workbook_is_fit_to_work_in(tiny):
    tiny.set("variables", 2, comment="=1+1")
    renderer.convert(tiny, "m.xlsx")
    sheet = openpyxl.load_workbook("m.xlsx")["variables"]
    headers = {cell.value: cell for cell in sheet[1]}
    assert (sheet.freeze_panes, sheet.auto_filter.ref[:3]) == ("C2", "A1:")
    assert [name for name, cell in headers.items() if not cell.comment] == []
    filled = [cell for row in sheet.iter_rows(min_row=2) for cell in row if cell.value]
    assert {(c.data_type, c.number_format, c.alignment.wrap_text) for c in filled} == {
        ("s", "@", True)
    }
    below = headers["mandatory"].offset(1).coordinate
    assert [rule.formula1 for rule in sheet.data_validations.dataValidation if below in rule] == [
        '"Yes,No"'
    ]
