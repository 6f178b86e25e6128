"""Turning a file's bytes into text, however the file was saved."""

import codecs
import re
from contextlib import suppress
from pathlib import Path

from renderer.files.access import read_bytes
from renderer.model.problems import Place, Problem, refusal, warning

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


def first_character(start: bytes) -> str:
    return start.decode(marked_encoding(start) or "latin-1", "ignore").lstrip()[:1]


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


def known_encoding(name: str) -> str:
    try:
        b"a".decode(name, "ignore")
    except LookupError:
        raise ValueError(f'"{name}" is not an encoding; try cp1252, cp932 or utf-8') from None
    # What Windows and SAS call Shift-JIS has characters that the strict codec lacks.
    return "cp932" if codecs.lookup(name).name == "shift_jis" else name
