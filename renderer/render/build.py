"""The main job: a source becomes define.xml, define.html and define.xsl."""

import base64
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from renderer.files.access import read_bytes
from renderer.files.writing import write_together
from renderer.formats.saving import Result
from renderer.formats.sources import PathLike, Source, load_with, path_of, settings_for
from renderer.formats.versions import in_version
from renderer.model.problems import (
    DraftableError,
    Place,
    Problem,
    has_errors,
    hint,
    in_reading_order,
    refusal,
    warning,
)
from renderer.model.study import Study
from renderer.render.document import define_xml
from renderer.render.stylesheet import Stylesheet
from renderer.settings import Settings
from renderer.settings.options import with_options

XML, HTML, XSL, PDF = "define.xml", "define.html", "define.xsl", "define.pdf"

_IMAGE_TYPES = {"png": "png", "jpg": "jpeg", "jpeg": "jpeg", "gif": "gif", "svg": "svg+xml"}


@dataclass(frozen=True)
class Build:
    study: Study
    files: dict[str, bytes]
    problems: tuple[Problem, ...]


def render_define(
    source: Source,
    out: PathLike,
    *,
    define_version: str | None = None,
    templates: PathLike | None = None,
    stylesheet: PathLike | None = None,
    parameters: Mapping[str, str] | None = None,
    schema: PathLike | None = None,
    draft: bool | None = None,
    pdf: bool | None = None,
) -> Result:
    """Write define.xml, define.html and define.xsl into the folder `out`.

    If the study has errors this raises `InputError` with them all and writes nothing, unless
    `draft` is set. An option left at None comes from the source's render-define.yaml.
    """
    out = Path(out)
    settings = with_options(
        settings_for(source),
        define_version=define_version,
        templates=templates,
        stylesheet=stylesheet,
        parameters=parameters,
        schema=schema,
        draft=draft,
        pdf=pdf,
    )
    if out.exists() and not out.is_dir():
        message = "is a file; name a folder for define.xml and its page"
        raise refusal(out, message, code="output-is-a-file")
    if _is_same(path_of(source), out / XML):
        message = "is the source, and would be overwritten; name another folder"
        raise refusal(out / XML, message, code="output-is-the-input")
    built = build(source, settings)
    files = {out / name: data for name, data in built.files.items()}
    if _is_same(settings.stylesheet, out / XSL):
        del files[out / XSL]
    if settings.pdf:
        from renderer.render.pdf import print_page

        files[out / PDF] = print_page(built.files[HTML])
    write_together(files)
    return Result(built.study, tuple(files), built.problems)


def build(source: Source, settings: Settings) -> Build:
    """All of the work but the writing, for the final output and the preview alike."""
    stylesheet = Stylesheet(settings.stylesheet) if settings.stylesheet else Stylesheet.builtin()
    parameters = {**_branding(settings), **settings.parameters}
    with stylesheet.started(parameters) as transformation:
        study = load_with(source, settings)
        study = in_version(study, settings.define_version or study.release)
        xml, problems = define_xml(
            study,
            templates=settings.templates,
            schema=settings.schema,
            values=settings.template_values,
            on_written=transformation.begin,
        )
        if has_errors(problems) and not settings.draft:
            raise DraftableError(*in_reading_order(problems))
        problems += _stylesheet_warnings(stylesheet, parameters)
        xsl = stylesheet.bundle.to_bytes(parameters)
        files = {XML: xml, HTML: transformation.page(), XSL: xsl}
    return Build(study, files, in_reading_order(problems))


def _is_same(one: Path | None, other: Path) -> bool:
    return bool(one and one.exists() and other.exists() and one.samefile(other))


def _branding(settings: Settings) -> dict[str, str]:
    parameters = {name.replace("_", "-"): value for name, value in settings.branding.items()}
    if logo := parameters.get("logo"):
        if not (kind := _IMAGE_TYPES.get(logo.suffix.lower()[1:])):
            raise refusal(logo, "a logo must be a PNG, JPEG, GIF or SVG file", code="logo-format")
        parameters["logo"] = (
            f"data:image/{kind};base64,{base64.b64encode(read_bytes(logo)).decode()}"
        )
    return parameters


def _stylesheet_warnings(stylesheet: Stylesheet, given: Mapping[str, str]) -> Iterator[Problem]:
    bundle = stylesheet.bundle
    place, imports = Place(str(bundle.path)), [path for _, path in bundle.imports()]
    for path in imports:
        message = f'imports "{path.name}", which {XSL} will need beside it'
        yield warning(place, message, code="stylesheet-import")
    for name in given:
        if name not in bundle.parameters and not imports:
            message = f'has no parameter "{name}"{hint(name, bundle.parameters)}'
            yield warning(place, message, code="unknown-parameter")
