from pathlib import Path

import pytest

import renderer
from renderer.formats.versions import convert_version
from renderer.formats.versions.origin_text import parse_origins
from renderer.model.pages import format_pages
from renderer.model.records import Origin
from renderer.model.where import format_where
from renderer.render.xml import define_xml
from renderer.tables.comparison import differences

from ..studies import SAMPLES, find, told, xml_of


def rendered(source, version, schema=None):
    xml, problems = define_xml(convert_version(renderer.load(source), version), schema=schema)
    assert told(p for p in problems if p.severity == "error") == []
    return xml, told(problems)


def as_file(source, version):
    Path("define.xml").write_bytes(rendered(source, version)[0])
    return Path("define.xml")


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("CRF Pages 12, 14", [("CRF", "12 14", "")]),
        ("crf page 3-5 and 9", [("CRF", "9; 3 to 5", "")]),
        ("Protocol, CRF Page 1", [("Protocol", "", ""), ("CRF", "1", "")]),
        ("QSMM-CRF Page 10, ;QSCS-CRF Page 14, 15", [("CRF", "14 15", "")]),
        ("DERIVED", [("Derived", "", "")]),
        ("Derived from AESTDTC", [("Derived", "", "Derived from AESTDTC")]),
        ("ADSL.AGE", [("Predecessor", "", "ADSL.AGE")]),
        ("Central lab", [("Other", "", "Central lab")]),
    ],
)
def test_origin_text(text, meaning):
    assert [
        (
            origin.type,
            "".join(format_pages(citation.pages) for citation in origin.citations),
            str(origin.predecessor or origin.description),
        )
        for origin in parse_origins(Origin(type=text), "QSCS")
    ] == meaning


def test_1_0_hangs_nested_lists_on_the_test_code(here):
    xml, said = rendered(SAMPLES / "sdtm", "1.0")

    def members(item):
        value_list = f"//def:ValueListDef[@OID = {item}/def:ValueListRef/@ValueListOID]"
        return f"//o:ItemDef[@OID = {value_list}/*/@ItemOID]"

    tests = members("//o:ItemDef[@Name='LBTESTCD']")
    assert find(xml, f"{tests}/@Name") == ["CREAT", "GLUC", "K"]
    assert find(xml, f"{members(tests)}/@Name") == ["SERUM", "URINE"]
    assert find(xml, "//o:ItemDef[@OID='IT.AE.AETERM']/@Origin")[0].startswith("CRF Page ")
    assert find(xml, "//o:ItemGroupDef[@Name='DM']/@def:DomainKeys") == ["STUDYID, USUBJID"]
    assert any("because 1.0 cannot store it: an NCI code" in line for line in said)
    assert any("Name yours with --schema." in line for line in said)


@pytest.mark.parametrize("sample", ["sdtm", "adam"])
def test_1_0_goes_through_the_tables_unchanged(here, sample, monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "0")
    define = as_file(SAMPLES / sample, "1.0")
    renderer.convert(define, "m")
    assert rendered("m", "1.0")[0] == define.read_bytes()


def test_1_0_lists_become_where_clauses_on_the_result(here):
    def rows(study):
        return [(v.dataset, v.variable, format_where(v.where), v.data_type) for v in study.values]

    upgraded = convert_version(renderer.load(as_file(SAMPLES / "sdtm", "1.0")), "2.1")
    original = renderer.load(SAMPLES / "sdtm")
    assert [r for r in rows(upgraded) if r[0] == "LB"] == [
        r for r in rows(original) if r[0] == "LB"
    ]
    assert upgraded.variable("AE", "AETERM").origins == original.variable("AE", "AETERM").origins
    assert find(xml_of(upgraded), "//def:Standard/@Name") == ["SDTMIG"]


def test_what_a_list_cannot_say_is_told(tiny):
    tiny.set("values", 2, where='VSTESTCD IN ("PULSE", "TEMP")')
    tiny.add(
        "values", dataset="VS", variable="VSORRES", where="VSTESTCD NE PULSE", data_type="date"
    )
    xml, said = rendered(tiny, "1.0")
    assert find(xml, "count(//def:ValueListDef/*)") == 2
    assert (
        "warning: m/values.csv row 3: This was left out, because 1.0 cannot store it: a "
        "where clause with more than EQ and IN on its own dataset."
    ) in said


def test_lists_in_a_circle_are_refused(here, run):
    define = as_file(SAMPLES / "sdtm", "1.0")
    nested = b'ValueListOID="VL.LB.LBTESTCD.LBTESTCD.GLUC.LBSPEC"'
    define.write_bytes(define.read_bytes().replace(nested, b'ValueListOID="VL.LB.LBTESTCD"'))
    assert "value lists contain each other" in run(define, "out").err


def test_a_2_0_study_is_the_same_after_2_1_and_back(here):
    study = renderer.load(as_file(SAMPLES / "sdtm", "2.0"))
    assert differences(study, convert_version(convert_version(study, "2.1"), "2.0")) == []


def test_real_defines_in_each_version(corpus):
    schema = next(corpus.glob("schema/define-1.0/*/define1-0-0.xsd"))
    for sample in ("sdtm", "adam"):
        assert not any("schema" in line for line in rendered(SAMPLES / sample, "1.0", schema)[1])
    for define in corpus.glob("defines/*.xml"):
        for version in ("2.1", "2.0"):
            assert find(rendered(define, version)[0], "//@def:DefineVersion")[0][:3] == version
