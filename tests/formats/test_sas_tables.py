import csv

import pandas as pd
import pyreadstat
import pytest

import renderer
from renderer.tables.comparison import differences

from ..datasets import write_xpt
from ..studies import TINY, find, problems_of, xml_of
from ..workbooks import grid, write_workbook

OPENCST = {
    "source_study": """studyname|studydescription|protocolname|standard|standardversion
        S1|A study|P1|CDISC-ADAM|2.1""",
    "source_standards": "cdiscstandard|cdiscstandardversion|type\nADaMIG|1.3|IG",
    "source_tables": """table|label|class|structure|repeating|keys|xmlpath|comment
        ADVS|Vitals|BASIC DATA STRUCTURE|One per test|Yes|PARAMCD ADT|advs.xpt|See the guide""",
    "source_columns": """table|column|label|length|xmldatatype|origintype|origindescription|algorithm|core|xmlcodelist
        ADVS|PARAMCD|Code|8|text|Predecessor|VS.VSTESTCD||Req|P
        ADVS|ADT|Date|10|date|Derived||From VSDTC||
        ADVS|AVAL|Value|8|integer|Assigned||||""",
    "source_values": """table|column|whereclause|length|xmldatatype|algorithm|origintype
        ADVS|AVAL|(PARAMCD IN ("A" "B"))|3|integer|The mean|Derived""",
    "source_codelists": "codelist|codelistname|codedvaluechar|decodetext\nP|Tests|A|Aa\nP|Tests|B|Bb",
    "source_documents": """doctype|href|title|pdfpagereftype|pdfpagerefs|table|column|whereclause|displayidentifier
        SUPPDOC|adrg.pdf|Guide||||||
        COMMENT|adrg.pdf|Guide|NamedDestination|12|ADVS|||
        METHOD|adrg.pdf|Guide|PhysicalRef|4-7|ADVS|AVAL|PARAMCD IN ("A", "B")|
        DISPLAY|csr.pdf|Report|PhysicalRef|2||||T1""",
    "source_analysisresults": """displayidentifier|displayname|displaydescription|resultidentifier|resultdescription|analysisreason|analysispurpose|table|analysisvariables|whereclause
        T1|Table 1|Means|R1|Mean|DATA DRIVEN|PRIMARY OUTCOME MEASURE|ADVS|AVAL|PARAMCD EQ "A\"""",
}


def write_folder(folder, tables, suffix):
    folder.mkdir()
    for name, (header, *rows) in tables.items():
        frame, path = pd.DataFrame(rows, columns=header), folder / f"{name}{suffix}"
        frame.to_csv(path, index=False) if suffix == ".csv" else pyreadstat.write_xport(frame, path)
    return folder


@pytest.mark.parametrize("form", [".csv", ".xpt", ".xlsx"])
def test_opencst_tables(here, form):
    if form == ".xlsx":
        source = write_workbook("s.xlsx", **{n.upper(): text for n, text in OPENCST.items()})
    else:
        source = write_folder(here / "s", {n: grid(text) for n, text in OPENCST.items()}, form)
    xml = xml_of(source)
    assert problems_of(source) == []
    assert find(xml, "//o:CheckValue/text()") == ["A", "B", "A"]
    assert find(xml, "//o:ItemRef[@Mandatory='Yes']/@ItemOID") == ["IT.ADVS.PARAMCD"]
    assert find(xml, "//o:ItemDef[@DataType='date']/@Length") == []
    assert find(xml, "//def:CommentDef//*[@Type='NamedDestination']/@PageRefs") == ["12"]
    assert find(xml, "//o:MethodDef[.//@LastPage=7]//o:TranslatedText/text()") == ["The mean"]
    assert find(xml, "//arm:ResultDisplay[@Name='Table 1']/def:DocumentRef/@leafID") == ["LF.csr"]
    assert find(xml, "//def:SupplementalDoc//@leafID") == ["LF.adrg"]


def test_a_problem_names_the_observation_and_the_sas_variable(here):
    tables = {n: grid(text.replace("|date|", "|dait|")) for n, text in OPENCST.items()}
    assert problems_of(write_folder(here / "s", tables, ".xpt")) == [
        'error: s/source_columns.xpt row 2, xmldatatype: "dait" is not a data type; did you mean '
        '"date"?'
    ]


def test_our_tables_as_sas_datasets(tiny, here):
    tables = {name: list(csv.reader(text.splitlines())) for name, text in TINY.items()}
    folder = write_folder(here / "s", tables, ".xpt")
    header, *rows = tables["values"]
    short = {name[:8].upper(): [row[n] for row in rows] for n, name in enumerate(header)}
    write_xpt("VALUES", short | {"LENGTH": [3]}, folder)
    assert differences(renderer.load(tiny), renderer.load(folder)) == []


def test_real_opencst_tables_give_the_published_values(corpus):
    ours = renderer.load(corpus / "specs" / "opencst")
    found = differences(renderer.load(corpus / "cosmos" / "define-after.xml"), ours)
    assert (len(ours.values), [d for d in found if d.table == "values"]) == (284, [])
