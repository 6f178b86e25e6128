"""A transport file in the other formats. Run as a program, so that its memory is not measured."""

import json
import shutil
import subprocess
import sys
import zlib
from pathlib import Path
from typing import Any

import pandas as pd
import pyreadstat


def write_other_formats(transport: Path, folder: Path) -> None:
    """Write lb.csv into `folder`/csv, lb.json into `folder`/json, and so on."""

    def place(suffix: str) -> Path:
        (folder / suffix).mkdir()
        return folder / suffix / f"{transport.stem}.{suffix}"

    frame, meta = pyreadstat.read_xport(transport, encoding="latin1")
    frame.to_csv(place("csv"), index=False)
    frame.to_parquet(place("parquet"), index=False)

    header = json.dumps(_describe_dataset(meta, len(frame)))
    rows = _write_json_rows(frame)
    lines = "\n".join([header, *rows]).encode()
    place("ndjson").write_bytes(lines)
    place("dsjc").write_bytes(zlib.compress(lines))
    place("json").write_text(f'{header[:-1]}, "rows": [{",".join(rows)}]}}', "utf-8")

    # No Python package writes sas7bdat. From a transport file, readstat would not count the rows.
    if shutil.which("readstat"):
        spss = folder / "lb.sav"
        pyreadstat.write_sav(frame, spss, column_labels=meta.column_labels)
        subprocess.run(["readstat", spss, place("sas7bdat")], check=True, capture_output=True)


def _describe_dataset(meta: Any, records: int) -> dict[str, object]:
    columns = []
    for name, label in meta.column_names_to_labels.items():
        data_type = meta.readstat_variable_types[name]
        columns.append({"itemOID": name, "name": name, "label": label, "dataType": data_type})
    return {
        "datasetJSONVersion": "1.1.0",
        "name": meta.table_name,
        "label": meta.file_label,
        "records": records,
        "columns": columns,
    }


def _write_json_rows(frame: pd.DataFrame) -> list[str]:
    cells = frame.astype(object).where(frame.notna(), None)
    return [json.dumps(row, separators=(",", ":")) for row in cells.to_numpy().tolist()]


if __name__ == "__main__":
    write_other_formats(Path(sys.argv[1]), Path(sys.argv[2]))
