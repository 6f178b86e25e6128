"""The page in Chromium: opening and searching a small and a large one, and a preview's reload."""

import shutil
import statistics
import subprocess
import time
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import Page, sync_playwright

from .large import multiplied
from .measure import OURS, corpus, run


def report(name: str, action: Callable[[int], object]) -> None:
    seconds = []
    for number in range(5):
        start = time.perf_counter()
        action(number)
        seconds.append(time.perf_counter() - start)
    print(f"{name:<44}{statistics.median(seconds):6.2f} s")


def time_reading(page: Page, name: str, file: Path) -> None:
    def search(number: int) -> None:
        page.get_by_role("combobox").fill(("sex", "glucose")[number % 2])
        page.evaluate("() => new Promise((done) => requestAnimationFrame(() => setTimeout(done)))")

    report(f"open, {name}", lambda number: page.goto(f"{file.as_uri()}?{number}"))
    report(f"search, {name}", search)


def time_reload(page: Page, name: str, tables: Path) -> None:
    study = tables / "study.csv"
    text = study.read_text("utf-8")

    def save(number: int) -> None:
        study.write_text(text.replace("protocol_name,", f"protocol_name,edit{number}-"), "utf-8")
        page.wait_for_function(f"document.body?.textContent.includes('edit{number}-')", polling=20)

    command = [*OURS, "preview", tables, "--no-browser", "--port", "0"]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
    ) as server:
        try:
            page.goto(server.stdout.readline().strip())
            report(f"save to reloaded preview, {name}", save)
        finally:
            server.terminate()


with TemporaryDirectory() as scratch, sync_playwright() as playwright:
    folder, define = Path(scratch), corpus() / "defines" / "2.1-sdtm-msg.xml"
    tab = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page(
        bypass_csp=True
    )
    for times in (1, 10):
        (folder / "source.xml").write_bytes(multiplied(define, times))
        run([*OURS, folder / "source.xml", folder / "out"])
        time_reading(tab, f"{31 * times} datasets", folder / "out" / "define.html")
    run([*OURS, "convert", define, folder / "msg"])
    run([*OURS, "convert", Path(__file__).parents[1] / "metadata_samples" / "sdtm", folder / "own"])
    time_reload(tab, "8 datasets", folder / "own")
    time_reload(tab, "31 datasets", folder / "msg")
