"""The datasets that a study's records can be joined to: its own, and its SDTM datasets."""

from collections.abc import Iterable

from renderer.data.folder import DataFolder
from renderer.data.frame import Frame
from renderer.data.selection import Others
from renderer.data.untyped_columns import with_types
from renderer.derivations.columns import list_texts
from renderer.derivations.joins import FindPieces
from renderer.standards import naming

#: The datasets that most proofs join to, and that are worth keeping in memory.
OFTEN_JOINED = ("DM", "ADSL", "SE", "EX")


def make_finder(find_own: Others, folders: Iterable[DataFolder | None]) -> FindPieces:
    """Return a function that looks among the study's own datasets first, and then in `folders`."""
    searched = list(filter(None, folders))

    def find_pieces(name: str) -> list[Frame]:
        if frame := find_own(name):
            return [frame]
        return next(filter(None, (find_domain(folder, name) for folder in searched)), [])

    return find_pieces


def find_domain(folder: DataFolder, name: str) -> list[Frame]:
    """Return the file of that name, or else the files whose DOMAIN is that name."""
    if whole := folder.kept(name):
        return [_assign_types(whole)]
    if len(name) != 2:
        return []
    stems = [stem for stem in folder.files if stem.startswith(name) and len(stem) <= 4]
    pieces = []
    for frame in filter(None, map(folder.kept, stems)):
        if "DOMAIN" in frame and list_texts(frame["DOMAIN"]) == ["", name]:
            pieces.append(_assign_types(frame))
    return pieces


def _assign_types(frame: Frame) -> Frame:
    return with_types(frame, lambda name: naming.is_numeric(name, frame.name[:2]))
