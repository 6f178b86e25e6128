"""Whether two where clauses can select the same record, told without data."""

from collections.abc import Iterable
from itertools import product

from renderer.model.records import Clause, Condition
from renderer.model.study import grouped

_ORDERINGS = {"LT": (-1,), "LE": (-1, 0), "GT": (1,), "GE": (0, 1)}


def may_overlap(one: Iterable[Clause], other: Iterable[Clause]) -> bool:
    """False only if no record at all can meet both."""
    return any(_can_hold((*a.conditions, *b.conditions)) for a, b in product(one, other))


def must_overlap(one: Iterable[Clause], other: Iterable[Clause]) -> bool:
    """Whether records that one names by their values are also the other's.

    Clauses on different variables, such as a category and a test, may well be apart in the data.
    """

    def overlaps(a: Clause, b: Clause) -> bool:
        first, second = ({(c.dataset, c.variable) for c in x.conditions} for x in (a, b))
        return (first <= second or second <= first) and may_overlap([a], [b])

    return any(overlaps(a, b) for a, b in product(one, other) if a.conditions and b.conditions)


def _can_hold(conditions: Iterable[Condition]) -> bool:
    for same in grouped(conditions, lambda c: (c.dataset, c.variable)).values():
        listed = [c.values for c in same if c.comparator in ("EQ", "IN")]
        bounds = [number for c in same for v in c.values if (number := _number(v)) is not None]
        if not listed and not bounds:
            continue
        # Without a list of values, a number at or beside one of the bounds will do if any does.
        tries = (
            listed[0] if listed else [repr(n + step) for n in bounds for step in (-1e-6, 0, 1e-6)]
        )
        if not any(all(_holds(condition, value) for condition in same) for value in tries):
            return False
    return True


def _holds(condition: Condition, value: str) -> bool:
    if signs := _ORDERINGS.get(condition.comparator):
        number, bound = _number(value), _number("".join(condition.values[:1]))
        if number is None or bound is None:
            text = "".join(condition.values[:1])
            return bool(value) and (value > text) - (value < text) in signs
        return (number > bound) - (number < bound) in signs
    return (value in condition.values) == (condition.comparator in ("EQ", "IN"))


def _number(text: str) -> float | None:
    try:
        return float(text)
    except ValueError:
        return None
