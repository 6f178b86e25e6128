"""Threads for reading one large file. Arrow and numpy release the interpreter's lock."""

import os
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any, TypeVar

T = TypeVar("T")

_MOST_WORKERS = 4


@contextmanager
def open_column_workers() -> Iterator[Callable[..., None]]:
    """Yield a function that is like `map`, but works on several columns at once and waits."""
    with ThreadPoolExecutor(min(_MOST_WORKERS, os.cpu_count() or 1)) as pool:

        def for_each(work: Callable[..., None], *arguments: Iterable[Any]) -> None:
            list(pool.map(work, *arguments))

        yield for_each


def read_ahead(batches: Iterable[T]) -> Generator[T, None, None]:
    """Yield the batches, and read the next one while the caller works on the last."""
    iterator = iter(batches)
    with ThreadPoolExecutor(1) as reader:
        coming = reader.submit(next, iterator, None)
        while True:
            batch = coming.result()
            if batch is None:
                return
            coming = reader.submit(next, iterator, None)
            yield batch
