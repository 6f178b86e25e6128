"""Where a sheet's rows go when rows are inserted and removed."""

from bisect import bisect_left
from collections.abc import Collection, Mapping
from itertools import accumulate

from renderer.tables.xlsx.references import LAST_ROW


class RowMoves:
    """`added` counts the new rows that follow a row. All arguments are the rows' old numbers."""

    def __init__(self, header_row: int, added: Mapping[int, int], removed: Collection[int]) -> None:
        self._header_row = header_row
        self._added = added
        self._added_after = sorted(added)
        self._added_so_far = [0, *accumulate(added[row] for row in self._added_after)]
        self._removed = sorted(removed)

    def move_row(self, row: int) -> int:
        """Return a row's new number. A removed row gets the number of what takes its place."""
        added = self._added_so_far[bisect_left(self._added_after, row)]
        return row + added - bisect_left(self._removed, row)

    def find_new_rows(self, after: int) -> range:
        """Return the numbers of the rows that are inserted after a row."""
        end = self.move_row(after + 1)
        return range(end - self._added.get(after, 0), end)

    def move_rows(self, rows: range) -> range:
        """Return the range from the first to the last of these rows that remain."""
        first = min(self.move_row(rows[0]), LAST_ROW)
        if rows[-1] == LAST_ROW:
            return range(first, LAST_ROW + 1)
        return range(first, min(self.find_new_rows(rows[-1]).start, LAST_ROW + 1))

    def stretch_rows(self, rows: range) -> range:
        """Move a range that formats or checks a run of rows, taking in new rows at its edges."""
        moved = self.move_rows(rows)
        if len(rows) == 1 or rows[-1] <= self._header_row:
            return moved
        first = moved.start
        if rows[0] == self._header_row + 1:
            first = self.find_new_rows(self._header_row).start
        return range(first, min(moved.stop + self._added.get(rows[-1], 0), LAST_ROW + 1))


class RowSurvey(RowMoves):
    """Moves nothing, and notes each range that it is asked to move."""

    def __init__(self) -> None:
        super().__init__(0, {}, ())
        self.ranges: set[range] = set()

    def move_rows(self, rows: range) -> range:
        self.ranges.add(rows)
        return rows
