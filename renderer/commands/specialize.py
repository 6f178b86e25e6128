"""The `specialize` command."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain
from pathlib import Path

from renderer.data.folder import DataFolder, Progress
from renderer.files.writing import write_together
from renderer.formats.save import find_existing_tables, require_our_layout, save_sheets
from renderer.formats.sources import PathLike, Source, load, load_settings, load_with, path_of
from renderer.formats.versions import convert_version
from renderer.mining.merge.baseline import read_standards_used
from renderer.model.phrases import hint
from renderer.model.problems import Place, note, refusal, sort_by_place
from renderer.model.result import Result
from renderer.model.study import Study
from renderer.model.vocabulary import names_in
from renderer.model.where import item_name
from renderer.settings import Settings
from renderer.settings.options import with_options
from renderer.specializations.rows import make_additions
from renderer.specializations.selection import (
    Remarks,
    find_uses,
    group_by_domain,
    keep_used_by_data,
)
from renderer.standards.library import Library
from renderer.standards.selection import select_for_study
from renderer.standards.specialization_sources import fetch_specializations, read_specializations
from renderer.standards.specializations import DATE, Specialization, latest
from renderer.tables.comparison import Difference
from renderer.tables.editing import StoredTables
from renderer.tables.writing import make_text_rows, sheets

LIBRARY = "library"


def specialize(
    source: Source,
    dest: PathLike,
    *,
    specializations: PathLike,
    package: str | None = None,
    domains: str | Sequence[str] = (),
    ids: str | Sequence[str] = (),
    data: PathLike | None = None,
    ct: PathLike | Sequence[PathLike] = (),
    encoding: str | None = None,
    library_url: str | None = None,
    progress: Progress | None = None,
) -> Result:
    """Write the study's tables to `dest`, with value-level rows from CDISC's specializations.

    `specializations` is a file, a folder, or "library" for the CDISC Library. Where `dest` has
    tables already, the rows are added to those, and none of theirs is changed.
    """
    dest = Path(dest)
    require_our_layout(dest)
    settings = with_options(load_settings(source), ct=ct, data_encoding=encoding)
    if package and not DATE.fullmatch(package):
        raise refusal(
            "--package", f'"{package}" should be a date, such as 2023-07-06.', code="invalid-option"
        )
    study = _load_study_to_extend(source, dest, settings)
    problems = list(study.problems)
    remarks = Remarks()
    by_domain = group_by_domain(study)
    wanted = _parse_names(domains)
    if unknown := sorted(wanted - by_domain.keys()):
        domain = unknown[0]
        raise refusal(
            "--domain", f"The study has no {domain}{hint(domain, by_domain)}", code="unknown-domain"
        )
    wanted = wanted or set(by_domain)
    with Library(library_url, problems) as library:
        remembered = read_standards_used(path_of(source))
        standards = select_for_study(study, settings.ct, remembered, library, problems)
        if specializations == LIBRARY:
            found = fetch_specializations(library, wanted, _parse_names(ids), package, progress)
        else:
            found = read_specializations(Path(specializations), problems)
    chosen = _choose_specializations(
        latest(found, package), study, wanted, _parse_names(ids), remarks
    )
    used = list(find_uses(study, chosen, remarks))
    if data:
        datasets = [d.name for d in chain.from_iterable(by_domain[name] for name in wanted)]
        used = keep_used_by_data(
            used, datasets, DataFolder(Path(data), settings.data_encoding, progress), problems
        )
    new = convert_version(
        make_additions(study, used, standards.study_terminology, remarks, problems), study.release
    )
    whole = replace(
        study,
        standards=study.standards + new.standards,
        values=study.values + new.values,
        codelists=study.codelists + new.codelists,
    )
    files = (
        _append(new, dest, settings)
        if find_existing_tables(dest)
        else save_sheets(sheets(make_text_rows(whole)), dest)
    )
    problems.extend((*new.problems, *remarks.problems(Place(str(specializations)))))
    changes = (
        *(Difference("added", "values", item_name(value)) for value in new.values),
        *(Difference("added", "codelists", codelist.id) for codelist in new.codelists),
    )
    return Result(whole, files, sort_by_place(problems), changes)


def _parse_names(given: str | Sequence[str]) -> set[str]:
    return set(names_in((given if isinstance(given, str) else " ".join(given)).upper()))


def _load_study_to_extend(source: Source, dest: Path, settings: Settings) -> Study:
    study = load_with(source, settings)
    path = path_of(source)
    if find_existing_tables(dest) and not (path and path.samefile(dest)):
        name = study.name
        study = load(dest)
        if study.name != name:
            raise refusal(
                dest,
                f"This place has the tables of {study.name}, not {name}. Choose another place.",
                code="other-study",
            )
        said = note(
            Place(str(dest)),
            "This place has tables already, so the new rows are added to those.",
            code="tables-exist",
        )
        study = replace(study, problems=(*study.problems, said))
    if study.model == "ADaM":
        raise refusal(
            study.place.file,
            "The study is an ADaM study, and the specializations are for SDTM.",
            code="not-sdtm",
        )
    if study.release == "1.0":
        raise refusal(
            study.place.file,
            "The study is Define-XML 1.0. Convert it with --define-version 2.1 first.",
            code="version-too-old",
        )
    return study


def _choose_specializations(
    found: list[Specialization], study: Study, domains: set[str], ids: set[str], remarks: Remarks
) -> Iterator[Specialization]:
    known = [one.id.upper() for one in found]
    if not found and not ids:
        remarks.add(
            "warning",
            "Nothing was found for",
            ", ".join(sorted(domains)),
            code="no-specializations",
        )
    if unknown := sorted(ids.difference(known)):
        name = unknown[0]
        raise refusal(
            "--id",
            f'There is no specialization "{name}"{hint(name, known)}',
            code="unknown-specialization",
        )
    version = study.guide.version if study.guide and study.model == "SDTM" else ""
    for one in found:
        if ids and one.id.upper() not in ids:
            continue
        if one.domain in domains and one.holds_in(version):
            yield one
        elif one.domain in domains:
            remarks.add(
                "note",
                f"These were left out, because they are not for SDTMIG {version}",
                one.id,
                code="specialization-for-other-version",
            )
        elif ids:
            remarks.add(
                "warning",
                f"These were left out, because {one.domain} is not among the domains",
                one.id,
                code="specialization-for-other-domain",
            )


def _append(new: Study, dest: Path, settings: Settings) -> tuple[Path, ...]:
    stored = StoredTables(dest, settings.table_encoding, [])
    for name, rows in make_text_rows(new).items():
        if rows and name != "study":
            editor = stored.editors[name]
            editor.inserted[editor.last_row] = rows
    contents = stored.contents()
    write_together(contents)
    return tuple(contents)
