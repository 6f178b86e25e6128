"""Making the files of a define in memory, for the final output and the preview alike."""

import base64
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from renderer.files.access import read_bytes
from renderer.formats.sources import Source, load_with
from renderer.formats.versions import convert_version
from renderer.model.phrases import hint
from renderer.model.problems import (
    DraftableError,
    Place,
    Problem,
    has_errors,
    refusal,
    sort_by_place,
    warning,
)
from renderer.model.study import Study
from renderer.render.libxslt import BuiltInStylesheet
from renderer.render.stylesheet import Stylesheet
from renderer.render.xml import define_xml
from renderer.settings import Settings

XML = "define.xml"
HTML = "define.html"
XSL = "define.xsl"
PDF = "define.pdf"

_IMAGE_TYPES = {"png": "png", "jpg": "jpeg", "jpeg": "jpeg", "gif": "gif", "svg": "svg+xml"}


@dataclass(frozen=True)
class Build:
    study: Study
    files: dict[str, bytes]
    problems: tuple[Problem, ...]


def build(source: Source, settings: Settings) -> Build:
    """Return the files of the define. The stylesheet is compiled while the XML is made."""
    stylesheet = _open_stylesheet(settings.stylesheet)
    parameters = {**_make_page_parameters(settings), **settings.parameters}
    with stylesheet.started(parameters) as transformation:
        study = load_with(source, settings)
        study = convert_version(study, settings.define_version or study.release)
        xml, problems = define_xml(
            study,
            templates=settings.templates,
            schema=settings.schema,
            values=settings.template_values,
            on_written=transformation.begin,
        )
        if has_errors(problems) and not settings.draft:
            raise DraftableError(*sort_by_place(problems))
        problems.extend(_check_stylesheet(stylesheet, parameters))
        xsl = stylesheet.bundle.to_bytes(parameters)
        files = {XML: xml, HTML: transformation.page(), XSL: xsl}
    return Build(study, files, sort_by_place(problems))


def _open_stylesheet(path: Path | None) -> Stylesheet:
    """Return the sponsor's stylesheet, or ours. A copy that `eject` wrote is ours until edited."""
    built_in = BuiltInStylesheet()
    if not path:
        return built_in
    own = Stylesheet(path)
    return built_in if own.bundle.to_bytes() == built_in.bundle.to_bytes() else own


def _make_page_parameters(settings: Settings) -> dict[str, str]:
    parameters = {name.replace("_", "-"): value for name, value in settings.branding.items()}
    if logo := parameters.get("logo"):
        parameters["logo"] = _embed_image(Path(logo))
    if settings.sdtm_page:
        parameters["sdtm-page"] = settings.sdtm_page
    if not settings.traceability:
        parameters["traceability"] = "no"
    return parameters


def _embed_image(path: Path) -> str:
    image_type = _IMAGE_TYPES.get(path.suffix.lower().removeprefix("."))
    if not image_type:
        raise refusal(path, "A logo must be a PNG, JPEG, GIF or SVG file.", code="logo-format")
    return f"data:image/{image_type};base64,{base64.b64encode(read_bytes(path)).decode()}"


def _check_stylesheet(stylesheet: Stylesheet, given: Mapping[str, str]) -> Iterator[Problem]:
    bundle = stylesheet.bundle
    place = Place(str(bundle.path))
    imports = [path for _, path in bundle.imports()]
    for path in imports:
        message = f'The stylesheet imports "{path.name}", which {XSL} will need beside it.'
        yield warning(place, message, code="stylesheet-import")
    for name in given:
        if name not in bundle.parameters and not imports:
            message = f'The stylesheet has no parameter "{name}"{hint(name, bundle.parameters)}'
            yield warning(place, message, code="unknown-parameter")
