"""The reports for other programs: SARIF and JUnit XML."""

import json
from pathlib import Path

from lxml import etree

import renderer
from renderer.data import frame_cache

from .conftest import write_vitals


def test_sarif_points_to_the_line_of_the_file(clean):
    clean.set("variables", 2, comment="Two\nlines").set("variables", 4, label="", origin="")
    clean.settings("waivers:\n  - {rule: variable-label, reason: Later.}\n")
    renderer.check(clean.folder.resolve(), reports="r.sarif")
    [run] = json.loads(Path("r.sarif").read_text("utf-8"))["runs"]
    results = {result["ruleId"]: result for result in run["results"]}
    assert {rule["id"] for rule in run["tool"]["driver"]["rules"]} == results.keys()
    assert results["variable-label"]["suppressions"][0]["justification"] == "Later."
    assert results["variable-label"]["locations"][0]["physicalLocation"] == {
        "artifactLocation": {"uri": "m/variables.csv"},
        "region": {"startLine": 5},
    }


def test_junit_fails_a_rule_with_errors_and_skips_one_that_could_not_run(clean):
    renderer.check(clean.set("variables", 2, label=""), reports="r.xml")
    root = etree.parse("r.xml")
    assert root.xpath("//testcase[failure]/@name") == ["variable-label"]
    assert "VS.USUBJID" in root.findtext(".//failure")
    assert {"length-differs", "guide-role"} <= set(root.xpath("//testcase[skipped]/@name"))
    assert root.getroot().get("failures") == "1"


def test_a_define_is_not_overwritten_by_a_junit_report(clean, run):
    Path("define.xml").write_text("<ODM/>")
    assert run("check", clean, "--report", "define.xml").code == 2
    assert [run("check", clean, "--report", "r.xml").code for _ in range(2)] == [0, 0]


def test_the_preview_reads_a_dataset_again_only_when_it_changes(here):
    cache = frame_cache.FrameCache()
    path = write_vitals()
    first = cache.read(path, None, lambda share: None)
    assert cache.read(path, None, lambda share: None) is first
    write_vitals(VSPOS=["SITTING", "SITTING"])
    assert "VSPOS" in cache.read(path, None, lambda share: None)
