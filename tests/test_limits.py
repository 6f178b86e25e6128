"""Past a limit the refusal is clear and fits in little memory, and a fault loses nothing."""

import errno
import gzip
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import openpyxl
import pytest

import renderer

from .datasets import domain
from .studies import contents, xml_of

CAPPED = """
import resource, sys
resource.setrlimit(resource.RLIMIT_DATA, (1 << 30, 1 << 30))
resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
from renderer.cli.main import run
run()
"""


def huge_file():
    with Path("m/values.csv").open("wb") as file:
        file.truncate(201 << 20)
    return "m"


def packed_workbook():
    with (
        zipfile.ZipFile("a.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("x", "w") as part,
    ):
        for _ in range(501):
            part.write(bytes(1 << 20))
    return "a.xlsx"


def far_cells():
    book = openpyxl.Workbook()
    for number in range(1, 700):
        book.active[f"XFD{number}"] = "x"
    book.save("a.xlsx")
    return "a.xlsx"


def written(name, text, source=None):
    def write():
        Path(name).write_text(text, encoding="utf-8")
        return source or name

    return write


ALIASES = "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(40))
ENTITIES = "".join(f'<!ENTITY e{n + 1} "&e{n};&e{n};">' for n in range(40))
VALUES = "dataset,variable,data_type,where\nVS,VSORRES,date,"


@pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory is Linux's")
@pytest.mark.parametrize(
    ("make", "message"),
    [
        (huge_file, "is over the limit of 200 MB"),
        (packed_workbook, "unpacks to over the limit of 500 MB"),
        (far_cells, "over the limit of 10,000,000 cells"),
        (written("a.xml", "<a>" * 100_000), "nested over the limit of 256 deep"),
        (
            written("a.xml", f'<!DOCTYPE a [<!ENTITY e0 "x">{ENTITIES}]><a b="&e40;"/>'),
            "a.xml line 1",
        ),
        (written("m/render-define.yaml", ALIASES, "m"), "with its aliases written out"),
        (
            written("m/render-define.yaml", "a: " + "[" * 60 + "]" * 60, "m"),
            "nested over the limit",
        ),
        (written("m/values.csv", VALUES + "A=1 OR " * 20_000, "m"), "100,000 characters at most"),
        (
            written("m/values.csv", VALUES + "(A=1 OR B=1) AND " * 40 + "C=1", "m"),
            "over 20,000 cond",
        ),
    ],
)
def test_past_a_limit(tiny, make, message):
    done = subprocess.run(
        [sys.executable, "-c", CAPPED, "check", make()], capture_output=True, check=False
    )
    assert (done.returncode in (1, 2), b"Traceback" in done.stderr) == (True, False)
    assert message.encode() in done.stdout + done.stderr


def test_a_dataset_that_unpacks_without_end(here, run):
    Path("a.dsjc").write_bytes(gzip.compress(b" " * (64 << 20), compresslevel=1))
    assert "over the limit" in run("mine", "a.dsjc", "m").err


def test_external_entities_are_never_read(tiny, run):
    Path("secret.txt").write_text("hunter2")
    doctype = f'<!DOCTYPE ODM [<!ENTITY e SYSTEM "{Path("secret.txt").resolve().as_uri()}">]><ODM'
    Path("a.xml").write_text(
        xml_of(tiny).decode().replace("<ODM", doctype).replace("A study", "&e;")
    )
    for arguments in (("a.xml", "out"), ("check", "a.xml"), ("check", "m", "--ct", "a.xml")):
        result = run(*arguments)
        assert (result.code, "which is never read" in result.err, "hunter2" in result.err) == (
            2,
            True,
            False,
        )


def test_no_path_in_a_define_is_written_to(tiny, run, here):
    tiny.set("datasets", 2, file="../../vs.xpt").add(
        "documents", document="a", title="A", file="../a.pdf"
    )
    run("m", "deep/out")
    assert sorted(path.name for path in here.rglob("*.*") if path.parts[0] != "m") == [
        *("define.html", "define.xml", "define.xsl")
    ]


@pytest.mark.parametrize(
    ("fault", "code", "message"),
    [
        (
            OSError(errno.ENOSPC, "No space left on device."),
            2,
            "cannot write this file: No space left",
        ),
        (
            PermissionError(errno.EROFS, "Read-only file system."),
            2,
            "cannot write this file: Read-only",
        ),
        (KeyboardInterrupt(), 130, "Interrupted"),
    ],
)
@pytest.mark.parametrize(
    "command", [("m", "out"), ("convert", "m", "out", "--force"), ("mine", "d", "out")]
)
def test_a_fault_while_writing_leaves_what_was_there(
    tiny, run, monkeypatch, command, fault, code, message
):
    domain("DM", SEX=["F"])
    run(*command)
    before, calls = contents("out"), []
    tiny.study(study_name="S2").set("variables", 2, label="Another")
    domain("DM", SEX=["M"], AGE=[1])

    def fsync(descriptor):
        if calls:
            raise fault
        calls.append(descriptor)

    monkeypatch.setattr(os, "fsync", fsync)
    result = run(*command)
    assert (result.code, message in result.err, contents("out")) == (code, True, before)


def test_the_public_names_are_all_there_and_documented():
    for name in renderer.__all__:
        # A dataclass without a docstring gets its signature as one.
        assert not (getattr(renderer, name).__doc__ or f"{name}(").startswith(f"{name}("), name
