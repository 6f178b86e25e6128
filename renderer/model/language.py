"""Recognising Japanese, Chinese and Korean text, which must not be marked as English."""

import re
from collections.abc import Iterable, Iterator

from renderer.model.phrases import counted
from renderer.model.problems import Place, Problem, warning
from renderer.model.records import Term, Text
from renderer.model.study import Study

LANGUAGE_NAMES = {"ja": "Japanese", "zh": "Chinese", "ko": "Korean"}

# These patterns are slow to compile, and most studies never need them.
_KANA = "[\u3041-\u3096\u30a1-\u30fa\uff66-\uff9d]"
_HANGUL = "[\uac00-\ud7a3]"
_IDEOGRAPH = "[\u3400-\u4dbf\u4e00-\u9fff]"
_EAST_ASIAN = f"{_KANA}|{_HANGUL}|{_IDEOGRAPH}"
_LATIN = "[A-Za-z]"
#: One East Asian character says about as much as this many Latin letters.
_LETTERS_PER_CHARACTER = 3
#: Japanese has far more than one kana for this many ideographs. Chinese may quote a few.
_IDEOGRAPHS_PER_KANA = 20
_LONGEST_EXAMPLE = 30


def undeclared_language(study: Study) -> Iterator[Problem]:
    """Warn once if the study would mark Japanese, Chinese or Korean text as English."""
    if study.language.lower().partition("-")[0] not in ("", "en"):
        return
    found = [(place, words) for place, words in _find_texts(study) if is_east_asian(words)]
    if not found:
        return
    tag = detect_language(study)
    name = LANGUAGE_NAMES.get(tag, "Japanese or Chinese")
    place, example = found[0]
    message = (
        f"The define marks its text as English, but has {counted(len(found), 'text')} in {name}, "
        f'such as "{example[:_LONGEST_EXAMPLE]}". Set language to {tag or "ja or zh"} in the study '
        f"table, or move translations to columns such as label_lang_{tag or 'ja'}."
    )
    yield warning(place, message, code="undeclared-language")


def is_east_asian(text: str) -> bool:
    """Return whether the text is mainly Japanese, Chinese or Korean, rather than quoting a word."""
    if text.isascii():
        return False
    characters = len(re.findall(_EAST_ASIAN, text))
    letters = len(re.findall(_LATIN, text))
    return characters > 0 and characters * _LETTERS_PER_CHARACTER >= letters


def detect_language(study: Study) -> str:
    """Return ja, zh or ko for the study's East Asian text, or "" if that is not plain to see."""
    texts = [words for _, words in _find_texts(study)]
    texts.extend(term.value for term in study.all(Term))
    texts.append(study.description)
    joined = "".join(texts)
    kana = len(re.findall(_KANA, joined))
    hangul = len(re.findall(_HANGUL, joined))
    ideographs = re.findall(_IDEOGRAPH, joined)
    if hangul > kana + len(ideographs):
        return "ko"
    if kana * _IDEOGRAPHS_PER_KANA > len(ideographs):
        return "ja"
    return _compare_character_sets(set(ideographs))


def _compare_character_sets(ideographs: set[str]) -> str:
    """Return the language whose national character set lacks fewer of the ideographs."""
    not_japanese = _count_missing(ideographs, "cp932")
    not_chinese = min(_count_missing(ideographs, "gb2312"), _count_missing(ideographs, "big5"))
    if not_japanese == not_chinese:
        return ""
    return "ja" if not_japanese < not_chinese else "zh"


def _count_missing(characters: Iterable[str], encoding: str) -> int:
    return sum(not character.encode(encoding, "ignore") for character in characters)


def _find_texts(study: Study) -> Iterator[tuple[Place, str]]:
    """Yield each text that is written in the study's language and is not plain ASCII."""
    for record in study.records:
        for name, value in vars(record).items():
            if isinstance(value, Text) and not value.words.isascii():
                yield record.place.at(name), value.words
