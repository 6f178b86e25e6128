"""Rewrites the parts of the docs that come from the code: `python -m docs.generate`."""

import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from renderer.tables.columns import TABLES
from renderer.tables.table import Declared

DOCS = Path(__file__).parent

_PART = re.compile(r"(<!-- generated: (\w+) -->\n).*?(<!-- end -->)", re.DOTALL)


def table(headers: Sequence[str], rows: Iterable[Sequence[str]]) -> Iterator[str]:
    for cells in (headers, ["---"] * len(headers), *rows):
        escaped = (cell.replace("|", "&#124;").replace("<", "&lt;") for cell in cells)
        yield f"| {' | '.join(escaped)} |"


def code(names: Iterable[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def columns() -> Iterator[str]:
    def row(name: str, declared: Declared) -> Sequence[str]:
        column = declared.column
        marks = "*" * column.usual + "+" * bool(declared.depth) + "T" * column.translated
        is_list = column.type.name == "list"
        holds = ", ".join(column.type.choices) if is_list else column.type.name
        return f"`{name}` {marks.replace('*', '•')}".strip(), column.help, holds

    for one in TABLES.values():
        yield from (f"## {one.name}", "", one.help, "")
        yield from table(
            ("Column", "Meaning", "Holds"), map(row, one.columns, one.columns.values())
        )
        yield ""


PARTS = {part.__name__: part for part in (columns,)}


def generated(text: str) -> str:
    return _PART.sub(lambda m: m[1] + "\n".join(PARTS[m[2]]()).strip() + "\n" + m[3], text)


if __name__ == "__main__":
    for page in DOCS.glob("*.md"):
        page.write_text(generated(page.read_text("utf-8")), "utf-8", newline="\n")
