"""Large inputs, made from real ones."""

import math
import shutil
from copy import deepcopy
from pathlib import Path

import numpy as np
from lxml import etree

from renderer.data.folder import read_dataset

_ROWS_FOLLOW = b"HEADER RECORD*******OBS     HEADER RECORD"


def grow(small: Path, large: Path, wanted: int) -> int:
    """Write a transport file whose subjects are repeated under new ids. Return how many times."""
    frame, data = read_dataset(small), small.read_bytes()
    widths = [column.width or 0 for column in frame.columns.values()]
    subject = sum(widths[: list(frame.columns).index("USUBJID")])
    start = data.index(_ROWS_FOLLOW) + 80
    rows = np.frombuffer(bytearray(data), np.uint8, frame.rows * sum(widths), start)
    rows = rows.reshape(frame.rows, -1)
    with large.open("wb") as file:
        file.write(data[:start])
        for done in range(0, wanted, frame.rows):
            rows[:, subject : subject + 5] = list(b"%05d" % (done // frame.rows))
            file.write(rows[: wanted - done].tobytes())
        file.write(b" " * (-file.tell() % 80))
    return math.ceil(wanted / frame.rows)


def repeat(small: Path, large: Path, times: int) -> None:
    grow(small, large, times * read_dataset(small).rows)


def copy_datasets(source: Path, folder: Path, times: int) -> None:
    """Copy each transport file so many times: ae.xpt, ae_1.xpt, and so on."""
    folder.mkdir(parents=True)
    for file in source.glob("*.xpt"):
        shutil.copyfile(file, folder / file.name)
        for number in range(1, times):
            shutil.copyfile(file, folder / f"{file.stem}_{number}.xpt")


def multiplied(define: Path, times: int) -> bytes:
    """A define with copies of all its datasets and definitions, under new names and OIDs."""
    root = etree.parse(str(define)).getroot()
    for original in root.findall(".//{*}MetaDataVersion/*[@OID]"):
        for number in range(times - 1, 0, -1):
            original.addnext(twin := deepcopy(original))
            is_named = twin.tag.endswith(("ItemGroupDef", "CodeList"))
            for element in twin.iter("*"):
                for name, value in element.attrib.items():
                    is_id = name.endswith("ID") and not name.endswith(("StandardOID", "leafID"))
                    if is_id or (
                        is_named and element is twin and name in ("Name", "SASDatasetName")
                    ):
                        element.set(name, f"{value}_{number}")
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8")
