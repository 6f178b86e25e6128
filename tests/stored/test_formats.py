"""What an earlier release stored opens whole. Each folder here is as a format left it."""

import shutil
from pathlib import Path

import renderer

from ..datasets import domain
from ..studies import Tables, find, xml_of


def test_format_1(here):
    tables = Tables(shutil.copytree(Path(__file__).with_name("1"), "m"))
    assert find(xml_of(tables), "//def:CommentDef//o:TranslatedText/text()") == ["Typed by hand."]
    assert [finding.waived for finding in renderer.check(tables).waived] == ["Not chosen yet."]
    domain("VS", VSTESTCD=["PULSE"], VSORRES=["100"])
    renderer.mine("d", tables)
    row = tables.row("variables", variable="VSORRES")
    assert [row[column] for column in ("length", "comment", "Owner")] == [
        "3",
        "Typed by hand.",
        "QC",
    ]
