"""The manual's commands and examples are run, in order, page by page."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

from docs.generate import generated
from renderer.cli.arguments import COMMANDS, parse

from .studies import ROOT, SAMPLES

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r'^```(\w+)(?: title="(.*?)")?\n(.*?)^```', re.MULTILINE | re.DOTALL)
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)


@each_page
def test_examples(page, run):
    shutil.copytree(SAMPLES, SAMPLES.name)
    for language, title, text in BLOCK.findall(page.read_text("utf-8")):
        if title:
            Path(title).parent.mkdir(exist_ok=True)
            Path(title).write_text(text, encoding="utf-8")
        elif language == "python":
            exec(text, {})
        for line in text.splitlines() if language in ("sh", "text") else ():
            program, *arguments = shlex.split(line, comments=True)
            assert program == "render-define"
            if language == "text":  # These need the network, or never end.
                assert parse(arguments)[0] == arguments[0]
            else:
                result = run(*arguments)
                assert result.code == int("# exits 1" in line), result.err


@each_page
def test_generated_parts_and_links(page):
    text = page.read_text("utf-8")
    assert generated(text) == text, "run: python -m docs.generate"
    links = re.findall(r"\]\((?!https:)([^)#]+)", text)
    assert [link for link in links if not (page.parent / link).exists()] == []


@pytest.mark.parametrize("name", COMMANDS)
def test_each_commands_help_has_an_example_that_parses(run, name):
    example = re.search(r"example:\n  render-define (.*)", run(*name.split(), "--help").out)
    assert parse(shlex.split(example[1]))[0] == name
