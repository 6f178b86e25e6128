"""A spec's codelist, cut down to this study's terms and extended by its own."""

from dataclasses import replace

from renderer.data.numbers import NUMBER
from renderer.mining.codelists.detect import Seen
from renderer.model.phrases import some_of
from renderer.model.problems import Problem, warning
from renderer.model.records import Codelist, Item, Term, Text, Value


def with_seen_terms(
    planned: Codelist, users: list[tuple[Item, Seen]], problems: list[Problem], *, keep_all: bool
) -> Codelist:
    if planned.dictionary:
        return planned
    is_numeric = all(seen.text_length is None for _, seen in users)

    def meaning(term: str) -> str | float:
        return float(term) if is_numeric and NUMBER.fullmatch(term) else term

    decodes = {term: decode for _, seen in users for term, decode in seen.decodes.items()}
    used = set(map(meaning, decodes))
    known = {meaning(term.value) for term in planned.terms}
    # With no value in the data, the list can only say what was planned.
    kept = [
        t for t in planned.terms if keep_all or not used or t.on_crf or meaning(t.value) in used
    ]
    own = [term for term in decodes if meaning(term) not in known]
    if planned.terms:
        for item, seen in users:
            if strays := [f'"{term}"' for term in seen.decodes if term in own]:
                name = f"{item.dataset}.{item.variable if isinstance(item, Value) else item.name}"
                message = f'{name} has {some_of(strays)}, which "{planned.id}" lacks; added to it'
                problems.append(warning(planned.place, message))
    is_decoded = planned.is_decoded if planned.terms else all(decodes.values())
    last = max((term.order or 0 for term in planned.terms), default=0)
    added = (
        Term(
            value=term,
            decode=Text(decodes[term] if is_decoded else ""),
            extended=bool(planned.nci_code and planned.terms),
            order=number if last else None,
        )
        for number, term in enumerate(own, last + 1)
    )
    return replace(planned, terms=(*kept, *added))
