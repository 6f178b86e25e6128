"""What a mined study takes from its spec as a whole: header, standards, documents, results."""

from collections.abc import Iterator
from dataclasses import replace

from renderer.model import records
from renderer.model.problems import Problem, counted, note, some_of, warning
from renderer.model.rewriting import Changes, rewrite
from renderer.model.study import Study
from renderer.model.validation import contents, references
from renderer.model.where import item_name


def with_spec_parts(study: Study, spec: Study, problems: list[Problem]) -> Study:
    is_same = spec.name in ("", study.name) or not study.name
    header = {"language": spec.language, "originator": spec.originator, "context": spec.context}
    if is_same:
        header |= {
            "name": study.name or spec.name,
            "description": spec.description or study.description,
            "protocol": spec.protocol or study.protocol,
        }
    else:
        message = f"is for {spec.name}, not {study.name}; check that its pages and documents hold"
        problems.append(warning(spec.place.at("name"), message))
    study = replace(study, **header, comment=spec.comment if is_same else None)  # type: ignore[arg-type]
    study = replace(study, displays=tuple(_displays(study, spec, problems)))
    study = replace(study, documents=_documents(study, spec, is_same))
    used = {user.standard for user in (*study.datasets, *study.codelists)} - {""}  # type: ignore[attr-defined]
    others = (s for s in spec.standards if s is not spec.guide and (s.id or s.name) in used)
    study = replace(study, standards=(*study.standards, *others))
    problems += _one_sided(study, spec)
    return _without_dangling_names(study, problems)


def _documents(study: Study, spec: Study, is_same: bool) -> tuple[records.Document, ...]:
    """A document that lies beside the data keeps its file, and takes the spec's name for it."""
    cited = {citation.document for citation in study.all(records.Citation)}
    found, kept = list(study.documents), []
    for document in spec.documents:
        is_crf = document is spec.annotated_crf
        twins = (
            d
            for d in found
            if d.file == document.file or d.id == document.id or (is_crf and d.annotated_crf)
        )
        if twin := next(twins, None):
            found.remove(twin)
            kept.append(
                replace(document, file=twin.file, annotated_crf=is_crf or twin.annotated_crf)
            )
        elif is_same or document.id in cited or (is_crf and "" in cited):
            kept.append(document)
    documents = (*kept, *found)
    if "" in cited and not Study(documents=documents).annotated_crf:
        crf = records.Document(
            id="acrf", title="Annotated CRF", file="acrf.pdf", annotated_crf=True
        )
        return crf, *documents
    return documents


def _displays(study: Study, spec: Study, problems: list[Problem]) -> Iterator[records.Display]:
    for display in spec.displays:
        alone = replace(study, values=(), displays=(display,))
        checks = (
            references.unknown_datasets,
            references.unknown_where_variables,
            references.unknown_analysis_variables,
        )
        if fault := next((problem for check in checks for problem in check(alone)), None):
            problems.append(warning(fault.place, f'"{display.name}" is left out: {fault.message}'))
        else:
            yield display


def _without_dangling_names(study: Study, problems: list[Problem]) -> Study:
    def mend(record: records.Record, name: str) -> Changes | None:
        if isinstance(record, records.Dataset | records.Codelist):
            return None if study.standard(record.standard) else {"standard": ""}
        cited: tuple[records.Citation, ...] = getattr(record, "citations", ())
        lost = [one for one in cited if one.document and not study.document(one.document)]
        for one in lost:
            message = f'no document "{one.document}", so the link is left out'
            problems.append(warning(one.place.at("document"), message))
        return {"citations": tuple(one for one in cited if one not in lost)} if lost else None

    problems += (replace(problem, severity="warning") for problem in contents.closed_lists(study))
    return rewrite(study, mend)


def _one_sided(study: Study, spec: Study) -> Iterator[Problem]:
    names = {name for dataset in study.datasets for name in (dataset.name, dataset.domain)}
    described = {variable.dataset for variable in spec.variables}
    rows = {_row_key(value) for value in study.values}
    terms = {(codelist.id, term.value) for codelist in study.codelists for term in codelist.terms}
    lists = {
        ("pruned, since the data lacks them", "dataset"): sorted(
            {*described, *(dataset.name for dataset in spec.datasets)} - names
        ),
        ("pruned, since the data lacks them", "variable"): [
            item_name(v)
            for v in spec.variables
            if study.dataset(v.dataset) and not study.variable(v.dataset, v.name)
        ],
        ("pruned, since the data lacks them", "value-level row"): [
            item_name(v)
            for v in spec.values
            if v.where and study.variable(v.dataset, v.variable) and _row_key(v) not in rows
        ],
        ("pruned, since the data lacks them", "term"): [
            f'"{term.value}" in {c.id}'
            for c in spec.codelists
            if study.codelist(c.id)
            for term in c.terms
            if (c.id, term.value) not in terms
        ],
        ("added, since the spec lacks them", "variable"): [
            item_name(v)
            for v in study.variables
            if v.dataset in described and not spec.variable(v.dataset, v.name)
        ],
    }
    for (what, noun), found in lists.items():
        if found:
            yield note(study.place, f"{what}: {counted(len(found), noun)}: {some_of(found, 12)}")


def _row_key(value: records.Value) -> tuple[object, ...]:
    """Without the conditions' datasets, which mining drops where they are pieces of one domain."""
    conditions = (
        (c.variable, c.comparator, c.values) for one in value.where for c in one.conditions
    )
    return value.dataset, value.variable, *conditions
