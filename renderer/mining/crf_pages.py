"""Pages and origins from the annotated CRF."""

from dataclasses import replace
from pathlib import Path

from renderer.formats.crf.files import is_xfdf
from renderer.formats.crf.matching import annotated_pages
from renderer.model.pages import page_numbers
from renderer.model.problems import Place, Problem, counted, note, some_of, warning
from renderer.model.records import Citation, Document, Item, Origin, Pages, Variable
from renderer.model.rewriting import unused_name
from renderer.model.study import CRF_FILE_NAMES, AnItem, Study
from renderer.model.where import item_name


def with_crf_pages(study: Study, path: Path, problems: list[Problem]) -> Study:
    found = annotated_pages(study, path, problems)
    not_collected, moved = list[str](), list[str]()

    def paged(item: AnItem) -> AnItem:
        if not (numbers := sorted(found.get(name := item_name(item), ()))):
            return item
        origins = list(item.origins or [Origin(type="Collected")] * _may_be_collected(study, item))
        collected = [origin for origin in origins if origin.type == "Collected"]
        if not collected:
            not_collected.extend([name] * bool(origins))
            return item
        before = page_numbers(pages for cited in collected[0].citations for pages in cited.pages)
        moved.extend([name] * (before not in ([], numbers)))
        cited = Citation(pages=(Pages(" ".join(map(str, numbers))),))
        origins[origins.index(collected[0])] = replace(collected[0], citations=(cited,))
        return replace(item, origins=tuple(origins))

    study = replace(
        study,
        variables=tuple(map(paged, study.variables)),
        values=tuple(map(paged, study.values)),
        documents=_with_crf(study, path),
    )
    for tell, names, what in (
        (warning, moved, "has other pages than the spec, and its own are used, for"),
        (note, not_collected, "gives no pages, since their origin is not Collected, to"),
    ):
        if names:
            message = f"{what} {counted(len(names), 'item')}: {some_of(names)}"
            problems.append(tell(Place(str(path)), message))
    return study


def _may_be_collected(study: Study, item: Item) -> bool:
    """A variable whose rows have other origins has none of its own."""
    values = study.values_of(item) if isinstance(item, Variable) else []
    return all(origin.type == "Collected" for value in values for origin in value.origins)


def _with_crf(study: Study, path: Path) -> tuple[Document, ...]:
    crf = study.annotated_crf
    file = path.name if not is_xfdf(path) else crf.file if crf else CRF_FILE_NAMES[0]
    if not crf:
        name = unused_name("acrf", lambda name: bool(study.document(name)))
        return Document(
            id=name, title="Annotated CRF", file=file, annotated_crf=True
        ), *study.documents
    file = crf.file if crf.file.endswith(f"/{file}") else file
    return tuple(
        replace(d, file=file, annotated_crf=True) if d is crf else d for d in study.documents
    )
