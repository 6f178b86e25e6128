import os
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

from renderer import render_define

from .pages import define, libxslt_html

SAMPLES = Path(__file__).parents[2] / "metadata_samples"
BROWSERS = ["chromium", "chromium-browser", "google-chrome", "chrome", "msedge"]
QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--no-first-run",
]


@pytest.fixture(scope="package")
def xml_of(tmp_path_factory):
    """A define by name: a sample study, or one of the files beside these tests."""
    samples = {}

    def find(name):
        if not (SAMPLES / name).is_dir():
            return define(name)
        if name not in samples:
            out = tmp_path_factory.mktemp(name)
            render_define(SAMPLES / name, out, draft=True)
            samples[name] = (out / "define.xml").read_bytes()
        return samples[name]

    return find


@pytest.fixture(scope="package")
def chromium():
    executable = next(filter(None, map(shutil.which, BROWSERS)), None)
    if executable is None:
        stop = pytest.fail if os.environ.get("CI") else pytest.skip
        stop("no Chromium on PATH")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=executable, args=QUIET)
        yield browser
        browser.close()


@pytest.fixture
def page_file(tmp_path):
    return tmp_path / "define.html"


@pytest.fixture
def visit(chromium, xml_of, page_file):
    """Opens a define's page from disk. An error in its script fails the test."""
    contexts, errors = [], []

    def open_page(
        source="features", address="", parameters=None, width=1300, prepare=None, **options
    ):
        xml = source if isinstance(source, bytes) else xml_of(source)
        page_file.write_text(libxslt_html(xml, parameters), encoding="utf-8")
        contexts.append(chromium.new_context(viewport={"width": width, "height": 600}, **options))
        page = contexts[-1].new_page()
        page.set_default_timeout(10_000)
        page.on("pageerror", lambda error: errors.append(error.message))
        if prepare:
            prepare(page)
        page.goto(page_file.as_uri() + address)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert errors == []
