"""Each command on CDISC's sample define, and on one with ten times its datasets."""

import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

from .large import multiplied
from .measure import OURS, Command, compare, corpus, run

with TemporaryDirectory() as scratch:
    folder, small = Path(scratch), corpus() / "defines" / "2.1-sdtm-msg.xml"
    (large := folder / "large.xml").write_bytes(multiplied(small, 10))
    out, commands = folder / "out", dict[str, dict[str, Command]]()
    for size, define in (("31", small), ("310", large)):
        run([*OURS, "convert", define, tables := folder / size])
        for name, arguments in {
            "render": [tables, out],
            "convert": ["convert", define, out],
            "check": ["check", define],
            "diff": ["diff", define, tables],
        }.items():
            commands.setdefault(name, {})[f"{name}, {size} datasets"] = [*OURS, *arguments]
    for pair in commands.values():
        compare(pair, 3, lambda: shutil.rmtree(out, ignore_errors=True))
