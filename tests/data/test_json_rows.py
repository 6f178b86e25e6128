"""The quick reader of Dataset-JSON rows, against Python's own parser."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from renderer.data import dataset_json
from renderer.data.folder import read_dataset
from renderer.data.json_rows import split_rows
from renderer.model.problems import InputError

texts = st.text('ab ,[]{}"\\\n\u00e9\u65e5\U0001f600', max_size=5)
cells = st.none() | st.booleans() | st.integers() | st.floats(allow_nan=False) | texts
tables = st.lists(st.lists(cells, min_size=3, max_size=3), min_size=1, max_size=6)


def list_rows(block):
    columns = [[distinct[code] for code in codes] for distinct, codes in block.columns]
    return [list(row) for row in zip(*columns, strict=True)]


@settings(max_examples=200)
@given(tables, st.booleans(), st.sampled_from([None, 1]), st.sampled_from([",", ""]), st.data())
def test_a_block_has_the_whole_rows_before_any_cut(rows, is_ascii, indent, separator, data):
    written = [json.dumps(row, ensure_ascii=is_ascii, indent=indent) for row in rows]
    text = f"{separator}\r\n".join(written) + '], "next": [1, 2, 3]}'
    cut = data.draw(st.integers(len(written[0]), len(text)))
    ends = [len(f"{separator}\r\n".join(written[: n + 1])) for n in range(len(rows))]
    whole = [end for end in ends if end <= cut]

    block = split_rows(text[:cut], 3, separator.encode())
    assert json.dumps(list_rows(block)) == json.dumps(rows[: len(whole)])
    assert (block.rows, block.length) == (len(whole), whole[-1])


@pytest.mark.parametrize(
    "text",
    ["[1,]", "[1,2 3]", '[{"a":1},2]', "[[1],2]", "[1,2]x[3,4]", "[1,2,3]", "x[1,2]", "[01,2]"],
)
def test_what_is_not_a_plain_row_is_left_to_the_careful_reader(text):
    assert split_rows(text, 2, b"") is None


@pytest.mark.parametrize("name", ["xx.json", "xx.ndjson"])
def test_rows_are_counted_across_blocks(here, monkeypatch, name):
    def write(rows):
        header = {"columns": [{"name": "N", "dataType": "integer"}, {"name": "T"}]}
        lines = [header | {"rows": rows}] if name == "xx.json" else [header, *rows]
        (here / name).write_text("\n".join(map(json.dumps, lines)), "utf-8")
        return here / name

    monkeypatch.setattr(dataset_json, "_BLOCK_LENGTH", 50)
    rows = [[number, "x" * (number % 7)] for number in range(100)]
    rows[80][1] = "longer than a block" * 5
    frame = read_dataset(write(rows))
    assert frame["N"].texts() == [str(number) for number, _ in rows]
    assert frame["T"].texts() == [text for _, text in rows]

    rows[41][0] = "many"
    with pytest.raises(InputError, match="row 42, N"):
        read_dataset(write(rows))
