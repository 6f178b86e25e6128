"""The `mine` command."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from renderer.data.folder import DataFolder, Progress
from renderer.formats.sources import PathLike
from renderer.formats.versions import convert_version
from renderer.mining import study_info
from renderer.mining.crf_pages import with_crf_pages
from renderer.mining.destination import Destination
from renderer.mining.merge.baseline import RunInputs
from renderer.mining.options import (
    Flags,
    add_remembered,
    describe_forgotten,
    find_mining_settings,
    gather_flags,
)
from renderer.mining.specs.combine import combine_specs
from renderer.mining.specs.copies import EARLIER_PLACE, Specs, load_specs
from renderer.mining.specs.differences import describe_differences
from renderer.mining.specs.last_standards import make_last_standards_spec
from renderer.mining.standards import MiningStandards
from renderer.mining.study import Sources, mine_study
from renderer.mining.todo import describe_gaps
from renderer.model.problems import Problem, refusal, sort_by_place
from renderer.model.records import Standard
from renderer.model.result import Result
from renderer.model.study import Study
from renderer.settings import Settings
from renderer.settings.options import with_options
from renderer.standards.library import Library

# A spec can give hundreds of notes, which must not push the warnings off the screen.
_PRINTING_ORDER = ("note", "warning", "error")


@dataclass(frozen=True)
class MiningOptions:
    """What one run of `mine` is asked to do."""

    #: The settings file, with the flags of this run and the remembered flags laid over it.
    settings: Settings
    flags: Flags
    #: The last run's flags and specs. They are empty after --forget.
    last_run: RunInputs
    library_url: str | None
    dry_run: bool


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
) -> Result:
    """Write the tables that describe the datasets in `data` to a folder or an .xlsx file.

    If the tables exist, the new facts are merged into them, and every edit is kept. The options
    that shape the tables are remembered for the next run, until `forget` is set.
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

    settings = with_options(
        replace(settings, mining=with_options(settings.mining, standard=standard)),
        define_version=_choose_version(destination.study, define_version, settings),
    )
    options = MiningOptions(flags.apply_to(settings), flags, last_run, library_url, dry_run)
    folder = DataFolder(Path(data), options.settings.data_encoding, progress)
    return _mine_into(destination, folder, options, problems)


def _mine_into(
    destination: Destination, folder: DataFolder, options: MiningOptions, problems: list[Problem]
) -> Result:
    settings = options.settings
    with Library(options.library_url, problems) as library:
        specs = load_specs(settings, options.last_run, destination.folder, library, problems)
        known = _find_known_guide(destination.study, specs)
        guide = study_info.choose_standard(settings.mining.standard, known, folder, problems)
        standards = MiningStandards(guide, destination.study, specs, options.last_run.standards)
        standards.select(settings.ct, library, problems)
    if standards.vanished:
        specs = _keep_last_standards(specs, standards, destination)
    study, used = _mine_folder(folder, guide, specs, standards, settings, problems)

    inputs = RunInputs(standards=used, specs=specs.copies)
    options.flags.store_in(inputs, destination.folder)
    saved = destination.save(
        study,
        inputs,
        # A dataset that could not be read has not vanished, so nothing may be removed for it.
        prune=not folder.unreadable,
        dry_run=options.dry_run,
        is_whole=folder.is_whole,
        spec_codelists=[codelist.id for codelist in specs.whole.codelists],
    )

    found = sort_by_place([*problems, *study.problems, *saved.problems])
    shown = [problem for problem in found if problem.place.file != EARLIER_PLACE.file]
    shown.sort(key=lambda problem: _PRINTING_ORDER.index(problem.severity))
    if not options.dry_run:
        shown.extend(describe_gaps(saved.study))
    return replace(saved, problems=tuple(shown))


def _mine_folder(
    folder: DataFolder,
    guide: Standard,
    specs: Specs,
    standards: MiningStandards,
    settings: Settings,
    problems: list[Problem],
) -> tuple[Study, list[str]]:
    """Return the study that all inputs describe, and the keys of the standards that it used."""
    selection = standards.selection
    sources = Sources(settings.mining, specs.whole, selection.guides, selection.study_terminology)
    study, followed = mine_study(folder, guide, sources, problems)
    problems.extend(describe_differences(study, specs.named, is_whole=folder.is_whole))
    problems.extend(standards.describe(followed))
    study = standards.add_codes(standards.declare_supplements(study, followed), problems)
    if settings.define_version in ("2.0", "1.0"):
        study = standards.drop_declarations(study)
    if settings.acrf:
        study = with_crf_pages(study, settings.acrf, problems)
    return convert_version(study, settings.define_version), standards.list_keys_to_remember(
        followed
    )


def _find_known_guide(stored: Study, specs: Specs) -> Standard | None:
    """Return the guide that the tables declare, or else the one that a spec declares or is."""
    stored_standards = Study(standards=stored.standards, define_version=stored.release)
    if declared := convert_version(stored_standards, "2.1").guide or specs.whole.guide:
        return declared
    for guide in specs.guides:
        if guide.release and not guide.release.is_supplement:
            return Standard(name=guide.release.name, version=guide.release.version)
    return None


def _keep_last_standards(
    specs: Specs, standards: MiningStandards, destination: Destination
) -> Specs:
    lacks_guide = any(release.is_guide for release in standards.vanished)
    last = make_last_standards_spec(
        destination.last_mined, destination.study.release, lacks_guide=lacks_guide
    )
    return replace(specs, whole=combine_specs([last, specs.whole], []))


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
