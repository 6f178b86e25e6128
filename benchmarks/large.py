"""A transport file of any size, from a real one whose subjects are repeated under new ids."""

from pathlib import Path

import numpy as np

from renderer.data.folder import read_dataset

_ROWS_FOLLOW = b"HEADER RECORD*******OBS     HEADER RECORD"


def grow(small: Path, large: Path, wanted: int) -> None:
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
