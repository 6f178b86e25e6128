"""The main command, which writes define.xml, define.html and define.xsl."""

from collections.abc import Mapping
from pathlib import Path

from renderer.files.writing import write_together
from renderer.formats.sources import PathLike, Source, load_settings, path_of
from renderer.model.problems import (
    refusal,
)
from renderer.model.result import Result
from renderer.render.build import HTML, PDF, XML, XSL, build
from renderer.settings.options import with_options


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
    sdtm_page: PathLike | None = None,
) -> Result:
    """Write define.xml, define.html and define.xsl into the folder `out`.

    If the study has errors this raises `InputError` with them all and writes nothing, unless
    `draft` is set. An option left at None comes from the source's render-define.yaml.
    `sdtm_page` is the address of the SDTM study's define.html, as seen from `out`.
    """
    out = Path(out)
    settings = with_options(
        load_settings(source),
        define_version=define_version,
        templates=templates,
        stylesheet=stylesheet,
        parameters=parameters,
        schema=schema,
        draft=draft,
        pdf=pdf,
        sdtm_page=sdtm_page and str(sdtm_page),
    )
    if out.exists() and not out.is_dir():
        message = "This path is a file. Name a folder for define.xml and its page."
        raise refusal(out, message, code="output-is-a-file")
    if _is_same(path_of(source), out / XML):
        message = "This file is the input, and would be overwritten. Name another folder."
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


def _is_same(one: Path | None, other: Path) -> bool:
    return bool(one and one.exists() and other.exists() and one.samefile(other))
