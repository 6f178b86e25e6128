"""Make define.xml and its page from six plain tables.

The names in `__all__` are the public interface. Everything else may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from renderer.checks.check import CheckResult, check
    from renderer.checks.diff import DiffResult, diff
    from renderer.checks.rules import Finding, rule
    from renderer.formats.saving import Result, convert
    from renderer.formats.sources import load
    from renderer.mining.mine import mine
    from renderer.mining.specializing.specialize import specialize
    from renderer.model.problems import InputError, Problem
    from renderer.model.study import Study
    from renderer.refreshing.command import refresh
    from renderer.render.build import render_define
    from renderer.render.ejecting import eject
    from renderer.render.preview import preview
    from renderer.tables.comparison import Difference
    from renderer.tables.frames import to_dataframes

__version__ = "0.1.0"
__all__ = [
    "CheckResult",
    "DiffResult",
    "Difference",
    "Finding",
    "InputError",
    "Problem",
    "Result",
    "Study",
    "check",
    "convert",
    "diff",
    "eject",
    "load",
    "mine",
    "preview",
    "refresh",
    "render_define",
    "rule",
    "specialize",
    "to_dataframes",
]

# Each name is imported on first use, so that a command loads only the libraries it needs.
_HOMES = {
    "CheckResult": "checks.check",
    "DiffResult": "checks.diff",
    "Difference": "tables.comparison",
    "Finding": "checks.rules",
    "InputError": "model.problems",
    "Problem": "model.problems",
    "Result": "formats.saving",
    "Study": "model.study",
    "check": "checks.check",
    "convert": "formats.saving",
    "diff": "checks.diff",
    "eject": "render.ejecting",
    "load": "formats.sources",
    "mine": "mining.mine",
    "preview": "render.preview",
    "refresh": "refreshing.command",
    "render_define": "render.build",
    "rule": "checks.rules",
    "specialize": "mining.specializing.specialize",
    "to_dataframes": "tables.frames",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
