"""Workbooks as other tools write them, from sheets given as lines with | between cells."""

from pathlib import Path

import openpyxl
import xlwt


def grid(text):
    return [[cell.strip() for cell in line.split("|")] for line in text.strip().splitlines()]


def write_workbook(path, **sheets):
    """An underscore in a sheet's name is a space."""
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
