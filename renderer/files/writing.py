"""Writing files so that a failure loses nothing."""

import glob
import os
import shutil
import sys
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from renderer.files.access import explain_os_errors
from renderer.model.problems import InputError, Place, Problem, error


def write_together(contents: Mapping[Path, bytes | None]) -> None:
    """Write all of the files or none. `None` removes a file, and an unchanged file is left alone.

    Every file is prepared beside its place before the first one is put in. Both steps follow
    the order of `contents`.
    """
    writes = []
    for path, data in contents.items():
        if not file_has_content(path, data):
            writes.append(_Write(path, data))

    finished: list[_Write] = []
    try:
        for write in writes:
            write.prepare()
        for write in writes:
            write.finish()
            finished.append(write)
    except BaseException as failure:
        not_restored = list(filter(None, [write.undo() for write in finished]))
        if not_restored and isinstance(failure, InputError):
            raise InputError(*failure.problems, *not_restored) from None
        raise
    finally:
        for write in writes:
            write.clean_up()


def file_has_content(path: Path, data: bytes | None) -> bool:
    """Return whether the file has exactly this content already, or is absent for `None`."""
    with explain_os_errors(path, "read"):
        if data is None:
            return not path.exists()
        return path.is_file() and path.stat().st_size == len(data) and path.read_bytes() == data


def find_unfinished_writes(path: Path) -> dict[str, Path]:
    """Return the files that killed runs prepared for `path` and never put in, by run."""
    target = _follow_link(path)
    found = target.parent.glob(f".{glob.escape(target.name)}.*.new")
    return {staged.suffixes[-2]: staged for staged in found}


class _Write:
    """The replacement or removal of one file, in steps that can be undone."""

    def __init__(self, path: Path, data: bytes | None) -> None:
        self._path = path
        self._data = data
        # Writing goes through a symbolic link and keeps it. Removing takes only the link.
        self._target = path if data is None else _follow_link(path)
        self._staged = _name_beside(self._target, "new")
        self._backup = _name_beside(self._target, "old")
        self._existed = self._target.exists()
        self._keeps_backup = False

    def prepare(self) -> None:
        with explain_os_errors(self._path, "write"):
            self._target.parent.mkdir(parents=True, exist_ok=True)
            if self._existed:
                shutil.copy2(self._target, self._backup, follow_symlinks=False)
            if self._data is None:
                return
            with self._staged.open("wb") as file:
                file.write(self._data)
                file.flush()
                os.fsync(file.fileno())
            if self._existed:
                _copy_permissions(self._target, self._staged)

    def finish(self) -> None:
        with explain_os_errors(self._path, "write"):
            if self._data is None:
                self._target.unlink()
            else:
                self._staged.replace(self._target)

    def undo(self) -> Problem | None:
        """Put the earlier file back. Return a problem if that fails too."""
        try:
            if self._existed:
                self._backup.replace(self._target)
            else:
                self._target.unlink()
        except OSError as failure:
            self._keeps_backup = True
            message = f"This file was changed, and could not be restored: {failure.strerror}."
            if self._existed:
                message += f' Its earlier content is in "{self._backup}".'
            return error(Place(str(self._path)), message, code="not-restored")
        return None

    def clean_up(self) -> None:
        with suppress(OSError):
            self._staged.unlink()
        if not self._keeps_backup:
            with suppress(OSError):
                self._backup.unlink()


def _follow_link(path: Path) -> Path:
    return Path(os.path.realpath(path)) if path.is_symlink() else path


def _name_beside(path: Path, role: str) -> Path:
    return path.with_name(f".{path.name}.{os.getpid()}.{role}")


def _copy_permissions(original: Path, copy: Path) -> None:
    if sys.platform != "win32":
        status = original.stat()
        # On a shared drive the group decides who may edit. Only root can also keep the owner.
        with suppress(OSError):
            os.chown(copy, -1, status.st_gid)
            os.chown(copy, status.st_uid, -1)
    shutil.copymode(original, copy)
