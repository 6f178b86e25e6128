"""The tables as pandas DataFrames. pandas is imported only when frames are asked for."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

from renderer.model.problems import Place
from renderer.model.study import Study
from renderer.tables.csv_files import guarded, unguarded
from renderer.tables.grid import Grid
from renderer.tables.workbook_reading import cell_text
from renderer.tables.writing import sheets, text_rows

if TYPE_CHECKING:
    from pandas import DataFrame


def to_dataframes(study: Study) -> dict[str, "DataFrame"]:
    """The study's tables by name, every cell a string. `load` takes such a dict back."""
    from pandas import DataFrame

    grids = {
        sheet.name: [[guarded(c) if c.startswith("'") else c for c in row] for row in sheet.grid()]
        for sheet in sheets(text_rows(study))
    }
    return {name: DataFrame(grid[1:], columns=grid[0], dtype=str) for name, grid in grids.items()}


def frame_grids(frames: Mapping[str, "DataFrame"]) -> Iterator[Grid]:
    for name, frame in frames.items():
        rows = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
        # A frame may have been read from one of our CSV files, apostrophes and all.
        cells = [
            [unguarded(cell_text(cell)) for cell in row] for row in (list(frame.columns), *rows)
        ]
        yield Grid(Place(sheet=name), cells)
