"""Whether two where clauses can select the same record, decided without data."""

from collections.abc import Iterable
from itertools import product

from renderer.model.comparators import ORDERINGS
from renderer.model.grouping import grouped
from renderer.model.records import Clause, Condition


def may_overlap(one: Iterable[Clause], other: Iterable[Clause]) -> bool:
    """Return False only if no record at all can meet both."""
    return any(_can_all_be_met((*a.conditions, *b.conditions)) for a, b in product(one, other))


def must_overlap(one: Iterable[Clause], other: Iterable[Clause]) -> bool:
    """Return whether records that one clause names by their values also meet the other.

    Clauses on different variables, such as a category and a test, may well be apart in the data.
    """
    for first, second in product(one, other):
        first_names = {(c.dataset, c.variable) for c in first.conditions}
        second_names = {(c.dataset, c.variable) for c in second.conditions}
        are_comparable = first_names <= second_names or second_names <= first_names
        if first_names and second_names and are_comparable and may_overlap([first], [second]):
            return True
    return False


def _can_all_be_met(conditions: Iterable[Condition]) -> bool:
    for on_one_variable in grouped(conditions, lambda c: (c.dataset, c.variable)).values():
        candidates = _list_candidates(on_one_variable)
        if candidates is None:
            continue
        if not any(_meets_all(value, on_one_variable) for value in candidates):
            return False
    return True


def _list_candidates(conditions: list[Condition]) -> list[str] | None:
    """Return values of which one meets all conditions if any value does. None means unknown."""
    for condition in conditions:
        if condition.comparator in ("EQ", "IN"):
            return list(condition.values)
    # Without a list of values, a number at or beside one of the bounds will do.
    candidates: list[str] = []
    for condition in conditions:
        for bound in map(_parse_number, condition.values):
            if bound is not None:
                candidates.extend(repr(bound + step) for step in (-1e-6, 0, 1e-6))
    return candidates or None


def _meets_all(value: str, conditions: list[Condition]) -> bool:
    return all(_is_met(condition, value) for condition in conditions)


def _is_met(condition: Condition, value: str) -> bool:
    compare = ORDERINGS.get(condition.comparator)
    if not compare:
        return (value in condition.values) == (condition.comparator in ("EQ", "IN"))
    bound_text = condition.values[0] if condition.values else ""
    number = _parse_number(value)
    bound = _parse_number(bound_text)
    if number is None or bound is None:
        return bool(value and compare(value, bound_text))
    return bool(compare(number, bound))


def _parse_number(text: str) -> float | None:
    try:
        return float(text)
    except ValueError:
        return None
