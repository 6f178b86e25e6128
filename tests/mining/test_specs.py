import json
from pathlib import Path

import pytest

import renderer

from ..datasets import domain
from ..studies import DATA, SAMPLES, Tables, find, told, xml_of
from ..terminology import write_terminology
from ..workbooks import write_workbook


@pytest.fixture
def vitals(here):
    domain("VS", VSTESTCD=["PULSE", "RESP", "RESP"], VSORRES=["60", "12", ""], VSPOS=["SUPINE"] * 3)


def mined(*specs):
    return told(renderer.mine("d", "out", standard="SDTMIG 3.4", specs=specs).problems), Tables(
        "out"
    )


def test_meaning_comes_from_the_spec_and_facts_from_the_data(tiny, vitals):
    tiny.add("variables", dataset="VS", variable="VSLOC", data_type="text")
    tiny.add("values", dataset="VS", variable="VSORRES", where="VSTESTCD = BMI")
    tiny.add("codelists", codelist="TESTS", term="BMI", decode="Index", on_crf="Yes")
    tiny.set("variables", 4, origin="Derived", method="From the device", mandatory="Yes")
    said, out = mined("m")
    row = out.row("variables", variable="VSORRES")
    assert (row["length"], row["origin"], row["method"]) == ("2", "Derived", "From the device")
    assert [r["term"] for r in out.rows("codelists") if r["codelist"] == "TESTS"] == [
        "PULSE",
        "BMI",
        "RESP",
    ]
    assert [r["label"] for r in out.rows("values")] == ["Pulse", ""]
    for expected in (
        (
            "warning: m/variables.csv row 4, mandatory: VS.VSORRES is mandatory, but is "
            "blank in 1 row."
        ),
        "note: m/variables.csv row 4, length: VS.VSORRES has length 2 in the data, not 8.",
        (
            'warning: m/codelists.csv row 2: VS.VSTESTCD has "RESP", which "TESTS" lacks. '
            "They were added to the codelist."
        ),
        "note: d: Left out 1 variable that only the spec has: VS.VSLOC.",
        'note: d: Left out 1 term that only the spec has: "TEMP" in TESTS.',
        "note: d: Left out 1 value-level row that only the spec has: VS.VSORRES where "
        'VSTESTCD EQ "BMI".',
    ):
        assert expected in said


def test_a_setting_keeps_all_of_a_specs_terms(tiny, vitals):
    Path("out").mkdir()
    Tables("out").settings("mining:\n  keep_spec_terms: yes\n  specs: ../m")
    assert mined()[1].row("codelists", term="TEMP")["decode"] == "Temperature"


def test_a_later_partial_spec_wins_cell_by_cell(tiny, vitals):
    tiny.set("variables", 4, origin="Derived", method="Old", comment="Stays")
    Path("p.csv").write_text("dataset,variable,origin\nvs,vsorres,CRF Page 7\n")
    out = mined("m", "p.csv")[1]
    row = out.row("variables", variable="VSORRES")
    assert [row[c] for c in ("origin", "pages", "method", "comment")] == [
        "Collected",
        "7",
        "",
        "Stays",
    ]
    assert find(xml_of(out), "//def:leaf[@ID = //def:Origin//@leafID]/@xlink:href") == ["acrf.pdf"]


def test_a_mapping_workbook_with_a_sheet_for_each_dataset(vitals):
    write_workbook(
        "map.xlsx",
        Cover="Mapping specification",
        VS="""Dataset|VS
            Variable Name|Type|Core|Controlled Terms or Format|Origin|How|Programmer
            VSTESTCD|Char|Req|(VSTESTCD)|Assigned||
            VSORRES|Num|Exp|ISO 8601|Derived|Rounded|AB""",
    )
    Path("out").mkdir()
    Tables("out").settings("mining:\n  spec_columns:\n    How: method")
    said, out = mined("map.xlsx")
    row = out.row("variables", variable="VSORRES")
    assert [row[c] for c in ("method", "mandatory", "codelist")] == ["Rounded", "No", ""]
    assert out.row("variables", variable="VSTESTCD")["codelist"] == "VSTESTCD"
    assert (
        "warning: map.xlsx sheet VS row 4, Type: VS.VSORRES is text in the data, not Num." in said
    )
    assert any("not used: Programmer" in line for line in said)


def test_a_mapping_as_sponsors_lay_it_out(here):
    domain("AE", AETERM=["RASH"] * 3, AEDECOD=["Rash"] * 3, AESEV=["MILD"] * 3, AESPID=["1"] * 3)
    sheet = """Variable|SDTM Variable|Codelist|Origin|Source|Derivation / Comments
        TERM|AETERM|VERBATIM|Colected|RAW.AE.TERM|
        SEV|AESEV|N/A|Derived||First line
        |||||second line
        SEV|AESEV||Assigned||
        PT|AEDECOD|MedDRA 26.1|Predecessor|RAW.PT|
        ID|AESPID|BEST12.|||"""
    write_workbook("map.xlsx", **{"AE (Adverse Events)": sheet})
    said, out = mined("map.xlsx")
    rows = {row["variable"]: row for row in out.rows("variables")}
    assert [rows[name]["codelist"] for name in ("AETERM", "AESEV", "AESPID")] == ["", "AESEV", ""]
    assert (rows["AESEV"]["method"], rows["AEDECOD"]["predecessor"]) == (
        "First line\nsecond line",
        "RAW.PT",
    )
    assert find(xml_of(out), "//o:ExternalCodeList/@Version") == ["26.1"]
    for words in ("AETERM is not categorical", 'did you mean "Collected"?', "That one is used."):
        assert any(words in line for line in said if line.startswith("warning"))


def test_a_specs_row_on_free_text_gets_no_codelist(here):
    domain("AE", AETERM=["RASH"] * 9)
    Path("s.csv").write_text("dataset,variable,where,origin\nAE,AETERM,AETERM NE X,Assigned\n")
    assert [row["codelist"] for row in mined("s.csv")[1].rows("values")] == [""]


def test_the_librarys_guide_gives_roles_core_and_codelists(vitals):
    link = {"codelist": [{"href": "/mdr/root/ct/sdtmct/codelists/C71148"}]}
    variable = {"name": "VSPOS", "role": "Timing", "core": "Req", "simpleDatatype": "Char"}
    guide = {"name": "VS", "datasetVariables": [variable | {"_links": link}]}
    Path("ig.json").write_text(json.dumps({"classes": [{"datasets": [guide]}]}))
    out = mined("ig.json")[1]
    row = out.row("variables", variable="VSPOS")
    assert (row["role"], row["mandatory"]) == ("Timing", "Yes")
    assert out.row("codelists", term="SUPINE")["codelist_code"] == "C71148"


def test_a_guides_list_has_its_published_name_and_never_takes_in_measurements(vitals):
    links = ({"codelist": [{"href": f"/codelists/{code}"}]} for code in ("C5", "C1"))
    variables = [
        {"name": n, "_links": link} for n, link in zip(("VSPOS", "VSORRES"), links, strict=True)
    ]
    Path("ig.json").write_text(json.dumps({"name": "VS", "datasetVariables": variables}))
    renderer.mine("d", "out", specs="ig.json", ct=write_terminology())
    assert Tables("out").row("codelists", term="SUPINE")["name"] == "Position"
    assert Tables("out").row("variables", variable="VSORRES")["codelist"] == ""


@pytest.mark.parametrize("sample", ["sdtm", "adam"])
def test_a_define_as_its_own_datas_spec_keeps_all_of_its_meaning(here, sample):
    Path("define.xml").write_bytes(xml_of(SAMPLES / sample))
    result = renderer.mine(DATA / sample, "out", specs="define.xml")
    before, after = renderer.load("define.xml"), renderer.load("out")
    assert find(xml_of("out"), "count(//o:MethodDef)") == find(
        xml_of(before), "count(//o:MethodDef)"
    )
    assert [
        v for v in before.variables if after.variable(v.dataset, v.name).origins != v.origins
    ] == []
    assert (after.guide, len(after.displays)) == (before.guide, len(before.displays))
    assert told(p for p in result.problems if p.severity != "note") == []


def test_a_real_study_with_its_workbook_and_terminology(corpus, here):
    study = corpus / "studies" / "tdf-sdtm"
    ct = corpus / "terminology" / "sdtm-2014-06.odm.xml"
    said = told(renderer.mine(study, "out", specs=study / "spec.xlsx", ct=ct).problems)
    assert sum("sheet WhereClauses row 98" in line for line in said) == 1
    assert find(xml_of("out"), "//o:ItemDef[@Name='AESEQ']/def:Origin/@Type") == ["Derived"]


def test_a_later_spec_can_change_one_cell_of_an_origin(tiny, vitals):
    tiny.set("variables", 4, origin="Collected", source="Investigator")
    Path("p.csv").write_text("dataset,variable,source\nVS,VSORRES,Vendor\n")
    row = mined("m", "p.csv")[1].row("variables", variable="VSORRES")
    assert (row["origin"], row["source"]) == ("Collected", "Vendor")
