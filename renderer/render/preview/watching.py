"""Noticing a saved file. Asking again and again also works on network drives, unlike events."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from renderer.model.problems import InputError
from renderer.render.resources import STYLESHEETS, TEMPLATES
from renderer.settings import Settings, find_settings_file

_BESIDE_A_STYLESHEET = (".xsl", ".xslt", ".css", ".js")


def signature(source: Path, settings: Settings) -> dict[Path, tuple[int, int, int]]:
    """Return a value that differs after any change to a file that the page is made from."""
    return describe_files(_list_inputs(source, settings))


def describe_files(paths: Iterable[Path]) -> dict[Path, tuple[int, int, int]]:
    found = {}
    with suppress(OSError, InputError):
        for path in paths:
            with suppress(OSError):
                if not path.name.startswith((".", "~$")) and path.is_file():
                    status = path.stat()
                    found[path] = status.st_mtime_ns, status.st_size, status.st_ino
    return found


def _list_inputs(source: Path, settings: Settings) -> Iterator[Path]:
    yield from source.iterdir() if source.is_dir() else [source]
    yield from filter(None, (find_settings_file(source), settings.branding.get("logo")))
    for folder in filter(None, (settings.templates, TEMPLATES)):
        yield from _list_nearby_files(folder)
    stylesheet = settings.stylesheet or STYLESHEETS / "define.xsl"
    yield stylesheet
    yield from (
        path
        for path in _list_nearby_files(stylesheet.parent)
        if path.suffix in _BESIDE_A_STYLESHEET
    )


def _list_nearby_files(folder: Path) -> Iterator[Path]:
    """Return the files in and just below a folder.

    Not every level, since a stylesheet may lie at the top of a large drive.
    """
    for pattern in ("*.*", "[!.]*/*.*", "templates/*/*.*"):
        yield from folder.glob(pattern)
