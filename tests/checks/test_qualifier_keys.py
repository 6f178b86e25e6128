"""A supplemental qualifier as a key of its parent dataset."""

from pathlib import Path

import pytest

import renderer
from renderer.render.xml import define_xml

from ..datasets import write_xpt
from ..page.pages import page_of, parse, saxon_html, text_of
from ..studies import Tables, find, xml_of

KEYS = "USUBJID, QNAM.RATER, QSTESTCD"


def write_parent(name="QS", subject="USUBJID"):
    columns = {"STUDYID": ["S1"] * 3, subject: ["1", "1", "2"], "QSSEQ": [1, 2, 1]}
    write_xpt(name, columns | {"QSGRPID": ["A", "B", "A"], "QSTESTCD": ["PAIN"] * 3})


def write_supplement(name="SUPPQS", subject="USUBJID", **changes):
    columns = {"STUDYID": ["S1"] * 3, subject: ["1", "1", "2"], "IDVAR": ["QSSEQ"] * 3}
    columns |= {"IDVARVAL": ["1", "2", "1"], "QNAM": ["RATER"] * 3, "QVAL": ["AB", "CD", "AB"]}
    write_xpt(name, columns | changes)


def mine_with_keys(keys=KEYS, parent="QS"):
    renderer.mine("d", "m", standard="SDTMIG 3.4")
    return Tables("m").set("datasets", {"dataset": parent}, keys=keys)


def key_findings(source="m"):
    findings = renderer.check(source, data="d").findings
    return [(f.rule, f.severity, f.dataset) for f in findings if f.aspect == "Keys"]


def codes(source):
    problems = define_xml(renderer.load(source))[1]
    return [p.code for p in problems if p.place.column in ("keys", "key_sequence")]


@pytest.fixture
def tables(here):
    write_parent()
    write_supplement()
    return mine_with_keys()


@pytest.mark.parametrize(
    ("parent", "supplement", "subject"),
    [
        ("QS", "SUPPQS", "USUBJID"),
        ("QS", "SUPPQS", "POOLID"),
        ("QS", "SUPPQS", "SPDEVID"),
        ("QSPH", "SUPPQSPH", "USUBJID"),
        ("QSPH", "SUPPQS", "USUBJID"),
        ("APQS", "SQAPQS", "APID"),
    ],
)
def test_the_key_is_rendered_shown_and_checked(here, parent, supplement, subject):
    write_parent(parent, subject)
    write_supplement(supplement, subject)
    keys = f"{subject}, QNAM.RATER, QSTESTCD"
    xml = xml_of(mine_with_keys(keys, parent))
    assert find(xml, "//def:ValueListDef/o:ItemRef/@KeySequence") == ["2"]
    assert find(xml, f"//o:ItemGroupDef[@Name='{parent}']/*/@KeySequence") == ["1", "3"]
    for page in (page_of(xml), parse(saxon_html(xml))):
        assert [text_of(cell) for cell in page.find_class("keys")] == [
            keys,
            f"STUDYID, {subject}, IDVAR, IDVARVAL, QNAM",
        ]
    Path("define.xml").write_bytes(xml)
    assert key_findings("m") == key_findings("define.xml") == []


@pytest.mark.parametrize(
    ("changes", "severity"),
    [
        ({"IDVARVAL": ["  01", "2.0", "1"]}, None),
        ({"IDVAR": ["QSGRPID", "QSSEQ", "QSSEQ"], "IDVARVAL": ["A", "2", "1"]}, None),
        ({"IDVARVAL": ["1", "x", "1"]}, None),
        ({"QVAL": ["AB", "AB", "CD"]}, "error"),
        ({"USUBJID": ["3", "3", "2"]}, "error"),
        ({"IDVAR": [""] * 3, "IDVARVAL": [""] * 3, "USUBJID": ["1", "2", "3"]}, "error"),
        ({"QNAM": ["OTHER"] * 3}, "note"),
    ],
)
def test_uniqueness_depends_on_the_joined_values(tables, changes, severity):
    write_supplement(**changes)
    assert key_findings() == ([("keys-not-unique", severity, "QS")] if severity else [])


def test_without_the_supp_file_a_repeat_is_only_a_note(tables):
    Path("d/suppqs.xpt").unlink()
    assert key_findings() == [("keys-not-unique", "note", "QS")]


def test_the_pieces_of_a_split_domain_are_compared_with_their_qualifiers(here):
    for piece in ("QSAA", "QSBB"):
        write_parent(piece)
        write_supplement(f"SUPP{piece}")
    mine_with_keys(parent="QSAA").set("datasets", {"dataset": "QSBB"}, keys=KEYS)
    assert ("keys-repeat-across-split", "error", "QSBB") in key_findings()
    write_supplement("SUPPQSBB", QVAL=["EF", "GH", "EF"])
    assert ("keys-repeat-across-split", "error", "QSBB") not in key_findings()


@pytest.mark.parametrize(
    ("keys", "number", "expected"),
    [
        (KEYS, "2", []),
        ("USUBJID, QSTESTCD", "3", []),
        (KEYS, "3", ["conflicting-qualifier-key"]),
        ("USUBJID, QSTESTCD", "2", ["shared-key-number"]),
        ("USUBJID, QNAM.RATR", "", ["unknown-qualifier-key"]),
        ("USUBJID, SUPPQS.RATER", "", ["unknown-qualifier-key"]),
    ],
)
def test_mistakes_are_reported_at_their_cell(tables, keys, number, expected):
    tables.set("datasets", {"dataset": "QS"}, keys=keys)
    tables.set("values", {"dataset": "SUPPQS"}, key_sequence=number)
    assert codes(tables) == expected


def test_pieces_that_share_a_supp_dataset_must_agree_on_the_position(here):
    write_parent("QSAA")
    write_parent("QSBB")
    write_supplement()
    tables = mine_with_keys(parent="QSAA")
    tables.set("datasets", {"dataset": "QSBB"}, keys="USUBJID, QSTESTCD, QNAM.RATER")
    assert "conflicting-qualifier-key" in codes(tables)


@pytest.mark.parametrize(
    ("target", "options"),
    [("t", []), ("t", ["--define-version", "1.0"]), ("t.xlsx", ["--layout", "p21"])],
)
def test_the_key_survives_a_conversion(tables, run, target, options):
    Path("define.xml").write_bytes(xml_of(tables))
    assert run("convert", "define.xml", target, *options).code == 0
    study = renderer.load(target)
    assert ", ".join(study.keys_of(study.dataset("QS"))) == KEYS
    assert codes(target) == []


def test_both_ways_to_write_the_key_mean_the_same(tables, run):
    Path("define.xml").write_bytes(xml_of(tables))
    assert run("diff", tables, "define.xml").code == 0


def test_mining_keeps_the_key_of_the_tables_and_of_a_spec(tables):
    for result in (renderer.mine("d", "m"), renderer.mine("d", "new", specs=["m"])):
        assert ", ".join(result.study.dataset("QS").keys) == KEYS
        assert [p for p in result.problems if p.place.column == "keys"] == []
