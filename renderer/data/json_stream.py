"""Reading a JSON text one value at a time, so that its size does not matter.

Python's own parser reads each value. Unlike the streaming parsers of other libraries, it takes what
writers of datasets produce: NaN, very large integers, and control characters in strings.
"""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, TextIO

from renderer.files.access import MEGABYTE
from renderer.model.problems import InputError, Place, refusal

MAX_VALUE_LENGTH = 10 * MEGABYTE

_CHUNK = MEGABYTE
#: A number so near the end of a chunk may go on in the next.
_MARGIN = 8
_NOT_SPACE = re.compile(r"[^ \t\r\n\x1a]|\Z")
_COMMA = re.compile(r"[ \t\r\n]*,[ \t\r\n]*")
_UNFINISHED = re.compile(r'(?:"(?:[^"\\]++|\\.)*+\\?|[\w.+\\-]*)\s*', re.DOTALL)
_decode = json.JSONDecoder(strict=False).raw_decode


class JsonStream:
    def __init__(self, text: TextIO, path: Path, kind: str = "Dataset-JSON") -> None:
        self._kind = kind
        self._source = text
        self._path = path
        self._text = ""
        self._position = 0
        self._lines_before = 0

    def peek(self) -> str:
        """Skip white space, and return the next character, or "" at the end."""
        while True:
            found = _NOT_SPACE.search(self._text, self._position)
            if found and found[0]:
                self._position = found.start()
                return found[0]
            if not self._read_more():
                return ""

    def read_value(self) -> Any:
        self.peek()
        while True:
            try:
                value, end = _decode(self._text, self._position)
            except json.JSONDecodeError as failure:
                if _UNFINISHED.fullmatch(self._text, failure.pos) and self._read_more():
                    continue
                raise self._explain(failure.pos) from None
            except (RecursionError, ValueError):
                raise self._explain(self._position) from None
            if end + _MARGIN < len(self._text) or not self._read_more():
                self._position = end
                return value

    def read_keys(self) -> Iterator[str]:
        """Yield each key of the object that comes next. The caller reads the key's value."""
        self._expect("{")
        has_more = self.peek() != "}"
        while has_more:
            if self.peek() != '"':
                raise self._explain(self._position)
            key = self.read_value()
            self._expect(":")
            yield key
            has_more = self._skip_comma()
        self._expect("}")

    def read_items(self) -> Iterator[Any]:
        """Yield each value of the array that comes next."""
        for _ in self.visit_items():
            yield from self._read_buffered_items()
            yield self.read_value()

    def visit_items(self) -> Iterator[None]:
        """Stop before each value of the array that comes next. The caller reads the value."""
        self._expect("[")
        has_more = self.peek() != "]"
        while has_more:
            yield
            has_more = self._skip_comma()
        self._expect("]")

    def visit_rest(self) -> Iterator[None]:
        """Stop before each of the values that follow one another up to the end of the text."""
        while self.peek():
            yield

    def look_ahead(self, length: int) -> str:
        """Return so many of the next characters, or all that are left, without passing them."""
        self.peek()
        if len(self._text) - self._position < length:
            self._read_more(length)
        return self._text[self._position : self._position + length]

    def skip(self, length: int) -> None:
        self._position += length

    def _read_buffered_items(self) -> Iterator[Any]:
        """Yield the values that are in memory whole and followed by a comma, with few calls."""
        while True:
            try:
                value, end = _decode(self._text, self._position)
            except (RecursionError, ValueError):
                return
            comma = _COMMA.match(self._text, end)
            if not comma:
                return
            self._position = comma.end()
            yield value

    def _skip_comma(self) -> bool:
        if self.peek() != ",":
            return False
        self._position += 1
        self.peek()
        return True

    def _expect(self, character: str) -> None:
        if self.peek() != character:
            raise self._explain(self._position)
        self._position += 1

    def _read_more(self, length: int = _CHUNK) -> bool:
        if len(self._text) - self._position >= MAX_VALUE_LENGTH:
            message = (
                f"This file is over the limit of {MAX_VALUE_LENGTH // MEGABYTE} MB a line or row."
            )
            raise refusal(self._locate(self._position), message, code="over-limit")
        chunk = self._source.read(length)
        if chunk:
            self._lines_before += self._text.count("\n", 0, self._position)
            self._text = self._text[self._position :] + chunk
            self._position = 0
        return bool(chunk)

    def _locate(self, position: int) -> Place:
        line = self._lines_before + self._text.count("\n", 0, position) + 1
        return Place(str(self._path), line=line)

    def _explain(self, position: int) -> InputError:
        place = self._locate(position)
        if _UNFINISHED.fullmatch(self._text, position) and not self._source.read(1):
            message = (
                f"This file is truncated, or is not {self._kind}: it ends before its JSON is "
                "complete."
            )
            return refusal(place, f"{message} Copy or export it again.", code="truncated-file")
        shown = ascii(self._text[position : position + 20])
        message = (
            f"This file is not valid JSON where it has {shown}. Correct that, or export it again."
        )
        return refusal(place, message, code="invalid-json")
