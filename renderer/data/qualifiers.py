"""Joining supplemental qualifiers to the records that they qualify."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from renderer.data import numbers
from renderer.data.frame import BLANK, DataColumn, Frame, Mask, Numbers
from renderer.data.selection import among
from renderer.data.subjects import IDENTIFIERS
from renderer.model.qualifiers import KEY_PREFIX


def join_qualifiers(parent: Frame, supplement: Frame | None, keys: Iterable[str]) -> Frame:
    """Return `parent` with a column for each key, such as QNAM.RATER, that `supplement` has."""
    if not supplement or "QNAM" not in supplement or "QVAL" not in supplement:
        return parent
    columns = dict(parent.columns)
    for key in keys:
        if not key.startswith(KEY_PREFIX):
            continue
        rows = _find_rows(supplement, "QNAM", key.removeprefix(KEY_PREFIX))
        if rows.any():
            records = supplement.take(np.flatnonzero(rows), supplement.columns)
            columns[key.upper()] = _join_qualifier(parent, records, key)
    return replace(parent, columns=columns)


def _find_rows(frame: Frame, name: str, text: str) -> Mask:
    return among(frame[name].distinct, [text])[frame[name].codes]


def _join_qualifier(parent: Frame, records: Frame, key: str) -> DataColumn:
    """Return each parent row's QVAL, or a blank where none of the records points to the row."""
    values = records["QVAL"]
    codes = np.full(parent.rows, BLANK, values.codes.dtype)
    for group in _group_by_link(records):
        subjects = [name for name in group.present(IDENTIFIERS) if group[name].codes[0] != BLANK]
        variable = _read_idvar(group)
        names = [*subjects, variable] if variable else subjects
        if not names or parent.present(names) != list(dict.fromkeys(names)):
            continue
        links = dict(group.columns)
        if variable:
            links[variable] = _convert_pointers(group["IDVARVAL"], parent[variable])
        hashes = replace(group, columns=links).hashes(names)
        known, first_rows = np.unique(hashes, return_index=True)
        wanted = parent.hashes(names)
        positions = np.searchsorted(known, wanted).clip(max=len(known) - 1)
        is_found = known[positions] == wanted
        codes[is_found] = group["QVAL"].codes[first_rows[positions[is_found]]]
    return DataColumn(key, values.distinct, codes)


def _group_by_link(records: Frame) -> list[Frame]:
    """Split the records by the variables that link them to the parent.

    One record may name a subject and --SEQ, and the next a pool and --GRPID.
    """
    links = np.zeros(records.rows, np.int64)
    if "IDVAR" in records:
        links += records["IDVAR"].codes
    for name in records.present(IDENTIFIERS):
        links = 2 * links + (records[name].codes != BLANK)
    names = records.present([*IDENTIFIERS, "IDVAR", "IDVARVAL", "QVAL"])
    return [records.take(np.flatnonzero(links == link), names) for link in np.unique(links)]


def _read_idvar(group: Frame) -> str:
    """Return the parent's variable that the records name, or a blank if they name none."""
    if "IDVAR" not in group or "IDVARVAL" not in group:
        return ""
    return group["IDVAR"].distinct.text(int(group["IDVAR"].codes[0])).upper()


def _convert_pointers(pointers: DataColumn, target: DataColumn) -> DataColumn:
    """Return IDVARVAL as numbers if it points to numbers, so that "01" and "1.0" match 1."""
    if not target.is_numeric:
        return pointers
    texts = [pointers.distinct.text(code) for code in range(pointers.size)]
    return replace(pointers, distinct=Numbers(numbers.parsed(texts)))
