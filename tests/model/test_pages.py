import pytest
from hypothesis import given
from hypothesis import strategies as st

from renderer.model.pages import PagesError, format_pages, parse_pages
from renderer.model.records import Pages


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("12, 14 16", (Pages("12 14 16"),)),
        ("4-7, 9", (Pages(first=4, last=7), Pages("9"))),
        ("4 to 7", (Pages(first=4, last=7),)),
        ("#s2.1 #s3", (Pages("s2.1 s3", named=True),)),
        ('3 "Table 1"; 9', (Pages("3", title="Table 1"), Pages("9"))),
    ],
)
def test_ways_to_write_pages(typed, meant):
    assert parse_pages(typed) == meant


@pytest.mark.parametrize("typed", ["page four", "4.5", '"Table 1"', "4-"])
def test_what_is_not_pages(typed):
    with pytest.raises(PagesError):
        parse_pages(typed)


lists = st.builds(Pages, refs=st.text(), named=st.booleans(), title=st.text())
ranges = st.builds(Pages, first=st.integers(0, 999), last=st.none() | st.integers(0, 999))


@given(st.lists(lists | ranges, max_size=4).map(tuple))
def test_any_pages_read_back(references):
    assert parse_pages(format_pages(references)) == references
