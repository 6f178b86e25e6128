"""Spec rows that are patterns, and the to-do spec that is made of them."""

import shutil
from pathlib import Path

import openpyxl
import pytest

import renderer

from ..datasets import domain, write_xpt
from ..studies import DATA, SAMPLES, Tables, contents


def mine_with(spec, **options):
    Path("s.csv").write_text(spec)
    result = renderer.mine("d", "out", specs="s.csv", prove=False, **options)
    noise = ("only-in-spec", "only-in-data")
    assert [one for one in result.problems if one.code in noise or "s.csv" in one.place.file] == []
    rows = Tables("out").rows("variables")
    return {f"{row['dataset']}.{row['variable']}": row for row in rows}


@pytest.fixture
def study(here):
    domain("AE", AETERM=["A"], AEDY=[1], AESEV=["MILD"])
    domain("LB", LBTESTCD=["A"], LBDY=[1], LBBLFL=["Y"], LBDRVFL=["Y"])
    domain("VS", VSTESTCD=["A"], VSDY=[1], VSBLFL=["Y"])


def test_the_most_specific_row_wins_and_the_prefix_is_filled_in(study):
    rows = mine_with("""dataset,variable,label,origin,method,comment
VS,VSDY,,Assigned,,
Findings,--DY,,,Day of --DTC -- always.,
*,--DY,Day,Derived,Day of --STDTC.,For all.
*,--BLFL,,Derived,,
LB,*FL,,Protocol,,
"AE, CM","AETERM, --SEV",,Collected,,
""")
    assert (rows["AE.AEDY"]["method"], rows["AE.AEDY"]["label"]) == ("Day of AESTDTC.", "Aedy")
    assert rows["LB.LBDY"]["method"] == "Day of LBDTC -- always."
    assert [rows["VS.VSDY"][name] for name in ("origin", "method")] == ["Assigned", ""]
    origins = {name: row["origin"] for name, row in rows.items() if "FL" in name or "AES" in name}
    assert origins == {
        "LB.LBBLFL": "Derived",
        "LB.LBDRVFL": "Protocol",
        "VS.VSBLFL": "Derived",
        "AE.AESEV": "Collected",
    }


def test_the_patterns_of_adam_outlive_their_spec(here):
    domain("ADSL", TRT01P=["A"], TRT02P=["A"], TRTXP=["A"])
    domain("ADAE", AETERM=["A"])
    mine_with(
        "dataset,variable,origin,predecessor\nADSL,TRTxxP,Assigned,\nOCCDS,--TERM,,--.--TERM\n"
    )
    Path("later.csv").write_text("dataset,variable,comment\n*,TRTXP,Other.\n")
    for _ in range(2):
        renderer.mine("d", "out", specs="later.csv")
    rows = Tables("out").rows("variables")
    assert [row["variable"] for row in rows if row["origin"] == "Assigned"] == ["TRT01P", "TRT02P"]
    assert Tables("out").row("variables", variable="AETERM")["predecessor"] == "AE.AETERM"


def test_a_common_variable_of_pinnacle_21_applies_to_every_dataset(study):
    renderer.convert(SAMPLES / "sdtm", "p21.xlsx", layout="p21")
    book = openpyxl.load_workbook("p21.xlsx")
    sheet = book["Variables"]
    headers = [cell.value for cell in sheet[1]]
    cells = {"Dataset": "TA", "Variable": "COMMON", "Origin": "Protocol", "Common": "Yes"}
    sheet.append([cells.get(header) for header in headers])
    book.save("p21.xlsx")
    domain("AE", COMMON=["A"])
    renderer.mine("d", "out", specs="p21.xlsx")
    assert Tables("out").row("variables", dataset="AE", variable="COMMON")["origin"] == "Protocol"


def test_one_row_for_each_decision_and_suggestions_stay_out_of_the_tables(study):
    domain("DM", RFSTDTC=["2024-01-01"])
    domain("CM", CMTRT=["A"], CMDTC=["2024-01-01"], CMDY=[1])
    renderer.mine("d", "out", todo="todo.csv")
    rows = {row["variable"].lstrip("'"): row for row in Tables(".").rows("todo")}
    assert (rows["STUDYID"]["dataset"], rows["STUDYID"]["origin"]) == ("*", "")
    assert "Protocol or Assigned" in rows["STUDYID"]["advice"]
    assert (rows["DOMAIN"]["origin"], "suggestion" in rows["DOMAIN"]["advice"]) == (
        "Assigned",
        True,
    )
    # CMDY is proved, so the answer must not reach it.
    assert (rows["--DY"]["dataset"], rows["--DY"]["missing"]) == ("AE, LB, VS", "origin, method")
    assert Tables("out").row("variables", dataset="AE", variable="DOMAIN")["origin"] == ""


@pytest.mark.parametrize("name", ["todo.csv", "todo.xlsx"])
def test_the_file_is_never_overwritten_and_gives_its_suggestions_back(study, run, name):
    assert f"--spec {name}" in run("mine", "d", "out", "--todo", name).err
    before = Path(name).read_bytes()
    assert (run("mine", "d", "out", "--todo", name).code, Path(name).read_bytes()) == (2, before)
    again = run("mine", "d", "out", "--spec", name)
    assert (again.code, name + ":" in again.err, name + " " in again.err.partition("Left")[0]) == (
        0,
        False,
        False,
    )
    assert Tables("out").row("variables", variable="VSBLFL")["origin"] == "Derived"


def test_a_setting_writes_the_file_once(study):
    Path("out").mkdir()
    Tables("out").settings("mining:\n  todo: ../todo.csv\n")
    renderer.mine("d", "out")
    assert "todo-exists" in [problem.code for problem in renderer.mine("d", "out").problems]


def test_blank_rows_change_nothing(study):
    renderer.mine("d", "out", todo="todo.csv")
    before = contents("out")
    Tables(".").write("todo", [row | {"origin": ""} for row in Tables(".").rows("todo")])
    assert renderer.mine("d", "out", specs="todo.csv").changes == ()
    assert contents("out")["variables.csv"] == before["variables.csv"]


def complete(row):
    answers = {"method": "As the plan says.", "comment": "Not collected.", "pages": "1"}
    answers |= {"origin": row["origin"] or "Assigned", "label": "A label", "source": "Vendor"}
    if row.get("attribute"):
        return row | {"value": {"class": "EVENTS"}.get(row["attribute"], "27.1")}
    return row | {name: answers[name] for name in row["missing"].split(", ")}


@pytest.mark.parametrize("sample", ["sdtm", "adam"])
def test_a_completed_file_gives_a_define_that_passes(here, sample):
    renderer.add_standards(SAMPLES / "standards")
    shutil.copytree(DATA / sample, "d")
    if sample == "sdtm":
        write_xpt("XY", {"STUDYID": ["A"], "XYNOTE": [""]}, labels={"XYNOTE": ""})
    renderer.mine("d", "out", todo="todo.csv")
    Tables(".").write("todo", [complete(row) for row in Tables(".").rows("todo")])
    result = renderer.mine("d", "out", specs="todo.csv")
    assert result.problems[-1].message.startswith("Nothing is open.")
    findings = renderer.check("out", data="d").findings
    assert [one for one in findings if one.severity == "error" and one.dataset != "XY"] == []


def test_the_list_of_a_public_study_is_short(here, corpus):
    data = corpus / "studies" / "msg-sdtm"
    renderer.mine(data, "out", todo="todo.csv")
    assert sum("origin" in row["missing"] for row in Tables(".").rows("todo")) <= 130
    variables = renderer.mine(data, "out", specs="todo.csv").study.variables
    assert sum(bool(variable.origins) for variable in variables) >= 0.45 * len(variables)
