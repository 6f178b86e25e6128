"""Between value lists that hang on a test's code (1.0) and where clauses on its result (2)."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from math import prod

from renderer.formats.versions.remarks import Remarks
from renderer.model.grouping import first_by, grouped
from renderer.model.records import Clause, Condition, Text, Value
from renderer.model.study import Study
from renderer.standards.results import find_result_variables, find_test_variable

Conditions = tuple[Condition, ...]

_BLANK = "NULL"
_MEANS_BLANK = re.compile(r"null|\((no .*|none|null|blank|missing)\)", re.IGNORECASE)
_MOST_PATHS = 10_000


def path_of(value: Value) -> Conditions:
    return value.where[0].conditions if value.where else ()


def move_lists_to_results(study: Study, remarks: Remarks) -> Iterator[Value]:
    """Yield the innermost items, as rows of the variable that holds the results."""
    parents = {(v.dataset, v.variable, path_of(v)[:-1]) for v in study.values}
    for value in study.values:
        path = path_of(value)
        place = value.place
        if (value.dataset, value.variable, path) in parents:
            remarks.assumed(place, "an item with a list of its own becomes a condition of its rows")
            continue
        target = value.variable
        if path and path[0].variable == target:
            results = find_result_variables([v.name for v in study.variables_of(value.dataset)])
            if not results:
                remarks.lost(
                    place, f"a value list in {value.dataset}, which has no result variable"
                )
                continue
            target = "AVALC" if value.data_type == "text" and "AVALC" in results else results[0]
            remarks.assumed(place, f"the value list on {value.variable} describes {target}")
        where = (replace(c, conditions=_with_blanks(c, remarks)) for c in value.where)
        name = path[-1].values[0] if path and path[-1].variable == "QNAM" else ""
        yield replace(value, variable=target, where=tuple(where), name=name, oid="")


def _with_blanks(clause: Clause, remarks: Remarks) -> Conditions:
    def plain(condition: Condition) -> Condition:
        name = "".join(condition.values)
        if not _MEANS_BLANK.fullmatch(name):
            return condition
        remarks.assumed(clause.place, f'the item "{name}" stands for a blank {condition.variable}')
        return replace(condition, values=("",))

    return tuple(map(plain, clause.conditions))


def move_lists_to_tests(study: Study, remarks: Remarks) -> Iterator[Value]:
    """Move the rows from the result to the test code. In ADaM they stay on their variable."""
    for dataset, values in grouped(study.values, lambda value: value.dataset).items():
        names = [variable.name for variable in study.variables_of(dataset)]
        test = find_test_variable(names)
        described = {value.variable for value in values}
        result = next((name for name in find_result_variables(names) if name in described), None)
        for value in values:
            where = tuple(_put_test_first(clause, test) for clause in value.where)
            if not test or (test != "PARAMCD" and value.variable != result):
                remarks.lost(value.place, "value-level rows on another variable than the result")
            elif not all(c.conditions and c.conditions[0].variable == test for c in where):
                remarks.lost(value.place, "a where clause that does not name the test")
            else:
                holder = value.variable if test == "PARAMCD" else test
                if holder == test:
                    remarks.assumed(value.place, f"the rows of {value.variable} hang on {test}")
                yield replace(value, variable=holder, where=where, name="", sas_name="", oid="")


def _put_test_first(clause: Clause, test: str | None) -> Clause:
    conditions = sorted(clause.conditions, key=lambda condition: condition.variable != test)
    return Clause(conditions=tuple(conditions), comment=clause.comment, place=clause.place)


def as_trees(study: Study, remarks: Remarks) -> Iterator[Value]:
    """Yield one row for each item, and one for each item on the way down to it."""
    for rows in grouped(study.values, lambda value: (value.dataset, value.variable)).values():
        yield from (row for row in rows if not row.where)  # Validation reports these.
        single_rows: list[Value] = []
        for row in rows:
            single_rows.extend(_split_by_value(row, remarks))
        yield from _build_tree(study, single_rows, remarks)


def _build_tree(study: Study, rows: list[Value], remarks: Remarks) -> Iterator[Value]:
    rows_by_path = first_by(rows, path_of)
    # A nested list has the values of only one variable.
    variable_below: dict[Conditions, str] = {}
    seen: set[Conditions] = set()
    for value in rows:
        path = path_of(value)
        steps = {path[:depth]: condition.variable for depth, condition in enumerate(path)}
        crosses = any(variable_below.get(above, name) != name for above, name in steps.items())
        if path in seen or crosses:
            remarks.lost(value.place, "a row that repeats or crosses the conditions of another")
            continue
        variable_below.update(steps)
        for above in steps:
            if above and above not in rows_by_path:
                rows_by_path[above] = _make_parent_row(study, value, above)
                yield rows_by_path[above]
        seen.add(path)
        yield value


def _split_by_value(value: Value, remarks: Remarks) -> Iterator[Value]:
    """Yield one row for each combination of the values in the row's where clauses."""
    for clause in value.where:
        is_plain = all(
            condition.dataset in ("", value.dataset) and condition.comparator in ("EQ", "IN")
            for condition in clause.conditions
        )
        size = prod(len(condition.values) for condition in clause.conditions)
        if not is_plain or not 0 < size <= _MOST_PATHS:
            remarks.lost(value.place, "a where clause with more than EQ and IN on its own dataset")
            continue
        if clause.comment:
            remarks.lost(clause.place, "a comment on a where clause")
        oid = value.oid if size == len(value.where) == 1 else ""
        for path in product(*map(_list_equalities, clause.conditions)):
            yield replace(value, where=(Clause(conditions=path, place=clause.place),), oid=oid)


def _list_equalities(condition: Condition) -> list[Condition]:
    return [Condition(condition.variable, "EQ", (text or _BLANK,)) for text in condition.values]


def _make_parent_row(study: Study, child: Value, path: Conditions) -> Value:
    """Return a row for a nested list to hang on.

    It stands for a value of a variable, so it has that variable's type.
    """
    variable = study.variable(child.dataset, path[-1].variable)
    codelist = variable and study.codelist(variable.codelist)
    terms = codelist.terms if codelist else ()
    return Value(
        dataset=child.dataset,
        variable=child.variable,
        where=(Clause(conditions=path, place=child.place),),
        label=next((term.decode for term in terms if (term.value,) == path[-1].values), Text()),
        data_type=variable.data_type if variable else "text",
        length=variable.length if variable else None,
        place=child.place,
    )
