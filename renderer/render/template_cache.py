"""The built-in templates, kept compiled between runs, since compiling takes a tenth of a render."""

import zlib
from contextlib import suppress
from functools import cache
from pathlib import Path
from pickle import UnpicklingError

import jinja2
from jinja2.bccache import Bucket, BytecodeCache, FileSystemBytecodeCache

from renderer import __version__


def open_template_cache() -> BytecodeCache | None:
    """Return the cache of compiled templates.

    Jinja keeps them in a temporary folder that is the user's alone.
    """
    with suppress(OSError, RuntimeError):
        return _QuietCache(pattern=f"render-define-{__version__}-{jinja2.__version__}-%s.cache")
    return None


@cache
def _checksum_our_code() -> list[int]:
    """Return checksums of the modules whose options and filters end up in compiled templates."""
    modules = (Path(__file__).with_name(name) for name in ("templates.py", "filters.py"))
    return [zlib.crc32(module.read_bytes()) for module in modules]


class _QuietCache(FileSystemBytecodeCache):
    """A cache that cannot be read or written only costs time."""

    def get_source_checksum(self, source: str) -> str:
        """Return a checksum that changes with the template, and with the code that runs it."""
        return super().get_source_checksum(f"{_checksum_our_code()} {source}")

    def load_bytecode(self, bucket: Bucket) -> None:
        with suppress(OSError, EOFError, UnpicklingError):
            super().load_bytecode(bucket)

    def dump_bytecode(self, bucket: Bucket) -> None:
        with suppress(OSError):
            super().dump_bytecode(bucket)
