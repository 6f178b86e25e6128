"""Pages and origins from the annotated CRF."""

from dataclasses import replace
from pathlib import Path

from renderer.formats.crf.annotation_reader import is_xfdf
from renderer.formats.crf.matching import PagesByItem, annotated_pages
from renderer.model.names import unused_name
from renderer.model.pages import page_numbers
from renderer.model.phrases import counted, some_of
from renderer.model.problems import Place, Problem, note, warning
from renderer.model.records import Citation, Document, Item, Origin, Pages, Variable
from renderer.model.study import CRF_FILE_NAMES, AnItem, Study
from renderer.model.where import item_name


def with_crf_pages(study: Study, path: Path, problems: list[Problem]) -> Study:
    """Return the study with the CRF's pages, and the origin Collected where there was none."""
    pages = _PageAssigner(study, annotated_pages(study, path, problems).annotated)
    study = replace(
        study,
        variables=tuple(map(pages.assign, study.variables)),
        values=tuple(map(pages.assign, study.values)),
        documents=_with_crf(study, path),
    )
    if pages.moved:
        message = (
            f"The CRF and the spec give different pages for {counted(len(pages.moved), 'item')}. "
            f"The CRF's pages were used: {some_of(pages.moved)}."
        )
        problems.append(warning(Place(str(path)), message, code="pages-moved"))
    if pages.not_collected:
        message = (
            f"No pages were added for {counted(len(pages.not_collected), 'annotated item')}, "
            f"because the origin is not Collected: {some_of(pages.not_collected)}."
        )
        problems.append(note(Place(str(path)), message, code="annotated-not-collected"))
    return study


class _PageAssigner:
    def __init__(self, study: Study, annotated: PagesByItem) -> None:
        self._study = study
        self._annotated = annotated
        self._crf_ids = ("", study.annotated_crf.id) if study.annotated_crf else ("",)
        self.moved: list[str] = []
        self.not_collected: list[str] = []

    def assign(self, item: AnItem) -> AnItem:
        name = item_name(item)
        numbers = sorted(self._annotated.get(name, ()))
        if not numbers:
            return item
        origins = list(item.origins)
        if not origins and _may_be_collected(self._study, item):
            origins = [Origin(type="Collected")]
        collected = next((origin for origin in origins if origin.type == "Collected"), None)
        if not collected:
            if origins:
                self.not_collected.append(name)
            return item

        in_crf = [cited for cited in collected.citations if cited.document in self._crf_ids]
        elsewhere = [cited for cited in collected.citations if cited not in in_crf]
        before = page_numbers(pages for cited in in_crf for pages in cited.pages)
        if before and before != numbers:
            self.moved.append(name)
        citation = Citation(pages=(Pages(" ".join(map(str, numbers))),))
        origins[origins.index(collected)] = replace(collected, citations=(citation, *elsewhere))
        return replace(item, origins=tuple(origins))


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
