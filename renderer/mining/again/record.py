"""The record of what was last mined: a line of JSON for each entry, so that git can merge it."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from renderer.files.decoding import read_text
from renderer.files.writing import unfinished_writes
from renderer.mining.again.entries import Entries, Key
from renderer.model.problems import InputError, Place, refusal
from renderer.tables.columns import TABLES

FORMAT = 1
NAME = "mined.jsonl"


@dataclass
class Baseline:
    mined: Entries = field(default_factory=dict)
    #: Cells that are the user's though mining gave the same.
    yours: dict[Key, frozenset[str]] = field(default_factory=dict)
    #: The flags that named other files, which hold until new ones are given.
    flags: dict[str, list[str]] = field(default_factory=dict)

    def to_bytes(self) -> bytes:
        lines = [{"render-define": "what was last mined", "format": FORMAT, "flags": self.flags}]
        lines += self._entries()
        return "".join(json.dumps(line, ensure_ascii=False) + "\n" for line in lines).encode()

    def _entries(self) -> Iterator[dict[str, Any]]:
        for key, cells in self.mined.items():
            line: dict[str, Any] = {"table": key.table, "key": key.names, "cells": cells}
            extras = {"repeat": key.repeat, "yours": sorted(self.yours.get(key, ()))}
            yield line | {name: value for name, value in extras.items() if value}


def record_path(dest: Path) -> Path:
    is_workbook = dest.suffix.lower() == ".xlsx"
    return dest.with_name(f"{dest.stem}.{NAME}") if is_workbook else dest / NAME


def read_record(path: Path, files: Mapping[str, Path]) -> Baseline:
    """`files` has each table's file.

    A run that was killed while writing left its record beside this one, and the tables that it
    had not yet replaced beside theirs. For those it had replaced, its record is the true one.
    """
    baseline = _parsed(path) if path.exists() else Baseline()
    for run, staged in unfinished_writes(path).items():
        try:
            newer = _parsed(staged)
        except InputError:
            continue  # It was killed even before that, and had replaced nothing.
        done = {table for table, file in files.items() if run not in unfinished_writes(file)}
        mined = {key: cells for key, cells in baseline.mined.items() if key.table not in done}
        mined |= {key: cells for key, cells in newer.mined.items() if key.table in done}
        yours = {key: (newer if key.table in done else baseline).yours.get(key) for key in mined}
        baseline = Baseline(mined, {key: own for key, own in yours.items() if own}, newer.flags)
    return baseline


def _parsed(path: Path) -> Baseline:
    baseline, number = Baseline(), 1
    first, *lines = read_text(path, []).split("\n")
    try:
        header = json.loads(first)
        if header["format"] > FORMAT:
            raise refusal(path, "was written by a later render-define; upgrade to mine again")
        baseline.flags = {name: list(map(str, given)) for name, given in header["flags"].items()}
        for number, line in enumerate(lines, 2):  # noqa: B007
            if line.strip():
                entry = json.loads(line)
                table = TABLES[entry["table"]].name
                key = Key(table, tuple(map(str, entry["key"])), int(entry.get("repeat", 0)))
                baseline.mined[key] = {name: str(text) for name, text in entry["cells"].items()}
                baseline.yours[key] = frozenset(entry.get("yours", ()))
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
        advice = "restore it, or delete it to have all of the tables count as yours"
        raise refusal(Place(str(path), line=number), f"is damaged; {advice}") from None
    return baseline
