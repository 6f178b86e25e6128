"""Pinnacle 21's where clauses, whose values have no quotes: `LBCAT IN (A, B) and X EQ 1 2`."""

import re
from collections.abc import Callable, Collection, Iterable
from itertools import pairwise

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
    first = _CONDITION.match(text)
    if len(text) > MAX_LENGTH or not first or first["comparator"].strip() in SYMBOLS:
        return parse_where(text)
    clauses, start = [list[Condition]()], 0
    for found in _JOINT.finditer(text):
        # SERUM OR PLASMA IN TUBE is one value, unless there is a variable PLASMA.
        joint = found["joint"]
        if joint and (
            joint.islower() or terms(found["dataset"] or "", found["variable"]) is not None
        ):
            clauses[-1].append(_condition(text[start : found.start()], terms))
            clauses += [[]] if joint.lower() == "or" else []
            start = found.end()
    clauses[-1].append(_condition(text[start:], terms))
    return tuple(Clause(conditions=tuple(conditions)) for conditions in clauses)


def _condition(text: str, terms: Terms) -> Condition:
    if not (parts := _CONDITION.fullmatch(text.strip())):
        raise WhereError(f'cannot read "{text[:40]}" as a variable, a comparator and a value')
    dataset, variable, comparator, values = parts.groups("")
    return condition(dataset, variable, comparator, values, terms)


def condition(dataset: str, variable: str, comparator: str, text: str, terms: Terms) -> Condition:
    comparator, text = "".join(comparator.upper().split()), text.strip()
    comparator, bare = SYMBOLS.get(comparator, comparator), re.sub(_QUOTED, "", text)
    if re.search(r"(?<!,)\n", bare.replace(" ", "")):
        raise WhereError(f'"{text[:60]}" runs over a line; put "and" between conditions')
    if comparator in LIST_COMPARATORS and bare.count("(") != bare.count(")"):
        raise WhereError(f'a parenthesis in "{text[:60]}" is not closed or not opened')
    if comparator not in LIST_COMPARATORS:
        return Condition(variable, comparator, (_unquoted(text),), dataset)
    if re.fullmatch(r"\((?:\([^()]*+\)|" + _QUOTED + r"|[^()])*+\)", text):
        text = text[1:-1]
    return Condition(variable, comparator, _values(text, terms(dataset, variable) or ()), dataset)


def _values(text: str, terms: Collection[str]) -> tuple[str, ...]:
    """The variable's terms tell a comma within a value from one between two."""
    pieces, position = [], 0
    while position <= len(text) and (piece := _PIECE.match(text, position)):
        pieces.append(piece[0])
        position = piece.end() + 1
    # For each number of pieces: in how many ways they read as terms, and where the last starts.
    ways, starts, has_joined = [1], [0], False
    for end in range(1, len(pieces) + 1):
        ways.append(0)
        starts.append(0)
        for start in range(max(0, end - _MOST_COMMAS_IN_A_TERM - 1), end):
            value = ",".join(pieces[start:end]).strip()
            if value in terms or (end - start == 1 and _unquoted(value) != value):
                has_joined |= end - start > 1
                if ways[start]:
                    ways[end], starts[end] = min(2, ways[end] + ways[start]), start
    if ways[-1] == 1:
        ends = [len(pieces)]
        while ends[-1]:
            ends.append(starts[ends[-1]])
        return tuple(_unquoted(",".join(pieces[a:b]).strip()) for a, b in pairwise(ends[::-1]))
    spacings = {piece[:1].isspace() for piece in pieces[1:]}
    if has_joined or len(spacings) > 1:
        advice = "put each value in quotes"
        raise WhereError(f"cannot tell which commas in ({text[:80]}) are within a value; {advice}")
    return tuple(_unquoted(piece.strip()) for piece in pieces)


def _unquoted(text: str) -> str:
    if not re.fullmatch(_QUOTED, text):
        return text
    return text[1:-1].replace('""', '"') if text[0] == '"' else text[1:-1]


def format_values(one: Condition) -> str:
    """Quotes only where a value could be misread without them."""
    risky = r"^$|\n|^[\"'“]|(?i:(^|\s)(and|or)(\s+[\w.]+(\s+\w|\s*[=!^~<>])|$))"
    risky += r"|[,()]" if one.comparator in LIST_COMPARATORS else ""
    return ", ".join(quoted(v) if re.search(risky, v) else v for v in one.values)


def format_inline(clauses: Iterable[Clause]) -> str:
    def text(one: Condition) -> str:
        values = format_values(one)
        values = f"({values})" if one.comparator in LIST_COMPARATORS else values
        return f"{one.dataset}{one.dataset and '.'}{one.variable} {one.comparator} {values}"

    return " or ".join(" and ".join(map(text, clause.conditions)) for clause in clauses)
