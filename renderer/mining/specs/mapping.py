"""Mapping specs: a sheet for each dataset or one for all, under the sponsor's own headers."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path

from renderer.formats.translation import Translated
from renderer.model.problems import Place, Problem, note, some_of
from renderer.tables.columns import TABLES, VARIABLES
from renderer.tables.finding import Tables, table_rows
from renderer.tables.grid import Grid, Row, find_header, plain_name, rows_below
from renderer.tables.table import Table

# Our column, and its usual headers as `plain_name` has them.
_SPELLINGS = {
    "dataset": "dataset_name domain_name domain_prefix table memname sdtm_domain target_dataset",
    "variable": "variable_name var_name varname var column sdtm_variable adam_variable "
    "target_variable",
    "label": "variable_label var_label dataset_label description",
    "data_type": "type variable_type datatype char_num",
    "length": "len variable_length max_length",
    "display_format": "format sas_format",
    "significant_digits": "decimals sig_digits",
    "codelist": "code_list codelist_name ct controlled_terms controlled_terminology "
    "controlled_terms_or_format controlled_terms_codelist_or_format codelist_controlled_terms",
    "origin": "origin_type",
    "source": "origin_source",
    "pages": "page crf_page crf_pages acrf_page acrf_pages crf_page_no page_number",
    "method": "derivation algorithm computational_method computational_algorithm mapping_rule "
    "source_derivation derivation_rule derivation_algorithm derivation_method mapping",
    "comment": "comments define_comment",
    "mandatory": "core required",
    "key_sequence": "key key_order keyseq",
    "where": "where_clause condition",
    "keys": "key_variables sort_order sort_keys",
    "term": "coded_value submission_value code_value",
    "decode": "decoded_value",
}
_STORAGE = dict.fromkeys(("c", "char", "character"), "Char")
_STORAGE |= dict.fromkeys(("n", "num", "numeric", "number"), "Num")
_CORE = {"req": "Yes", "required": "Yes"}
_CORE |= dict.fromkeys(("exp", "expected", "perm", "permissible", "cond", "conditional"), "No")
# The same column is used for formats, dictionaries and lists of values.
_NO_CODELIST = re.compile(
    r"(?is)\*+|(iso ?\d|meddra|who.?d).*|.*[\n,;].*|(date|time|yymmdd|e8601|\$|\d)\w*\.\d*"
)


def mapping_tables(
    grids: Iterable[Grid], own: Mapping[str, str], place: Place, problems: list[Problem]
) -> Tables:
    """`own` has our column for each of the sponsor's headers."""
    names = {spelling: ours for ours, known in _SPELLINGS.items() for spelling in known.split()}
    names |= {plain_name(header): plain_name(ours) for header, ours in own.items()}
    tables, unknown, passed_over = Tables(place), dict[str, None](), []
    for grid in grids:
        title = grid.place.sheet or Path(grid.place.file).stem
        if plain_name(title) in ("study", "standards", "documents", "analysis_results"):
            tables[plain_name(title)] = table_rows(TABLES[plain_name(title)], grid, problems)
            continue
        table, rows = _read(grid, names, problems)
        if not table:
            passed_over.append(title)
            continue
        for row in rows:
            unknown |= {name: None for name in row.cells if not table.address(name)}
            for name, new in _placed(row, table, title):
                tables.setdefault(name, []).append(new)
    if passed_over and tables:
        problems.append(
            note(place, f"not read, for want of known headers: {some_of(passed_over, 12)}")
        )
    if unknown:
        message = f"not used: {some_of(unknown, 12)}; name such columns under mining: spec_columns"
        problems.append(note(place, message))
    return tables


def _read(
    grid: Grid, names: Mapping[str, str], problems: list[Problem]
) -> tuple[Table | None, list[Row]]:
    """The kind of table is told by its headers."""
    for table, wanted in (
        (VARIABLES, {"variable"}),
        (TABLES["codelists"], {"codelist", "term"}),
        (TABLES["codelists"], {"codelist", "dictionary"}),
        (TABLES["datasets"], {"dataset"}),
    ):
        header = find_header(grid, lambda found: _has(found, names, wanted))  # noqa: B023
        if header is not None:
            return table, rows_below(
                grid, header, problems, _namer(grid.cells[header], table, names)
            )
    return None, []


def _has(headers: Iterable[str], names: Mapping[str, str], wanted: set[str]) -> bool:
    ours = {names.get(header, "dataset" if header == "domain" else header) for header in headers}
    # "Dataset | AE" above a sheet's own header is no header.
    known = {name for name in ours if any(table.address(name) for table in TABLES.values())}
    return wanted <= ours and len(known) > 1


def _namer(headers: list[str], table: Table, names: Mapping[str, str]) -> Callable[[str], str]:
    """A header that is our column's own name wins over one that may mean it."""
    taken = {table.column_name(h) for h in headers if plain_name(h) not in names}

    def name(header: str) -> str:
        ours = names.get(plain_name(header), "dataset" if plain_name(header) == "domain" else "")
        is_column = ours == "where" or table.address(ours)
        if not ours or ours in taken or not is_column:
            return table.column_name(header)
        taken.add(ours)
        return ours

    return name


def _placed(row: Row, table: Table, title: str) -> Iterator[tuple[str, Row]]:
    name = "values" if table is VARIABLES and row.get("where") else table.name
    new = Translated(row.place)
    for column in row.cells:
        if TABLES[name].address(column) and column != "order":
            new.put(column, row.get(column), row.at(column))
    if table is VARIABLES:
        if not row.get("variable"):
            return
        new.change("dataset", (row.get("dataset") or title).strip().upper())
        new.change("variable", row.get("variable").upper())
        _in_our_words(new)
    yield name, new


def _in_our_words(new: Translated) -> None:
    for column, words in (("data_type", _STORAGE), ("mandatory", _CORE)):
        new.change(column, words.get(new.get(column).lower(), new.get(column)))
    codelist = new.get("codelist").strip("()")
    new.change("codelist", "" if _NO_CODELIST.fullmatch(codelist) else codelist)
