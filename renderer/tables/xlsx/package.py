"""A workbook's zip archive, in which a part keeps its bytes unless it is changed."""

import io
import posixpath
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from copy import copy
from itertools import count
from pathlib import Path
from urllib.parse import unquote

from lxml import etree

from renderer.files.access import MEGABYTE
from renderer.files.xml import Element, local_name, make_safe_parser
from renderer.model.problems import InputError, refusal

MAX_UNPACKED_BYTES = 500 * MEGABYTE

_CONTENT_TYPES = "[Content_Types].xml"
_SHEET_CONTENT = "application/vnd.openxmlformats-officedocument.spreadsheetml.worksheet+xml"
_ZIP_FAILURES = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError)


def refuse_damaged(path: Path, reason: str) -> InputError:
    message = (
        f"This file cannot be read as an Excel workbook: {reason}. Open it in Excel and save "
        "it again."
    )
    return refusal(path, message, code="workbook-damaged")


def add_child(parent: Element, name: str, /, **attributes: str) -> Element:
    """Append an element that is in its parent's namespace."""
    return etree.SubElement(parent, etree.QName(etree.QName(parent).namespace, name), attributes)


class Package:
    """The parts of a workbook by name. What is done to a parsed part is saved by `to_bytes`."""

    def __init__(self, path: Path, data: bytes) -> None:
        self.path = path
        with self._explain_failures("the file"):
            self._archive = zipfile.ZipFile(io.BytesIO(data))
        members = self._archive.infolist()
        if sum(member.file_size for member in members) > MAX_UNPACKED_BYTES:
            message = f"This file unpacks to over the limit of {MAX_UNPACKED_BYTES // MEGABYTE} MB."
            raise refusal(path, message, code="workbook-too-large")
        # The names of parts are not case-sensitive, and some writers use backslashes.
        self._members = {_normalize_name(member.filename): member for member in members}
        self._replaced: dict[str, bytes] = {}
        self._parsed: dict[str, Element] = {}
        self.workbook_part = next(iter(self.find_related("", "officeDocument")), "")

    @property
    def part_names(self) -> list[str]:
        return list(self._members)

    def read(self, part: str) -> bytes:
        if part in self._replaced:
            return self._replaced[part]
        with self._explain_failures(f"its part {part}"):
            return self._archive.read(self._members[part])

    def replace(self, part: str, data: bytes) -> None:
        self._replaced[part] = data

    def parse(self, part: str) -> Element:
        if part not in self._parsed:
            self._parsed[part] = self._parse_anew(part)
        return self._parsed[part]

    def stream(self, part: str, name: str) -> Iterator[Element]:
        """Yield the part's elements of one name, keeping only one of them in memory."""
        with (
            self._explain_failures(f"its part {part}"),
            self._archive.open(self._members[part]) as file,
        ):
            events = etree.iterparse(file, tag=f"{{*}}{name}", resolve_entities=False)
            for _, element in events:
                yield element
                element.clear()
                while element.getprevious() is not None:
                    del element.getparent()[0]

    def find_related(self, part: str, kind: str) -> list[str]:
        """Return the parts of one kind, such as "table", that belong to a part."""
        links = self._find_links(part)
        return [target for link, target in links if link.get("Type", "").endswith(f"/{kind}")]

    def find_sheets(self) -> dict[str, str]:
        """Return each sheet's part by the sheet's name, in the order of the tabs."""
        targets = {link.get("Id"): target for link, target in self._find_links(self.workbook_part)}
        sheets = {}
        for sheet in self.parse(self.workbook_part).iterfind("{*}sheets/{*}sheet"):
            link_id = next((v for k, v in sheet.items() if local_name(k) == "id"), "")
            name = sheet.get("name", "")
            if link_id in targets:
                sheets[name] = targets[link_id]
            elif link_id:  # A module of old macros is listed as a sheet without a part.
                raise refuse_damaged(self.path, f'its sheet "{name}" is missing')
        return sheets

    def add_sheet(self, name: str) -> None:
        workbook = self.parse(self.workbook_part)
        folder = posixpath.dirname(self.workbook_part)
        candidates = (posixpath.join(folder, f"worksheets/sheet{n}.xml") for n in count(1))
        part = next(candidate for candidate in candidates if candidate not in self._members)
        namespace = etree.QName(workbook).namespace
        self._members[part] = zipfile.ZipInfo(part)
        self._members[part].compress_type = zipfile.ZIP_DEFLATED
        self.replace(part, f'<worksheet xmlns="{namespace}"><sheetData/></worksheet>'.encode())
        types = self.parse(_normalize_name(_CONTENT_TYPES))
        add_child(types, "Override", PartName=f"/{part}", ContentType=_SHEET_CONTENT)

        links = self.parse(_name_links_part(self.workbook_part))
        taken = {link.get("Id") for link in links}
        link_id = next(f"rId{n}" for n in count(1) if f"rId{n}" not in taken)
        sheets = workbook.findall("{*}sheets/{*}sheet")
        # Strict and transitional workbooks have different namespaces for links.
        id_attribute = next(str(key) for key in sheets[0].attrib if local_name(key) == "id")
        link_type = f"{etree.QName(id_attribute).namespace}/worksheet"
        target = posixpath.relpath(part, folder or ".")
        add_child(links, "Relationship", Id=link_id, Type=link_type, Target=target)
        sheet_id = 1 + max(int(sheet.get("sheetId", "0")) for sheet in sheets)
        sheet = add_child(workbook.findall("{*}sheets")[0], "sheet", name=name)
        sheet.set("sheetId", str(sheet_id))
        sheet.set(id_attribute, link_id)

    def remove_from_workbook(self, part: str) -> None:
        """Remove a part that belongs to the workbook as a whole, and its two entries."""
        for link, target in self._find_links(self.workbook_part):
            if target == part:
                self.parse(_name_links_part(self.workbook_part)).remove(link)
        types = self.parse(_normalize_name(_CONTENT_TYPES))
        for entry in list(types):
            if _normalize_name(entry.get("PartName", "")) == part:
                types.remove(entry)
        del self._members[part]

    def to_bytes(self) -> bytes:
        out = io.BytesIO()
        with zipfile.ZipFile(out, "w") as archive:
            archive.comment = self._archive.comment
            for part, member in self._members.items():
                archive.writestr(copy(member), self._serialize(part))
        return out.getvalue()

    def _serialize(self, part: str) -> bytes:
        if part not in self._parsed:
            return self.read(part)
        root = self._parsed[part]
        if etree.tostring(root) == etree.tostring(self._parse_anew(part)):
            return self.read(part)
        tree = root.getroottree()
        return etree.tostring(tree, encoding="UTF-8", xml_declaration=True, standalone=True)

    def _parse_anew(self, part: str) -> Element:
        with self._explain_failures(f"its part {part}"):
            return etree.fromstring(self.read(part), make_safe_parser(keep_comments=True))

    def _find_links(self, part: str) -> list[tuple[Element, str]]:
        """Return a part's relationships, each with the part that it leads to."""
        if _name_links_part(part) not in self._members:
            return []
        links = []
        for link in self.parse(_name_links_part(part)).iterfind("{*}Relationship"):
            written = link.get("Target", "").replace("\\", "/")
            target = _normalize_name(posixpath.join(posixpath.dirname(part), written))
            if target in self._members and link.get("TargetMode") != "External":
                links.append((link, target))
        return links

    @contextmanager
    def _explain_failures(self, what: str) -> Iterator[None]:
        try:
            yield
        except (*_ZIP_FAILURES, KeyError, etree.XMLSyntaxError):
            raise refuse_damaged(self.path, f"{what} is damaged or incomplete") from None


def _normalize_name(name: str) -> str:
    return posixpath.normpath(unquote(name).replace("\\", "/")).lstrip("/").lower()


def _name_links_part(part: str) -> str:
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{name}.rels")
