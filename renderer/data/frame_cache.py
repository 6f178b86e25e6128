"""Datasets that stay in memory from one check to the next, until their files change."""

from pathlib import Path

from renderer.data.column_builder import Advance
from renderer.data.folder import read_dataset
from renderer.data.frame import Frame
from renderer.files.access import explain_os_errors


class FrameCache:
    def __init__(self) -> None:
        self._frames: dict[Path, tuple[object, Frame]] = {}

    def read(self, path: Path, encoding: str | None, advance: Advance) -> Frame:
        with explain_os_errors(path, "read"):
            status = path.stat()
        version = (status.st_mtime_ns, status.st_ctime_ns, status.st_size, encoding)
        if path not in self._frames or self._frames[path][0] != version:
            self._frames[path] = version, read_dataset(path, encoding, advance)
        return self._frames[path][1]
