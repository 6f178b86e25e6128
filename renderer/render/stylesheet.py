"""Running a stylesheet with Saxon, off the network."""

import copy
import re
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from lxml import etree

from renderer.model.problems import InputError, Place, error, refusal
from renderer.render.bundling import XSL, Bundle
from renderer.render.resources import STYLESHEETS

_FEATURE = "http://saxon.sf.net/feature/"
_XML_BASE = "{http://www.w3.org/XML/1998/namespace}base"
_ERROR_AT = re.compile(r"on line (\d+)(?: column \d+)? of (\S+?):?\s*\n\s*(?:[A-Z]{4}\d{4})?(.*)")
_MAX_IMPORTS = 100


@cache
def _saxon() -> Any:
    from saxonche import PySaxonProcessor

    return PySaxonProcessor(license=False)


class Stylesheet:
    def __init__(self, path: Path) -> None:
        self.bundle = Bundle(path)

    @classmethod
    def builtin(cls) -> "Stylesheet":
        return cls(STYLESHEETS / "define.xsl")

    @property
    def text(self) -> str:
        return etree.tostring(self.bundle.root, encoding="unicode")

    def transform(self, xml: bytes, parameters: Mapping[str, str] | None = None) -> bytes:
        from saxonche import PySaxonApiError

        saxon = _saxon()
        with TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
            folder, staged = Path(scratch), dict[str, Bundle]()
            (source := folder / "define.xml").write_bytes(xml)
            # Saxon says where a stylesheet failed only in its log.
            log, result = folder / "saxon.log", folder / "define.html"
            saxon.set_configuration_property(f"{_FEATURE}standardErrorOutputFile", str(log))
            saxon.set_configuration_property(f"{_FEATURE}allowedProtocols", "file")
            try:
                main = _stage(self.bundle, folder, staged)
                compiled = saxon.new_xslt30_processor().compile_stylesheet(
                    stylesheet_file=str(main)
                )
                for name, value in (parameters or {}).items():
                    compiled.set_parameter(name, saxon.make_string_value(value, encoding="utf-8"))
                document = saxon.parse_xml(xml_file_name=str(source))
                compiled.set_global_context_item(xdm_item=document)
                compiled.transform_to_file(xdm_node=document, output_file=str(result))
            except PySaxonApiError as failure:
                said = log.read_text("utf-8", "replace") if log.exists() else ""
                raise self._explained(f"{failure}\n{said}", folder, staged) from None
            page = result.read_bytes() if result.exists() else b""
        if not page:
            raise refusal(self.bundle.path, "the stylesheet gives an empty page")
        return page

    def _explained(self, said: str, folder: Path, staged: Mapping[str, Bundle]) -> InputError:
        problems = {}
        for line, file, reason in _ERROR_AT.findall(said):
            place = Place(file, line=int(line))
            if file in staged:
                place = staged[file].origin((folder / file).read_bytes(), int(line))
            problems[place] = error(place, _plainer(reason))
        if problems:
            return InputError(*problems.values())
        return refusal(self.bundle.path, _plainer(said.strip().splitlines()[0]))


def _plainer(reason: str) -> str:
    advice = "; a stylesheet cannot use the network" if "prohibited" in reason else ""
    return re.sub(r" at line \d+ in \S+", "", reason).strip() + advice


def _stage(bundle: Bundle, folder: Path, staged: dict[str, Bundle]) -> Path:
    """Write the bundle for Saxon, with what it imports, and its own folder as its base."""
    if len(staged) == _MAX_IMPORTS:
        raise refusal(bundle.path, "the stylesheet imports itself")
    path = folder / f"{len(staged)}.xsl"
    staged[path.name] = bundle
    root = copy.deepcopy(bundle.root)
    root.set(_XML_BASE, bundle.path.resolve().as_uri())
    for element, (_, target) in zip(root.findall(f"{XSL}import"), bundle.imports(), strict=True):
        element.set("href", _stage(Bundle(target), folder, staged).as_uri())
    path.write_bytes(etree.tostring(root, encoding="utf-8"))
    return path
