"""The commands and their flags. Plain argparse, so that `--help` answers at once."""

from argparse import (
    ArgumentParser,
    ArgumentTypeError,
    BooleanOptionalAction,
    RawDescriptionHelpFormatter,
)
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from renderer import __version__
from renderer.cli import handlers
from renderer.model.phrases import nearest
from renderer.model.vocabulary import DEFINE_VERSIONS, LAYOUTS

_DATA = "a folder of datasets: XPT, sas7bdat, Dataset-JSON, CSV or Parquet"
_SOURCE = "a folder of tables (ours or openCST), a workbook (ours or Pinnacle 21) or a define.xml"
_LATER_COMMANDS = ("refresh",)


class Command(NamedTuple):
    summary: str
    example: str
    declare: Callable[[ArgumentParser], None]
    run: Callable[..., int]


def _name_and_value(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise ArgumentTypeError(f'"{text}" should be NAME=VALUE')
    return name.strip(), value


def _define_version(parser: ArgumentParser) -> None:
    choices = "|".join(DEFINE_VERSIONS)
    parser.add_argument("--define-version", metavar=choices, help="default: that of the source")


def _schema(parser: ArgumentParser) -> None:
    help_text = "an XSD to validate against in place of CDISC's; 1.0 has none without it"
    parser.add_argument("--schema", metavar="FILE", help=help_text)


def _page_options(parser: ArgumentParser) -> None:
    add = parser.add_argument
    _define_version(parser)
    add("--templates", metavar="DIR", help="your templates, searched before the built-in ones")
    add("--stylesheet", metavar="FILE", help="an XSLT stylesheet in place of the built-in one")
    add(
        "--param",
        metavar="NAME=VALUE",
        dest="parameters",
        action="append",
        type=_name_and_value,
        help="a parameter for the stylesheet; repeatable",
    )


def _render(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("source", metavar="SOURCE", help=_SOURCE)
    add("out", metavar="OUT", help="the folder for define.xml, define.html and define.xsl")
    _page_options(parser)
    _schema(parser)
    add("--draft", action=BooleanOptionalAction, help="write the best document despite errors")
    add("--pdf", action=BooleanOptionalAction, help="write define.pdf too, through Chrome or Edge")
    add("--version", action="version", version=f"%(prog)s {__version__}")


def _convert(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("source", metavar="SOURCE", help=_SOURCE)
    add("dest", metavar="DEST", help="a folder for CSV files, or an .xlsx file")
    add(
        "--layout",
        choices=LAYOUTS,
        default="tables",
        help="p21 writes a Pinnacle 21 workbook, and p21-legacy one with a WhereClauses sheet",
    )
    _define_version(parser)
    add("--force", action="store_true", help="overwrite tables that are already there")


def _encoding(parser: ArgumentParser) -> None:
    help_text = "of the datasets' text, such as shift_jis; default: UTF-8, else Windows-1252"
    parser.add_argument("--encoding", metavar="NAME", help=help_text)


def _terminology(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--ct",
        metavar="FILE",
        action="append",
        default=[],
        help="CDISC terminology as XML, text, Excel or JSON, or a package to fetch from the CDISC "
        "Library, such as sdtmct-2023-03-31; repeatable",
    )
    help_text = "default: https://library.cdisc.org/api, with the key in CDISC_LIBRARY_API_KEY"
    parser.add_argument("--library-url", metavar="URL", help=help_text)


def _mine(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("data", metavar="DATA", help=_DATA)
    add("metadata", metavar="METADATA", help="a folder for CSV tables, or an .xlsx file")
    add("--standard", metavar="NAME", help='such as "SDTMIG 3.4"; default: inferred from the data')
    add(
        "--spec",
        metavar="SOURCE",
        dest="specs",
        action="append",
        default=[],
        help="any source, a partial table or a mapping workbook; repeatable, later ones win",
    )
    add("--acrf", metavar="FILE", help="the annotated CRF, as PDF or XFDF, for pages and origins")
    _terminology(parser)
    add(
        "--forget",
        action="store_true",
        help="mine without the options that earlier runs remembered",
    )
    add("--dry-run", action="store_true", help="list the changes, and write nothing")
    _define_version(parser)
    _encoding(parser)
    pairs = partial(add, action="append", type=_name_and_value, default=[])
    pairs(
        "--value-list",
        metavar="DS.VAR=BY",
        dest="value_lists",
        help="cut a variable by these variables, with commas between, or by none; repeatable",
    )
    pairs("--where", metavar="DS.VAR=CLAUSE", help="a value-level row to add; repeatable")
    add(
        "--leave-out",
        metavar="TEST",
        action="append",
        default=[],
        help="a test code that gets no value-level rows; repeatable",
    )
    add(
        "--numeric-length",
        metavar="N",
        help="give every number this length, or 'digits' (the default) to count its digits",
    )


def _reports(parser: ArgumentParser) -> None:
    help_text = "write an .xlsx, .html or .json report; repeatable"
    parser.add_argument(
        "--report", metavar="FILE", dest="reports", action="append", default=[], help=help_text
    )


def _refresh(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("data", metavar="DATA", help=_DATA)
    add("metadata", metavar="METADATA", help="our tables or workbook, or a Pinnacle 21 workbook")
    add("--prune", action="store_true", help="remove the rows that the data does not have")
    add("--dry-run", action="store_true", help="list the changes, and leave the tables as they are")
    _reports(parser)
    _encoding(parser)
    _terminology(parser)


def _check(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("source", metavar="SOURCE", help=_SOURCE)
    add("--data", metavar="DIR", help=_DATA)
    _encoding(parser)
    _terminology(parser)
    add("--acrf", metavar="FILE", help="the annotated CRF, as PDF or XFDF, to check pages against")
    add("--rules", metavar="FILE.py", action="append", default=[], help="your rules; repeatable")
    _schema(parser)
    _reports(parser)
    add("--all", action="store_true", dest="show_all", help="print every finding, not 3 a rule")


def _diff(parser: ArgumentParser) -> None:
    parser.add_argument("old", metavar="OLD", help=_SOURCE)
    parser.add_argument("new", metavar="NEW", help="another, of any kind and Define version")
    _reports(parser)


def _specialize(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("source", metavar="SOURCE", help=_SOURCE)
    add("dest", metavar="DEST", help="a folder for CSV tables, or an .xlsx file; it can be SOURCE")
    add(
        "--from",
        metavar="PATH|library",
        dest="specializations",
        required=True,
        help="JSON, YAML, CSV or Excel files, or the CDISC Library",
    )
    add("--package", metavar="DATE", help="the last package to use; default: the latest")
    several = partial(add, action="append", default=[])
    several("--domain", metavar="NAME", dest="domains", help="only this domain; repeatable")
    several("--id", metavar="ID", dest="ids", help="only this specialization; repeatable")
    add("--data", metavar="DIR", help="keep only those that these datasets use")
    _encoding(parser)
    _terminology(parser)


def _preview(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("source", metavar="SOURCE", help=_SOURCE)
    add("--port", metavar="N", type=int, help="default: 8642, or any that is free")
    add("--no-browser", dest="browser", action="store_false", help="only print the address")
    add("--data", metavar="DIR", help="where the linked files are; default: beside the source")
    _page_options(parser)


def _eject(parser: ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR", help="gets templates/ and stylesheets/")


COMMANDS = {
    "": Command(
        "Turn a study's tables into a validated define.xml and its page.",
        "metadata/ out/",
        _render,
        handlers.render,
    ),
    "mine": Command(
        "Write the tables that describe a study's datasets.",
        'mine data/ metadata/ --standard "SDTMIG 3.4"',
        _mine,
        handlers.mine,
    ),
    "refresh": Command(
        "Correct a finished define's tables for a new data cut.",
        "refresh data/ metadata/ --dry-run",
        _refresh,
        handlers.refresh,
    ),
    "convert": Command(
        "Write any source as tables to edit.",
        "convert define.xml metadata/",
        _convert,
        handlers.convert,
    ),
    "check": Command(
        "Hold a define against the rules, and against its data.",
        "check define.xml --data data/ --report findings.xlsx",
        _check,
        handlers.check,
    ),
    "diff": Command(
        "Compare two sources by what they say.",
        "diff old/define.xml metadata/",
        _diff,
        handlers.diff,
    ),
    "specialize": Command(
        "Add value-level rows from CDISC's SDTM Dataset Specializations.",
        "specialize metadata/ metadata/ --from library --domain VS",
        _specialize,
        handlers.specialize,
    ),
    "preview": Command(
        "Show the page in a browser, and reload it as files are saved.",
        "preview metadata/",
        _preview,
        handlers.preview,
    ),
    "eject": Command(
        "Write copies of the templates and the stylesheet, to edit.",
        "eject sponsor/",
        _eject,
        handlers.eject,
    ),
}


def parse(arguments: Sequence[str]) -> tuple[str, dict[str, Any]]:
    """Return the command's name, which is blank for the main job, and its options."""
    first = arguments[0] if arguments else ""
    name = first if first in COMMANDS and not _is_source_folder(first) else ""
    parser = _parser(name)
    may_be_misspelt = not name and first.isalpha() and not Path(first).exists()
    if may_be_misspelt and (meant := nearest(first, COMMANDS, cutoff=0.75)):
        parser.error(f'"{first}" is neither a command nor a source; did you mean "{meant}"?')
    return name, vars(parser.parse_args(arguments[1:] if name else arguments or ["--help"]))


def _is_source_folder(name: str) -> bool:
    """Return whether a command's name means a folder of tables, as it did before the command."""
    return name in _LATER_COMMANDS and any(Path(name).glob("[vV]ariables.*"))


def _parser(name: str) -> ArgumentParser:
    command = COMMANDS[name]
    epilog = f"example:\n  render-define {command.example}"
    if not name:
        listed = (f"  {other:<12}{known.summary}" for other, known in COMMANDS.items() if other)
        epilog += "\n\nother commands, each with its own --help:\n" + "\n".join(listed)
    parser = ArgumentParser(
        prog=f"render-define {name}".strip(),
        description=command.summary,
        epilog=epilog,
        formatter_class=RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    command.declare(parser)
    return parser
