"""The where-clause language: `LBTESTCD EQ "BILI" AND LBSPEC IN ("BLOOD", "SERUM")`."""

import re
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple, NoReturn

from renderer.model.phrases import hint
from renderer.model.records import Clause, Condition, Item, Value
from renderer.model.vocabulary import COMPARATORS, LIST_COMPARATORS, quoted

MAX_LENGTH = 100_000
MAX_DEPTH = 50
MAX_CONDITIONS = 20_000

Alternatives = list[tuple[Condition, ...]]

SYMBOLS = {
    **dict.fromkeys(("=", "=="), "EQ"),
    **dict.fromkeys(("!=", "^=", "~=", "<>", "≠"), "NE"),
    **dict.fromkeys(("<=", "≤"), "LE"),
    **dict.fromkeys((">=", "≥"), "GE"),
    "<": "LT",
    ">": "GT",
}
_NAME = r"(?:\w+|`(?:[^`]|``)*+`)"
_TOKEN = re.compile(
    r"""\s*(?:
      "(?P<double>(?:[^"]|"")*+)"
    | '(?P<single>(?:[^']|'')*+)'
    | [“”„](?P<curly_double>[^“”"]*+)[“”"]
    | [‘’](?P<curly_single>(?:[^‘’']|[’'](?=\w))*+)[‘’']
    | (?P<symbol>[=!^~<>]=|<>|[=<>≠≤≥(),])
    | (?P<word>(?:`(?:[^`]|``)*+`|[^\s"'“”„‘’`=!^~<>≠≤≥(),])++)
    )""",
    re.VERBOSE,
)
_VARIABLE = re.compile(rf"(?:({_NAME})\.)?({_NAME})")
_KEYWORDS = ("AND", "OR")


class WhereError(ValueError):
    """The text is not a where clause; the message says why."""


class _Token(NamedTuple):
    kind: str
    text: str


_END = _Token("end", "")


def parse_where(text: str) -> tuple[Clause, ...]:
    """Return the clauses of `text`.

    AND is multiplied out over OR, which is all Define-XML can hold.
    """
    if len(text) > MAX_LENGTH:
        raise WhereError(f"A where clause can have {MAX_LENGTH:,} characters at most.")
    return tuple(Clause(conditions=conditions) for conditions in _Parser(text).parse())


def normalize_where(clauses: Iterable[Clause], dataset: str) -> tuple[Clause, ...]:
    """Return the clauses in a form in which order and spelling make no difference."""
    normalized = []
    for clause in clauses:
        conditions = {_normalize_condition(condition, dataset) for condition in clause.conditions}
        normalized.append(replace(clause, conditions=tuple(sorted(conditions, key=repr))))
    return tuple(sorted(normalized, key=lambda clause: repr(clause.conditions)))


def _normalize_condition(condition: Condition, dataset: str) -> Condition:
    values = tuple(sorted(set(condition.values)))
    comparator = condition.comparator
    if len(values) == 1:
        comparator = {"IN": "EQ", "NOTIN": "NE"}.get(comparator, comparator)
    other_dataset = "" if condition.dataset == dataset else condition.dataset
    return Condition(condition.variable, comparator, values, other_dataset)


def list_conditions(clauses: Iterable[Clause]) -> list[Condition]:
    """Return the conditions of all the clauses."""
    conditions: list[Condition] = []
    for clause in clauses:
        conditions.extend(clause.conditions)
    return conditions


def where_key(clauses: Iterable[Clause], dataset: str) -> str:
    """Return a text that is equal for clauses that mean the same."""
    return format_where(normalize_where(clauses, dataset))


def list_where_values(clauses: Iterable[Clause]) -> list[str]:
    """Return the values that the clauses compare with."""
    values: list[str] = []
    for condition in list_conditions(clauses):
        values.extend(condition.values)
    return values


def item_name(item: Item) -> str:
    """Return a name such as `VS.VSORRES where VSTESTCD EQ "PULSE"`."""
    if not isinstance(item, Value):
        return f"{item.dataset}.{item.name}"
    where = format_where(item.where)
    return f"{item.dataset}.{item.variable}{where and ' where '}{where}"


def format_where(clauses: Iterable[Clause]) -> str:
    return " OR ".join(" AND ".join(map(format_condition, c.conditions)) for c in clauses)


def format_condition(condition: Condition) -> str:
    name = _quote_name(condition.variable)
    if condition.dataset:
        name = f"{_quote_name(condition.dataset)}.{name}"
    values = ", ".join(map(quoted, condition.values))
    if condition.comparator in LIST_COMPARATORS or len(condition.values) != 1:
        values = f"({values})"
    return f"{name} {condition.comparator} {values}"


def _quote_name(name: str) -> str:
    plain = re.fullmatch(r"\w+", name) and name.upper() not in _KEYWORDS
    return name if plain else "`" + name.replace("`", "``") + "`"


def _unquote_name(name: str) -> str:
    return name[1:-1].replace("``", "`") if name.startswith("`") else name


def _split_tokens(text: str) -> list[_Token]:
    text = text.rstrip()
    tokens = []
    position = 0
    while position < len(text):
        match = _TOKEN.match(text, position)
        if not match or not match.lastgroup:
            rest = text[position:].lstrip()
            fault = "a quote is never closed" if rest[0] in "\"'“”„‘’`" else "cannot read"
            raise WhereError(f"{fault}: {rest[:40]}.")
        kind = match.lastgroup
        content = match[kind]
        if quote := {"double": '"', "single": "'"}.get(kind):
            content = content.replace(quote * 2, quote)
        tokens.append(_Token(kind if kind in ("symbol", "word") else "quoted", content))
        position = match.end()
    return tokens


class _Parser:
    def __init__(self, text: str) -> None:
        self._pending = [_END, *reversed(_split_tokens(text))]

    def parse(self) -> Alternatives:
        alternatives = self._parse_or(depth=0)
        if self._pending[-1] is not _END:
            self._fail_expecting("AND or OR", "; a value with spaces in it needs quotes")
        return alternatives

    def _parse_or(self, depth: int) -> Alternatives:
        alternatives = self._parse_and(depth)
        size = _count_conditions(alternatives)
        while self._skip("OR"):
            more = self._parse_and(depth)
            size += _count_conditions(more)
            _check_size(size)
            alternatives.extend(more)
        return alternatives

    def _parse_and(self, depth: int) -> Alternatives:
        alternatives = self._parse_group(depth)
        while self._skip("AND"):
            others = self._parse_group(depth)
            _check_size(
                _count_conditions(alternatives) * len(others)
                + _count_conditions(others) * len(alternatives)
            )
            alternatives = [left + right for left in alternatives for right in others]
        return alternatives

    def _parse_group(self, depth: int) -> Alternatives:
        if not self._skip("("):
            return [(self._parse_condition(),)]
        if depth == MAX_DEPTH:
            raise WhereError(f"Parentheses can be nested {MAX_DEPTH} deep at most.")
        alternatives = self._parse_or(depth + 1)
        if not self._skip(")"):
            self._fail_expecting('")"')
        return alternatives

    def _parse_condition(self) -> Condition:
        kind, text = self._pending[-1]
        name = _VARIABLE.fullmatch(text) if kind == "word" else None
        if not name or text.upper() in _KEYWORDS:
            self._fail_expecting("a variable's name")
        self._pending.pop()
        dataset, variable = map(_unquote_name, name.groups(""))
        return Condition(variable, self._parse_comparator(text), self._parse_values(), dataset)

    def _parse_comparator(self, variable: str) -> str:
        if self._skip("NOT"):
            return "NOTIN" if self._skip("IN") else self._fail_expecting("IN after NOT")
        kind, text = self._pending[-1]
        comparator = SYMBOLS.get(text, text.upper())
        if kind == "quoted" or comparator not in COMPARATORS:
            self._fail_expecting(f"a comparator after {variable}", hint(text, COMPARATORS))
        self._pending.pop()
        return comparator

    def _parse_values(self) -> tuple[str, ...]:
        if not self._skip("("):
            return (self._parse_value(),)
        values = [self._parse_value()]
        while not self._skip(")"):
            # SAS lets spaces part a list, but unquoted words might then be one value or two.
            if not self._skip(",") and self._pending[-1].kind != "quoted":
                self._fail_expecting('"," or ")"', "; a value with spaces in it needs quotes")
            values.append(self._parse_value())
        return tuple(values)

    def _parse_value(self) -> str:
        kind, text = self._pending[-1]
        if kind != "quoted" and (kind != "word" or text.upper() in _KEYWORDS):
            self._fail_expecting("a value", '; write "" for a blank one')
        self._pending.pop()
        return text

    def _skip(self, wanted: str) -> bool:
        kind, text = self._pending[-1]
        found = kind != "quoted" and text.upper() == wanted
        if found:
            self._pending.pop()
        return found

    def _fail_expecting(self, wanted: str, advice: str = "") -> NoReturn:
        token = self._pending[-1]
        if token is _END:
            raise WhereError(f"The clause ends where {wanted} should follow.")
        raise WhereError(f'Expected {wanted} but found "{token.text[:40]}"{advice}')


def _count_conditions(alternatives: Alternatives) -> int:
    return sum(map(len, alternatives))


def _check_size(conditions: int) -> None:
    if conditions > MAX_CONDITIONS:
        raise WhereError(
            f"This comes to over {MAX_CONDITIONS:,} conditions. Use IN in place of OR."
        )
