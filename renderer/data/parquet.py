"""Parquet files. Labels, lengths and formats are taken from the fields' metadata, if there."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import pyarrow as pa
from pyarrow.parquet import ParquetFile

from renderer.data.building import BATCH_ROWS, Advance, ColumnBuilder, build_frame
from renderer.data.frame import Frame
from renderer.data.numbers import NOISE
from renderer.data.sas_dates import sas_number
from renderer.model.problems import Place, refusal

_SINGLE_PRECISION = 2.0**-23
_PANDAS_INDEX = "__index_level_"


def read_parquet(path: Path, encoding: str | None, advance: Advance) -> Frame:
    try:
        with path.open("rb") as opened, ParquetFile(opened) as file:
            fields = [f for f in file.schema_arrow if not f.name.startswith(_PANDAS_INDEX)]
            columns, done = [_column(field, path) for field in fields], 0
            for batch in file.iter_batches(4 * BATCH_ROWS, columns=[f.name for f in fields]):
                for (builder, convert), array in zip(columns, batch.columns, strict=True):
                    plain = array.cast(_plain(array.type), safe=False)
                    builder.add_arrow(plain, convert)
                advance((done := done + len(batch)) / file.metadata.num_rows)
            label = _metadata(file.schema_arrow).get("label", "")
    except pa.ArrowException as failure:
        raise refusal(path, f"is truncated, or is not Parquet: {failure}") from None
    return build_frame(path, [builder for builder, _ in columns], encoding, label=label)


def _plain(kind: Any) -> Any:
    if pa.types.is_dictionary(kind):
        return _plain(kind.value_type)
    if pa.types.is_timestamp(kind):
        return pa.timestamp("us")
    return pa.string() if pa.types.is_null(kind) else kind


def _metadata(holder: Any) -> dict[str, str]:
    pairs = (holder.metadata or {}).items()
    return {k.decode(errors="replace").lower(): v.decode(errors="replace") for k, v in pairs}


def _column(field: Any, path: Path) -> tuple[ColumnBuilder, Callable[[Any], Any]]:
    kind, about, types = _plain(field.type), _metadata(field), pa.types
    if types.is_nested(kind):
        raise refusal(Place(str(path), column=field.name), "holds lists or records, not values")
    is_number = types.is_integer(kind) or types.is_floating(kind) or types.is_decimal(kind)
    convert: Callable[[Any], Any] = float if is_number or types.is_boolean(kind) else _as_it_is
    if types.is_temporal(kind):
        # SDTM keeps dates as text, and ADaM as numbers.
        convert = _iso_8601 if field.name.upper().endswith("DTC") else sas_number
    is_numeric, length = convert in (float, sas_number), about.get("length", "")
    builder = ColumnBuilder(
        field.name,
        is_numeric,
        label=about.get("label", ""),
        width=int(length) if length.isdecimal() and not is_numeric else None,
        format=about.get("format", ""),
        noise=_SINGLE_PRECISION if types.is_float32(kind) else NOISE,
    )
    return builder, convert


def _as_it_is(value: Any) -> Any:
    return value if isinstance(value, bytes) else str(value)


def _iso_8601(moment: Any) -> str:
    return str(moment).replace(" ", "T")
