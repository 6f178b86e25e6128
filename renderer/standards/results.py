"""Which variable names a dataset's tests, and which holds their results."""

import re
from collections.abc import Collection

TEST_NAME = re.compile(r"[A-Z]{2}(TESTCD|PARMCD)|QNAM|PARAMCD")

_RESULTS = {
    "QNAM": "QVAL",
    "PARAMCD": "AVAL AVALC",
    "TESTCD": "--ORRES --STRESC",
    "PARMCD": "--VAL",
}


def test_variable(variables: Collection[str]) -> str | None:
    """An analysis dataset may have its source's test code too, so PARAMCD comes first."""
    found = sorted(filter(TEST_NAME.fullmatch, variables), key=lambda name: name != "PARAMCD")
    return next(iter(found), None)


def result_variables(variables: Collection[str]) -> list[str]:
    """The original result first."""
    if not (test := test_variable(variables)):
        return []
    names = _RESULTS.get(test) or _RESULTS[test[2:]].replace("--", test[:2])
    return [name for name in names.split() if name in variables]
