"""A folder of datasets: which files to read, and reading them on all cores."""

import os
import re
from collections.abc import Callable, Iterable
from concurrent.futures import CancelledError, ThreadPoolExecutor
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from threading import Event, Lock
from typing import TypeVar

from renderer.data.building import Advance
from renderer.data.frame import Frame
from renderer.files.access import explained, files_in
from renderer.model.problems import InputError, Place, Problem, note, refusal, some_of
from renderer.model.study import grouped
from renderer.tables.columns import TABLES
from renderer.tables.grid import plain_name

T = TypeVar("T")

#: Called with the share of the data that has been read, from 0 to 1.
Progress = Callable[[float], None]

# In order of preference: what is submitted first, and then by how much a format stores.
_READERS = {
    ".xpt": "xport",
    ".xport": "xport",
    ".sas7bdat": "sas7bdat",
    ".json": "dataset_json",
    ".ndjson": "dataset_json",
    ".dsjc": "dataset_json",
    ".parquet": "parquet",
    ".csv": "delimited",
    ".tsv": "delimited",
}
_DATASET_NAME = re.compile(r"[A-Za-z_][A-Za-z0-9_]{0,31}")
# Each worker holds a dataset, so more of them would cost memory for little gain.
_MOST_WORKERS = 4


def read_dataset(
    path: Path, encoding: str | None = None, advance: Advance = lambda _: None
) -> Frame:
    """The dataset, named after its file unless that is no name for one."""
    module = _READERS[path.suffix.lower()]
    read = getattr(import_module(f"renderer.data.{module}"), f"read_{module}")
    with explained(path, "read"):
        if not path.stat().st_size:
            raise refusal(path, "is empty (0 bytes); copy or export it again")
        frame: Frame = read(path, encoding, advance)
    stem = path.stem.strip()
    return replace(
        frame, name=(stem if _DATASET_NAME.fullmatch(stem) else frame.name or stem).upper()
    )


class DataFolder:
    def __init__(self, path: Path, encoding: str | None, progress: Progress | None) -> None:
        self.path = path
        self.problems: list[Problem] = []
        #: By the file's stem in upper case.
        self.files = self._choose_files()
        self.unreadable: set[str] = set()
        self._encoding, self._progress = encoding, progress
        self._sizes = {name: file.stat().st_size for name, file in self.files.items()}
        self._done = dict.fromkeys(self.files, 0.0)
        self._kept: dict[str, Frame | None] = {}
        self._lock, self._stopped = Lock(), Event()

    def keep_only(self, names: Iterable[str]) -> None:
        self.files = {name: self.files[name] for name in sorted({*names} & self.files.keys())}
        self._sizes = {name: self._sizes[name] for name in self.files}

    def kept(self, name: str) -> Frame | None:
        """A dataset that others refer to. It is read once, and stays in memory."""
        with self._lock:
            if (name := name.upper()) not in self._kept:
                self._kept[name] = self._read(name) if name in self.files else None
            return self._kept[name]

    def each(self, work: Callable[[Frame], T], keep: Iterable[str] = ()) -> dict[str, T]:
        """What `work` makes of each dataset that can be read, by the file's stem."""

        def one(name: str) -> tuple[T] | None:
            frame = self._kept[name] if name in self._kept else self._read(name)
            return (work(frame),) if frame else None

        for name in keep:
            self.kept(name)
        largest_first = sorted(self.files, key=lambda name: -self._sizes[name])
        with ThreadPoolExecutor(min(_MOST_WORKERS, os.cpu_count() or 1)) as pool:
            try:
                results = dict(zip(largest_first, pool.map(one, largest_first), strict=True))
            except BaseException:
                self._stopped.set()
                raise
        return {name: found[0] for name in self.files if (found := results[name])}

    def _read(self, name: str) -> Frame | None:
        def advance(share: float) -> None:
            if self._stopped.is_set():
                raise CancelledError
            self._done[name] = share * self._sizes[name]
            if self._progress:
                self._progress(sum(self._done.values()) / (sum(self._sizes.values()) or 1))

        try:
            frame = read_dataset(self.files[name], self._encoding, advance)
        except InputError as refused:
            self.problems += refused.problems
            self.unreadable.add(name)
            return None
        self.problems += frame.problems
        return frame

    def _choose_files(self) -> dict[str, Path]:
        if not self.path.exists():
            raise refusal(self.path, "no such folder")
        files = files_in(self.path) if self.path.is_dir() else [self.path]
        found = [
            f for f in files if f.suffix.lower() in _READERS and plain_name(f.stem) not in TABLES
        ]
        if not found:
            raise refusal(self.path, f"has no datasets: no file ends in {', '.join(_READERS)}")
        chosen = {}
        for name, rivals in grouped(found, lambda file: file.stem.strip().upper()).items():
            chosen[name], *others = sorted(
                rivals, key=lambda f: list(_READERS).index(f.suffix.lower())
            )
            if others:
                message = f"is read for {name}, and not {some_of(other.name for other in others)}"
                self.problems.append(note(Place(str(chosen[name])), message))
        return chosen
