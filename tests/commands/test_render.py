import subprocess
import sys

import pytest
from lxml import etree

from renderer.formats.schema import find_official_schema

from ..studies import SAMPLES, contents, find, xml_of


@pytest.mark.parametrize("sample", ["sdtm", "adam"])
@pytest.mark.parametrize("version", ["2.1", "2.0"])
def test_samples_pass_the_official_schema(run, here, sample, version):
    code, out, err = run(SAMPLES / sample, "out", "--define-version", version)
    assert (code, out.split()) == (0, ["out/define.xml", "out/define.html", "out/define.xsl"])
    assert "error" not in err
    assert ("2.0" in err) == (version == "2.0"), "a move to 2.0 says what it leaves out"
    schema = etree.XMLSchema(file=str(find_official_schema(version)))
    schema.assertValid(etree.parse("out/define.xml"))


@pytest.mark.parametrize(("sample", "words"), [("sdtm", "Glucose in Urine"), ("adam", "proc glm")])
def test_cdiscs_stylesheet_shows_our_define(here, sample, words):
    (here / "define.xml").write_bytes(xml_of(SAMPLES / sample))
    command = [sys.executable, "-m", "defineutils.definehtml", "-d", "define.xml", "-o", "a.html"]
    subprocess.run(command, check=True, capture_output=True)
    assert words.encode() in (here / "a.html").read_bytes()


def test_errors_are_all_told_and_leave_earlier_output(run, tiny):
    run(tiny, "out")
    before = contents("out")
    tiny.set("variables", 2, data_type="txet").set("datasets", 2, keys="X")
    code, out, err = run(tiny, "out")
    assert (code, out, err.count("error: ")) == (2, "", 2)
    assert err.endswith("2 errors. Nothing was written. Add --draft to write it anyway.\n")
    assert contents("out") == before


def test_draft_is_written_despite_errors(run, tiny):
    code, _, err = run(tiny.set("variables", 3, codelist="NONE"), "out", "--draft")
    assert (code, err.splitlines()[-1]) == (0, "Written, with 1 error.")
    assert b"Test Code" in contents("out")["define.html"]


def test_same_input_gives_the_same_bytes(run, sdtm, monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "86400")
    run(sdtm, "one")
    run(sdtm, "two")
    assert contents("one") == contents("two")
    assert find(contents("one")["define.xml"], "@CreationDateTime") == ["1970-01-02T00:00:00+00:00"]


def test_other_files_in_the_folder_are_left_alone(run, tiny, here):
    (here / "out").mkdir()
    (here / "out/vs.xpt").write_bytes(b"data")
    run(tiny, "out")
    assert contents("out").keys() == {"vs.xpt", "define.xml", "define.html", "define.xsl"}


def test_source_is_never_overwritten(run, tiny):
    run(tiny, "out")
    code, _, err = run("out/define.xml", "out")
    assert code == 2
    assert "is the input, and would be overwritten" in err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["mm", "out"], 'mm: There is no such file or folder; did you mean "m"?'),
        (["m/study.csv", "out"], "for CSV tables, name their folder"),
        (["m", "m/study.csv"], "is a file. Name a folder"),
        (["m", "out", "--define-version", "3"], '"3" is not a Define-XML version'),
        (["covert", "m", "out"], 'did you mean "convert"?'),
    ],
)
def test_bad_usage(run, tiny, arguments, message):
    code, _, err = run(*arguments)
    assert code == 2
    assert message in err


def test_render_imports_neither_pandas_nor_numpy(tiny):
    program = "import renderer, sys; renderer.render_define('m', 'out'); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert "jinja2" in loaded
    assert {"pandas", "numpy", "pyarrow"}.isdisjoint(loaded)
