"""The page in a browser, rebuilt whenever a file that it comes from is saved."""

import time
import webbrowser
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from threading import Thread

from renderer.commands.preview_checks import BackgroundChecker
from renderer.formats.sources import PathLike
from renderer.model.problems import InputError, Problem, refusal
from renderer.render.build import build
from renderer.render.preview.server import Server, Site
from renderer.render.preview.watching import signature
from renderer.settings import Settings, find_settings
from renderer.settings.options import with_options

_SECONDS_BETWEEN_LOOKS = 0.05


def preview(
    source: PathLike,
    *,
    port: int | None = None,
    browser: bool = True,
    data: PathLike | None = None,
    define_version: str | None = None,
    templates: PathLike | None = None,
    stylesheet: PathLike | None = None,
    parameters: Mapping[str, str] | None = None,
    on_build: Callable[[str, Sequence[Problem]], None] = lambda address, problems: None,
    sdtm: PathLike | None = None,
    sdtm_page: PathLike | None = None,
) -> None:
    """Serve the study's page on this machine until interrupted.

    The findings of `check` are shown on the page, with `data` and `sdtm` as `check` takes them.
    The files that the define links to are looked for in `data`, or else beside the source.
    `on_build` gets the page's address and the study's problems after each build.
    """
    source = Path(source)
    if not source.exists():
        raise refusal(source, "There is no such file or folder.", code="missing-file")
    flags = {
        "define_version": define_version,
        "templates": templates,
        "stylesheet": stylesheet,
        "parameters": parameters,
        "sdtm": sdtm,
        "sdtm_page": sdtm_page and str(sdtm_page),
        "draft": True,
    }
    source_folder = source if source.is_dir() else source.parent
    datasets = Path(data) if data else None
    folder = datasets or source_folder
    sdtm_datasets = Path(sdtm) if sdtm else None
    with (
        Server(port, Site(folder)) as server,
        BackgroundChecker(source, datasets, sdtm_datasets, server.publish_findings) as checker,
    ):
        serving = Thread(target=server.serve_forever, daemon=True)
        try:
            for site in _build_on_every_change(source, flags, Site(folder)):
                checker.check_soon()
                server.publish_site(site)
                is_first = not serving.is_alive()
                if is_first:
                    serving.start()
                on_build(server.address, server.site.problems)
                if is_first and browser:
                    with suppress(webbrowser.Error):
                        webbrowser.open(server.address)
        finally:
            if serving.is_alive():
                server.shutdown()


def _build_on_every_change(source: Path, flags: Mapping[str, object], site: Site) -> Iterator[Site]:
    settings = with_options(Settings(), **flags)
    while True:
        seen = signature(source, settings)
        try:
            settings = with_options(find_settings(source), **flags)
            seen = signature(source, settings) | seen
            built = build(source, settings)
            site = Site(site.folder, built, built.problems)
        except InputError as refused:
            site = replace(site, problems=refused.problems, is_stale=True)
        yield site
        _wait_for_change(source, settings, seen)


def _wait_for_change(source: Path, settings: Settings, seen: object) -> None:
    current = signature(source, settings)
    while current == seen:
        time.sleep(_SECONDS_BETWEEN_LOOKS)
        current = signature(source, settings)
    # Excel saves in several steps, so wait until the files stop changing.
    while current != seen:
        time.sleep(_SECONDS_BETWEEN_LOOKS / 2)
        seen = current
        current = signature(source, settings)
