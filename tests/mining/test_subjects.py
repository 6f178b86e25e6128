"""Pools, associated persons and devices are subjects too."""

import pytest

import renderer
from renderer.standards.domains import domain_of

from ..datasets import write_xpt
from ..studies import Tables


def write(name, **columns):
    rows = len(next(iter(columns.values())))
    listed = {variable: list(values) for variable, values in columns.items()}
    write_xpt(name, {"STUDYID": ["S1"] * rows} | listed)


def mined(standard="SDTMIG 3.4"):
    return renderer.mine("d", "m", standard=standard).study


QUALIFIER = {"IDVAR": ["DOSEQ"] * 2, "IDVARVAL": "11", "QNAM": "QQ"}


@pytest.mark.parametrize(
    ("name", "columns", "keys", "mandatory", "kind"),
    [
        ("APDM", {"APID": "12", "SREL": "MM"}, "APID", "APID SREL", "one each"),
        ("APMH", {"APID": "12", "MHTERM": "AA"}, "APID MHTERM", "APID MHTERM", "repeating"),
        (
            "FW",
            {"USUBJID": "  ", "POOLID": "12", "FWTESTCD": "AA"},
            "POOLID FWTESTCD",
            "POOLID FWTESTCD",
            "repeating",
        ),
        (
            "FW",
            {"USUBJID": "1 ", "POOLID": " 2", "FWTESTCD": "AA"},
            "USUBJID POOLID FWTESTCD",
            "FWTESTCD",
            "repeating",
        ),
        (
            "DO",
            {"SPDEVID": "12", "DOTESTCD": "AB"},
            "SPDEVID DOTESTCD",
            "SPDEVID DOTESTCD",
            "repeating",
        ),
        (
            "DX",
            {"USUBJID": "12", "SPDEVID": "12", "DXTRT": "AA"},
            "USUBJID SPDEVID DXTRT",
            "USUBJID SPDEVID DXTRT",
            "repeating",
        ),
        (
            "DR",
            {"USUBJID": "12", "SPDEVID": "12"},
            "USUBJID SPDEVID",
            "USUBJID SPDEVID",
            "repeating",
        ),
        (
            "LB",
            {"USUBJID": "12", "SPDEVID": "12", "LBTESTCD": "AA"},
            "USUBJID LBTESTCD",
            "USUBJID LBTESTCD",
            "repeating",
        ),
        (
            "DI",
            {"SPDEVID": "12", "DIPARMCD": "AA"},
            "SPDEVID DIPARMCD",
            "SPDEVID DIPARMCD",
            "reference",
        ),
        (
            "SUPPDO",
            {"SPDEVID": "12", **QUALIFIER},
            "SPDEVID IDVAR IDVARVAL QNAM",
            "SPDEVID QNAM",
            "repeating",
        ),
        ("ADDL", {"SPDEVID": "12"}, "SPDEVID", "SPDEVID", "one each"),
        (
            "ADDL",
            {"SPDEVID": "12", "USUBJID": "11"},
            "SPDEVID USUBJID",
            "SPDEVID USUBJID",
            "repeating",
        ),
    ],
)
def test_keys_and_marks_follow_the_subject(here, name, columns, keys, mandatory, kind):
    write(name, **columns)
    study = mined("ADaMIG 1.3" if name == "ADDL" else "SDTMIG 3.4")
    [dataset] = study.datasets
    assert dataset.keys == ("STUDYID", *keys.split())
    assert [v.name for v in study.variables if v.mandatory] == ["STUDYID", *mandatory.split()]
    assert (dataset.repeating, dataset.reference_data) == (kind == "repeating", kind == "reference")


@pytest.mark.parametrize(
    ("name", "variables", "domain"),
    [
        ("APQSAA", ["APID", "QSTESTCD"], "APQS"),
        ("SQAPQSAA", ["APID", "QNAM"], "APQS"),
        ("APMH", ["APID", "MHTERM"], "APMH"),
        ("APRELSUB", ["APID", "RELID"], "APRELSUB"),
        ("APPLES", ["APID"], "APPLES"),
    ],
)
def test_domain_of_associated_persons(name, variables, domain):
    assert domain_of(name, variables) == domain


def test_pieces_and_qualifiers_of_associated_persons_describe_their_domain(here):
    write("APQSAA", APID="12", QSTESTCD="AA")
    write("SQAPQSAA", APID="12", QNAM="AA", QVAL="XY")
    assert [(d.domain, d.domain_description, d.dataset_class) for d in mined().datasets] == [
        ("APQS", "Associated Persons Questionnaires", "FINDINGS"),
        ("APQS", "Associated Persons Questionnaires", "RELATIONSHIP"),
    ]


@pytest.mark.parametrize("subject", ["APID", "POOLID", "SPDEVID"])
@pytest.mark.parametrize(("subjects", "is_coded"), [("111", False), ("123", True)])
def test_words_that_one_subject_repeats_are_no_terms(here, subject, subjects, is_coded):
    write("XX", **{subject: subjects}, XXSEQ=[1, 2, 3], XXHUE=["Teal"] * 3)
    assert bool(mined().variable("XX", "XXHUE").codelist) == is_coded


@pytest.mark.parametrize("subject", ["APID", "POOLID", "SPDEVID"])
def test_a_where_clause_joins_another_dataset_by_any_subject(here, subject):
    write("XA", **{subject: "12"}, SEX="FM")
    write("XX", **{subject: "122"}, XXSEQ=[1, 1, 2], XXVAL=["long", "ab", "c"])
    (here / "m").mkdir()
    Tables("m").settings('mining:\n  value_lists:\n    XX.XXVAL:\n      where: [XA.SEX EQ "M"]\n')
    [value] = mined().values
    assert value.length == 2
    assert value.where[0].comment.text.words == f"XX is joined with XA by {subject}."
