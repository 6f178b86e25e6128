"""SAS's own datasets, through pyreadstat."""

import codecs
from pathlib import Path
from typing import Any

import pyreadstat

from renderer.data.building import Advance, ColumnBuilder, build_frame
from renderer.data.frame import Frame
from renderer.data.numbers import noise_of_width
from renderer.model.problems import refusal

_CELLS_A_BATCH = 4_000_000


def read_sas7bdat(path: Path, encoding: str | None, advance: Advance) -> Frame:
    def read(**options: Any) -> tuple[dict[str, list[Any]], Any]:
        # An open file, since pyreadstat cannot open every path that Windows can.
        with path.open("rb") as file:
            try:
                return pyreadstat.read_sas7bdat(  # type: ignore[no-any-return,unused-ignore]
                    file,
                    encoding=encoding,
                    disable_datetime_conversion=True,
                    output_format="dict",
                    **options,
                )
            except (pyreadstat.ReadstatError, pyreadstat.PyreadstatError, UnicodeError) as failure:
                advice = "if it is truncated, copy it again; if its text is odd, give --encoding"
                raise refusal(path, f"cannot be read as sas7bdat: {failure}; {advice}") from None

    _, meta = read(metadataonly=True)
    builders = [_builder(meta, name) for name in meta.column_names]
    batch = _CELLS_A_BATCH // max(1, len(builders))
    for done in range(0, meta.number_rows or 0, batch):
        cells, _ = read(row_offset=done, row_limit=batch)
        for builder in builders:
            builder.add_cells(cells[str(builder.name)], float if builder.is_numeric else str)
        advance(min(1, (done + batch) / meta.number_rows))
    stored_as = encoding or _codec(meta.file_encoding or "")
    return build_frame(path, builders, stored_as, meta.table_name or "", meta.file_label or "")


def _builder(meta: Any, name: str) -> ColumnBuilder:
    width, shown = meta.variable_storage_width[name], meta.original_variable_types[name] or ""
    return ColumnBuilder(
        name,
        is_numeric=meta.readstat_variable_types[name] != "string",
        label=meta.column_names_to_labels[name] or "",
        width=width,
        format=shown if "." in shown or not shown else f"{shown}.",
        noise=noise_of_width(min(width, 8)),
    )


def _codec(name: str) -> str | None:
    try:
        return codecs.lookup(name).name
    except LookupError:
        return None
