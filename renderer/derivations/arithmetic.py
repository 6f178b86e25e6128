"""A small parser for the arithmetic in a method, such as `WEIGHTBL / ((HEIGHTBL/100)**2)`.

It knows numbers, variables, + - * / and ** or ^, brackets, and the functions in `_FUNCTIONS`. It
knows no conditions and no text. Whatever else a method says is prose, and is not evaluated.
"""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from renderer.data.numbers import Floats

_MOST_TOKENS = 120
_TOKEN = re.compile(
    r"""\s*(?:
      (?P<number>[0-9]+\.[0-9]+|[0-9]+|\.[0-9]+)(?![A-Za-z_])
    | (?P<name>[A-Za-z_][A-Za-z0-9_]*(?:\.[A-Za-z_][A-Za-z0-9_]*)?)
    | (?P<symbol>\*\*|[-+*/^(),])
    )""",
    re.VERBOSE,
)
#: What Word puts in place of the signs that people type, and other brackets.
_SPELLINGS = str.maketrans({"−": "-", "–": "-", "×": "*", "÷": "/", "[": "(", "]": ")", "²": "**2"})


def _round(values: Any, unit: Any = 1.0) -> Any:
    """Round as SAS does, to a multiple of `unit`, with a half going away from zero."""
    return np.sign(values) * np.floor(np.abs(values) / unit + 0.5 + 1e-9) * unit


#: Each function with the fewest and the most arguments. MIN and MAX skip blanks, as in SAS.
_FUNCTIONS: dict[str, tuple[Callable[..., Any], int, int]] = {
    "ABS": (np.abs, 1, 1),
    "CEIL": (np.ceil, 1, 1),
    "EXP": (np.exp, 1, 1),
    "FLOOR": (np.floor, 1, 1),
    "INT": (np.trunc, 1, 1),
    "LOG10": (np.log10, 1, 1),
    "MAX": (lambda *values: reduce(np.fmax, values), 2, _MOST_TOKENS),
    "MIN": (lambda *values: reduce(np.fmin, values), 2, _MOST_TOKENS),
    "ROUND": (_round, 1, 2),
    "SQRT": (np.sqrt, 1, 1),
}
_OPERATORS = {"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide}


class NotArithmeticError(Exception):
    """The text does not start with arithmetic that we can read."""


@dataclass(frozen=True)
class Operation:
    function: Callable[..., Any]
    operands: tuple["Expression", ...]


#: A number, the name of a variable in upper case, or an operation.
Expression = float | str | Operation


class _Token(NamedTuple):
    kind: str
    text: str
    end: int


def parse_arithmetic(text: str) -> tuple[Expression, str]:
    """Return the expression with which the text starts, and the text that follows it."""
    text = text.translate(_SPELLINGS)
    parser = _Parser(_split_tokens(text))
    expression = parser.read_sum()
    return expression, text[parser.end :].strip()


def list_names(expression: Expression) -> list[str]:
    if isinstance(expression, Operation):
        names: list[str] = []
        for operand in expression.operands:
            names.extend(list_names(operand))
        return names
    return [expression] if isinstance(expression, str) else []


def evaluate(expression: Expression, variables: Mapping[str, Floats]) -> Any:
    """Return the value for each record. A division by zero gives NaN."""
    if isinstance(expression, float):
        return np.float64(expression)
    if isinstance(expression, str):
        return variables[expression]
    with np.errstate(all="ignore"):
        result = expression.function(*(evaluate(one, variables) for one in expression.operands))
    return np.where(np.isfinite(result), result, np.nan)


def _split_tokens(text: str) -> list[_Token]:
    tokens: list[_Token] = []
    while match := _TOKEN.match(text, tokens[-1].end if tokens else 0):
        kind = match.lastgroup or ""
        tokens.append(_Token(kind, match[kind].upper(), match.end()))
        if len(tokens) > _MOST_TOKENS:
            raise NotArithmeticError
    return tokens


class _Parser:
    def __init__(self, tokens: list[_Token]) -> None:
        self._tokens = tokens
        self._position = 0

    @property
    def end(self) -> int:
        """Where the text that has been read ends."""
        return self._tokens[self._position - 1].end

    def read_sum(self) -> Expression:
        expression = self._read_product()
        while symbol := self._accept("+", "-"):
            expression = Operation(_OPERATORS[symbol], (expression, self._read_product()))
        return expression

    def _read_product(self) -> Expression:
        expression = self._read_signed()
        while symbol := self._accept("*", "/"):
            expression = Operation(_OPERATORS[symbol], (expression, self._read_signed()))
        return expression

    def _read_signed(self) -> Expression:
        if self._accept("-"):
            return Operation(np.negative, (self._read_signed(),))
        base = self._read_operand()
        if self._accept("**", "^"):
            return Operation(np.power, (base, self._read_signed()))
        return base

    def _read_operand(self) -> Expression:
        if self._accept("("):
            inner = self.read_sum()
            self._expect(")")
            return inner
        if self._position == len(self._tokens) or self._tokens[self._position].kind == "symbol":
            raise NotArithmeticError
        kind, text, _ = self._tokens[self._position]
        self._position += 1
        if kind == "number":
            return float(text)
        return self._read_call(text) if text in _FUNCTIONS and self._accept("(") else text

    def _read_call(self, name: str) -> Expression:
        function, fewest, most = _FUNCTIONS[name]
        arguments = [self.read_sum()]
        while self._accept(","):
            arguments.append(self.read_sum())
        self._expect(")")
        if not fewest <= len(arguments) <= most:
            raise NotArithmeticError
        # R takes ROUND(X, 1) as one decimal place, and SAS as a whole number.
        unit = arguments[-1]
        if (
            name == "ROUND"
            and len(arguments) == 2
            and not (isinstance(unit, float) and 0 < unit < 1)
        ):
            raise NotArithmeticError
        return Operation(function, tuple(arguments))

    def _accept(self, *symbols: str) -> str:
        if self._position < len(self._tokens) and self._tokens[self._position].text in symbols:
            self._position += 1
            return self._tokens[self._position - 1].text
        return ""

    def _expect(self, symbol: str) -> None:
        if not self._accept(symbol):
            raise NotArithmeticError
