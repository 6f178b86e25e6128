"""Running the built-in stylesheet with libxslt, which needs no process and no time to start.

Sponsors' stylesheets run on Saxon instead (`stylesheet`), since they may be XSLT 2.0 or 3.0.
"""

import re
from collections.abc import Iterator, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any

from lxml import etree

from renderer.files.xml import make_safe_parser
from renderer.render.resources import STYLESHEETS
from renderer.render.stylesheet import Stylesheet

#: What text.xsl replaces.
_CHARACTER_TO_REPLACE = re.compile("[\r\x7f-\x9f]|&#13;")


class BuiltInStylesheet(Stylesheet):
    def __init__(self) -> None:
        super().__init__(STYLESHEETS / "define.xsl")

    @contextmanager
    def started(self, parameters: Mapping[str, str]) -> Iterator["_Transformation"]:
        # libxslt releases the interpreter's lock, so the XML is made and validated meanwhile.
        with ThreadPoolExecutor(max_workers=1) as worker:
            yield _Transformation(worker, self, parameters)


class _Transformation:
    _xml: bytes
    _page: Future[bytes]

    def __init__(
        self, worker: ThreadPoolExecutor, stylesheet: Stylesheet, parameters: Mapping[str, str]
    ) -> None:
        self._worker = worker
        self._path = stylesheet.bundle.path
        self._parameters = parameters
        self._compiled = worker.submit(_compile, stylesheet.bundle.to_bytes(parameters))

    def begin(self, xml: bytes) -> None:
        self._xml = xml
        self._page = self._worker.submit(self._transform)

    def page(self) -> bytes:
        try:
            return self._page.result()
        except etree.XSLTApplyError:
            # libxslt limits recursion, which a text with thousands of blank lines can exceed.
            return Stylesheet(self._path).transform(self._xml, self._parameters)

    def _transform(self) -> bytes:
        # The stylesheet never shows the indentation, and is quicker without it.
        document = etree.fromstring(self._xml, make_safe_parser(keep_indentation=False))
        texts = [etree.tostring(document, encoding="unicode"), *self._parameters.values()]
        is_clean = not any(map(_CHARACTER_TO_REPLACE.search, texts))
        parameters: dict[str, Any] = {"is-clean": "true()" if is_clean else "false()"}
        return bytes(self._compiled.result()(document, **parameters))


def _compile(stylesheet: bytes) -> etree.XSLT:
    return etree.XSLT(etree.fromstring(stylesheet))
