"""Files as people save them give the same result as clean ones, or a message with the cause."""

import csv
import io
import os
import re
import shutil
from datetime import date
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

import renderer

from ..studies import DATA, SAMPLES, Tables, problems_of, xml_of

JAPANESE = "収縮期の血圧"


def as_typed(path):
    """As a shell hands it over, even where the locale is not UTF-8."""
    return os.fsdecode(path.encode())


def saved(rows, delimiter=",", line_end="\n", encoding="utf-8", start=""):
    out = io.StringIO()
    csv.writer(out, delimiter=delimiter, lineterminator=line_end).writerows(rows)
    return (start + out.getvalue()).encode(encoding)


def cells(rows, change):
    return [
        rows[0],
        *(
            [change(header, cell) for header, cell in zip(rows[0], row, strict=True)]
            for row in rows[1:]
        ),
    ]


def as_excel_has_numbers(header, cell):
    return f"{cell}.0" if header in ("length", "pages") and cell.isdigit() else cell


def with_decimal_comma(header, cell):
    is_number = re.fullmatch(r"\d+\.\d+", cell) and header.lower() not in ("term", "value")
    return cell.replace(".", ",") if is_number else cell


FORMS = {
    "byte-order mark": lambda rows: saved(rows, encoding="utf-8-sig"),
    "UTF-16 with tabs": lambda rows: saved(rows, "\t", "\r\n", "utf-16"),
    "Windows-1252": lambda rows: saved(rows, encoding="cp1252"),
    "semicolons and decimal commas": lambda rows: saved(cells(rows, with_decimal_comma), ";"),
    "sep line": lambda rows: saved(rows, "|", start="sep=|\r\n"),
    "old Mac line ends": lambda rows: saved(rows, line_end="\r"),
    "headers": lambda rows: saved([[f" {h.swapcase()}\xa0" for h in rows[0]], *rows[1:]]),
    "title": lambda rows: saved([["Study ZEP-201, as of May"], [], *rows]),
    "empty rows and columns": lambda rows: saved(
        r for row in rows for r in (["", *row, ""], [""] * (len(row) + 2))
    ),
    "padded cells": lambda rows: saved(cells(rows, lambda header, cell: f" {cell} ")),
}
TABLE_FORMS = FORMS | {
    "8.0": lambda rows: saved(cells(rows, as_excel_has_numbers)),
    "TRUE": lambda rows: saved(
        cells(
            rows,
            lambda h, c: {"Yes": "TRUE", "No": "n"}.get(c, c) if h not in ("term", "decode") else c,
        )
    ),
    "curly quotes": lambda rows: saved(
        cells(rows, lambda h, c: re.sub('"(.*?)"', r"“\1”", c) if h.startswith("where") else c)
    ),
    "_x000D_": lambda rows: saved(
        cells(rows, lambda header, cell: cell.replace("\n", "_x000D_\n"))
    ),
}


def resave(path, form):
    with path.open(encoding="utf-8-sig", newline="") as file:
        path.write_bytes(TABLE_FORMS[form](list(csv.reader(file))))


@pytest.fixture(autouse=True)
def fixed_time(monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "0")


@pytest.mark.parametrize("sample", ["sdtm", "adam"])
@pytest.mark.parametrize("form", TABLE_FORMS)
def test_tables(here, sample, form):
    tables = Tables(shutil.copytree(SAMPLES / sample, as_typed("Étude 1")))
    clean = xml_of(tables.set("variables", 2, comment="Größe,\nin µm"))
    for path in list(tables.folder.iterdir()):
        resave(path, form)
        path.rename(path.with_name(f"{path.stem.title()} .CSV"))
    assert xml_of(tables) == clean


@pytest.mark.parametrize("form", FORMS)
def test_specs_and_datasets(here, form):
    def mined(dest):
        renderer.mine("d", dest, standard="SDTMIG 3.4", specs="spec.csv")
        return xml_of(dest)

    Path("d").mkdir()
    pd.read_sas(DATA / "sdtm" / "vs.xpt", encoding="utf-8").to_csv("d/vs.csv", index=False)
    shutil.copy(SAMPLES / "sdtm_spec.csv", "spec.csv")
    clean = mined("clean")
    resave(Path("d/vs.csv"), form)
    resave(Path("spec.csv"), form)
    assert mined("saved") == clean


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp932"])
def test_japanese_in_tables_and_settings(tiny, run, encoding):
    path = Path(tiny.set("variables", 4, label=JAPANESE), "variables.csv")
    path.write_bytes(path.read_text("utf-8").encode(encoding))
    settings = f"Branding:\r\n  Header Text: {JAPANESE}です\r\nDraft: TRUE\r\n"
    Path("m/Render-Define.YAML").write_bytes(settings.encode(encoding))
    assert run("m", as_typed("出力 1")).code == 0
    page = Path(as_typed("出力 1/define.html")).read_text("utf-8")
    assert (f"{JAPANESE}です" in page, page.count(JAPANESE) > 1) == (True, True)


def test_settings_copied_from_a_web_page(tiny, run):
    tiny.settings("mining:\n\xa0\xa0standard:\xa0SDTMIG 3.3\n")
    assert problems_of(tiny) == []
    tiny.settings("mining:\n\tstandard: SDTMIG 3.3\n")
    assert "line 2: This file is not valid YAML: it is indented with a tab" in run("m", "out").err


def test_a_workbook_as_people_leave_it(sdtm):
    renderer.convert(sdtm, "m.xlsx")
    book = openpyxl.load_workbook("m.xlsx")
    for sheet in book:
        sheet.title = f"{sheet.title.upper()}\xa0"
        for cell in (cell for row in sheet.iter_rows() for cell in row):
            cell.value = (
                float(cell.value) if re.fullmatch(r"[1-9]\d?", cell.value or "") else cell.value
            )
        sheet.insert_rows(1, 2)
        sheet.insert_cols(1)
        sheet["A1"] = "Our metadata"
    book.save("m.xlsx")
    assert xml_of("m.xlsx") == xml_of(sdtm)


def test_what_excel_has_destroyed_is_named(tiny):
    tiny.study(standard_version="03. Apr").set("variables", 2, length="#NAME?", label="a\x0bb")
    renderer.convert(tiny, "m.xlsx")
    said = problems_of(tiny)
    for words in (
        "study.csv row 6, standard_version: Excel turned this into a date",
        "label: This cell holds the control character U+000B",
        "length: This cell shows Excel's error",
    ):
        assert any(words in line for line in said)
    book = openpyxl.load_workbook("m.xlsx")
    pages = next(cell for cell in book["variables"][1] if cell.value == "pages").offset(1)
    pages.value, pages.number_format = date(2026, 4, 7), "d-mmm"
    book.save("m.xlsx")
    assert any(
        "row 2, pages: Excel turned this into a date" in line for line in problems_of("m.xlsx")
    )


def test_mixed_encodings_are_refused_and_a_guess_is_told(tiny, run):
    path = Path("m/variables.csv")
    path.write_bytes(path.read_bytes().replace(b"Result", "Größe".encode("cp1252")))
    assert 'was read as Windows-1252, which gives "Größe"' in problems_of(tiny)[0]
    path.write_bytes(path.read_bytes().replace(b"Subject", "Sujet né".encode()))
    assert "variables.csv line 4: This file is not UTF-8 text throughout" in run("m", "out").err


def test_a_codelists_rows_can_spell_its_cells_differently(tiny):
    tiny.set("codelists", 2, data_type="Text").set(
        "codelists", 3, data_type="text", non_standard="y"
    )
    assert problems_of(tiny) == []


def test_our_files_read_into_dataframes(sdtm):
    sdtm.set("variables", 2, comment="''=1")
    frames = {
        p.stem: pd.read_csv(p, dtype=str, keep_default_na=False) for p in sdtm.folder.iterdir()
    }
    assert xml_of(frames) == xml_of(sdtm) == xml_of(renderer.to_dataframes(renderer.load(sdtm)))


def test_every_command_under_a_path_with_accents(here, run):
    samples = shutil.copytree(SAMPLES, as_typed("Étude 1"))
    data, tables = Path(samples, "data", "sdtm"), Path(samples, "mined")
    reports = [f"--report={samples}/r.{kind}" for kind in ("xlsx", "html", "json")]
    commands = (
        ("mine", data, "m", "--spec", Path(samples, "sdtm_spec.csv"), "--acrf", data / "acrf.pdf"),
        ("mine", data, "m"),
        ("convert", "m", tables),
        ("eject", Path(samples, "own")),
        (
            Path(samples, "sponsor"),
            Path(samples, "out"),
            "--stylesheet",
            Path(samples, "own/stylesheets/define.xsl"),
        ),
        ("check", tables, "--data", data, *reports),
        ("diff", tables, Path(samples, "out", "define.xml"), *reports),
    )
    assert [run(*command).code for command in commands] == [0, 0, 0, 0, 0, 1, 1]
