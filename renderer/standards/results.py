"""Which variable names a dataset's tests, and which holds their results."""

import re
from collections.abc import Collection

#: The variable that names the test, the one that spells it out, and those that it describes.
CONVENTIONS = (
    ("--TESTCD", "--TEST", "--ORRES --ORRESU --STRESC --STRESN --STRESU"),
    ("QNAM", "QLABEL", "QVAL"),
    ("--PARMCD", "--PARM", "--VAL"),
    ("PARAMCD", "PARAM", "AVAL AVALC"),
)
TEST_NAME = re.compile("|".join(test.replace("--", "[A-Z]{2}") for test, _, _ in CONVENTIONS))

_RESULTS = {test.removeprefix("--"): targets for test, _, targets in CONVENTIONS}


def find_test_variable(variables: Collection[str]) -> str | None:
    """Return the variable that has the test codes, if there is one.

    An analysis dataset may have its source's test code too, so PARAMCD comes first.
    """
    found = sorted(filter(TEST_NAME.fullmatch, variables), key=lambda name: name != "PARAMCD")
    return next(iter(found), None)


def find_result_variables(variables: Collection[str]) -> list[str]:
    """Return the variables that have the results, with the original result first."""
    test = find_test_variable(variables)
    if not test:
        return []
    names = _RESULTS.get(test) or _RESULTS[test[2:]].replace("--", test[:2])
    return [name for name in names.split() if name in variables and not name.endswith("U")]
