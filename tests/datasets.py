"""Writes small datasets, byte by byte where libraries cannot make the odd cases."""

import math
import struct
from pathlib import Path


def _header(kind, digits="0" * 30):
    return f"HEADER RECORD*******{kind:<8}HEADER RECORD!!!!!!!{digits}  ".encode()


def _padded(data):
    return data + b" " * (-len(data) % 80)


def ibm(value):
    """A number, None, or a special missing value such as ".A"."""
    if value is None or isinstance(value, str):
        return (value or ".")[-1].encode() + bytes(7)
    if value == 0:
        return bytes(8)
    fraction, exponent = math.frexp(abs(value))
    hexadecimal = -(-exponent // 4)
    bits = int(math.ldexp(fraction, 56 + exponent - 4 * hexadecimal))
    return bytes([(value < 0) << 7 | hexadecimal + 64]) + bits.to_bytes(7)


def xpt_bytes(name, columns, widths=None, labels=None, label="", encoding="utf-8", formats=None):
    """A column is numeric if it has a number or None in it."""
    namestrs, cells, offset = b"", [], 0
    for number, (variable, values) in enumerate(columns.items(), 1):
        is_numeric = any(not isinstance(value, str) for value in values)
        stored = [ibm(value) if is_numeric else value.encode(encoding) for value in values]
        width = (widths or {}).get(variable) or max([1, *map(len, stored)])
        cells.append([cell[:width].ljust(width) for cell in stored])
        text = (labels or {}).get(variable, variable.title()).encode(encoding)
        form, form_width = (formats or {}).get(variable, ("", 0))
        namestrs += struct.pack(
            ">hhhh8s40s8shh4x8s4xi52x",
            *(1 if is_numeric else 2, 0, width, number, variable.encode().ljust(8), text.ljust(40)),
            *(form.encode().ljust(8), form_width, 0, b" " * 8, offset),
        )
        offset += width
    stamp = b"01JAN24:00:00:00"
    return b"".join(
        (
            _header("LIBRARY"),
            b"SAS     SAS     SASLIB  9.4     LINUX".ljust(64) + stamp + stamp.ljust(80),
            _header("MEMBER", "000000000000000001600000000140") + _header("DSCRPTR"),
            f"SAS     {name:<8}SASDATA 9.4     LINUX".encode().ljust(64) + stamp,
            stamp.ljust(32) + label.encode(encoding).ljust(48),
            _header("NAMESTR", f"{len(columns):010}{0:020}") + _padded(namestrs),
            _header("OBS") + _padded(b"".join(map(b"".join, zip(*cells, strict=True)))),
        )
    )


def write_xpt(name, columns, folder="d", **options):
    Path(folder).mkdir(exist_ok=True)
    path = Path(folder, f"{name.lower()}.xpt")
    path.write_bytes(xpt_bytes(name, columns, **options))
    return path


def domain(name, folder="d", **columns):
    """Writes a dataset with the usual identifiers, and a subject for each row unless given."""
    rows = len(next(iter(columns.values())))
    usual = {"STUDYID": ["S1"] * rows, "DOMAIN": [name[:2]] * rows}
    usual |= {"USUBJID": [f"S1-{number}" for number in range(rows)]}
    if name.startswith(("AD", "SUPP")):
        del usual["DOMAIN"]
    return write_xpt(name, usual | columns, folder)
