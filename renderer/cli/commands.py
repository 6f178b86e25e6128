"""Each command: a call of the public function, and what is printed of its result."""

from typing import Any

import renderer
from renderer.cli import printing


def render(parameters: list[tuple[str, str]] | None, **options: Any) -> int:
    result = renderer.render_define(parameters=dict(parameters or ()), **options)
    printing.written(result.files, result.problems)
    return 0


def convert(**options: Any) -> int:
    result = renderer.convert(**options)
    printing.written(result.files, result.problems)
    return 0
