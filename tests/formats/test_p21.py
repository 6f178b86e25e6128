import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import renderer
from renderer.formats.p21.where import format_inline, parse_inline
from renderer.model.records import Clause, Condition
from renderer.model.where import WhereError, format_where
from renderer.tables.comparison import differences

from ..studies import SAMPLES, find, problems_of, xml_of
from ..workbooks import write_workbook

SHEETS = {
    "Study": """Attribute|Value
        StudyName|S1
        StudyDescription|A study
        ProtocolName|P1
        StandardName|SDTM-IG
        StandardVersion|3.2
        Legend|Yellow cells are required
        |Blue ones are for ADaM""",
    "Datasets": """Dataset|Description|Class|Structure|Key Variables|Repeating|Comment
        LBCH|Chemistry|FINDINGS|One per test|LBTESTCD|Yes|NOTE""",
    "Variables": """Order|Dataset|Variable|Label|Data Type|Length|Codelist|Origin|Pages|Method
        2|LBCH|LBORRES|Result|text|8||CRF|4 5|
        1|LBCH|LBTESTCD|Code|text|8|TESTS|Derived||UPPER""",
    "ValueLevel": """Dataset|Variable|Where Clause|Data Type|Length|Join Comment
        LBCH|LBORRES|W1|integer|3|NOTE""",
    "WhereClauses": """ID|Dataset|Variable|Comparator|Value
        W1|LBHE|LBTESTCD|IN|ALT, K, total""",
    "Codelists": """ID|Name|NCI Codelist Code|Data Type|Term|NCI Term Code
        TESTS|Tests|C65047|text|ALT|C64433
        TESTS|Tests|C65047|text|K, total|""",
    "Methods": """ID|Name|Type|Description|Document|Pages
        UPPER|Upper case|Computation|In capitals|guide|section2.1""",
    "Comments": "ID|Description\nNOTE|Central laboratory",
    "Documents": "ID|Title|Href\nblankcrf|CRF|crf.pdf\nguide|Guide|guide.pdf",
}


def spec(name="s.xlsx", **changed):
    return write_workbook(name, **SHEETS | changed)


@pytest.mark.parametrize("name", ["s.xlsx", "s.xls"])
def test_a_workbook_becomes_a_define(here, name):
    study, xml = renderer.load(spec(name)), xml_of(name)
    assert problems_of(name) == []
    assert format_where(study.values[0].where) == 'LBTESTCD IN ("ALT", "K, total")'
    assert find(xml, "//@def:DefineVersion") == ["2.0.0"]
    assert find(xml, "//o:ItemGroupDef/@Domain") == ["LB"]
    assert find(xml, "//o:ItemGroupDef/o:ItemRef/@MethodOID") == ["MT.UPPER"]
    assert find(xml, "//o:ItemGroupDef/o:ItemRef[1]/@ItemOID") == ["IT.LBCH.LBTESTCD"]
    assert find(xml, "//*[@def:ExtendedValue]/@CodedValue") == ["K, total"]
    assert find(xml, "//o:MethodDef//*[@Type='NamedDestination']/@PageRefs") == ["section2.1"]
    assert find(xml, "//def:Origin//@leafID") == find(xml, "//def:AnnotatedCRF//@leafID")
    assert find(xml, "//def:WhereClauseDef/@def:CommentOID") == ["COM.NOTE"]


def test_problems_point_at_the_users_own_cells(here):
    spec(
        Methods="ID|Type|Description\nUPPER|Computaton|In capitals\nIDLE||Unused",
        WhereClauses="ID|Dataset|Variable|Comparator|Value\nW1|||EQ|ALT",
        Comments="ID|Description\nNOTES|Central",
    )
    assert sorted(problems_of("s.xlsx")) == [
        ('error: s.xlsx sheet Datasets row 2, Comment: There is no comment with the id "NOTE".'),
        'error: s.xlsx sheet Methods row 2, Type: "Computaton" is not a method type; did you mean '
        '"Computation"?',
        (
            "error: s.xlsx sheet ValueLevel row 2, Join Comment: There is no comment with "
            'the id "NOTE".'
        ),
        (
            'error: s.xlsx sheet WhereClauses row 2, Variable: The where clause "W1" has no '
            "dataset or variable."
        ),
        (
            "warning: s.xlsx sheet Comments row 2, ID: These were left out, because no row "
            "uses them (1 comment): NOTES."
        ),
        (
            "warning: s.xlsx sheet Methods row 3, ID: These were left out, because no row "
            "uses them (1 method): IDLE."
        ),
    ]


def test_the_current_layout_declares_its_standards(here):
    spec(
        Study="",
        Define="Attribute|Value\nStudyName|S1\nStudyDescription|A study\nProtocolName|P1",
        Datasets="Dataset|Label|Class|Structure|Standard|Repeating\nLB|Lab|FINDINGS|One|SDTMIG 3.3|Yes",
        Variables="""Dataset|Variable|Label|Data Type|Length|Assigned Value|Codelist|Source|Has No Data
            LB|LBTESTCD|Code|text|8|ALT|TESTS|Sponsor|Yes""",
        Codelists="ID|NCI Codelist Code|Terminology|Term|NCI Term Code\nTESTS|C1|SDTM 2023-12-15|ALT|C2",
        **dict.fromkeys(("ValueLevel", "WhereClauses", "Methods", "Comments"), ""),
    )
    xml = xml_of("s.xlsx")
    assert find(xml, "//def:Standard/@Version") == ["3.3", "2023-12-15"]
    assert find(xml, "//def:Origin[@Type='Assigned'][@Source='Sponsor']//text()[. = 'ALT']") == [
        "ALT"
    ]
    assert find(xml, "//o:ItemRef/@def:HasNoData") == ["Yes"]


TERMS = {"A": {"x", "y", "x, y", "z, w"}, "B": set(), "PLAIN": set()}


def inline(text):
    return format_where(parse_inline(text, lambda dataset, name: TERMS.get(name)))


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("B EQ SERUM OR PLASMA IN TUBE", 'B EQ "SERUM OR PLASMA IN TUBE"'),
        ("B IN (p, q r) and DM.SEX NE F", 'B IN ("p", "q r") AND DM.SEX NE "F"'),
        ("B EQ 1 OR PLAIN GT 2", 'B EQ "1" OR PLAIN GT "2"'),
        ("B EQ one, two", 'B EQ "one, two"'),
        ("A IN (x, z, w)", 'A IN ("x", "z, w")'),
        ('A IN ("x, y", x)', 'A IN ("x, y", "x")'),
        ("B NOT IN (Alb (g/L, serum), K)", 'B NOTIN ("Alb (g/L, serum)", "K")'),
        ("B EQ Crohn's", 'B EQ "Crohn\'s"'),
        ("B EQ p q and PLAIN >= 1", 'B EQ "p q" AND PLAIN GE "1"'),
        ("B = 'x'", 'B EQ "x"'),
    ],
)
def test_inline_where_clauses(text, meaning):
    assert inline(text) == meaning


@pytest.mark.parametrize("text", ["A IN (x, y)", "A IN (z, w, other)", "B IN (1,000, 2,000)"])
def test_ambiguous_commas_are_refused(text):
    with pytest.raises(WhereError, match="put each value in quotes"):
        inline(text)


@pytest.mark.parametrize("text", ["B IN (p, q", "B EQ p\nPLAIN EQ 1"])
def test_a_broken_clause_is_not_taken_for_a_value(text):
    with pytest.raises(WhereError):
        inline(text)


def test_a_sheet_or_column_under_another_name_is_told(here):
    spec(
        Documents="ID|Title|Href|Owner\nblankcrf|CRF|crf.pdf|QC\nguide|Guide|guide.pdf|",
        VLM=SHEETS["ValueLevel"],
    )
    assert [line.partition(": This")[0] for line in problems_of("s.xlsx")] == [
        "warning: s.xlsx sheet VLM",
        "warning: s.xlsx sheet Documents, Owner",
    ]


VALUES = st.lists(st.sampled_from([*"ab,()\"' ", " and B EQ ", " or "]), max_size=5).map("".join)


@given(st.lists(VALUES.map(str.strip), min_size=1, max_size=3))
def test_what_is_written_inline_reads_back(values):
    conditions = Condition("B", "IN", tuple(values)), Condition("B", "EQ", tuple(values[:1]))
    clauses = (Clause(conditions=conditions),)
    assert inline(format_inline(clauses)) == format_where(clauses)


@pytest.mark.parametrize("layout", ["p21", "p21-legacy"])
@pytest.mark.parametrize("sample", ["sdtm", "adam"])
def test_a_written_workbook_holds_all_that_is_not_said_to_be_lost(here, sample, layout):
    result = renderer.convert(SAMPLES / sample, "s.xlsx", layout=layout)
    said = " ".join(problem.message for problem in result.problems)
    found = differences(result.study, renderer.load("s.xlsx"))
    assert [d for d in found if d.old and f"cannot store {d.field} in" not in said] == []
    assert {d.table for d in found if d.change != "changed" or d.table == "values"} <= {"standards"}
    assert ("WhereClauses" in openpyxl.load_workbook("s.xlsx").sheetnames) == (layout != "p21")
    assert find(xml_of("s.xlsx"), "count(//def:ValueListDef/*)") == len(result.study.values)


def test_what_the_layout_cannot_hold_is_said(tiny, run):
    tiny.set("variables", 2, label_lang_ja="被験者")
    assert (
        "variables.csv row 2: The Pinnacle 21 layout cannot store label_lang_ja in 1 "
        "row of variables: VS.USUBJID."
    ) in run("convert", "m", "s.xlsx", "--layout", "p21").err


@pytest.mark.parametrize(("name", "errors"), [("pilot3-adam", 0), ("tdf-sdtm", 1)])
def test_real_workbooks_match_their_published_defines(corpus, name, errors):
    folder = corpus / "studies" / name
    assert sum(p.startswith("error") for p in problems_of(folder / "spec.xlsx")) == errors
    found = differences(renderer.load(folder / "define.xml"), renderer.load(folder / "spec.xlsx"))
    items = [d for d in found if d.table in ("variables", "values", "codelists")]
    assert [
        d for d in items if d.field not in ("name", "sas_name") and "SUPPLB" not in d.item
    ] == []
