"""Choosing the encoding of a dataset's text, and reporting the bytes that do not fit it."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from renderer.files.encodings import (
    UTF_8,
    WESTERN,
    display_name,
    guess_encoding,
    has_utf_8_part,
    is_plainly_utf_8,
    known_encoding,
    measure_fit,
)
from renderer.model.phrases import counted
from renderer.model.problems import Place, Problem, note, refusal, warning

#: Windows-1252 has quotes and dashes where Latin-1 has only control characters.
_LATIN_1 = "iso8859-1"
#: A SAS session stamps these on a file, whatever bytes were put into it.
_DEFAULT_ENCODINGS = (UTF_8, WESTERN, "ascii")
_BEYOND_ASCII = re.compile(r"[^\x00-\x7f]")
#: No Western word has so many accents in a row.
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{4}")
_SAMPLE_LENGTH = 24


@dataclass(frozen=True)
class Choice:
    """A dataset's encoding, and what the user should know about it."""

    encoding: str
    problems: tuple[Problem, ...] = ()


def choose_encoding(
    path: Path, texts: Sequence[bytes], given: str | None, declared: str | None = None
) -> Choice:
    """Choose the user's encoding, else the file's own, else the one that the texts show.

    `texts` are the dataset's distinct labels and values that are not plain ASCII.
    """
    if given:
        return _check_given(path, texts, _normalize_name(given))
    expected = _normalize_name(declared or UTF_8)
    if not texts or (expected not in _DEFAULT_ENCODINGS and _fits(texts, expected)):
        return Choice(expected)
    guess = guess_encoding(texts)
    mixed = next(filter(has_utf_8_part, texts), None) if guess == WESTERN else None
    if mixed:
        message = (
            "This file has both Windows-1252 and UTF-8 text. All of it was read as "
            f'Windows-1252, which gives "{_take_sample(mixed, guess)}". Export the '
            "dataset in one encoding."
        )
        return Choice(guess, (warning(Place(str(path)), message, code="encoding-mixed"),))
    is_doubtful = guess == WESTERN and any(map(_NOT_WESTERN.search, texts))
    if guess == expected and not is_doubtful:
        return Choice(guess)
    sample = _take_sample(texts[0], guess)
    if is_doubtful:
        sample = _take_sample(next(filter(_NOT_WESTERN.search, texts)), guess)
        message = (
            f'This file was read as Windows-1252, which gives "{sample}" and is probably '
            "wrong. Give --encoding, such as gbk for Chinese, cp949 for Korean, euc-jp or "
            "cp1251."
        )
        return Choice(guess, (warning(Place(str(path)), message, code="encoding-unknown"),))
    message = (
        f"This file is not {display_name(expected)}, so it was read as "
        f'{display_name(guess)}, which gives "{sample}". If that is wrong, give '
        "--encoding."
    )
    return Choice(guess, (note(Place(str(path)), message, code="encoding-guessed"),))


def decode_text(text: str | bytes, encoding: str) -> str:
    """Decode a text without the bytes that do not fit. `report_damage` reports those."""
    return text if isinstance(text, str) else text.decode(encoding, "ignore")


def report_damage(
    texts: Sequence[bytes], encoding: str, width: int | None, locate: Callable[[bytes], Place]
) -> Iterator[Problem]:
    """Report the first of a variable's texts that loses bytes when it is decoded."""
    broken = []
    cut = []
    for text in texts:
        try:
            text.decode(encoding)
        except UnicodeError:
            if measure_fit([text], encoding).bad:
                broken.append(text)
            # SAS cuts values at the variable's length as a matter of course.
            elif len(text) != width:
                cut.append(text)
    if broken:
        message = (
            f"This file has bytes that are not {display_name(encoding)} in "
            f"{counted(len(broken), 'text')}. They are left out, which gives "
            f'"{_take_sample(broken[0], encoding)}". Correct the data, or give --encoding.'
        )
        yield warning(locate(broken[0]), message, code="unreadable-bytes")
    if cut:
        message = (
            f"This file has {counted(len(cut), 'text')} cut in the middle of a character; "
            "that character is left out, which gives "
            f'"{decode_text(cut[0], encoding)[-_SAMPLE_LENGTH:]}".'
        )
        yield note(locate(cut[0]), message, code="cut-character")


def _check_given(path: Path, texts: Sequence[bytes], encoding: str) -> Choice:
    if encoding != UTF_8 and is_plainly_utf_8(texts):
        message = (
            f"This file looks like UTF-8, but was read as {display_name(encoding)}, which "
            f'gives "{_take_sample(texts[0], encoding)}". If that is wrong, leave out '
            "--encoding."
        )
        return Choice(encoding, (warning(Place(str(path)), message, code="encoding-doubted"),))
    if not _fits(texts, encoding):
        message = f"This file is not {encoding} text. Give the right --encoding."
        raise refusal(path, message, code="wrong-encoding")
    return Choice(encoding)


def _normalize_name(name: str) -> str:
    encoding = known_encoding(name)
    return WESTERN if encoding == _LATIN_1 else encoding


def _fits(texts: Sequence[bytes], encoding: str) -> bool:
    fit = measure_fit(texts, encoding)
    return fit.bad <= max(fit.good, 1)


def _take_sample(text: bytes, encoding: str) -> str:
    """Return the words around the first byte that cannot be read, or that is not ASCII."""
    marked = text.decode(encoding, "replace")
    odd = re.search("\ufffd", marked) or _BEYOND_ASCII.search(marked)
    start = max(0, odd.start() - _SAMPLE_LENGTH // 2) if odd else 0
    return marked[start : start + _SAMPLE_LENGTH].replace("\ufffd", "")
