"""Grouping records by a key."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from typing import TypeVar

Key = TypeVar("Key", bound=Hashable)


T = TypeVar("T")


def first_by(records: Iterable[T], key: Callable[[T], Key]) -> dict[Key, T]:
    """Return the first record for each key."""
    found: dict[Key, T] = {}
    for record in records:
        found.setdefault(key(record), record)
    return found


def grouped(records: Iterable[T], key: Callable[[T], Key]) -> dict[Key, list[T]]:
    """Return the records of each key, in their original order."""
    groups = defaultdict(list)
    for record in records:
        groups[key(record)].append(record)
    return dict(groups)


def paired(
    olds: Iterable[T], news: Iterable[T], *keys: Callable[[T], Hashable]
) -> list[tuple[T | None, T | None]]:
    """Pair each old record with a new one, by the first key on which they agree.

    The new records that are left over come last, without a partner.
    """
    old_records = list(olds)
    unpaired = dict(enumerate(news))
    partners: dict[int, T] = {}
    for key in keys:
        candidates: dict[Hashable, list[int]] = defaultdict(list)
        for position in reversed(unpaired):
            candidates[key(unpaired[position])].append(position)
        for position, record in enumerate(old_records):
            if position in partners:
                continue
            if matches := candidates.get(key(record)):
                partners[position] = unpaired.pop(matches.pop())

    pairs: list[tuple[T | None, T | None]] = []
    pairs.extend((record, partners.get(position)) for position, record in enumerate(old_records))
    pairs.extend((None, record) for record in unpaired.values())
    return pairs
