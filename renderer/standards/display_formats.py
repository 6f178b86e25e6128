"""SAS formats."""

from renderer.model.vocabulary import without_controls

# These say nothing of how a value is shown; SAS and R put them on whatever they import.
_IDLE = ("$", "BEST")


def display_format(stored: str) -> str:
    shown = without_controls(stored).upper()
    return "" if shown.startswith(_IDLE) else shown
