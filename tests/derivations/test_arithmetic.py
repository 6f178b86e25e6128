import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from renderer.derivations.arithmetic import NotArithmeticError, evaluate, parse_arithmetic

VARIABLES = {"A": np.array([6.0]), "ADSL.B": np.array([4.0]), "BLANK": np.array([np.nan])}


@pytest.mark.parametrize(
    ("text", "value", "rest"),
    [
        ("a - adsl.b - 1.", 1, "."),
        ("100* (A/ADSL.B), after baseline", 150, ", after baseline"),
        ("-A**2 + 2^3^2", 476, ""),
        ("[A – 2]² × .5", 8, ""),
        ("round(A / 48, 0.01) + abs(-1)", 1.13, ""),
        ("max(A, BLANK)", 6, ""),
        ("A / (ADSL.B - 4)", np.nan, ""),
    ],
)
def test_arithmetic_as_people_write_it(text, value, rest):
    expression, ending = parse_arithmetic(text)
    assert (evaluate(expression, VARIABLES)[0], ending) == (pytest.approx(value, nan_ok=True), rest)


@pytest.mark.parametrize("text", ["", "(A", "A +", '"Y"', "round(A, 1)", "abs(A, A)", "(" * 5000])
def test_what_is_not_arithmetic(text):
    with pytest.raises(NotArithmeticError):
        parse_arithmetic(text)


sums = st.recursive(
    st.integers(0, 9).map(lambda number: (str(number), number)),
    lambda inner: st.tuples(inner, inner).flatmap(
        lambda pair: st.sampled_from(
            [
                (f"({pair[0][0]} - {pair[1][0]})", pair[0][1] - pair[1][1]),
                (f"{pair[0][0]} * {pair[1][0]}", pair[0][1] * pair[1][1]),
            ]
        )
    ),
    max_leaves=10,
)


@given(sums)
def test_any_expression_has_its_value(case):
    text, value = case
    assert evaluate(parse_arithmetic(text)[0], {}) == value
