"""Each command on a study, and on one with ten times its datasets."""

import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

from .inputs import find_datasets, find_define
from .large import copy_datasets, multiplied
from .measure import OURS, Command, compare, run


def prepare_commands(define: Path, folder: Path, times: int, out: Path) -> dict[str, Command]:
    """Write a study of that size into `folder`, and return the commands that work on it."""
    xml = folder / "define.xml"
    data = folder / "data"
    tables = folder / "tables"
    mined = folder / "mined"
    copy_datasets(find_datasets(), data, times)
    xml.write_bytes(multiplied(define, times))
    run([*OURS, "convert", xml, tables])
    run([*OURS, "mine", data, mined])
    return {
        "render": [tables, out],
        "convert": ["convert", xml, out],
        "diff": ["diff", xml, tables],
        "check": ["check", xml],
        "check --data --report": ["check", mined, "--data", data, "--report", out / "check.html"],
        "mine": ["mine", data, out],
        "mine --todo": ["mine", data, out / "tables", "--todo", out / "todo.xlsx"],
        "mine again": ["mine", data, mined],
        "refresh": ["refresh", data, mined],
    }


with TemporaryDirectory() as scratch:
    folder = Path(scratch)
    out = folder / "out"
    define = find_define(folder)
    small = prepare_commands(define, folder / "small", 1, out)
    large = prepare_commands(define, folder / "large", 10, out)
    for name in small:
        pair = {name: [*OURS, *small[name]], f"{name}, ten times": [*OURS, *large[name]]}
        compare(pair, runs=3, before_each=lambda: shutil.rmtree(out, ignore_errors=True))
