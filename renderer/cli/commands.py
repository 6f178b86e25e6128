"""Each command: a call of the public function, and what is printed of its result."""

from typing import Any

import renderer
from renderer.cli import printing

Pairs = list[tuple[str, str]]


def render(parameters: Pairs | None, **options: Any) -> int:
    result = renderer.render_define(parameters=dict(parameters or ()), **options)
    printing.written(result.files, result.problems)
    return 0


def convert(**options: Any) -> int:
    result = renderer.convert(**options)
    printing.written(result.files, result.problems)
    return 0


def mine(value_lists: Pairs, where: Pairs, leave_out: list[str], **options: Any) -> int:
    with printing.progress("Reading the data") as progress:
        result = renderer.mine(
            value_lists={target: _names(by) for target, by in value_lists},
            where={target: [text for t, text in where if t == target] for target, _ in where},
            leave_out=_names(",".join(leave_out)),
            progress=progress,
            **options,
        )
    printing.written(result.files, result.problems)
    return 0


def _names(text: str) -> list[str]:
    return text.replace(",", " ").split()
