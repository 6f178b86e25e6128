import pytest

import renderer

from ..datasets import domain
from ..studies import Tables, find, told, xml_of
from ..terminology import write_terminology


def mined(ct):
    return told(renderer.mine("d", "m", standard="SDTMIG 3.4", ct=ct).problems)


@pytest.mark.parametrize("suffix", [".xml", ".txt", ".xlsx", ".json"])
def test_codes_decodes_and_extensions(here, suffix):
    domain("DM", SEX=["F", "M"], DTHFL=["Y", ""], ARMCD=["A", "B"])
    domain("VS", VSTESTCD=["TEMP", "PULSE"], VSPOS=["SUPINE", "KNEELING"])
    mined(write_terminology(suffix, "SDTM 2023-03-31" if suffix == ".txt" else "ct"))
    rows = {(r["codelist"], r["term"]): r for r in Tables("m").rows("codelists")}

    def cells(*key):
        return [
            rows[key][column] for column in ("codelist_code", "term_code", "decode", "extended")
        ]

    assert cells("SEX", "F") == ["C1", "C11", "Female", ""]
    assert cells("NY.Y", "Y") == ["C2", "C22", "Yes", ""]
    assert cells("VSTESTCD", "TEMP") == ["C3", "C32", "Temperature", ""]
    assert cells("VSPOS", "KNEELING") == ["C5", "", "", "Yes"]
    assert rows["ARMCD", "A"]["non_standard"] == "Yes"
    package = "//def:Standard[@PublishingSet='SDTM'][@Version='2023-03-31']/@OID"
    assert find(xml_of("m"), f"count(//o:CodeList[@def:StandardOID = {package}])") == 4


def test_a_stray_term_in_a_closed_list_is_told_with_what_it_probably_is(here):
    domain("DM", SEX=["f", "Man", "X"])
    start = 'warning: d/dm.xpt, SEX: "{}" in "SEX" is not a term of the closed list SEX (C1)'
    assert [line for line in mined(write_terminology()) if line.startswith("warning")] == [
        start.format("f") + '; it is written "F".',
        start.format("Man") + '; it is a synonym of "M".',
        start.format("X") + ".",
    ]
    assert "extended" not in Tables("m").rows("codelists")[0]


def test_a_list_is_matched_by_its_terms_only_if_they_tell(here):
    domain("VS", VSCAT=["SITTING", "SUPINE"], VSSCAT=["F", "F"])
    assert (
        "note: d: These codelists were matched with CDISC's by their terms alone: VSCAT "
        "as POSITION."
    ) in mined(write_terminology())
    assert Tables("m").row("codelists", codelist="VSSCAT")["codelist_code"] == ""


def test_a_package_without_a_date_is_not_declared(here):
    domain("DM", SEX=["F"])
    assert any("has no date" in line for line in mined(write_terminology(".txt")))
    assert find(xml_of("m"), "//def:Standard/@Name") == ["SDTMIG"]


def test_another_kind_of_file_is_refused(tiny, run):
    domain("DM", SEX=["F"])
    result = run("mine", "d", "new", "--ct", "m/variables.csv")
    assert (result.code, "m/variables.csv: This file has no terminology" in result.err) == (2, True)
