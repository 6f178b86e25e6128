"""What a column holds, in all of its rows or in some."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from renderer.data import numbers
from renderer.data.frame import BLANK, Frame, Mask, Numbers, Texts


class Profile:
    """Its arrays have an entry for each distinct value that is not blank."""

    def __init__(self, frame: Frame, name: str, rows: Mask | None = None) -> None:
        self.column = frame[name]
        codes = self.column.codes
        weights = frame.weights
        if rows is not None:
            codes = codes[rows]
            if weights is not None:
                weights = weights[rows]
        counts = np.bincount(codes, weights, 1).astype(np.int64)
        self.blanks = int(counts[BLANK])
        counts[BLANK] = 0
        self.codes = np.flatnonzero(counts)
        self.counts = counts[self.codes]
        self.filled = int(self.counts.sum())

    def __len__(self) -> int:
        return len(self.codes)

    @cached_property
    def texts(self) -> list[str]:
        return [self.column.distinct.text(code) for code in self.codes.tolist()]

    @cached_property
    def numbers(self) -> numbers.Floats:
        """As stored; for text, NaN where it is no number."""
        distinct = self.column.distinct
        if isinstance(distinct, Numbers):
            return distinct.values[self.codes]
        return numbers.parsed(self.texts)

    @cached_property
    def byte_lengths(self) -> NDArray[np.int64]:
        distinct = self.column.distinct
        if not isinstance(distinct, Texts):
            return np.array([len(text) for text in self.texts], np.int64)
        stored = (distinct.values[code] for code in self.codes.tolist())
        return np.array([len(t.encode(distinct.encoding, "replace")) for t in stored], np.int64)

    @cached_property
    def decimals(self) -> NDArray[Any]:
        """Digits after the point: as written in text, and free of noise in a number."""
        distinct = self.column.distinct
        if isinstance(distinct, Numbers):
            return distinct.decimals[self.codes]
        written = np.array([len(text.partition(".")[2]) for text in self.texts], np.int64)
        is_plain = self.test(numbers.PLAIN_NUMBER.fullmatch)
        return np.where(is_plain, written, numbers.decimals(self.numbers))

    @cached_property
    def whole_digits(self) -> NDArray[np.int64]:
        sizes = np.abs(np.nan_to_num(self.numbers, posinf=0, neginf=0)) * (1 + numbers.NOISE)
        return np.searchsorted(10.0 ** np.arange(1, 309), sizes, "right") + 1

    def test(self, holds: Callable[[str], object]) -> Mask:
        return np.array([bool(holds(text)) for text in self.texts], bool)

    def rows_and_example(self, chosen: Mask) -> tuple[int, str]:
        """Return how many rows have one of the chosen values, and the commonest of those."""
        counts = np.where(chosen, self.counts, 0)
        return int(counts.sum()), self.column.distinct.text(int(self.codes[counts.argmax()]))
