"""What one run of `mine` remembers for the next, and what a later run must leave alone."""

import os
import shutil
import stat
import sys
from pathlib import Path

import pytest

import renderer

from ...datasets import domain, write_xpt
from ...studies import Tables, contents

needs_posix = pytest.mark.skipif(sys.platform == "win32", reason="needs links and modes")


def vitals(result="60", tests=("PULSE", "TEMP")):
    domain("VS", "d", VSTESTCD=list(tests), VSORRES=[result] * len(tests))


def mine(data="d", **options):
    return renderer.mine(data, "m", standard="SDTMIG 3.4", **options)


def write_spec(name, *rows):
    lines = ["dataset,variable,origin,comment", *rows]
    Path(name).write_text("\n".join(lines) + "\n", encoding="utf-8")
    return name


def cells(variable, *columns):
    row = Tables("m").row("variables", variable=variable)
    return [row.get(column, "") for column in columns]


@pytest.mark.parametrize(
    "options",
    [
        {"leave_out": "TEMP"},
        {"numeric_length": 8},
        {"value_lists": {"VS.VSORRES": []}},
        {"where": {"VS.VSORRES": ['VSTESTCD IN ("PULSE", "TEMP")']}},
    ],
)
def test_a_run_without_the_flags_changes_no_byte(here, options):
    vitals()
    mine(**options)
    before = contents("m")
    result = mine()
    assert contents("m") == before
    assert any("remembered" in problem.message for problem in result.problems)


def test_the_encoding_is_remembered(here):
    columns = {"STUDYID": ["S"], "AETERM": ["Кашель"]}
    write_xpt("AE", columns, labels={"AETERM": "Термин"}, encoding="cp1251")
    mine(encoding="cp1251")
    mine()
    assert cells("AETERM", "label") == ["Термин"]


def test_a_remembered_file_that_has_moved_says_how_to_go_on(here):
    vitals()
    mine(specs=write_spec("a.csv", "VS,VSORRES,Protocol,"))
    Path("a.csv").rename("b.csv")
    with pytest.raises(renderer.InputError, match=r"remembered from an earlier run.*--forget"):
        mine()
    mine(specs="b.csv")
    assert cells("VSORRES", "origin") == ["Protocol"]


def test_a_new_spec_blanks_nothing_and_forget_warns(here):
    vitals()
    mine(specs=write_spec("a.csv", "VS,VSORRES,Protocol,First.", "VS,VSTESTCD,Assigned,"))
    mine(specs=write_spec("b.csv", "VS,VSORRES,,Second."))
    assert cells("VSORRES", "origin", "comment") == ["Protocol", "Second."]
    assert cells("VSTESTCD", "origin") == ["Assigned"]

    result = mine(forget=True)
    assert cells("VSORRES", "origin", "comment") == ["", ""]
    warnings = [problem.message for problem in result.problems if problem.severity == "warning"]
    assert any("--forget" in message for message in warnings)
    assert any("VS" in message and "origin" in message for message in warnings)


def test_mining_one_file_leaves_the_other_datasets_alone(here):
    vitals()
    domain("AE", "d", AETERM=["RASH"], AESEV=["MILD"])
    mine()
    before = [row for row in Tables("m").rows("variables") if row["dataset"] == "AE"]
    vitals("100")
    mine("d/vs.xpt")
    assert [row for row in Tables("m").rows("variables") if row["dataset"] == "AE"] == before
    assert Tables("m").row("codelists", term="MILD")
    assert cells("VSORRES", "length") == ["3"]


def test_a_removed_dataset_is_named(here):
    vitals()
    domain("AE", "d", AETERM=["RASH"])
    mine()
    Path("d/ae.xpt").unlink()
    assert any("AE" in problem.message for problem in mine().problems)


@needs_posix
def test_links_and_permissions_stay(here):
    vitals()
    mine()
    shutil.move("m/variables.csv", "shared.csv")
    Path("m/variables.csv").symlink_to(Path("shared.csv").resolve())
    Path("shared.csv").chmod(0o664)
    vitals("100")
    mine()
    assert Path("m/variables.csv").is_symlink()
    assert stat.S_IMODE(Path("shared.csv").stat().st_mode) == 0o664
    assert cells("VSORRES", "length") == ["3"]


def test_a_failure_to_write_is_a_message_and_changes_nothing(here, run, monkeypatch):
    vitals()
    mine()
    before = contents("m")
    vitals("100")

    def fail(descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", fail)
    outcome = run("mine", "d", "m")
    assert outcome.code == 2
    assert "space" in outcome.err
    assert contents("m") == before
