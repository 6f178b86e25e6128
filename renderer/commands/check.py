"""The `check` command."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from renderer.checks.catalogue import (
    METADATA_RULES,
    explain_sponsor_failures,
    list_skipped_rules,
    load_sponsor_rules,
)
from renderer.checks.claims import Verdict
from renderer.checks.context import Case, Xml
from renderer.checks.findings import Namer, drop_repeated_findings, in_order
from renderer.checks.metadata.rendering import find_unreported_errors, stops_render
from renderer.checks.reports import require_formats, write_reports
from renderer.checks.rules import Finding, Hit, Rule
from renderer.checks.sdtm import SdtmStudy
from renderer.checks.waivers import with_waivers
from renderer.files.xml import read_xml
from renderer.formats.schema import find_official_schema
from renderer.formats.sources import (
    PathLike,
    Source,
    is_xml,
    load_settings,
    load_with,
    path_of,
    paths,
)
from renderer.formats.versions import convert_version
from renderer.mining.merge.baseline import read_standards_used
from renderer.model.defaults import with_defaults
from renderer.model.problems import NOWHERE, Problem, note, readable
from renderer.model.study import Study
from renderer.settings import Settings
from renderer.settings.options import with_options
from renderer.standards.library import Library
from renderer.standards.selection import Selection, select_for_study


@dataclass(frozen=True)
class CheckResult:
    """What `check` found, and the reports that it wrote."""

    study: Study
    #: The worst first.
    findings: tuple[Finding, ...]
    #: Each with the reason that the settings give.
    waived: tuple[Finding, ...]
    #: About the run, and not about the study.
    problems: tuple[Problem, ...] = ()
    files: tuple[Path, ...] = ()
    #: With `data`, whether the records bear out each predecessor and method.
    verdicts: tuple[Verdict, ...] = ()

    @property
    def has_errors(self) -> bool:
        return any(finding.severity == "error" for finding in self.findings)


def check(
    source: Source,
    *,
    data: PathLike | None = None,
    ct: PathLike | Sequence[PathLike] = (),
    acrf: PathLike | None = None,
    rules: PathLike | Sequence[PathLike] = (),
    reports: PathLike | Sequence[PathLike] = (),
    schema: PathLike | None = None,
    encoding: str | None = None,
    library_url: str | None = None,
    progress: Callable[[float], None] | None = None,
    sdtm: PathLike | None = None,
) -> CheckResult:
    """Check a study for errors, and compare it with the datasets in `data` if that is given.

    `rules` are Python files of the sponsor's own. `reports` are .xlsx, .html or .json files.
    `sdtm` is the folder of the SDTM datasets from which an ADaM study is derived.
    """
    require_formats(paths(reports), [path_of(source), *paths(ct)])
    settings = with_options(
        load_settings(source), ct=ct, acrf=acrf, schema=schema, data_encoding=encoding, sdtm=sdtm
    )
    problems = list(settings.problems)
    own_rules = list(load_sponsor_rules(paths(rules)))
    case = _make_case(source, settings, Path(data) if data else None)
    case = replace(case, standards=_select_standards(case, source, library_url, problems))
    namer = Namer(case.study)
    of_data = list[Finding]()
    read = None
    verdicts = list[Verdict]()
    if data:
        from renderer.checks.data.runner import DataCheck
        from renderer.data.folder import DataFolder

        checker = DataCheck(case, DataFolder(Path(data), settings.data_encoding, progress))
        of_data = [namer.finding(rule, hit) for rule, hit in checker.run()]
        case = replace(case, absent=checker.absent)
        read = checker.survey.read
        verdicts = checker.list_verdicts()
    of_metadata = _check_metadata(case, own_rules, namer)
    if case.sdtm:
        problems.extend(case.sdtm.folder.problems)
    found = in_order(with_waivers([*of_metadata, *of_data], settings.waivers))
    result = CheckResult(
        case.study,
        tuple(finding for finding in found if not finding.waived),
        tuple(finding for finding in found if finding.waived),
        tuple(problems),
        verdicts=tuple(verdicts),
    )
    if not paths(reports):
        return result
    from renderer.checks.reports.check_report import check_report

    report = check_report(case.study, found, verdicts, read, readable(str(path_of(source) or "")))
    return replace(result, files=write_reports(report, paths(reports)))


def _make_case(source: Source, settings: Settings, data: Path | None) -> Case:
    loaded = load_with(source, replace(settings, problems=()))
    study = loaded
    if loaded.release == "1.0":
        study = replace(convert_version(loaded, "2.0", complete=False), problems=loaded.problems)
    path = path_of(source)
    xml = None
    if path and is_xml(path):
        xml = Xml(path, read_xml(path), settings.schema or find_official_schema(loaded.release))
    folders = []
    if path and (xml or data):
        folders.append(_find_folder(path))
    if data:
        folders.append(_find_folder(data))
    return Case(
        with_defaults(study),
        loaded.release,
        xml,
        folders=tuple(folders),
        acrf=settings.acrf,
        sdtm=_open_sdtm(settings),
        loaded=loaded,
        settings=settings,
    )


def _open_sdtm(settings: Settings) -> SdtmStudy | None:
    if not settings.sdtm:
        return None
    from renderer.data.folder import DataFolder

    return SdtmStudy(DataFolder(settings.sdtm, settings.data_encoding, None))


def _select_standards(
    case: Case, source: Source, library_url: str | None, problems: list[Problem]
) -> Selection:
    study = replace(case.study, define_version=case.release)
    remembered = read_standards_used(path_of(source))
    with Library(library_url, problems) as library:
        selection = select_for_study(study, case.settings.ct, remembered, library, problems)
    if selection.missing:
        skipped = ", ".join(list_skipped_rules(selection.missing, case.release))
        message = selection.describe_missing(
            f"These rules were skipped where they need that: {skipped}."
        )
        problems.append(note(NOWHERE, message, code="standards-missing"))
    return selection


def _find_folder(path: Path) -> Path:
    return path if path.is_dir() else path.parent


def _check_metadata(case: Case, own_rules: list[Rule], namer: Namer) -> list[Finding]:
    """Return the findings that need no data, with one finding for each cause."""
    # An attribute that the schema refuses is read as blank, which is not worth a second finding.
    refused = set()
    if case.xml and case.xml.schema:
        refused = {problem.place for problem in case.study.problems if problem.place.column}
    named = (namer.finding(rule, hit) for rule, hit in _run_metadata_rules(case, own_rules))
    wanted = (one for one in named if one.place not in refused or one.rule == "unknown-variable")
    findings = drop_repeated_findings(wanted)
    unreported = list(find_unreported_errors(case, findings))
    findings.extend(namer.finding(stops_render, problem) for problem in unreported)
    return findings


def _run_metadata_rules(case: Case, own_rules: list[Rule]) -> Iterator[tuple[Rule, Hit | Problem]]:
    for rule in METADATA_RULES:
        if case.release in rule.versions:
            yield from ((rule, hit) for hit in rule.check(case))
    for rule in own_rules:
        with explain_sponsor_failures(f"the rule {rule.id}"):
            hits = list(rule.check(case))
        yield from ((rule, hit) for hit in hits)
