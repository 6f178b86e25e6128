"""Makes pages from defines, and reads them as a reviewer would."""

import re
from collections import Counter
from functools import cache
from pathlib import Path

import lxml.html
from lxml import etree

from renderer.render.libxslt import BuiltInStylesheet
from renderer.render.stylesheet import Stylesheet

DEFINES = Path(__file__).parent / "defines"
BLOCKS = {"div", "td", "th", "li", "dt", "dd", "pre", "h3", "h4"}
HTML_SPACE = re.compile(r"[ \t\r\n]+")


def define(name):
    return (DEFINES / f"{name}.xml").read_bytes()


def edited(name, old, new):
    xml = define(name).decode()
    assert old in xml
    return xml.replace(old, new).encode()


@cache
def stylesheet():
    return BuiltInStylesheet()


def saxon_html(xml, parameters=None):
    """The page of a sponsor whose stylesheet starts as a copy of ours."""
    return Stylesheet(stylesheet().bundle.path).transform(xml, parameters or {}).decode()


def libxslt_html(xml, parameters=None):
    """The page that a render makes, which always has the XML in UTF-8."""
    in_utf_8 = etree.tostring(etree.fromstring(xml), encoding="utf-8")
    return stylesheet().transform(in_utf_8, parameters or {}).decode()


def parse(html):
    return lxml.html.document_fromstring(html)


def page_of(xml, parameters=None):
    return parse(libxslt_html(xml, parameters))


def squeezed(text):
    return HTML_SPACE.sub(" ", text).strip(" ")


def text_of(element):
    """The text, with a space around each block."""

    def pieces(node):
        inner = (node.text or "") + "".join(pieces(child) + (child.tail or "") for child in node)
        return f" {inner} " if node.tag in BLOCKS else inner

    return squeezed(pieces(element).replace("\xa0", " "))


def cells(page, address):
    return [text_of(cell) for cell in page.get_element_by_id(address)]


def links(element):
    return [(text_of(link), link.get("href")) for link in element.iter("a") if text_of(link)]


def dead_links(page):
    ids = set(page.xpath("//@id"))
    return [href for href in page.xpath("//@href") if href.startswith("#") and href[1:] not in ids]


def repeated_ids(page):
    return [name for name, count in Counter(page.xpath("//@id")).items() if count > 1]


def dom(html):
    """Each element with its attributes and text, but the character set, which serializers add."""
    return [
        (element.tag, dict(element.attrib), element.text or "", (element.tail or "").strip("\n"))
        for element in parse(html).iter()
        if element.tag != "meta" or element.get("name")
    ]
