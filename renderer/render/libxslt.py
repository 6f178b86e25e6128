"""Running the built-in stylesheet with libxslt, which needs no process and no time to start.

libxslt releases the interpreter's lock. So two threads make one half of the page each, while the
main thread validates the XML. Sponsors' stylesheets may be XSLT 2.0 or 3.0, and run on Saxon.
"""

import re
from collections.abc import Iterator, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any

from lxml import etree

from renderer.files.xml import make_safe_parser
from renderer.render.resources import STYLESHEETS
from renderer.render.stylesheet import Stylesheet, Transformation

#: What text.xsl may have to replace, in UTF-8. Four searches are quicker than one for all four.
_UNCLEAN_PATTERNS = (rb"\r", rb"\x7f", rb"\xc2[\x80-\x9f]", rb"&#(?!9;|10;)")
#: Where define.xsl's first half ends and its second half starts.
_CUT = b"<!--cut-->"


class BuiltInStylesheet(Stylesheet):
    """Our own stylesheet, for XML in UTF-8."""

    def __init__(self) -> None:
        super().__init__(STYLESHEETS / "define.xsl")

    @contextmanager
    def started(self, parameters: Mapping[str, str]) -> Iterator[Transformation]:
        with ThreadPoolExecutor(max_workers=2) as workers:
            yield _LibxsltRun(workers, self, parameters)


class _LibxsltRun:
    _xml: bytes
    _halves: list[Future[bytes]]

    def __init__(
        self, workers: ThreadPoolExecutor, stylesheet: Stylesheet, parameters: Mapping[str, str]
    ) -> None:
        self._workers = workers
        self._path = stylesheet.bundle.path
        self._parameters = parameters
        self._xsl = stylesheet.bundle.to_bytes(parameters)

    def begin(self, xml: bytes) -> None:
        self._xml = xml
        text = xml + "".join(self._parameters.values()).encode()
        is_clean = not any(re.search(pattern, text) for pattern in _UNCLEAN_PATTERNS)
        self._halves = [self._workers.submit(self._make_half, half, is_clean) for half in (1, 2)]

    def page(self) -> bytes:
        try:
            first, second = (half.result() for half in self._halves)
        except etree.XSLTApplyError:
            # libxslt limits recursion, which a text with thousands of blank lines can exceed.
            return Stylesheet(self._path).transform(self._xml, self._parameters)
        return first.partition(_CUT)[0] + second.partition(_CUT)[2]

    def _make_half(self, half: int, is_clean: bool) -> bytes:
        transform = etree.XSLT(etree.fromstring(self._xsl))
        # The stylesheet never shows the indentation, and is quicker without it.
        document = etree.fromstring(self._xml, make_safe_parser(keep_indentation=False))
        parameters: dict[str, Any] = {"half": str(half), "is-clean": str(int(is_clean))}
        return bytes(transform(document, **parameters))
