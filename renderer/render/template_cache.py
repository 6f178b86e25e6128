"""The built-in templates, kept compiled between runs, since compiling takes a tenth of a render."""

from contextlib import suppress
from pickle import UnpicklingError

import jinja2
from jinja2.bccache import Bucket, BytecodeCache, FileSystemBytecodeCache

from renderer import __version__


def open_template_cache() -> BytecodeCache | None:
    """Return the cache of compiled templates.

    Jinja keeps them in a temporary folder that is the user's alone.
    """
    with suppress(OSError, RuntimeError):
        return _QuietCache(
            pattern=f"render-define-{__version__}-jinja-{jinja2.__version__}-%s.cache"
        )
    return None


class _QuietCache(FileSystemBytecodeCache):
    """A cache that cannot be read or written only costs time."""

    def load_bytecode(self, bucket: Bucket) -> None:
        with suppress(OSError, EOFError, UnpicklingError):
            super().load_bytecode(bucket)

    def dump_bytecode(self, bucket: Bucket) -> None:
        with suppress(OSError):
            super().dump_bytecode(bucket)
