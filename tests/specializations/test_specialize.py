import pytest

import renderer
from renderer.tables.comparison import differences

from ..datasets import domain
from ..studies import Tables, contents, find, told, xml_of
from ..terminology import write_terminology
from .packages import specialization, write_specializations

TEMP = specialization("TEMP", "TEMP")


@pytest.fixture
def study(tiny):
    unit = {"label": "Unit", "data_type": "text", "length": "8", "origin": "Assigned"}
    return tiny.add("variables", dataset="VS", variable="VSORRESU", **unit)


def specialize(*found, form="json", dest="out", **options):
    folder = write_specializations(*found, form=form)
    return told(renderer.specialize("m", dest, specializations=folder, **options).problems)


def added(column="where"):
    return [row[column] for row in Tables("out").rows("values")[1:] if row["variable"] == "VSORRES"]


@pytest.mark.parametrize("form", ["json", "yaml", "csv", "xlsx"])
def test_targets_become_rows_and_terms_subsets(study, form):
    said = specialize(specialization("TEMP", "TEMP", units="CK"), form=form, ct=write_terminology())
    result, unit = Tables("out").rows("values")[1:]
    shown = ("where", "label", "data_type", "length", "significant_digits", "origin", "source")
    assert [result[c] for c in shown] == [
        *('VSTESTCD EQ "TEMP"', "Temp", "float", "5", "1", "Collected", "Investigator")
    ]
    terms = [row for row in Tables("out").rows("codelists") if row["codelist"] == unit["codelist"]]
    assert [(row["term"], row["term_code"]) for row in terms] == [("C", "C61"), ("K", "")]
    assert (
        "warning: from: These terms get no NCI code, because the terminology's VSRESU "
        "lacks them: K."
    ) in said
    assert find(xml_of("out"), "count(//def:ValueListDef/*)") == 3


@pytest.mark.parametrize(("package", "length"), [(None, "9"), ("2023-06-30", "5")])
def test_the_latest_package_wins(study, package, length):
    specialize(specialization("TEMP", "TEMP", "2024-01-01", length=9), TEMP, package=package)
    assert added("length") == [length]


def test_only_those_for_the_studys_guide_are_used(study):
    old, new = (
        specialization("A", "A", sdtmigEndVersion="3-3"),
        specialization("B", "B", sdtmigStartVersion="4-0"),
    )
    assert (
        "note: from: These were left out, because they are not for SDTMIG 3.4: A, B."
        in specialize(old, new, TEMP)
    )
    assert added() == ['VSTESTCD EQ "TEMP"']


def test_flaws_are_got_past_and_told(study):
    extra = [
        {"name": "VSLOC", "comparator": "IN", "valueList": ["EAR"]},
        {"name": "USUBJID", "comparator": "EQ"},
        {"name": "VSSTRESN", "vlmTarget": True},
    ]
    assert set(specialize(specialization("TEMP", "TEMP", extra=extra))) >= {
        "note: from: VS has no VSLOC, so it is no condition of: TEMP.",
        "note: from: These have no data type, so the variable's is used: TEMP.VSORRESU.",
        "note: from: No rows were added, because VS lacks the variable: VSSTRESN.",
    }
    assert find(xml_of("out"), "count(//o:RangeCheck)") == 2


@pytest.mark.parametrize("dest", ["m", "out", "out.xlsx"])
def test_the_users_rows_stay_and_a_second_run_changes_nothing(study, here, dest):
    before, found = renderer.load("m"), (TEMP, specialization("PULSE", "PULSE"))
    specialize(*found, dest=dest)
    assert {d.change for d in differences(before, renderer.load(dest))} == {"added"}
    assert len(renderer.load(dest).values) == 4
    once = contents(dest) if dest != "out.xlsx" else (here / dest).read_bytes()
    specialize(*found, dest=dest)
    assert once == (contents(dest) if dest != "out.xlsx" else (here / dest).read_bytes())


def test_data_chooses_and_lists_the_tests_without_one(study):
    domain("VS", VSTESTCD=["TEMP", "WAIST"])
    said = specialize(TEMP, specialization("BMI", "BMI"), data="d")
    assert added() == ['VSTESTCD EQ "TEMP"']
    assert (
        "note: d/vs.xpt, VSTESTCD: There is no specialization for the records of 1 test: WAIST."
    ) in said


def test_choosing_by_id_and_domain(study, run):
    specialize(TEMP, specialization("BMI", "BMI"), ids="bmi")
    assert added() == ['VSTESTCD EQ "BMI"']
    command = ("specialize", "m", "new", "--from", "from")
    assert 'no specialization "TEMPP"; did you mean "TEMP"?' in run(*command, "--id", "TEMPP").err
    assert "The study has no LB" in run(*command, "--domain", "LB").err


@pytest.mark.parametrize(("date", "term"), [("2023-01-01", "C"), ("2024-01-01", "c")])
def test_only_a_newer_terminology_corrects_a_terms_case(study, date, term):
    one = specialization("TEMP", "TEMP", date, units=())
    one["variables"][-1]["assignedTerm"] = {"value": "c", "conceptId": "C61"}
    specialize(one, ct=write_terminology())
    assert Tables("out").row("codelists", term_code="C61")["term"] == term


def test_a_2_0_study_gets_2_0_origins(study):
    study.study(define_version="2.0")
    specialize(TEMP)
    assert added("origin") == ["CRF"]


def test_the_published_example(corpus, here):
    cosmos = corpus / "cosmos"
    renderer.specialize(cosmos / "define-before.xml", "a", specializations=cosmos / "packages")
    found = differences(renderer.load(cosmos / "define-after.xml"), renderer.load("a"))
    rows = [d for d in found if d.table == "values" and not d.field.endswith(("name", "codelist"))]
    assert [d for d in rows if 'LBTESTCD EQ "K"' not in d.item] == []
    assert find(xml_of("a"), "count(//def:ValueListDef/*)") == 284
    msg = corpus / "defines" / "2.1-sdtm-msg.xml"
    renderer.specialize(msg, "b", specializations=cosmos / "export.csv")
    assert find(xml_of("b"), "count(//def:ValueListDef/*)") > 1000
