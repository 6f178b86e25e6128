"""The study's codelists, from the terms that its items were seen to have."""

from collections.abc import Hashable, Iterator
from dataclasses import replace

from renderer.data.numbers import NUMBER
from renderer.mining.codelists.detect import YES_NO, Seen
from renderer.mining.codelists.from_spec import with_seen_terms
from renderer.mining.datasets import MinedItem
from renderer.model.grouping import grouped
from renderer.model.names import slug, unused_name
from renderer.model.problems import Problem
from renderer.model.records import Codelist, Dictionary, Item, Term, Text, Value, Variable
from renderer.model.study import Study
from renderer.model.vocabulary import NUMERIC_TYPES
from renderer.standards import naming

_LONGEST_ID = 40


def with_codelists(
    study: Study,
    mined: list[MinedItem],
    spec: Study,
    problems: list[Problem],
    *,
    keep_spec_terms: bool,
) -> Study:
    """The study with its items, each pointing to its codelist, and those codelists."""
    named, codelists = _Namer(mined, spec).named()
    items: dict[int, Item] = {id(one): one.item for one in named}
    for name, users in grouped(named, lambda one: one.item.codelist).items():
        if name and name not in codelists:
            planned = spec.codelist(name) or Codelist(id=name, place=users[0].item.place)
            labels = {str(user.item.label) for user in users}
            # A guide gives only a code. One user's label would misname a list that several share.
            if planned.id == planned.nci_code and not planned.name and len(labels) == 1:
                planned = replace(planned, name=labels.pop())
            seen = [(user.item, user.seen) for user in users if user.seen]
            codelists[name] = with_seen_terms(planned, seen, problems, keep_all=keep_spec_terms)
        if not name or (codelist := codelists[name]).dictionary:
            continue
        if not codelist.terms:
            items |= {id(user): replace(user.item, codelist="") for user in users}
            del codelists[name]
            continue
        codelists[name] = codelist = replace(codelist, data_type=_data_type(codelist, users))
        items |= {id(user): _typed_as(codelist, user) for user in users}
    roles = filter(None, (spec.codelist(item.role_codelist) for item in items.values()))
    codelists = {codelist.id: codelist for codelist in roles} | codelists
    return replace(
        study,
        variables=tuple(item for item in items.values() if isinstance(item, Variable)),
        values=tuple(item for item in items.values() if isinstance(item, Value)),
        codelists=tuple(sorted(codelists.values(), key=lambda c: (bool(c.dictionary), c.id))),
    )


def _data_type(codelist: Codelist, users: list[MinedItem]) -> str:
    types = {user.item.data_type for user in users}
    if not types <= {*NUMERIC_TYPES} or not all(NUMBER.fullmatch(t.value) for t in codelist.terms):
        return "text"
    return "float" if "float" in types or any("." in t.value for t in codelist.terms) else "integer"


def _typed_as(codelist: Codelist, user: MinedItem) -> Item:
    """An item must have its codelist's type, which may be wider than its own values'."""
    item = user.item
    length = user.seen and user.seen.text_length
    if codelist.data_type == "float" and item.data_type == "integer":
        decimals = max(1, *(len(term.value.partition(".")[2]) for term in codelist.terms))
        length = length or (item.length or 1) + decimals
        return replace(item, data_type="float", length=length, significant_digits=decimals)
    if codelist.data_type == "text" and item.data_type != "text" and length:
        return replace(item, data_type="text", length=length, significant_digits=None)
    return item


class _Namer:
    """Gives a codelist to each categorical or dictionary-coded item that a spec gave none."""

    def __init__(self, mined: list[MinedItem], spec: Study) -> None:
        self._mined = mined
        self._codelists: dict[str, Codelist] = {}
        self._ids: dict[int, str] = {}
        self._taken = {c.id for c in spec.codelists} | {one.item.codelist for one in mined}
        self._names = {codelist.name for codelist in spec.codelists}

    def named(self) -> tuple[list[MinedItem], dict[str, Codelist]]:
        free = [one for one in self._mined if not one.item.codelist]
        for users in self._groups([one for one in free if one.seen and one.seen.decodes]):
            self._add(_codelist(users), users)
        coded = [one for one in free if not one.seen and not isinstance(one.item, Value)]
        kinds = grouped(coded, lambda one: (naming.dictionary(one.item.name), one.item.data_type))
        for (dictionary, data_type), users in kinds.items():
            if dictionary and data_type in ("text", "integer"):
                name = dictionary if data_type == "text" else f"{dictionary} Codes"
                codelist = Codelist(id=slug(name).upper(), name=name, data_type=data_type)
                self._add(replace(codelist, dictionary=Dictionary(name=dictionary)), users)
        return [
            replace(one, item=replace(one.item, codelist=self._ids[id(one)]))
            if id(one) in self._ids
            else one
            for one in self._mined
        ], self._codelists

    def _groups(self, categorical: list[MinedItem]) -> Iterator[list[MinedItem]]:
        for users in grouped(categorical, _sharing_key).values():
            pairs = {pair for user in users for pair in _seen(user).decodes.items() if pair[1]}
            if len(pairs) == len(dict(pairs)):
                yield users
            else:
                # One code means two things, so the datasets cannot share a list after all.
                yield from grouped(users, lambda one: tuple(_seen(one).decodes.items())).values()

    def _add(self, codelist: Codelist, users: list[MinedItem]) -> None:
        first = users[0].item
        wanted = codelist.id if codelist.id not in self._taken else f"{first.dataset}.{codelist.id}"
        name = codelist.name if codelist.name not in self._names else f"{codelist.name} ({wanted})"
        new_id = unused_name(wanted, self._taken.__contains__)
        self._codelists[new_id] = replace(codelist, id=new_id, name=name)
        self._taken.add(new_id)
        self._names.add(name)
        self._ids |= dict.fromkeys(map(id, users), new_id)


def _seen(one: MinedItem) -> Seen:
    return one.seen or Seen()


def _variable_name(item: Item) -> str:
    return (item.variable if isinstance(item, Value) else item.name).upper()


def _family(one: MinedItem) -> str:
    """Equal terms make one list only within a family: two lists of UNKNOWN need not be one."""
    item = one.item
    name = _variable_name(one.item)
    if _seen(one).decodes.keys() <= YES_NO:
        return "NY"
    if naming.matches(naming.UNIT_NAME, name, "") and name != "AGEU":
        return "UNIT"
    return "RESULT" if isinstance(item, Value) else naming.generic(name, "")


def _sharing_key(one: MinedItem) -> Hashable:
    name = _variable_name(one.item)
    is_text = _seen(one).text_length is not None
    if naming.STUDY_WIDE.fullmatch(name) and not isinstance(one.item, Value):
        return name, is_text
    return _family(one), is_text, frozenset(_seen(one).decodes.items())


def _codelist(users: list[MinedItem]) -> Codelist:
    widest = sorted(users, key=lambda user: -len(_seen(user).decodes))
    decodes: dict[str, str] = {}
    for user in widest:
        decodes |= {t: d for t, d in _seen(user).decodes.items() if not decodes.get(t)}
    values = list(decodes) if _seen(users[0]).text_length else sorted(decodes, key=float)
    is_decoded = all(decodes.values())
    terms = tuple(Term(value=v, decode=Text(decodes[v] if is_decoded else "")) for v in values)
    wanted, name = _id_and_name(users[0], values)
    place = users[0].item.place
    return Codelist(id=slug(wanted)[:_LONGEST_ID], name=name, terms=terms, place=place)


def _id_and_name(first: MinedItem, terms: list[str]) -> tuple[str, str]:
    item = first.item
    family = _family(first)
    variable = _variable_name(first.item)
    if family == "NY":
        if terms == ["N", "Y"]:
            return "NY", "No Yes Response"
        return f"NY.{'_'.join(terms)}", f"No Yes Response ({', '.join(terms)})"
    if family == "UNIT" and len(terms) == 1:
        return f"UNIT.{terms[0].replace('%', 'percent')}", f"Unit ({terms[0]})"
    has_prefix = variable.startswith(item.dataset) and len(item.dataset) == 2
    is_plain = has_prefix or naming.STUDY_WIDE.fullmatch(variable)
    start = variable if is_plain else f"{item.dataset}.{variable}"
    if isinstance(item, Value):
        tests = (value for clause in item.where for c in clause.conditions for value in c.values)
        start = ".".join((start, *filter(None, tests)))
    name = str(item.label) or start
    return start, f"Unit of {name}" if family == "UNIT" and isinstance(item, Value) else name
