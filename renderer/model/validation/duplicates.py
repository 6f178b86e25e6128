"""Things that stand twice where they can stand only once."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import TypeVar

from renderer.model import records
from renderer.model.grouping import grouped
from renderer.model.problems import Problem, error
from renderer.model.study import Study
from renderer.model.validation import qualifier_keys
from renderer.model.vocabulary import DOMAIN_CONTEXT, NCI_CONTEXT
from renderer.model.where import item_name

R = TypeVar("R", bound=records.Record)


def _report_repeats(
    rows: Iterable[R], field: str, code: str, describe: Callable[[R], str]
) -> Iterator[Problem]:
    """Yield an error for each row that has the description of an earlier row."""
    filled = (row for row in rows if getattr(row, field) not in ("", None, ()))
    for description, (first, *others) in grouped(filled, describe).items():
        for other in others:
            message = f"{description} is already at {first.place}."
            # In XML, two rows come from one element if two references point to it.
            is_same_element = other.place.element is not None and other.place == first.place
            own_code = "repeated-reference" if is_same_element else code
            yield error(other.place.at(field), message, code=own_code)


def repeated_names(study: Study) -> Iterator[Problem]:
    yield from _report_repeats(
        study.standards, "id", "repeated-standard", lambda s: f'standard "{s.id}"'
    )
    yield from _report_repeats(
        study.documents, "id", "repeated-document", lambda d: f'document "{d.id}"'
    )
    yield from _report_repeats(
        study.datasets, "name", "repeated-dataset", lambda d: f'dataset "{d.name}"'
    )
    yield from _report_repeats(
        study.variables, "name", "repeated-variable", lambda v: f"variable {v.dataset}.{v.name}"
    )
    yield from _report_repeats(
        study.codelists, "id", "repeated-codelist", lambda c: f'codelist "{c.id}"'
    )
    yield from _report_repeats(
        study.displays, "name", "repeated-display", lambda d: f'display "{d.name}"'
    )


def repeated_where_clauses(study: Study) -> Iterator[Problem]:
    for problem in _report_repeats(study.values, "where", "repeated-where", item_name):
        yield replace(problem, severity="warning")


def repeated_terms(study: Study) -> Iterator[Problem]:
    for codelist in study.codelists:
        yield from _report_repeats(
            codelist.terms, "value", "repeated-term", lambda t: f'term "{t.value}"'
        )
        yield from _report_repeats(
            codelist.terms, "order", "repeated-term-order", lambda t: f"order number {t.order}"
        )


def repeated_keys(study: Study) -> Iterator[Problem]:
    yield from qualifier_keys.find_conflicting_numbers(study)
    for dataset in study.datasets:
        variables = study.variables_of(dataset.name)
        for key in dict.fromkeys(key for key in dataset.keys if dataset.keys.count(key) > 1):
            yield error(dataset.place.at("keys"), f"{key} is named twice.", code="repeated-key")
        yield from _report_repeats(
            variables, "key_sequence", "repeated-key", lambda v: f"key {v.key_sequence}"
        )
        keys = study.keys_of(dataset)
        for variable in variables:
            if variable.key_sequence not in (None, keys.get(variable.name)):
                message = (
                    f"This cell disagrees with the keys at {dataset.place}. Give keys in one place."
                )
                yield error(variable.place.at("key_sequence"), message, code="conflicting-keys")


def repeated_aliases(study: Study) -> Iterator[Problem]:
    for record in study.records:
        aliases: tuple[records.Alias, ...] = getattr(record, "aliases", ())
        if not aliases:
            continue
        yield from _report_repeats(
            aliases, "context", "repeated-alias", lambda a: f'an alias for "{a.context}"'
        )
        for field, context in (("nci_code", NCI_CONTEXT), ("domain_description", DOMAIN_CONTEXT)):
            for alias in aliases:
                if alias.context == context and getattr(record, field, None):
                    message = f'An alias for "{context}" is already at {record.place.at(field)}.'
                    yield error(alias.place.at("context"), message, code="repeated-alias")


def conflicting_ids(study: Study) -> Iterator[Problem]:
    for kind, noun in ((records.Method, "method"), (records.Comment, "comment")):
        for name, (first, *others) in grouped(study.all(kind), lambda one: one.id).items():
            for other in others:
                if other != first:
                    message = (
                        f'{noun} "{name}" is defined differently at {first.place}. Write '
                        "just the id here to share that one, or give this one another id."
                    )
                    yield error(other.place.at("id"), message, code="conflicting-id")


ALL = (
    repeated_names,
    repeated_where_clauses,
    repeated_terms,
    repeated_keys,
    repeated_aliases,
    conflicting_ids,
)
