"""SAS's own datasets, through pyreadstat."""

from pathlib import Path
from typing import Any

import pyreadstat

from renderer.data.column_builder import Advance, ColumnBuilder, build_frame
from renderer.data.frame import Frame
from renderer.data.numbers import noise_of_width
from renderer.files.encodings import known_encoding
from renderer.model.problems import InputError, refusal

_CELLS_A_BATCH = 4_000_000
#: With this encoding pyreadstat gives a character for each byte, so we can decode them as we do
#: for other formats. It knows other names for encodings than Python, and stops at one bad byte.
_ANY_BYTES = "ISO-8859-1"
_SIGNATURE = bytes.fromhex("c2ea8160b31411cfbd92080009c7318c181f1011")
_FAILURES = (pyreadstat.ReadstatError, pyreadstat.PyreadstatError, UnicodeError)


def read_sas7bdat(path: Path, encoding: str | None, advance: Advance) -> Frame:
    try:
        _, meta = _read(path, encoding=_ANY_BYTES, metadataonly=True)
        if meta.number_rows is None:
            raise _explain_failure(path)
        builders = {name: _make_builder(meta, name) for name in meta.column_names}
        batch = _CELLS_A_BATCH // max(1, len(builders))
        for done in range(0, meta.number_rows, batch):
            cells, _ = _read(path, encoding=_ANY_BYTES, row_offset=done, row_limit=batch)
            for name, builder in builders.items():
                builder.add_cells(cells[name], float if builder.is_numeric else _restore_bytes)
            advance(min(1, (done + batch) / meta.number_rows))
    except _FAILURES:
        raise _explain_failure(path) from None
    return build_frame(
        path,
        list(builders.values()),
        encoding,
        _restore_bytes(meta.table_name),
        _restore_bytes(meta.file_label),
        declared_encoding=_find_declared_encoding(path),
    )


def _read(path: Path, **options: Any) -> Any:
    # An open file, since pyreadstat cannot open every path that Windows can.
    with path.open("rb") as file:
        return pyreadstat.read_sas7bdat(
            file, disable_datetime_conversion=True, output_format="dict", **options
        )


def _restore_bytes(text: str | None) -> bytes:
    return (text or "").encode("latin-1")


def _make_builder(meta: Any, name: str) -> ColumnBuilder:
    width = meta.variable_storage_width[name]
    shown = meta.original_variable_types[name] or ""
    return ColumnBuilder(
        _restore_bytes(name),
        is_numeric=meta.readstat_variable_types[name] != "string",
        label=_restore_bytes(meta.column_names_to_labels[name]),
        width=width,
        format=shown if "." in shown or not shown else f"{shown}.",
        noise=noise_of_width(min(width, 8)),
    )


def _find_declared_encoding(path: Path) -> str | None:
    """Return the encoding that the file names, if Python has it and it fits the labels."""
    try:
        _, meta = _read(path, metadataonly=True)
        return known_encoding(meta.file_encoding or "")
    except (*_FAILURES, ValueError):
        return None


def _explain_failure(path: Path) -> InputError:
    with path.open("rb") as file:
        start = file.read(32)
    if start.startswith(b"HEADER RECORD"):
        reason = "it is a transport file, so rename it to end in .xpt"
    elif not start.endswith(_SIGNATURE):
        reason = "it does not start as a SAS dataset does; export it again"
    else:
        reason = (
            "it is incomplete, encrypted, or stored in a way that only SAS can read; "
            "copy it again, or export it as a transport file"
        )
    return refusal(path, f"This file cannot be read as sas7bdat: {reason}.", code="damaged-file")
