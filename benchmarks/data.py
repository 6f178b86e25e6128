"""Mining and checking a large LB, beside pandas only loading it. Needs 6 GB of temporary space."""

import shutil
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from .large import grow
from .measure import OURS, compare, corpus

study = corpus() / "studies" / "msg-sdtm"
with TemporaryDirectory() as scratch:
    data, tables = Path(scratch, "data"), Path(scratch, "tables")
    data.mkdir()
    peer = [
        sys.executable,
        "-c",
        "import pandas, sys; pandas.read_sas(sys.argv[1])",
        data / "lb.xpt",
    ]
    ours = {
        "mine": [*OURS, "mine", data, tables],
        "check": [*OURS, "check", study / "define.xml", "--data", data],
    }

    def clear() -> None:
        shutil.rmtree(tables, ignore_errors=True)

    for rows, runs in ((1_000_000, 5), (6_500_000, 3)):
        grow(study / "lb.xpt", data / "lb.xpt", rows)
        print(f"{rows:,} rows, {(data / 'lb.xpt').stat().st_size / 1e6:,.0f} MB")
        # pandas would need 14 GB for the larger file.
        compare({"pandas.read_sas": peer} | ours if rows == 1_000_000 else ours, runs, clear)
