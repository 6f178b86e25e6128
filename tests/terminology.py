"""A small terminology of our own, in each form that CDISC's comes in."""

import json
from pathlib import Path

from .workbooks import write_workbook

# Code, short name, whether it is extensible, and terms as (value, code, preferred term, synonym).
LISTS = (
    ("C1", "SEX", False, [("F", "C11", "Female", "Woman"), ("M", "C12", "Male", "Man")]),
    ("C2", "NY", False, [("N", "C21", "No", ""), ("Y", "C22", "Yes", "")]),
    ("C3", "VSTESTCD", True, [("PULSE", "C31", "Pulse", ""), ("TEMP", "C32", "Body Heat", "")]),
    ("C4", "VSTEST", True, [("Pulse Rate", "C31", "Pulse", ""), ("Temperature", "C32", "", "")]),
    ("C5", "POSITION", True, [("SITTING", "C51", "Sitting", ""), ("SUPINE", "C52", "Supine", "")]),
    ("C6", "VSRESU", True, [("C", "C61", "Degree Celsius", ""), ("F", "C62", "Fahrenheit", "")]),
)
_HEADERS = (
    "Code|Codelist Code|Codelist Extensible (Yes/No)|Codelist Name|CDISC Submission Value|"
    "CDISC Synonym(s)|CDISC Definition|NCI Preferred Term"
)


def as_json():
    def term(value, code, preferred, synonym):
        names = {"preferredTerm": preferred, "synonyms": [synonym] * bool(synonym)}
        return {"submissionValue": value, "conceptId": code, **names}

    codelists = [
        {"conceptId": code, "submissionValue": name, "name": name.title()}
        | {"extensible": str(is_open).lower(), "terms": [term(*one) for one in terms]}
        for code, name, is_open, terms in LISTS
    ]
    return {"name": "SDTM CT 2023-03-31", "effectiveDate": "2023-03-31", "codelists": codelists}


def _as_rows():
    yield _HEADERS
    for code, name, is_open, terms in LISTS:
        yield f"{code}||{'Yes' if is_open else 'No'}|{name.title()}|{name}|||"
        yield from (
            f'{c}|{code}||{name.title()}|{v}|{s}|"Said" to be so|{p}' for v, c, p, s in terms
        )


def _as_odm():
    yield '<ODM xmlns="urn:odm" xmlns:n="urn:nci" FileOID="CDISC_CT.SDTM.2023-03-31">'
    for code, name, is_open, terms in LISTS:
        yield f'<CodeList Name="{name.title()}" n:ExtCodeID="{code}"'
        yield f'n:CodeListExtensible="{"Yes" if is_open else "No"}">'
        for value, term_code, preferred, synonym in terms:
            yield f'<EnumeratedItem CodedValue="{value}" n:ExtCodeID="{term_code}">'
            yield f"<n:CDISCSynonym>{synonym}</n:CDISCSynonym>"
            yield f"<n:PreferredTerm>{preferred}</n:PreferredTerm></EnumeratedItem>"
        yield f"<n:CDISCSubmissionValue>{name}</n:CDISCSubmissionValue></CodeList>"
    yield "</ODM>"


def write_terminology(suffix=".json", stem="ct"):
    path = Path(stem + suffix)
    if suffix == ".xlsx":
        sheets = {"ReadMe": "About this file", "SDTM_Terminology_2023-03-31": "\n".join(_as_rows())}
        return write_workbook(path, **sheets)
    texts = {
        ".json": json.dumps(as_json()),
        ".xml": "\n".join(_as_odm()),
        ".txt": "\n".join(_as_rows()).replace("|", "\t"),
    }
    path.write_text(texts[suffix], encoding="utf-8")
    return path


def add_terminology(folder, name="SDTM CT 2023-03-31", old="", new=""):
    """Put a release into the standards folder, with one piece of its JSON replaced."""
    top = as_json() | {"name": name, "effectiveDate": name[-10:]}
    Path(folder).mkdir(exist_ok=True)
    path = Path(folder, f"{name.replace(' ', '')}.json")
    path.write_text(json.dumps(top).replace(old, new), encoding="utf-8")
    return path
