"""Pinnacle 21's where clauses, whose values have no quotes: `LBCAT IN (A, B) and X EQ 1 2`."""

import re
from collections.abc import Callable, Collection, Iterable

from renderer.model.records import Clause, Condition
from renderer.model.vocabulary import COMPARATORS, LIST_COMPARATORS, quoted
from renderer.model.where import MAX_LENGTH, SYMBOLS, WhereError, parse_where

#: A variable's terms by its dataset (blank for the row's own) and name; None if it is unknown.
Terms = Callable[[str, str], Collection[str] | None]

_START = (
    r"(?:(?P<dataset>\w++)\.)?(?P<variable>\w++)(?P<comparator>"
    rf"\s++(?:{'|'.join(COMPARATORS)}|NOT\s++IN)(?=[\s(\"']|$)|\s*+(?:[=!^~<>]=|<>|[=<>]))"
)
_CONDITION = re.compile(rf"{_START}(?P<value>.*)", re.IGNORECASE | re.DOTALL)
_QUOTED = r"""(?<![^\s(,])(?:"(?:[^"]|"")*+"|'[^']*+'|“[^“”]*+”)(?![^\s),])"""
_JOINT = re.compile(rf"{_QUOTED}|\s(?P<joint>and|or)\s++(?={_START})", re.IGNORECASE)
_PIECE = re.compile(rf"(?:{_QUOTED}|\([^()]*+\)|[^,])*+")
_MOST_COMMAS_IN_A_TERM = 8


def parse_inline(text: str, terms: Terms) -> tuple[Clause, ...]:
    """Return the clauses of a Where Clause cell, which may also be in our own notation."""
    first = _CONDITION.match(text)
    if len(text) > MAX_LENGTH or not first or first["comparator"].strip() in SYMBOLS:
        return parse_where(text)
    clauses: list[list[Condition]] = [[]]
    start = 0
    for found in _JOINT.finditer(text):
        joint = found["joint"]
        if not joint:
            continue
        # SERUM OR PLASMA IN TUBE is one value, unless there is a variable PLASMA.
        if joint.islower() or terms(found["dataset"] or "", found["variable"]) is not None:
            clauses[-1].append(_parse_condition(text[start : found.start()], terms))
            if joint.lower() == "or":
                clauses.append([])
            start = found.end()
    clauses[-1].append(_parse_condition(text[start:], terms))
    return tuple(Clause(conditions=tuple(conditions)) for conditions in clauses)


def _parse_condition(text: str, terms: Terms) -> Condition:
    parts = _CONDITION.fullmatch(text.strip())
    if not parts:
        raise WhereError(f'Cannot read "{text[:40]}" as a variable, a comparator and a value.')
    dataset, variable, comparator, values = parts.groups("")
    return condition(dataset, variable, comparator, values, terms)


def condition(dataset: str, variable: str, comparator: str, text: str, terms: Terms) -> Condition:
    comparator = "".join(comparator.upper().split())
    text = text.strip()
    comparator = SYMBOLS.get(comparator, comparator)
    bare = re.sub(_QUOTED, "", text)
    if re.search(r"(?<!,)\n", bare.replace(" ", "")):
        raise WhereError(f'"{text[:60]}" runs over a line. Put "and" between conditions.')
    if comparator in LIST_COMPARATORS and bare.count("(") != bare.count(")"):
        raise WhereError(f'A parenthesis in "{text[:60]}" is not closed or not opened.')
    if comparator not in LIST_COMPARATORS:
        return Condition(variable, comparator, (_unquote(text),), dataset)
    if re.fullmatch(r"\((?:\([^()]*+\)|" + _QUOTED + r"|[^()])*+\)", text):
        text = text[1:-1]
    return Condition(
        variable, comparator, _split_values(text, terms(dataset, variable) or ()), dataset
    )


def _split_values(text: str, terms: Collection[str]) -> tuple[str, ...]:
    """Return the values of a list. The variable's terms show which commas are within a value."""
    pieces = _split_at_commas(text)
    readings, starts, has_joined = _count_readings(pieces, terms)
    if readings == 1:
        values = []
        end = len(pieces)
        while end:
            values.append(_unquote(",".join(pieces[starts[end] : end]).strip()))
            end = starts[end]
        return tuple(reversed(values))
    spacings = {piece[:1].isspace() for piece in pieces[1:]}
    if has_joined or len(spacings) > 1:
        advice = "put each value in quotes"
        raise WhereError(f"Cannot tell which commas in ({text[:80]}) are within a value; {advice}")
    return tuple(_unquote(piece.strip()) for piece in pieces)


def _split_at_commas(text: str) -> list[str]:
    pieces = []
    position = 0
    while position <= len(text):
        piece = _PIECE.match(text, position)
        if not piece:
            break
        pieces.append(piece[0])
        position = piece.end() + 1
    return pieces


def _count_readings(pieces: list[str], terms: Collection[str]) -> tuple[int, list[int], bool]:
    """Return in how many ways (0, 1 or 2 for more) the pieces can be joined into terms.

    The list gives, for each number of pieces, where their last term starts. The flag says whether
    any term has a comma in it.
    """
    ways = [1] + [0] * len(pieces)
    starts = [0] * (len(pieces) + 1)
    has_joined = False
    for end in range(1, len(pieces) + 1):
        for start in range(max(0, end - _MOST_COMMAS_IN_A_TERM - 1), end):
            value = ",".join(pieces[start:end]).strip()
            is_quoted = end - start == 1 and _unquote(value) != value
            if value not in terms and not is_quoted:
                continue
            has_joined = has_joined or end - start > 1
            if ways[start]:
                ways[end] = min(2, ways[end] + ways[start])
                starts[end] = start
    return ways[-1], starts, has_joined


def _unquote(text: str) -> str:
    if not re.fullmatch(_QUOTED, text):
        return text
    return text[1:-1].replace('""', '"') if text[0] == '"' else text[1:-1]


def format_values(one: Condition) -> str:
    """Return the values, with quotes only where a value could be misread without them."""
    risky = r"^$|\n|^[\"'“]|(?i:(^|\s)(and|or)(\s+[\w.]+(\s+\w|\s*[=!^~<>])|$))"
    risky += r"|[,()]" if one.comparator in LIST_COMPARATORS else ""
    return ", ".join(quoted(v) if re.search(risky, v) else v for v in one.values)


def format_inline(clauses: Iterable[Clause]) -> str:
    def text(one: Condition) -> str:
        values = format_values(one)
        values = f"({values})" if one.comparator in LIST_COMPARATORS else values
        return f"{one.dataset}{one.dataset and '.'}{one.variable} {one.comparator} {values}"

    return " or ".join(" and ".join(map(text, clause.conditions)) for clause in clauses)
