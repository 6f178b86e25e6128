from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
import pyreadstat
import pytest
from hypothesis import given
from hypothesis import strategies as st

from renderer import InputError
from renderer.data import xport
from renderer.data.folder import read_dataset

from ..datasets import write_xpt, xpt_bytes


def assert_as_pyreadstat_reads_it(path):
    frame = read_dataset(path)
    encoding = "cp1252" if frame.problems else "utf-8"
    theirs, meta = pyreadstat.read_xport(path, encoding=encoding, disable_datetime_conversion=True)
    assert [column.name for column in frame.columns.values()] == list(theirs.columns)
    assert (frame.rows, frame.label) == (len(theirs), (meta.file_label or "").strip())
    for name in theirs.columns:
        column = frame[name]
        assert column.width == meta.variable_storage_width[name]
        assert column.label == (meta.column_names_to_labels[name] or "").strip()
        ours = np.array(column.distinct.values)[column.codes]
        if column.is_numeric:
            np.testing.assert_allclose(ours, theirs[name].astype(float), rtol=1e-15)
        else:
            assert ours.tolist() == theirs[name].tolist()


def test_corpus(corpus):
    paths = [path for path in corpus.rglob("*.xpt") if path.name != "cport.xpt"]
    assert paths
    for path in paths:
        assert_as_pyreadstat_reads_it(path)


numbers = st.none() | st.integers(-9999, 9999) | st.floats(1e-60, 1e60)
texts = st.text("ab é体'", max_size=6).map(str.rstrip)


@given(st.lists(st.tuples(numbers, texts, numbers), min_size=1, max_size=30), st.integers(3, 8))
def test_generated_files(rows, width):
    with TemporaryDirectory() as folder:
        columns = dict(zip("ABC", zip(*rows, strict=True), strict=True))
        assert_as_pyreadstat_reads_it(write_xpt("X", columns, folder, widths={"C": width}))


def test_many_blocks(here, monkeypatch):
    monkeypatch.setattr(xport, "_BLOCK_ROWS", 80)
    columns = {"A": [n % 301 / 4 for n in range(1001)], "B": [f"t{n % 290}" for n in range(1001)]}
    assert_as_pyreadstat_reads_it(write_xpt("X", columns))


def test_version_8_has_long_names_and_labels(here):
    frame = pd.DataFrame({"A_RATHER_LONG_NAME": [1.5], "B": ["x" * 300]})
    pyreadstat.write_xport(frame, "x.xpt", column_labels=["long " * 11, "B"], file_format_version=8)
    assert_as_pyreadstat_reads_it(Path("x.xpt"))


def test_zero_missing_values_and_short_numbers(here):
    values = [0, None, ".A", ".Z", "._", -36.6]
    column = read_dataset(write_xpt("X", {"A": values}, widths={"A": 4}))["A"]
    assert column.texts() == ["0", "", "", "", "", "-36.6"]
    assert column.distinct.values[column.codes[0]] == 0


@pytest.mark.parametrize("rows", [0, 1, 39, 40, 41])
def test_padding_is_not_a_row(here, rows):
    assert read_dataset(write_xpt("X", {"A": ["ab"] * rows})).rows == rows


def test_encodings(here):
    western = read_dataset(write_xpt("X", {"A": ["Alzheimer’s"]}, encoding="cp1252"))
    assert western["A"].texts() == ["Alzheimer’s"]
    assert "read as Windows-1252" in western.problems[0].message
    path = write_xpt("X", {"A": ["頭痛"]}, encoding="cp932", labels={"A": "有害事象"})
    japanese = read_dataset(path, "cp932")
    assert (japanese["A"].texts(), japanese["A"].label, japanese.problems) == (
        ["頭痛"],
        "有害事象",
        (),
    )
    with pytest.raises(InputError, match="is not utf-8 text"):
        read_dataset(path, "utf-8")


def test_character_cut_in_half_does_not_change_the_encoding(here):
    frame = read_dataset(write_xpt("X", {"A": ["é", "abé"]}, widths={"A": 3}))
    assert (frame["A"].texts(), frame.problems) == (["é", "ab"], ())


WHOLE = xpt_bytes("X", {"A": ["abc" * 30] * 5})


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "is empty"),
        (WHOLE[:500], "is truncated: it ends within its header"),
        (WHOLE[:-160], "is truncated: it ends after 3 whole rows"),
        (WHOLE[:-37], "is truncated"),
        (WHOLE + WHOLE[240:], "holds several datasets"),
        (b"**COMPRESSED** " * 9, "was made by PROC CPORT"),
        (b"USUBJID,AGE\n" * 9, "is not a SAS transport file"),
        (WHOLE.replace(b"NAMESTR", b"NAMESTX"), "has a damaged header"),
    ],
    ids=range(8),
)
def test_file_that_cannot_be_read_says_why(here, data, message):
    (here / "x.xpt").write_bytes(data)
    with pytest.raises(InputError, match=message):
        read_dataset(here / "x.xpt")
