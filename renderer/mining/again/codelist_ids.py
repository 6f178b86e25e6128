"""Keeping a codelist the same list, though mining or the user has come to call it otherwise."""

from renderer.mining.again.entries import Entries, Key
from renderer.mining.again.record import Baseline
from renderer.tables.writing import TextRow


def _head(name: str) -> Key:
    return Key("codelists", (name,))


def terms_by_list(entries: Entries) -> dict[str, set[str]]:
    terms: dict[str, set[str]] = {}
    for key in entries:
        if key.table == "codelists" and not key.is_head:
            terms.setdefault(key.names[0], set()).add(key.names[1])
    return terms


def under_the_users_names(base: Baseline, user: Entries, new: Entries) -> tuple[Baseline, Entries]:
    by_user = _renames(base.mined, user)
    yours = {_renamed(key, {}, by_user)[0]: columns for key, columns in base.yours.items()}
    base = Baseline(_all_renamed(base.mined, by_user), yours, base.flags)
    # Mining names some lists after their terms, and the terms change with the data.
    new = _all_renamed(new, {now: before for before, now in _renames(base.mined, new).items()})
    return base, _with_edited_lists_kept(base.mined, user, new)


def _renames(before: Entries, after: Entries) -> dict[str, str]:
    """An item's list is renamed if the old name has gone, and the new one was not there."""
    names: dict[str, str] = {}
    for key, cells in after.items():
        old, name = before.get(key, {}).get("codelist", ""), cells.get("codelist", "")
        is_new = _head(name) in after and _head(name) not in before and name not in names.values()
        if old and is_new and _head(old) not in after:
            names.setdefault(old, name)
    return names


def _all_renamed(entries: Entries, names: dict[str, str]) -> Entries:
    return dict(_renamed(key, cells, names) for key, cells in entries.items())


def _renamed(key: Key, cells: TextRow, names: dict[str, str]) -> tuple[Key, TextRow]:
    if key.table == "codelists" and key.names[0] in names:
        key = key._replace(names=(names[key.names[0]], *key.names[1:]))
    name = names.get(cells.get("codelist", ""))
    return key, cells | {"codelist": name} if name else cells


def _edited_lists(base: Entries, user: Entries) -> set[str]:
    return {
        k.names[0] for k, cells in user.items() if k.table == "codelists" and cells != base.get(k)
    }


def _with_edited_lists_kept(base: Entries, user: Entries, new: Entries) -> Entries:
    """An item stays with a list that the user has worked on, as long as that has its terms."""
    terms, edited, kept = terms_by_list(new), _edited_lists(base, user), dict(new)
    for key, cells in new.items():
        before, now = base.get(key, {}).get("codelist", ""), cells.get("codelist", "")
        if before in edited and now in terms and terms[now] <= terms.get(before, set()):
            kept[key] = cells | {"codelist": before}
    return kept
