from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest
from hypothesis import given, settings
from lxml import etree

import renderer
from renderer.render.xml import define_xml

from ..studies import SAMPLES, contents, spelled_out, xml_of
from .generated import studies


@pytest.fixture(autouse=True)
def _fixed_time(monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1")


@pytest.mark.parametrize("sample", ["sdtm", "adam"])
@pytest.mark.parametrize("dest", ["tables", "tables.xlsx"])
def test_define_to_tables_and_back(here, sample, dest):
    (here / "define.xml").write_bytes(xml := xml_of(SAMPLES / sample))
    assert renderer.convert("define.xml", dest).problems == ()
    assert xml_of(dest) == xml


@pytest.mark.parametrize("sample", ["sdtm", "adam"])
def test_tables_to_workbook_to_frames_and_back(here, sample):
    renderer.convert(SAMPLES / sample, "a.xlsx")
    renderer.convert(renderer.to_dataframes(renderer.load("a.xlsx")), "back")
    assert contents("back") == contents(SAMPLES / sample)


@settings(max_examples=20)
@given(studies)
def test_generated_studies_survive_every_form(study):
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        (folder / "define.xml").write_bytes(xml := xml_of(study))
        for dest in (folder / "csv", folder / "a.xlsx"):
            renderer.convert(study, dest)
            assert spelled_out(dest) == spelled_out(study)
        renderer.convert(folder / "define.xml", folder / "again")
        assert xml_of(folder / "again") == xml


def wording(xml):
    """Every text, term and OID of a dataset's variable, however the file is laid out."""
    path = """//*[local-name() = 'CodeList' or local-name() = 'ItemGroupDef']
        /descendant-or-self::*/@*[local-name() != 'OrderNumber']
        | //*[local-name() = 'CodeList']//*[local-name() = 'TranslatedText']/text()"""
    return Counter(filter(None, (found.strip() for found in etree.fromstring(xml).xpath(path))))


def test_corpus(corpus, here):
    paths = [*corpus.glob("defines/2*.xml"), *corpus.glob("cosmos/define-*.xml")]
    assert paths
    for path in paths:
        renderer.convert(path, dest := f"{path.stem}.xlsx")
        xml, _ = define_xml(renderer.load(dest))
        assert xml == xml_of(path)
        assert wording(path.read_bytes()) - wording(xml) == Counter(), path
