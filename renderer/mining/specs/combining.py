"""Several specs as one, in which a later one's filled cells win."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import fields, replace
from typing import Any

from renderer.model import records
from renderer.model.defaults import default_method_name
from renderer.model.oids import SLOTS
from renderer.model.problems import Place, Problem, warning
from renderer.model.rewriting import Changes, rewrite
from renderer.model.study import R, Study, first_by
from renderer.model.validation.repeats import repeated_names
from renderer.model.where import where_key


def combined(specs: Sequence[Study], problems: list[Problem]) -> Study:
    known: dict[tuple[type[records.Shared], str], records.Shared] = {}
    whole = Study()
    for spec in specs:
        known |= {(type(s), s.id): s for s in spec.all(records.Shared) if not s.is_only_an_id}
        later = _spelled_out(spec, known, problems)
        problems += (
            warning(p.place, f"{p.message}; that one is used") for p in repeated_names(spec)
        )
        whole = replace(
            _overlaid(whole, later),
            standards=_merged(
                later.standards, whole.standards, lambda s: s.id or s.name, keep=True
            ),
            documents=_merged(whole.documents, later.documents, lambda document: document.id),
            datasets=_merged(whole.datasets, later.datasets, lambda dataset: dataset.name),
            variables=_merged(
                whole.variables, later.variables, lambda v: (v.dataset, v.name.upper())
            ),
            values=_merged(
                whole.values,
                later.values,
                lambda v: (v.dataset, v.variable, where_key(v.where, v.dataset) or id(v)),
            ),
            codelists=_merged(whole.codelists, later.codelists, lambda codelist: codelist.id),
            displays=_merged(whole.displays, later.displays, lambda display: display.name),
        )
    return whole


def _merged(
    earlier: Iterable[R], later: Iterable[R], key: Callable[[R], Hashable], *, keep: bool = False
) -> tuple[R, ...]:
    rows = first_by(earlier, key)
    for name, row in first_by(later, key).items():
        if name not in rows:
            rows[name] = row
        elif not keep:
            rows[name] = _overlaid(rows[name], row)
    return tuple(rows.values())


def _overlaid(earlier: R, later: R) -> R:
    blank = type(later)()
    names = [field.name for field in fields(later) if field.compare]
    changes: dict[str, Any] = {
        name: getattr(later, name) for name in names if getattr(later, name) != getattr(blank, name)
    }
    if isinstance(later, records.Item) and {o.type for o in later.origins} - {"Derived", ""}:
        changes["method"] = later.method  # An earlier one belonged to another origin.
    at = {name: (later if name in changes else earlier).place.at(name) for name in names}
    place = Place(later.place.file, later.place.sheet, later.place.row, later.place.line, fields=at)
    return replace(earlier, **changes, place=place, extra={**earlier.extra, **later.extra})


def _spelled_out(
    spec: Study,
    known: dict[tuple[type[records.Shared], str], records.Shared],
    problems: list[Problem],
) -> Study:
    """Without OIDs and ids, so that each row says all of its own and can be merged by itself."""
    guide = spec.guide.id or spec.guide.name if spec.guide else None

    def anonymous(one: records.Shared) -> records.Shared | None:
        if one.is_only_an_id and not (one := known.get((type(one), one.id), one)).text:
            message = f'no {type(one).__name__.lower()} has the id "{one.id}", so it is left out'
            problems.append(warning(one.place.at("id"), message))
            return None
        if isinstance(one, records.Method) and one.id and not one.name:
            one = replace(one, name=default_method_name(one.id))
        return replace(one, id="", oid="")

    def plain(record: records.Record, name: str) -> Changes:
        changes: Changes = {slot.field: "" for slot in SLOTS.get(type(record), ())}
        for field in ("method", "comment"):
            if isinstance(held := getattr(record, field, None), records.Shared):
                changes[field] = anonymous(held)
        if isinstance(record, records.Dataset) and record.standard == guide:
            changes["standard"] = ""
        return changes

    return rewrite(spec, plain)
