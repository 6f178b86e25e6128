"""Limits on memory, which shared servers and batch queues set, and failures that they cause."""

import sys
import threading
import traceback

from renderer.files.access import MEGABYTE
from renderer.model.problems import InputError, refusal


def describe_memory_limit() -> str:
    """Return the limits on this process's memory in words, or "" if it has none."""
    limits = []
    if sys.platform != "win32":
        import resource

        for kind, flag in ((resource.RLIMIT_AS, "-v"), (resource.RLIMIT_DATA, "-d")):
            size, _ = resource.getrlimit(kind)
            if size != resource.RLIM_INFINITY:
                limits.append(f"{size // MEGABYTE:,} MB (ulimit {flag})")
    return " and ".join(limits)


def is_lack_of_memory(failure: BaseException) -> bool:
    """Return whether a failure is one that a lack of memory causes.

    Under a limit, a compiled library cannot be loaded, or a thread cannot be started.
    """
    if isinstance(failure, MemoryError):
        return True
    if not describe_memory_limit():
        return False
    if isinstance(failure, ImportError):
        return not isinstance(failure, ModuleNotFoundError)
    frames = traceback.extract_tb(failure.__traceback__)
    return isinstance(failure, RuntimeError) and frames[-1].filename == threading.__file__


def explain_lack_of_memory() -> InputError:
    if limit := describe_memory_limit():
        message = (
            "The program could not go on, probably because its memory is limited to "
            f"{limit}. Raise the limit, or ask your administrator to raise it."
        )
    else:
        message = (
            "The program ran out of memory. Close other programs, or use a computer with more "
            "memory."
        )
    return refusal("render-define", message, code="out-of-memory")
