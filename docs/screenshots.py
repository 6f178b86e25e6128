"""Makes the manual's images from the samples: `python -m docs.screenshots`. It needs Chromium."""

import os
import shutil
import subprocess
import sys
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import Page, sync_playwright

import renderer

IMAGES = Path(__file__).resolve().with_name("images")
SDTM = "metadata_samples/sdtm"
SECOND_CUT = "metadata_samples/data/sdtm_cut2"


def take_screenshots(page: Page) -> None:
    renderer.render_define(SDTM, "sdtm")
    page.goto(f"{Path('sdtm/define.html').resolve().as_uri()}#AE")
    page.screenshot(path=IMAGES / "define.png")

    renderer.render_define("metadata_samples/adam", "adam")
    page.goto(Path("adam/define.html").resolve().as_uri())
    page.locator("#traceability").screenshot(path=IMAGES / "traceability.png")

    renderer.check(SDTM, data=SECOND_CUT, reports="report.html")
    page.goto(Path("report.html").resolve().as_uri())
    page.screenshot(path=IMAGES / "report.png")

    preview = ["-m", "renderer", "preview", SDTM, "--data", SECOND_CUT, "--no-browser"]
    with subprocess.Popen([sys.executable, *preview], stdout=subprocess.PIPE, text=True) as server:
        try:
            page.goto(server.stdout.readline().strip())
            page.get_by_role("button", name="Next").click()
            page.screenshot(path=IMAGES / "preview.png")
        finally:
            server.terminate()


if __name__ == "__main__":
    with TemporaryDirectory() as scratch, chdir(scratch), sync_playwright() as playwright:
        renderer.eject(".", samples=True)
        os.environ["RENDER_DEFINE_STANDARDS"] = "metadata_samples/standards"
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        take_screenshots(browser.new_page(viewport={"width": 1280, "height": 720}))
