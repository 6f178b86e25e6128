"""The names of encodings, and which encoding a text is in when nothing says so."""

import codecs
import re
from collections.abc import Iterable, Sequence
from functools import cache
from typing import NamedTuple

UTF_8 = "utf-8"
SHIFT_JIS = "cp932"
WESTERN = "cp1252"

_DISPLAY_NAMES = {UTF_8: "UTF-8", SHIFT_JIS: "Shift-JIS", WESTERN: "Windows-1252"}
#: What SAS, Windows and iconv call encodings, without hyphens, where Python lacks the name.
_OTHER_SPELLINGS = {
    "wlatin1": WESTERN,
    "wlt1": WESTERN,
    "wlatin2": "cp1250",
    "wcyrillic": "cp1251",
    "wgreek": "cp1253",
    "wturkish": "cp1254",
    "whebrew": "cp1255",
    "warabic": "cp1256",
    "wbaltic": "cp1257",
    "wvietnamese": "cp1258",
    "windows31j": SHIFT_JIS,
    "utf8bom": UTF_8,
    "cp65001": UTF_8,
}
_CODE_PAGE = re.compile(r"(?:windows|win|ms|cp|pcoem|ibm)([0-9]+)")
#: Files that go by the first name are written with the further characters of the second.
_SUPERSETS = {
    "shift_jis": SHIFT_JIS,
    "gb2312": "gb18030",
    "gbk": "gb18030",
    "big5": "cp950",
    "euc_kr": "cp949",
    "utf-8-sig": UTF_8,
}

# The start of a UTF-8 character, where it could hardly be the last letter of a Western word.
_CUT_UTF_8 = re.compile(rb"(?<![A-Z])[\xc2\xc3\xce\xe2]\Z|[\xe0-\xf4][\x80-\xbf]{1,2}\Z")
#: Accents, units and quotes in UTF-8. Read as Windows-1252 they give pairs that no word has: Ã©.
_WESTERN_IN_UTF_8 = re.compile(rb"[\xc2\xc3][\x80-\xbf]|\xce\xbc|\xe2[\x80-\x89][\x80-\xbf]")
#: Text in another encoding passes for UTF-8 in one character out of seven, or fewer.
_PLAIN_MAJORITY = 4


class Fit(NamedTuple):
    """How well an encoding reads some text."""

    #: Characters beyond ASCII that it reads.
    good: int
    #: Places that it cannot read. A character that is cut at the end of a text does not count.
    bad: int


def known_encoding(name: str) -> str:
    """Return Python's name for an encoding, however it is spelled. Raise ValueError for none."""
    bare = re.sub(r"[-_ ]", "", name.lower())
    spellings = [_OTHER_SPELLINGS.get(bare, name), bare]
    if code_page := _CODE_PAGE.fullmatch(bare):
        spellings.append(f"cp{code_page[1]}")
    for spelling in spellings:
        try:
            b"a".decode(spelling, "ignore")
        except (LookupError, ValueError):
            continue
        codec = codecs.lookup(spelling).name
        return _SUPERSETS.get(codec, codec)
    raise ValueError(f'"{name}" is not an encoding. Try cp1252, cp932 or utf-8.')


def display_name(encoding: str) -> str:
    return _DISPLAY_NAMES.get(encoding, encoding.upper())


def guess_encoding(texts: Sequence[bytes]) -> str:
    """Return UTF-8, Shift-JIS or Windows-1252, by the evidence of all the texts together."""
    fit = measure_fit(texts, UTF_8)
    doubtful = sum(map(_ends_like_western_word, texts))
    if fit.good >= fit.bad + doubtful:
        return UTF_8
    return SHIFT_JIS if _is_shift_jis(texts) else WESTERN


def is_plainly_utf_8(texts: Sequence[bytes]) -> bool:
    """Return whether the evidence for UTF-8 is strong enough to doubt the user's own choice."""
    fit = measure_fit(texts, UTF_8)
    return fit.good >= _PLAIN_MAJORITY * max(fit.bad, 1)


def has_utf_8_part(text: bytes) -> bool:
    """Return whether a text that is taken for Windows-1252 has characters in UTF-8."""
    return bool(_WESTERN_IN_UTF_8.search(text))


def measure_fit(texts: Iterable[bytes], encoding: str) -> Fit:
    good = 0
    bad = 0
    for text in texts:
        try:
            decoded = text.decode(encoding)
            unread = 0
        except UnicodeError:
            decoded = _decode_without_cut_end(text, encoding)
            unread = decoded.count("\ufffd")
        good += len(decoded) - len(decoded.encode("ascii", "ignore")) - unread
        bad += unread
    return Fit(good, bad)


def _decode_without_cut_end(text: bytes, encoding: str) -> str:
    try:
        return codecs.getincrementaldecoder(encoding)("replace").decode(text, final=False)
    except UnicodeError:
        return "\ufffd" * len(text)


def _ends_like_western_word(text: bytes) -> bool:
    """Return whether a last byte is more likely the é of café than a cut UTF-8 character."""
    if not text or not 0xC2 <= text[-1] <= 0xF4:
        return False
    return text[:-1].isascii() and not _CUT_UTF_8.search(text[-2:])


def _is_shift_jis(texts: Sequence[bytes]) -> bool:
    decoded = b"\n".join(texts).decode(SHIFT_JIS, "replace")
    japanese = sum(map(len, _compile_japanese_words().findall(decoded)))
    return japanese > measure_fit(texts, SHIFT_JIS).bad


@cache
def _compile_japanese_words() -> re.Pattern[str]:
    """Match kana, a run of everyday ideographs, or one of those as a whole value.

    Western text misread as Shift-JIS gives rare ideographs (Sévère), or a lone one within a word.
    """
    everyday = []
    for first in range(0x88, 0x99):
        for second in range(0x40, 0xFD):
            character = bytes((first, second)).decode(SHIFT_JIS, "replace")
            if len(character) == 1 and character != "\ufffd":
                everyday.append(character)
    ideograph = f"[{''.join(everyday)}]"
    alone = f'(?<![^\n,;\t"]){ideograph}(?![^\r\n,;\t"])'
    return re.compile(f"[\u3041-\u30ff]+|{ideograph}{{2,}}|{alone}")
