"""Making a table's edits in the text of a CSV or YAML file."""

from collections.abc import Iterator, Mapping

from renderer.tables.csv_files import csv_bytes, find_delimiter
from renderer.tables.editor import Editor


def edit_csv(text: str, editor: Editor) -> bytes:
    """Return the edited file, with the delimiter and line ends that it had."""
    delimiter, start = find_delimiter(text)
    line_end = "\r\n" if "\r\n" in text else "\n"
    return csv_bytes(_edit_rows(editor), delimiter, line_end, text[:start])


def edit_study_yaml(text: str, editor: Editor) -> bytes:
    from renderer.files.yaml import edit_yaml

    attributes = {row.place.row: row.get("attribute") for row in editor.rows}
    values = {}
    for number, texts in editor.changed.items():
        values[attributes[number]] = texts.get("value", "")
    for number in editor.deleted:
        values[attributes[number]] = ""
    for rows in editor.inserted.values():
        values.update({row["attribute"]: row["value"] for row in rows})
    return edit_yaml(text, values).encode()


def _edit_rows(editor: Editor) -> Iterator[list[str]]:
    columns = editor.columns()
    width = max([*columns.values(), len(editor.headers) - 1]) + 1

    def fill_cells(cells: list[str], texts: Mapping[str, str]) -> list[str]:
        cells = cells + [""] * (width - len(cells))
        for name in texts.keys() & columns.keys():
            cells[columns[name]] = texts[name]
        return cells

    changed = editor.changed | {editor.header + 1: {name: name for name in editor.new_headers()}}
    for number, cells in enumerate(editor.grid.cells, 1):
        if number not in editor.deleted:
            yield fill_cells(cells, changed.get(number, {})) if number > editor.header else cells
        for texts in editor.inserted.get(number, ()):
            yield fill_cells([], texts)
