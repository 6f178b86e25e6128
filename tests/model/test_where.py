import pytest
from hypothesis import given
from hypothesis import strategies as st

from renderer.model.records import Clause, Condition
from renderer.model.vocabulary import COMPARATORS
from renderer.model.where import WhereError, format_where, parse_where


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("A = 1", 'A EQ "1"'),
        ("a eq 'it''s'", 'a EQ "it\'s"'),
        ("A EQ “x y” and B ne ‘z’", 'A EQ "x y" AND B NE "z"'),
        ("A<>1 AND B^=2 AND C<=3 AND D≥4", 'A NE "1" AND B NE "2" AND C LE "3" AND D GE "4"'),
        ('DM.COUNTRY not in ("CAN" "MEX")', 'DM.COUNTRY NOTIN ("CAN", "MEX")'),
        ('A IN ("X, Y", Z)', 'A IN ("X, Y", "Z")'),
        ('A EQ "X AND Y" OR B EQ ""', 'A EQ "X AND Y" OR B EQ ""'),
        ("A=1 AND (B=2 OR B=3)", 'A EQ "1" AND B EQ "2" OR A EQ "1" AND B EQ "3"'),
    ],
)
def test_ways_to_write_a_clause(typed, meant):
    assert format_where(parse_where(typed)) == meant


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ('A EQ "X', "a quote is never closed"),
        ("A EQ SERUM PLASMA", "a value with spaces in it needs quotes"),
        ("A EQQ 1", 'did you mean "EQ"'),
        ("A EQ", "clause ends where a value should follow"),
        ("(A EQ 1", 'ends where "\\)" should follow'),
        ("(" * 60 + "A EQ 1" + ")" * 60, "nested 50 deep at most"),
        (" AND ".join(["(A=1 OR A=2)"] * 30), "over 20,000 conditions"),
        ("A" * 100_001, "100,000 characters at most"),
    ],
    ids=range(8),
)
def test_what_is_not_a_clause(typed, message):
    with pytest.raises(WhereError, match=message):
        parse_where(typed)


conditions = st.builds(
    Condition,
    st.text(min_size=1),
    st.sampled_from(COMPARATORS),
    st.lists(st.text(), min_size=1, max_size=3).map(tuple),
    st.text(),
)


@given(st.lists(st.lists(conditions, min_size=1, max_size=3), min_size=1, max_size=3))
def test_any_clause_reads_back(alternatives):
    clauses = tuple(Clause(conditions=tuple(some)) for some in alternatives)
    assert parse_where(format_where(clauses)) == clauses
