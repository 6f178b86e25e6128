"""The same dataset in any format gives the same tables, but for what a format does not store."""

import gzip
import json
import zlib
from dataclasses import replace
from datetime import date, timedelta
from types import SimpleNamespace

import pyarrow as pa
import pyarrow.parquet as pq
import pyreadstat
import pytest

import renderer
from renderer import InputError
from renderer.data import sas7bdat
from renderer.data.folder import read_dataset
from renderer.model.records import Text

from ..studies import DATA, told

EPOCH = date(1960, 1, 1)


def parts(path):
    frame, meta = pyreadstat.read_xport(path, disable_datetime_conversion=True)
    columns = [
        {
            "name": name,
            "label": meta.column_names_to_labels[name],
            "dataType": "string" if meta.readstat_variable_types[name] == "string" else "float",
            "length": meta.variable_storage_width[name],
        }
        for name in frame
    ]
    rows = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    for index, column in enumerate(columns):
        if meta.original_variable_types[column["name"]]:
            column |= {"dataType": "date", "targetDataType": "integer", "displayFormat": "DATE9."}
            for row in rows:
                row[index] = str(EPOCH + timedelta(row[index]))
    header = {"records": len(rows), "name": meta.table_name, "label": meta.file_label}
    return frame, header | {"columns": columns}, rows


def lines(frame, header, rows):
    return "\n".join(map(json.dumps, [header, *rows])).encode()


def version_1_0(frame, header, rows):
    items = [{"name": "ITEMGROUPDATASEQ", "type": "integer"}]
    items += [c | {"type": c["dataType"], "dataType": None} for c in header["columns"]]
    group = {**header, "columns": None, "items": items}
    group["itemData"] = [[number, *row] for number, row in enumerate(rows, 1)]
    return json.dumps({"clinicalData": {"itemGroupData": {"IG.X": group}}}).encode()


def parquet(frame, header, rows):
    table, sink = pa.Table.from_pandas(frame), pa.BufferOutputStream()
    fields = [
        field.with_metadata({"label": c["label"], "format": c.get("displayFormat", "")})
        for field, c in zip(table.schema, header["columns"], strict=True)
    ]
    pq.write_table(table.cast(pa.schema(fields, {"label": header["label"]})), sink)
    return sink.getvalue().to_pybytes()


WRITERS = {
    "1.1.json": lambda frame, header, rows: json.dumps(header | {"rows": rows}).encode("utf-8-sig"),
    "rows first.json": lambda frame, header, rows: json.dumps({"rows": rows} | header).encode(),
    "1.0.json": version_1_0,
    "lines.NDJSON": lines,
    "zlib.dsjc": lambda *parts: zlib.compress(lines(*parts)),
    "gzip.dsjc": lambda *parts: gzip.compress(lines(*parts)),
    "arrow.parquet": parquet,
    "plain.csv": lambda frame, *_: frame.to_csv(index=False).encode(),
    "european.csv": lambda frame, *_: (
        b"\xff\xfe"
        + ("Export\r\n\r\n" + frame.to_csv(sep=";", decimal=",", na_rep="NA") + ";;\r\n").encode(
            "utf-16-le"
        )
    ),
}


def make_comparable(study, has_labels):
    def bare(records, **blanks):
        return [replace(r, **blanks | ({} if has_labels else {"label": Text()})) for r in records]

    variables = bare(study.variables, **({} if has_labels else {"display_format": ""}))
    terms = {codelist.id: codelist.terms for codelist in study.codelists}
    return bare(study.datasets, file=""), variables, study.values, terms


@pytest.mark.parametrize("sample", ["sdtm", "adam"])
@pytest.mark.parametrize("form", WRITERS)
def test_same_tables(here, sample, form):
    (here / "d").mkdir()
    for path in (DATA / sample).glob("*.xpt"):
        name = f"{path.stem.upper()}.{form.rpartition('.')[2]}"
        (here / "d" / name).write_bytes(WRITERS[form](*parts(path)))
    ours, has_labels = renderer.mine("d", "a").study, not form.endswith("csv")
    assert make_comparable(ours, has_labels) == make_comparable(
        renderer.mine(DATA / sample, "b").study, has_labels
    )


def test_corpus_formats_hold_the_same_values(corpus):
    others = [*corpus.glob("data-formats/msg-sdtm/*"), corpus / "data-formats/msg-adam/adsl.dsjc"]
    for path in others:
        ours = read_dataset(path)
        xpt = read_dataset(corpus / "studies" / path.parent.name / f"{path.stem}.xpt")
        assert list(ours.columns) == list(xpt.columns)
        assert [name for name in xpt.columns if ours[name].texts() != xpt[name].texts()] == []


def test_corpus_sas7bdat(corpus):
    path = corpus / "data-formats/other/dm.sas7bdat"
    frame, (theirs, _) = read_dataset(path), pyreadstat.read_sas7bdat(path)
    assert frame["RACE"].texts() == theirs.RACE.tolist()
    assert list(map(float, frame["AGE"].texts())) == theirs.AGE.tolist()


HEADER = b'{"records": 2, "columns": [{"name": "A", "dataType": "float"}]'


@pytest.mark.parametrize(
    ("name", "data", "message"),
    [
        ("x.json", HEADER + b', "rows": [[1], [', "is truncated, or is not Dataset-JSON"),
        ("x.json", b'{"name": "a package"}', 'it has no "columns"'),
        ("x.json", b"[1]", 'it has no "columns"'),
        ("x.ndjson", HEADER + b"}\n[1]\n", "says it has 2 records, but has 1"),
        ("x.ndjson", HEADER + b"}\n[1]\n[1, 2]", "row 2: This row should be a list of 1 value."),
        ("x.ndjson", HEADER + b'}\n[1]\n["a"]', "row has a value that is not of its type"),
        ("x.dsjc", zlib.compress(HEADER + b"}\n[1]\n[2]")[:-9], "is truncated"),
        ("x.dsjc", zlib.compress(b" " * 11_000_000), "over the limit of 10 MB a line"),
        ("x.parquet", b"PAR1", "is truncated, or is not Parquet"),
        ("x.sas7bdat", b"\0" * 2000, "cannot be read as sas7bdat"),
        ("x.csv", b"A,B\n1,2\n1,2,3\n", "has 3 cells under 2 headers"),
        ("x.csv", b"1,2\n", "has no header row"),
    ],
    ids=range(12),
)
def test_bad_file_says_why(here, name, data, message):
    (here / name).write_bytes(data)
    with pytest.raises(InputError, match=message):
        read_dataset(here / name)


def test_one_of_two_formats_is_read_and_bad_files_stop_no_others(here):
    (here / "d").mkdir()
    (here / "d/DM.XPT").write_bytes((DATA / "sdtm/dm.xpt").read_bytes())
    (here / "d/dm.csv").write_text("A,B\n1,2\n")
    (here / "d/ae.xpt").touch()
    result = renderer.mine("d", "m", standard="SDTMIG 3.4")
    assert [dataset.file for dataset in result.study.datasets] == ["DM.XPT"]
    assert told(p for p in result.problems if p.place.file)[:2] == [
        "note: d/DM.XPT: This file is read for DM, and not dm.csv.",
        "error: d/ae.xpt: This file is empty (0 bytes). Copy or export it again.",
    ]


def test_a_sas7bdat_file_without_a_row_count_is_not_read_as_empty(here, monkeypatch):
    """No Python package writes sas7bdat, so the library's answer for such a file is given."""
    header = SimpleNamespace(number_rows=None, column_names=[])
    monkeypatch.setattr(pyreadstat, "read_sas7bdat", lambda *_, **__: ({}, header))
    (here / "lb.sas7bdat").write_bytes(bytes(12) + sas7bdat._SIGNATURE)
    with pytest.raises(InputError, match="it is incomplete"):
        read_dataset(here / "lb.sas7bdat")
