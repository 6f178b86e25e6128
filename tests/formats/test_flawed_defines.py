import pytest

import renderer

from ..studies import Tables, problems_of, xml_of


@pytest.fixture
def damaged(tiny, here):
    def edit(old, new):
        xml = xml_of(tiny).decode()
        assert old in xml
        (here / "d.xml").write_text(edited := xml.replace(old, new, 1), encoding="utf-8")
        return edited[: xml.index(old)].count("\n") + 1

    return edit


# fmt: off
CASES = [
    ('Name="FINDINGS"', 'Name="FINDING"',
     'error: d.xml line {}: "FINDING" is not a dataset class; did you mean "FINDINGS"?'),
    (' Mandatory="No"', "", 'error: d.xml line {}: <ItemRef> has no Mandatory.'),
    ('Length="10"', 'Length="ten"', 'error: d.xml line {}, Length: "ten" is not a whole number.'),
    ('CodeListOID="CL.TESTS"', 'CodeListOID="CL.TEST"',
     'error: d.xml line {}: There is no codelist "TEST"; did you mean "TESTS"?'),
    ('def:ItemOID="IT.VS.VSTESTCD"', 'def:ItemOID="IT.VS.VSTEST"',
     'error: d.xml line {}, ItemOID: The item "IT.VS.VSTEST" does not exist.'),
    ("</MetaDataVersion>", '<MethodDef OID="M" Name="M"/></MetaDataVersion>',
     'warning: d.xml line {}: This was left out: 1 method that nothing uses: M.'),
    ('<ItemGroupDef ', '<ItemGroupDef xmlns:v="urn:v" v:owner="me" ',
     ('warning: d.xml line {}: This was left out: 1 v:owner attribute of '
      '<ItemGroupDef> from a vendor extension.')),
]
# fmt: on


@pytest.mark.parametrize(("old", "new", "message"), CASES)
def test_flaw_is_told_by_line(damaged, old, new, message):
    line = damaged(old, new)
    assert problems_of("d.xml") == [message.format(line)]


def test_duplicate_oid(damaged):
    line = damaged(
        "<CodeList ", '<ItemDef OID="IT.VS.USUBJID" Name="X" DataType="text"/><CodeList '
    )
    [message] = problems_of("d.xml")
    assert f'line {line}: <ItemDef> repeats the OID "IT.VS.USUBJID"' in message


def test_malformed_xml_gets_line_and_column(damaged, run):
    line = damaged("A study", "A & B")
    code, _, err = run("d.xml", "out")
    assert code == 2
    assert f"d.xml line {line}, column " in err
    assert "an & in text must be written &amp;" in err


def test_flaw_is_carried_into_the_tables_to_be_mended(damaged):
    damaged('Name="FINDINGS"', 'Name="FINDING"')
    renderer.convert("d.xml", "tables")
    assert Tables("tables").rows("datasets")[0]["class"] == "FINDING"


def test_convert_overwrites_only_when_forced(run, tiny):
    run("convert", tiny, "tables")
    Tables("tables").set("variables", 2, label="Mine", owner="me")
    assert run("convert", tiny, "tables").code == 2
    run("convert", "tables", "copy.xlsx")
    assert renderer.load("copy.xlsx").variables[0].extra == {"owner": "me"}
    assert run("convert", tiny, "tables", "--force").code == 0
    assert Tables("tables").rows("variables")[0]["label"] == "Subject"
