import pytest

from renderer.data.folder import read_dataset
from renderer.data.selection import CannotSelectError, select
from renderer.model.where import parse_where

from ..datasets import domain


@pytest.fixture
def rows(here):
    others = {
        "DM": read_dataset(domain("DM", COUNTRY=["USA", "CAN", "MEX", "USA"])),
        "AE": read_dataset(domain("AE", USUBJID=["S1-0", "S1-0"], AETERM=["A", "B"])),
    }
    path = domain("VS", N=[0.1 + 0.2, 2, 10, None], T=["a", " b", "c", ""], D=["9", "10", "", "11"])
    return lambda where: (
        select(read_dataset(path), parse_where(where), others.get).nonzero()[0].tolist()
    )


@pytest.mark.parametrize(
    ("where", "selected"),
    [
        ("N EQ 0.3", [0]),
        ("N IN (2.0, 1e1)", [1, 2]),
        ('N EQ ""', [3]),
        ("N LT 10", [0, 1]),
        ("N GE 2", [1, 2]),
        ("T NE b", [0, 2, 3]),
        ('T NOTIN (a, "")', [1, 2]),
        ("T LE b", [0, 1]),
        ("D GT 9", [1, 3]),
        ("T EQ a OR N EQ 2 AND vs.t EQ b", [0, 1]),
        ("N GT 0 AND DM.COUNTRY IN (CAN, MEX)", [1, 2]),
    ],
)
def test_rows(rows, where, selected):
    assert rows(where) == selected


@pytest.mark.parametrize("where", ["X EQ 1", "LB.X EQ 1", "AE.AETERM EQ A"])
def test_what_the_data_cannot_answer(rows, where):
    with pytest.raises(CannotSelectError):
        rows(where)


def test_distinct_rows_of_many_wide_columns(here):
    columns = {f"C{n}": [(row * (n + 1)) % 997 for row in [*range(600), 5, 5]] for n in range(9)}
    frame = read_dataset(domain("XX", **columns))
    distinct = frame.distinct(list(columns))
    assert (frame.repeats(list(columns)), distinct.rows, distinct.weights.max()) == (2, 600, 3)
    assert distinct.distinct(["C0", "C1", "C2"]).weights.sum() == 602
