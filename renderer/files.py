"""Reading text however it was saved, and writing so that a failure loses nothing."""

import codecs
import glob
import os
import re
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from renderer.model.problems import Place, Problem, hint, refusal, warning

MEGABYTE = 1 << 20
MAX_METADATA_BYTES = 200 * MEGABYTE

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Western text misread as Shift-JIS gives a lone ideograph here and there, never kana or a run.
_JAPANESE = re.compile("[\u3041-\u30ff]|[\u4e00-\u9fff]{2}")
_UTF_8_LETTER = re.compile(rb"\xc3[\x80-\xbf]|[\xe2-\xe9][\x80-\xbf]{2}[ -~]")
_CODE_PAGE_NAMES = {"cp932": "Shift-JIS", "cp1252": "Windows-1252"}


@contextmanager
def explained(path: object, action: str) -> Iterator[None]:
    """Turn the operating system's refusal to `action` a file into a message."""
    try:
        yield
    except OSError as failure:
        locked = isinstance(failure, PermissionError) and os.name == "nt"
        advice = "; if it is open in Excel, close it" if locked else ""
        raise refusal(path, f"cannot {action} it: {failure.strerror or failure}{advice}") from None


def read_bytes(path: Path) -> bytes:
    with explained(path, "read"):
        if path.exists() and not path.is_file():
            raise refusal(path, "is not a file")
        if path.stat().st_size > MAX_METADATA_BYTES:
            raise refusal(path, f"is over the limit of {MAX_METADATA_BYTES // MEGABYTE} MB")
        return path.read_bytes()


def start_of(path: Path) -> bytes:
    """Enough of a file to tell its kind by."""
    with explained(path, "read"):
        if not path.exists():
            siblings = [p.name for p in path.parent.iterdir()] if path.parent.is_dir() else []
            advice = hint(path.name, siblings)
            raise refusal(path, f"no such file or folder{advice if advice.endswith('?') else ''}")
        if not path.is_file():
            raise refusal(path, "is not a file")
        with path.open("rb") as file:
            return file.read(512)


def first_character(start: bytes) -> str:
    return start.decode(marked_encoding(start) or "latin-1", "ignore").lstrip()[:1]


def written_path(text: str) -> Path:
    """A path from within a file, which may have backslashes, or accents that the locale lacks."""
    try:
        os.fsencode(text)
    except UnicodeEncodeError:
        text = os.fsdecode(text.encode(errors="replace"))
    return Path(text.replace("\\", "/"))


def files_in(folder: Path) -> list[Path]:
    """The folder's files by name, less hidden ones and the lock files of Excel."""
    with explained(folder, "read"):
        found = (path for path in folder.iterdir() if not path.name.startswith((".", "~$")))
        return sorted((path for path in found if path.is_file()), key=lambda p: (p.name.lower(), p))


def marked_encoding(start: bytes) -> str | None:
    """The Unicode encoding that a file's first bytes give away."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if start.startswith(mark):
            return encoding
    if len(start) >= 2 and start[:2].count(0) == 1:
        return "utf-16-le" if start[1] == 0 else "utf-16-be"
    return None


def read_text(path: Path, problems: list[Problem], encoding: str | None = None) -> str:
    """The file's text. `encoding` is for files that are not Unicode; a guess gets a warning."""
    data = read_bytes(path)
    marked = marked_encoding(data)
    try:
        return data.decode(marked or "utf-8")
    except UnicodeDecodeError as failure:
        line = data.count(b"\n", 0, failure.start) + 1
    place = Place(str(path), line=line)
    for candidate in () if marked else (encoding,) if encoding else ("cp932", "cp1252"):
        with suppress(UnicodeDecodeError):
            text = data.decode(candidate)
            if encoding:
                return text
            # UTF-8 with a stray byte would pass for Windows-1252, with every accent garbled.
            if _JAPANESE.search(text) if candidate == "cp932" else not _UTF_8_LETTER.search(data):
                problems.append(warning(place, _guessed(text, candidate)))
                return text
    wanted = (marked or encoding or "utf-8").removesuffix("-sig").upper()
    raise refusal(place, f"is not {wanted} text throughout; correct that line, or save it as UTF-8")


def _guessed(text: str, encoding: str) -> str:
    sample = re.search(r"\w{0,12}[^\x00-\x7f]+\w{0,12}", text)
    return (
        f'is not UTF-8, so it was read as {_CODE_PAGE_NAMES[encoding]}, which gives "'
        f'{sample[0][:30] if sample else ""}"; if that is wrong, save it as UTF-8 or set '
        "table_encoding in render-define.yaml"
    )


def write_together(contents: Mapping[Path, bytes | None]) -> None:
    """Write all of the files or none. `None` removes a file; one that is unchanged is left be.

    All are made ready beside their places before the first is put in, and both go in order.
    """
    changes = {path: data for path, data in contents.items() if not holds(path, data)}
    staged = {path: _beside(path, "new") for path in changes}
    backups = {path: _beside(path, "old") for path in changes if path.exists()}
    replaced: list[Path] = []
    try:
        for path, data in changes.items():
            with explained(path, "write"):
                _stage(path, data, staged[path], backups.get(path))
        for path, data in changes.items():
            with explained(path, "write"):
                path.unlink() if data is None else staged[path].replace(path)
            replaced.append(path)
    except BaseException:
        for path in replaced:
            backups[path].replace(path) if path in backups else path.unlink()
        raise
    finally:
        for leftover in (*staged.values(), *backups.values()):
            with suppress(OSError):
                leftover.unlink()


def holds(path: Path, data: bytes | None) -> bool:
    """Whether the file has exactly this content already, or is absent for `None`."""
    with explained(path, "read"):
        if data is None:
            return not path.exists()
        return path.is_file() and path.stat().st_size == len(data) and path.read_bytes() == data


def unfinished_writes(path: Path) -> dict[str, Path]:
    """What killed runs had ready for `path` and never put in its place, by the run."""
    found = path.parent.glob(f".{glob.escape(path.name)}.*.new")
    return {staged.suffixes[-2]: staged for staged in found}


def _beside(path: Path, role: str) -> Path:
    return path.with_name(f".{path.name}.{os.getpid()}.{role}")


def _stage(path: Path, data: bytes | None, staged: Path, backup: Path | None) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    if backup:
        shutil.copy2(path, backup)
    if data is not None:
        with staged.open("wb") as file:
            file.write(data)
            os.fsync(file.fileno())
        if backup:
            shutil.copymode(path, staged)
