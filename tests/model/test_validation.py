"""Each case is one edit to a sound study, and everything that is then said about it."""

import pytest

from ..studies import problems_of


def test_sound_study_has_nothing_to_be_told(tiny):
    assert problems_of(tiny) == []


# fmt: off
CASES = [
    ("variables", 3, {"codelist": "TESTZ"},
     ('error: m/variables.csv row 3, codelist: There is no codelist "TESTZ"; did you '
'mean "TESTS"?')),
    ("variables", 2, {"data_type": "txet"},
     'error: m/variables.csv row 2, data_type: "txet" is not a data type; did you mean "text"?'),
    ("variables", 2, {"length": "ten"},
     'error: m/variables.csv row 2, length: "ten" is not a whole number.'),
    ("variables", 2, {"length": "0"},
     'error: m/variables.csv row 2, length: A length must be 1 or more, not 0.'),
    ("variables", 2, {"length": ""},
     'warning: m/variables.csv row 2, length: The type text needs a length.'),
    ("variables", 2, {"origin": "CRF"},
     'error: m/variables.csv row 2, origin: "CRF" is not an origin in Define-XML 2.1; write '
     "Collected, with the source Investigator or Subject"),
    ("variables", 2, {"origin": ""},
     ('warning: m/variables.csv row 2, origin: There is no origin for 1 variable: '
'VS.USUBJID.')),
    ("variables", 2, {"pages": "3"},
     ('error: m/variables.csv row 2, pages: These pages have no document. Name the '
'document, or list the annotated CRF among the documents with annotated_crf set '
'to Yes.')),
    ("variables", 2, {"method_id": "AGE"},
     'error: m/variables.csv row 2, method_id: There is no method with the id "AGE".'),
    ("variables", 2, {"label": "A\x0bB"},
     ('error: m/variables.csv row 2, label: This cell holds the control character '
'U+000B after "A", which XML forbids.')),
    ("variables", 2, {"coment": "x"},
     ('warning: m/variables.csv, coment: This column is kept as your own, and not put '
'in the define; did you mean "comment"?')),
    ("datasets", 2, {"class": "FINDING"},
     'error: m/datasets.csv row 2, class: "FINDING" is not a dataset class; did you mean '
     '"FINDINGS"?'),
    ("datasets", 2, {"keys": "USUBJD"},
     ('error: m/datasets.csv row 2, keys: There is no variable "USUBJD" in VS; did '
'you mean "USUBJID"?')),
    ("datasets", 2, {"structure": ""},
     ('error: m/datasets.csv row 2, structure: This cell is missing. Give the '
'structure, such as "One record per subject".')),
    ("datasets", 2, {"repeating": "maybe"},
     'error: m/datasets.csv row 2, repeating: "maybe" is not Yes or No.'),
    ("values", 2, {"where": 'VSTESTC EQ "PULSE"'},
     ('error: m/values.csv row 2, where: There is no variable "VSTESTC" in VS; did '
'you mean "VSTESTCD"?')),
    ("values", 2, {"where": 'VSTESTCD EQ "PULSE'},
     'error: m/values.csv row 2, where: a quote is never closed: "PULSE.'),
    ("codelists", 3, {"term": "PULSE"},
     ('error: m/codelists.csv row 3, term: term "PULSE" is already at m/codelists.csv '
'row 2.')),
    ("codelists", 3, {"decode": ""},
     ('warning: m/codelists.csv row 3, decode: "TEMP" has no decode, unlike other '
'terms of "TESTS".')),
    ("codelists", 3, {"non_standard": "No"},
     ('error: m/codelists.csv row 3, non_standard: "No" disagrees with "Yes" at '
'm/codelists.csv row 2, non_standard.')),
    ("study", 5, {"value": "STDTMIG"},
     'error: m/study.csv row 5, standard_name: "STDTMIG" is not a standard\'s name; did you mean '
     '"SDTMIG"?'),
]
# fmt: on


@pytest.mark.parametrize(("table", "row", "cells", "message"), CASES)
def test_one_flaw_gives_one_message_at_its_cell(tiny, table, row, cells, message):
    assert problems_of(tiny.set(table, row, **cells)) == [message]


def test_one_id_with_two_wordings(tiny):
    tiny.set("variables", 2, method="One", method_id="M")
    [message] = problems_of(tiny.set("variables", 3, method="Two", method_id="M"))
    assert message.startswith('error: m/variables.csv row 3, method_id: method "M" is defined diff')


def test_one_oid_for_two_items(tiny):
    [message] = problems_of(tiny.set("variables", 2, oid="X").set("variables", 3, oid="X"))
    assert 'row 3, oid: The OID "X" also belongs to the variable VS.USUBJID' in message


def test_what_only_the_schema_refuses_is_told_at_its_cell(tiny):
    [message] = problems_of(tiny.add("documents", document="d", title="D", file="d.pdf", oid="1 2"))
    assert message.startswith(
        "error: m/documents.csv row 2, oid: The schema says that ID of <leaf>"
    )
