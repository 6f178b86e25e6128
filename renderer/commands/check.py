"""The `check` command."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from renderer.checks.catalogue import (
    load_sponsor_rules,
)
from renderer.checks.claims import Verdict
from renderer.checks.reports import CHECK_FORMATS, require_formats
from renderer.checks.rules import Finding
from renderer.checks.run import CheckOptions, run_check
from renderer.formats.sources import (
    PathLike,
    Source,
    load_settings,
    path_of,
    paths,
)
from renderer.mining.merge.baseline import read_standards_used
from renderer.model.problems import Problem
from renderer.model.study import Study
from renderer.settings.options import with_options

if TYPE_CHECKING:
    from renderer.data.folder import DataFolder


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

    `rules` are Python files of the sponsor's own. `reports` are .xlsx, .html, .json, .sarif or
    JUnit .xml files. `sdtm` is the folder of an ADaM study's SDTM datasets.
    """
    require_formats(paths(reports), [path_of(source), *paths(ct)], CHECK_FORMATS)
    settings = with_options(
        load_settings(source), ct=ct, acrf=acrf, schema=schema, data_encoding=encoding, sdtm=sdtm
    )

    def open_folder(path: Path, data_encoding: str | None) -> "DataFolder":
        from renderer.data.folder import DataFolder

        is_main = path != settings.sdtm
        return DataFolder(path, data_encoding, progress if is_main else None)

    options = CheckOptions(
        settings,
        open_folder,
        data=Path(data) if data else None,
        sponsor_rules=list(load_sponsor_rules(paths(rules))),
        remembered=read_standards_used(path_of(source)),
        library_url=library_url,
    )
    run = run_check(source, options)
    files: tuple[Path, ...] = ()
    if paths(reports):
        from renderer.checks.reports.check_report import write_check_reports

        files = write_check_reports(run, paths(reports))
    return CheckResult(
        run.case.study,
        findings=tuple(finding for finding in run.findings if not finding.waived),
        waived=tuple(finding for finding in run.findings if finding.waived),
        problems=tuple(run.problems),
        files=files,
        verdicts=tuple(run.verdicts),
    )
