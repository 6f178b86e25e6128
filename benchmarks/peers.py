"""Loading one dataset into pandas in the plain way: what our reading is measured against."""

import json
import sys
import zlib
from pathlib import Path

import pandas as pd


def load(path: Path) -> pd.DataFrame:
    match path.suffix:
        case ".xpt" | ".sas7bdat":
            return pd.read_sas(path)
        case ".csv":
            return pd.read_csv(path)
        case ".parquet":
            return pd.read_parquet(path)
        case ".json":
            header = json.loads(path.read_bytes())
            rows = header["rows"]
        case _:
            data = path.read_bytes()
            lines = zlib.decompress(data) if path.suffix == ".dsjc" else data
            header, *rows = map(json.loads, lines.splitlines())
    return pd.DataFrame(rows, columns=[column["name"] for column in header["columns"]])


if __name__ == "__main__":
    load(Path(sys.argv[1]))
