"""Types for the columns of a format that has none."""

from collections.abc import Callable
from dataclasses import replace

from renderer.data.frame import Frame


def with_types(frame: Frame, is_numeric: Callable[[str], bool | None]) -> Frame:
    """Give types to a file that has none. Where `is_numeric` returns None, the values decide."""
    if frame.typed:
        return frame
    from renderer.data.delimited import as_numbers

    columns = dict(frame.columns)
    for name, column in frame.columns.items():
        expected = is_numeric(name)
        if expected is not False:
            columns[name] = as_numbers(column, is_expected=bool(expected)) or column
    return replace(frame, columns=columns)
