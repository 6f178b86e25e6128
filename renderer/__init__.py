"""Make define.xml and its page from six plain tables.

The names in `__all__` are the public interface. Everything else may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from renderer.checks.claims import Verdict
    from renderer.checks.rules import Finding, rule
    from renderer.commands.check import CheckResult, check
    from renderer.commands.convert import convert
    from renderer.commands.diff import DiffResult, diff
    from renderer.commands.eject import eject
    from renderer.commands.mine import mine
    from renderer.commands.preview import preview
    from renderer.commands.refresh import refresh
    from renderer.commands.render import render_define
    from renderer.commands.specialize import specialize
    from renderer.commands.standards import (
        InstalledStandard,
        StandardsResult,
        add_standards,
        fetch_standards,
        list_standards,
    )
    from renderer.formats.sources import load
    from renderer.model.problems import InputError, Problem
    from renderer.model.result import Result
    from renderer.model.study import Study
    from renderer.tables.comparison import Difference
    from renderer.tables.dataframes import to_dataframes

__version__ = "0.2.0"
__all__ = [
    "CheckResult",
    "DiffResult",
    "Difference",
    "Finding",
    "InputError",
    "InstalledStandard",
    "Problem",
    "Result",
    "StandardsResult",
    "Study",
    "Verdict",
    "add_standards",
    "check",
    "convert",
    "diff",
    "eject",
    "fetch_standards",
    "list_standards",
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
    "CheckResult": "commands.check",
    "DiffResult": "commands.diff",
    "Difference": "tables.comparison",
    "Finding": "checks.rules",
    "InputError": "model.problems",
    "InstalledStandard": "commands.standards",
    "Problem": "model.problems",
    "Result": "model.result",
    "StandardsResult": "commands.standards",
    "Study": "model.study",
    "Verdict": "checks.claims",
    "add_standards": "commands.standards",
    "check": "commands.check",
    "convert": "commands.convert",
    "diff": "commands.diff",
    "eject": "commands.eject",
    "fetch_standards": "commands.standards",
    "list_standards": "commands.standards",
    "load": "formats.sources",
    "mine": "commands.mine",
    "preview": "commands.preview",
    "refresh": "commands.refresh",
    "render_define": "commands.render",
    "rule": "checks.rules",
    "specialize": "commands.specialize",
    "to_dataframes": "tables.dataframes",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
