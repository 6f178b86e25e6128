"""The `mine` command."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from renderer.data.folder import DataFolder, Progress
from renderer.formats.saving import Result
from renderer.formats.sources import PathLike, paths
from renderer.formats.versions import in_version
from renderer.mining import header
from renderer.mining.account import left_to_do
from renderer.mining.coding import with_terminology
from renderer.mining.crf_pages import with_crf_pages
from renderer.mining.destination import Destination
from renderer.mining.specs.combining import combined
from renderer.mining.specs.loading import load_spec
from renderer.mining.study import mine_study
from renderer.model.problems import NOWHERE, Problem, in_reading_order, note, refusal
from renderer.model.study import Study
from renderer.settings import Settings, find_settings
from renderer.settings.options import with_options, with_value_list_options
from renderer.standards.library import Library
from renderer.standards.terminology_files import load_terminology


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
    leave_out: Sequence[str] = (),
    numeric_length: int | None = None,
    library_url: str | None = None,
    forget: bool = False,
    dry_run: bool = False,
    progress: Progress | None = None,
) -> Result:
    """Write the tables that describe the datasets in `data` to a folder or an .xlsx file.

    Tables that are there already are merged with, and keep every edit. `specs`, `acrf` and `ct`
    hold from one mining to the next, unless others are given or `forget` is set.
    """
    settings = find_settings(Path(metadata))
    problems, dest = list(settings.problems), Destination(Path(metadata), settings)
    given = {"spec": paths(specs), "acrf": paths(acrf or ()), "ct": paths(ct)}
    flags = given if forget else _with_remembered(given, dest, settings, problems)
    rules = with_options(
        settings.mining,
        standard=standard,
        specs=flags["spec"],
        leave_out=leave_out,
        numeric_length=numeric_length,
    )
    settings = with_options(
        replace(settings, mining=with_value_list_options(rules, value_lists or {}, where or {})),
        define_version=_version(dest, define_version, settings),
        data_encoding=encoding,
        acrf=next(iter(flags["acrf"]), None),
        ct=flags["ct"],
    )
    folder = DataFolder(Path(data), settings.data_encoding, progress)
    with Library(library_url, problems) as library:
        study = _mined(folder, dest.study, settings, library, problems)
    # A dataset that could not be read has not vanished, so nothing may be removed for it.
    saved = dest.save(study, flags, prune=not folder.unreadable, dry_run=dry_run)
    found = in_reading_order([*problems, *study.problems, *saved.problems])
    # A spec can give hundreds of notes, which must not push the warnings off the screen.
    told = sorted(found, key=lambda problem: ("note", "warning", "error").index(problem.severity))
    return replace(saved, problems=(*told, *(() if dry_run else left_to_do(saved.study))))


def _mined(
    folder: DataFolder, before: Study, settings: Settings, library: Library, problems: list[Problem]
) -> Study:
    rules = settings.mining
    spec = combined(
        [load_spec(path, settings, library, problems) for path in rules.specs], problems
    )
    terminology = load_terminology(settings.ct, library, problems)
    known = in_version(
        Study(standards=before.standards, define_version=before.release), "2.1"
    ).guide
    guide = header.standard(rules.standard, known or spec.guide, folder, problems)
    study = with_terminology(
        mine_study(folder, guide, rules, spec, problems), terminology, problems
    )
    if settings.acrf:
        study = with_crf_pages(study, settings.acrf, problems)
    return in_version(study, settings.define_version)


def _with_remembered(
    given: dict[str, tuple[Path, ...]],
    dest: Destination,
    settings: Settings,
    problems: list[Problem],
) -> dict[str, tuple[Path, ...]]:
    """Or forgetting a flag would take all that came from its file out of the tables."""
    in_settings = {"spec": settings.mining.specs, "acrf": settings.acrf, "ct": settings.ct}
    flags = dict(given)
    for flag, files in given.items():
        if not files and not in_settings[flag] and (earlier := dest.remembered(flag)):
            flags[flag] = earlier
            typed = " ".join(f'--{flag} "{path}"' for path in earlier)
            problems.append(note(NOWHERE, f"as last time, {typed}; --forget mines without it"))
    return flags


def _version(dest: Destination, flag: str | None, settings: Settings) -> str | None:
    """Tables that are there stay in their version, since the user's cells are in its words."""
    if not dest.study.datasets:
        return flag or settings.define_version or dest.study.define_version or None
    if flag and flag[:3] != dest.study.release:
        message = f"the tables are for {dest.study.release}; convert them, or choose when rendering"
        raise refusal("--define-version", message)
    return dest.study.define_version or dest.study.release
