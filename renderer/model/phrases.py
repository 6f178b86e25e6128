"""Pieces of English from which messages are made."""

from collections import Counter
from collections.abc import Iterable
from difflib import get_close_matches

_MOST_CHOICES_LISTED = 16


def nearest(typed: str, choices: Iterable[str], cutoff: float = 0.6) -> str | None:
    """Return the choice that `typed` is probably a misspelling of."""
    by_folded = {choice.casefold(): choice for choice in choices}
    matches = get_close_matches(typed.casefold(), by_folded, n=1, cutoff=cutoff)
    return by_folded[matches[0]] if matches else None


def hint(typed: str, choices: Iterable[str]) -> str:
    """Return the end of a sentence about `typed`: the nearest choice, or all if they are few."""
    choices = [choice for choice in choices if choice]
    if match := nearest(typed, choices):
        return f'; did you mean "{match}"?'
    if 0 < len(choices) <= _MOST_CHOICES_LISTED:
        return f". Use one of {', '.join(choices)}."
    return "."


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def as_sentence(clause: str) -> str:
    """Return the clause with a capital letter and a full stop."""
    sentence = clause[:1].upper() + clause[1:]
    return sentence if sentence.endswith((".", "?")) else f"{sentence}."


def tally(severities: Iterable[str], *, notes: bool = False) -> str:
    """Return a count such as "2 errors, 1 warning"."""
    counts = Counter(severities)
    kinds = ("error", "warning", "note") if notes else ("error", "warning")
    return ", ".join(counted(counts[kind], kind) for kind in kinds if counts[kind])


def some_of(names: Iterable[str], most: int = 6) -> str:
    """Return the first few names, and how many more there are."""
    names = list(names)
    rest = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + rest


def joined(names: list[str]) -> str:
    """Return the names as in "A, B and C"."""
    if len(names) < 2:
        return "".join(names)
    return f"{', '.join(names[:-1])} and {names[-1]}"
