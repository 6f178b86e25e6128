"""Pinnacle 21's sheets and headers, and our column for each."""

from collections.abc import Iterable
from typing import NamedTuple

from renderer.tables import columns as ours
from renderer.tables.grid import Grid, find_header, plain_name


class Header(NamedTuple):
    text: str
    #: Our column, or blank where it takes more than a change of name.
    ours: str = ""
    #: What other layouts call it.
    also: str = ""


def headers(declared: str) -> tuple[Header, ...]:
    """Parse `Header = our_column = other_name`, with commas between."""
    return tuple(Header(*map(str.strip, one.split("="))) for one in declared.split(","))


def columns(sheet: Iterable[Header]) -> dict[str, str]:
    return {h.ours: f"{plain_name(h.text)} {h.also}" for h in sheet if h.ours}


def handled(sheet: Iterable[Header]) -> str:
    return " ".join(f"{plain_name(h.text)} {h.also}" for h in sheet if not h.ours)


_SHAPE = """Data Type = data_type, Length = length, Significant Digits = significant_digits,
    Format = display_format, Mandatory = mandatory, Assigned Value = origin_description,
    Codelist = codelist"""
_ORIGIN = """Origin = origin, Source = source, Pages = pages, Method = method_id,
    Predecessor = predecessor"""

DATASETS = headers("""Dataset = dataset, Label = label = description, Class = class,
    SubClass = subclass, Structure = structure, Purpose = purpose, Key Variables = keys,
    Standard = standard, Has No Data = has_no_data, Repeating = repeating,
    Reference Data = reference_data, Comment = comment_id""")
VARIABLES = headers(f"""Order = order, Dataset = dataset, Variable = variable,
    Label = label = description, {_SHAPE}, Common = = keysequence valuelist, {_ORIGIN}, Role = role,
    Has No Data = has_no_data, Comment = comment_id""")
VALUES = headers(f"""Order = order, Dataset = dataset, Variable = variable, Where Clause,
    Label = label = description, {_SHAPE}, {_ORIGIN},
    Comment = comment_id = value_level_comment, Join Comment = where_comment_id""")
WHERE_CLAUSES = headers("ID, Dataset, Variable, Comparator, Value")
CODELISTS = headers("""ID = codelist, Name = name, NCI Codelist Code = codelist_code,
    Data Type = data_type, Terminology = standard, Comment = comment_id, Order = order, Term = term,
    NCI Term Code = term_code, Decoded Value = decode""")
DICTIONARIES = headers("""ID = codelist, Name = name, Data Type = data_type,
    Dictionary = dictionary, Version = dictionary_version""")
METHODS = headers("""ID, Name = method_name, Type = method_type, Description = method,
    Expression Context = method_code_context, Expression Code = method_code,
    Document = method_document, Pages = method_pages""")
COMMENTS = headers("ID, Description = comment, Document = comment_document, Pages = comment_pages")
DOCUMENTS = headers("ID = document, Title = title, Href = file")
DISPLAYS = headers("""ID = display, Title = display_title, Document = display_document,
    Pages = display_pages""")
RESULTS = headers("""Display = display, ID, Description = result, Variables, Reason = reason,
    Purpose = purpose, Selection Criteria, Join Comment = comment_id, Documentation = documentation,
    Documentation Refs, Programming Context = code_context, Programming Code = code,
    Programming Document = code_document, Pages = code_pages""")
ANALYSIS_CRITERIA = headers("Display, Result, Dataset, Variables, Where Clause")

SHEETS = {
    "Datasets": DATASETS,
    "Variables": VARIABLES,
    "ValueLevel": VALUES,
    "WhereClauses": WHERE_CLAUSES,
    "Codelists": CODELISTS,
    "Dictionaries": DICTIONARIES,
    "Methods": METHODS,
    "Comments": COMMENTS,
    "Documents": DOCUMENTS,
    "Analysis Displays": DISPLAYS,
    "Analysis Results": RESULTS,
    "Analysis Criteria": ANALYSIS_CRITERIA,
}
#: The table of ours whose further columns a sheet can have too.
TABLES = {
    "Datasets": ours.DATASETS,
    "Variables": ours.VARIABLES,
    "ValueLevel": ours.VALUES,
    "Codelists": ours.CODELISTS,
    "Dictionaries": ours.CODELISTS,
    "Documents": ours.DOCUMENTS,
    "Analysis Results": ours.ANALYSIS_RESULTS,
}
NOT_FOR_THE_DEFINE = ("developer_notes", "source_variables", "raw_variables")
#: A workbook with any of these is for Define-XML 2.1.
HEADERS_OF_2_1 = ("SubClass", "Standard", "Has No Data", "Source", "Terminology")
CRF_ID = "blankcrf"


def sheet_key(name: str) -> str:
    return plain_name(name).replace("_", "")


def is_p21(grids: Iterable[Grid]) -> bool:
    sheets = {sheet_key(grid.place.sheet): grid for grid in grids}
    if "datasets" not in sheets or "variables" not in sheets:
        return False
    has_keys = find_header(sheets["datasets"], lambda names: "key_variables" in names) is not None
    return has_keys or bool(sheets.keys() & {"define", "valuelevel", "whereclauses"})
