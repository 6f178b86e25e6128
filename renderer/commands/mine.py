"""The `mine` command."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from renderer.data.folder import DataFolder, Progress
from renderer.formats.sources import PathLike
from renderer.mining.destination import Destination
from renderer.mining.merge.baseline import RunInputs
from renderer.mining.options import (
    add_remembered,
    describe_forgotten,
    find_mining_settings,
    gather_flags,
)
from renderer.mining.run import MiningOptions, MiningRun
from renderer.mining.todo.writing import require_new_file
from renderer.model.problems import Place, Problem, note, refusal
from renderer.model.result import Result
from renderer.model.study import Study
from renderer.settings import Settings
from renderer.settings.mining import MiningRules
from renderer.settings.options import with_options


def mine(
    data: PathLike,
    metadata: PathLike,
    *,
    standard: str | None = None,
    specs: PathLike | Sequence[PathLike] = (),
    acrf: PathLike | None = None,
    ct: PathLike | Sequence[PathLike] = (),
    define_version: str | None = None,
    encoding: str | None = None,
    value_lists: Mapping[str, Sequence[str]] | None = None,
    where: Mapping[str, Sequence[str]] | None = None,
    leave_out: str | Sequence[str] = (),
    numeric_length: int | str | None = None,
    library_url: str | None = None,
    forget: bool = False,
    dry_run: bool = False,
    progress: Progress | None = None,
    sdtm: PathLike | None = None,
    prove: bool | None = None,
    todo: PathLike | None = None,
) -> Result:
    """Write the tables that describe the datasets in `data` to a folder or an .xlsx file.

    If the tables exist, the new facts are merged into them, and every edit is kept. The options
    that shape the tables are remembered for the next run, until `forget` is set.

    `sdtm` is the folder of an ADaM study's SDTM datasets. With `prove=False`, no origin is filled
    in from the records. `todo` names a new .csv or .xlsx file for the list of what is still open.
    """
    settings = find_mining_settings(Path(metadata))
    problems = list(settings.problems)
    destination = Destination(Path(metadata), settings.table_encoding)

    flags = gather_flags(
        settings,
        {
            "spec": specs,
            "acrf": acrf,
            "ct": ct,
            "sdtm": sdtm,
            "prove": prove,
            "encoding": encoding,
            "leave-out": leave_out,
            "numeric-length": numeric_length,
        },
        by_variable={"value-list": value_lists, "where": where},
    )
    last_run = destination.last_run
    if forget:
        problems.extend(describe_forgotten(flags, last_run, destination.folder))
        last_run = RunInputs()
    flags, remarks = add_remembered(flags, last_run, destination.folder, settings)
    problems.extend(remarks)

    rules = with_options(
        _drop_used_todo(settings.mining, todo, problems), standard=standard, todo=todo
    )
    if rules.todo:
        require_new_file(rules.todo)
    settings = with_options(
        replace(settings, mining=rules),
        define_version=_choose_version(destination.study, define_version, settings),
    )
    options = MiningOptions(flags.apply_to(settings), flags, last_run, library_url, dry_run)
    folder = DataFolder(Path(data), options.settings.data_encoding, progress)
    return MiningRun(destination, folder, options, problems).run()


def _drop_used_todo(
    rules: MiningRules, flag: PathLike | None, problems: list[Problem]
) -> MiningRules:
    """Return the rules without a to-do spec that exists, since a setting applies to every run."""
    if flag or not rules.todo or not rules.todo.exists():
        return rules
    message = "This to-do spec exists, so it is not written again. To get a new list, rename it."
    problems.append(note(Place(str(rules.todo)), message, code="todo-exists"))
    return replace(rules, todo=None)


def _choose_version(stored: Study, flag: str | None, settings: Settings) -> str | None:
    """Return the Define-XML version. Existing tables keep theirs, as their cells depend on it."""
    if not stored.datasets:
        return flag or settings.define_version or stored.define_version or None
    if flag and str(flag)[:3] != stored.release:
        message = (
            f"These tables use Define-XML {stored.release}, and `mine` cannot change that. "
            f"Run `convert` with --define-version {flag} first."
        )
        raise refusal("--define-version", message)
    return stored.define_version or stored.release
