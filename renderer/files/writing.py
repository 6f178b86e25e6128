"""Writing files so that a failure loses nothing."""

import glob
import os
import shutil
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from renderer.files.access import explained


def write_together(contents: Mapping[Path, bytes | None]) -> None:
    """Write all of the files or none. `None` removes a file; one that is unchanged is left be.

    All are made ready beside their places before the first is put in, and both go in order.
    """
    changes = {path: data for path, data in contents.items() if not holds(path, data)}
    staged = {path: _beside(path, "new") for path in changes}
    backups = {path: _beside(path, "old") for path in changes if path.exists()}
    replaced: list[Path] = []
    try:
        for path, data in changes.items():
            with explained(path, "write"):
                _stage(path, data, staged[path], backups.get(path))
        for path, data in changes.items():
            with explained(path, "write"):
                path.unlink() if data is None else staged[path].replace(path)
            replaced.append(path)
    except BaseException:
        for path in replaced:
            backups[path].replace(path) if path in backups else path.unlink()
        raise
    finally:
        for leftover in (*staged.values(), *backups.values()):
            with suppress(OSError):
                leftover.unlink()


def holds(path: Path, data: bytes | None) -> bool:
    """Whether the file has exactly this content already, or is absent for `None`."""
    with explained(path, "read"):
        if data is None:
            return not path.exists()
        return path.is_file() and path.stat().st_size == len(data) and path.read_bytes() == data


def unfinished_writes(path: Path) -> dict[str, Path]:
    """What killed runs had ready for `path` and never put in its place, by the run."""
    found = path.parent.glob(f".{glob.escape(path.name)}.*.new")
    return {staged.suffixes[-2]: staged for staged in found}


def _beside(path: Path, role: str) -> Path:
    return path.with_name(f".{path.name}.{os.getpid()}.{role}")


def _stage(path: Path, data: bytes | None, staged: Path, backup: Path | None) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    if backup:
        shutil.copy2(path, backup)
    if data is not None:
        with staged.open("wb") as file:
            file.write(data)
            os.fsync(file.fileno())
        if backup:
            shutil.copymode(path, staged)
