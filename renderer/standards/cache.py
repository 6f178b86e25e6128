"""The cache: JSON files that only save time, and that are safe to delete."""

import hashlib
import json
import os
from contextlib import suppress
from pathlib import Path
from typing import Any

from renderer.files.writing import write_together
from renderer.model.problems import InputError

CACHE_VARIABLE = "RENDER_DEFINE_CACHE"


def read_cached(key: str) -> Any:
    """Return what is stored under the key, or None if it is absent or damaged."""
    with suppress(OSError, ValueError, RecursionError):
        return json.loads(_find_file(key).read_bytes())
    return None


def write_cached(key: str, text: str) -> None:
    with suppress(InputError):  # A cache that cannot be written only costs time.
        write_together({_find_file(key): text.encode()})


def _find_file(key: str) -> Path:
    from platformdirs import user_cache_path

    folder = os.environ.get(CACHE_VARIABLE) or user_cache_path("render-define", appauthor=False)
    digest = hashlib.sha256(key.encode(errors="backslashreplace")).hexdigest()
    return Path(folder, f"{digest}.json")
