"""Each command: a call of the public function, and what is printed of its result."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import renderer
from renderer.cli import printing
from renderer.model.problems import Problem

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
    if options["dry_run"]:
        printing.problems(result.problems)
        for change in result.changes:
            printing.result(str(change))
        printing.say(f"Dry run: {printing.changes(result.changes)}. Nothing was written.")
    else:
        printing.written(result.files, result.problems)
        if result.changes or not result.files:
            printing.say(f"Merged with your tables: {printing.changes(result.changes)}.")
    return 0


def preview(parameters: Pairs | None, **options: Any) -> int:
    told: list[str] = []

    def on_build(address: str, problems: Sequence[Problem]) -> None:
        printing.problems(problems)
        tally = printing.tally(problem.severity for problem in problems) or "no problems"
        printing.say(f"Built, with {tally}. {'' if told else 'Press Ctrl-C to stop.'}".strip())
        if not told:
            told.append(address)
            printing.result(address)

    with suppress(KeyboardInterrupt):
        renderer.preview(parameters=dict(parameters or ()), on_build=on_build, **options)
    return 0


def eject(folder: str) -> int:
    result = renderer.eject(folder)
    printing.written(result.files, result.problems)
    templates, stylesheet = Path(folder, "templates"), Path(folder, "stylesheets", "define.xsl")
    printing.say(f'Use them with --templates "{templates}" and --stylesheet "{stylesheet}".')
    printing.say("Delete the templates that you do not change, so that they follow new releases.")
    return 0


def _names(text: str) -> list[str]:
    return text.replace(",", " ").split()
