from pathlib import Path
from xml.sax.saxutils import escape

import pytest

import renderer
from metadata_samples.make.documents import headings, write_pdf
from renderer.formats.crf.wording import parse_annotation
from renderer.formats.versions import in_version
from renderer.model.pages import page_numbers
from renderer.model.where import item_name

from ..datasets import domain
from ..studies import DATA, SAMPLES, told, xml_of

SYSBP = {"VSTESTCD": {"SYSBP"}}


@pytest.mark.parametrize(
    ("text", "mentions"),
    [
        ("VSORRES when VSTESTCD = SYSBP", [("VSORRES", SYSBP)]),
        ("VSORRES / VSORRESU\rwhere VSTESTCD=“SYSBP”", [("VSORRES", SYSBP), ("VSORRESU", SYSBP)]),
        ("VSORRES when\nVSTESTCD = 'SYSBP'\nVSDTC", [("VSORRES", SYSBP), ("VSDTC", {})]),
        ('A1 when B1="x" or\rwhen B1="y" and C1 ne 2', [("A1", {"B1": {"X", "Y"}})]),
        ('A1 if B1 in ("x", "y")', [("A1", {"B1": {"X", "Y"}})]),
        ("--DTC [AEDTC, CMDTC]", [("AEDTC", {}), ("CMDTC", {})]),
        ("RACE\nRACEOTH in SUPPDM", [("RACE", {}), ("SUPPDM.RACEOTH", {})]),
        ("SUPPDM.QVAL", [("SUPPDM.QVAL", {})]),
        ("DSDECOD = ADVERSE EVENT", [("DSDECOD", {})]),
        ("RACE = WHITE", [("RACE", {})]),
        ('MHTERM when MHTERM="CROHN\'S"', [("MHTERM", {"MHTERM": {"CROHN'S"}})]),
        ("VSORRES/U (VSTESTCD=SYSBP)", [("VSORRES", SYSBP), ("VSORRESU", SYSBP)]),
        ("COUNTRY\nNot Submitted", []),
        ("[NOT SUBMITTED]", []),
        ("NOT\rSUBMITTED", []),
        ("DM=Demographics", []),
        ("AE (ADVERSE EVENTS)", []),
    ],
)
def test_annotations_as_people_write_them(text, mentions):
    found = parse_annotation(text).mentions
    assert [(f"{m.dataset}.{m.name}".lstrip("."), m.conditions) for m in found] == mentions


def pages_of(study):
    cited = {item_name(i): [c for o in i.origins for c in o.citations] for i in study.items}
    found = {name: page_numbers(p for c in some for p in c.pages) for name, some in cited.items()}
    return {name: pages for name, pages in found.items() if pages}


def write_xfdf(*pages):
    boxes = (
        f'<freetext page="{number}"><contents>{escape(text)}</contents></freetext>'
        for number, texts in enumerate(pages)
        for text in texts
    )
    xfdf = f'<xfdf xmlns="http://ns.adobe.com/xfdf/"><annots>{"".join(boxes)}</annots></xfdf>'
    Path("crf.xfdf").write_text(xfdf, encoding="utf-8")
    return "crf.xfdf"


def test_headers_tell_whose_a_shared_name_is(here):
    domain("VS", VISIT=["A", "A"], VSTESTCD=["SYSBP", "DIABP"], VSORRES=["120", "80"])
    domain("LB", VISIT=["A"], LBDTC=["2024-01-01"])
    crf = write_xfdf(
        ["VS=Vital Signs", "VISIT", "VSORRES when VSTESTCD = DIABP", "See note 3", "VSORES"],
        ["VISIT"],
        ["LB=Laboratory", "VISIT", "--DTC", "EGORRES", "NOT SUBMITTED"],
    )
    result = renderer.mine("d", "m", standard="SDTMIG 3.4", acrf=crf)
    assert pages_of(renderer.load("m")) == {
        "VS.VISIT": [1, 2],
        "VS.VSORRES": [1],
        'VS.VSORRES where VSTESTCD EQ "DIABP"': [1],
        "LB.VISIT": [3],
        "LB.LBDTC": [3],
    }
    assert told(p for p in result.problems if p.severity == "warning") == [
        "warning: crf.xfdf: annotates EGORRES, but the study has no EG",
        'warning: crf.xfdf, page 1: the annotation "See note 3" matches nothing',
        'warning: crf.xfdf, page 1: the annotation "VSORES" matches nothing; did you mean '
        '"VSORRES"?',
    ]
    assert b'Type="Collected"' in xml_of("m")


def test_a_test_is_found_by_its_name_and_one_that_is_not_there_is_told(here):
    domain("VS", VSTESTCD=["HT", "WT"], VSTEST=["Height", "Weight"], VSORRES=["120", "80"])
    crf = write_xfdf(
        ['VSORRES when VSTEST = "Height"', "VSORRES when VSTESTCD = BMI", "SEE PAGE TWO"]
    )
    result = renderer.mine("d", "m", standard="SDTMIG 3.4", acrf=crf)
    assert list(pages_of(result.study)) == ["VS.VSORRES", 'VS.VSORRES where VSTESTCD EQ "HT"']
    assert [p.message.split('"')[1] for p in result.problems if p.severity == "warning"] == [
        *("VSORRES when VSTESTCD = BMI", "SEE PAGE TWO")
    ]


def test_the_samples_pages_are_those_of_its_crf(here):
    renderer.mine(DATA / "sdtm", "m", acrf=DATA / "sdtm" / "acrf.pdf")
    mined = pages_of(renderer.load("m"))
    typed = pages_of(renderer.load(SAMPLES / "sdtm"))
    both = typed.pop('VS.VSORRES where VSTESTCD IN ("DIABP", "SYSBP")')
    assert {name: mined.get(name) for name in typed} == typed
    assert mined['VS.VSORRES where VSTESTCD EQ "DIABP"'] == both


def test_an_origin_that_is_set_stays(tiny):
    domain("VS", VSTESTCD=["PULSE"], VSORRES=["60"])
    result = renderer.mine("d", "out", specs=tiny, acrf=write_xfdf(["VSTESTCD"]))
    assert pages_of(result.study) == {}
    assert any("is not Collected, to 1 item: VS.VSTESTCD" in p.message for p in result.problems)


def test_flattened_and_damaged_files(here, run):
    domain("DM", SEX=["F"])
    write_pdf(Path("flat.pdf"), headings("Demographics"))
    assert (
        "flat.pdf: has no annotations; if they can be seen"
        in run("mine", "d", "m", "--acrf", "flat.pdf").err
    )
    Path("bad.pdf").write_bytes(b"%PDF-1.4 and no more")
    assert "bad.pdf: cannot be read as a PDF" in run("mine", "d", "m", "--acrf", "bad.pdf").err


def test_a_real_crf_does_better_than_bare_names(corpus, here):
    folder = corpus / "studies" / "pilot-sdtm"
    study = renderer.mine(folder, "m", acrf=folder / "blankcrf.pdf").study
    ours, names = pages_of(study), set(map(item_name, study.variables))
    published = pages_of(in_version(renderer.load(folder / "define.xml"), "2.1"))
    pairs = [(pages, ours.get(name, [])) for name, pages in published.items() if name in names]
    assert len(pairs) == 75
    assert sum(theirs == mine for theirs, mine in pairs) > 49
    assert sum(bool({*theirs} & {*mine}) for theirs, mine in pairs) > 65
