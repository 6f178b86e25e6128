"""A define's text is shown, and never run."""

from xml.sax.saxutils import quoteattr

import pytest
from lxml import etree

from .pages import (
    dead_links,
    define,
    dom,
    edited,
    libxslt_html,
    links,
    page_of,
    parse,
    repeated_ids,
    saxon_html,
)

MARKUP = "\"'></style></script></title><img src=x onerror=alert(1)> &amp; &{x}; ]]>"
STRUCTURAL = ("OID", "ID", "Type", "Comparator")


def with_text_everywhere(name, text):
    root = etree.fromstring(define(name))
    for element in root.iter("{*}*"):
        if element.text and element.text.strip():
            element.text += text
        for attribute, value in element.attrib.items():
            if not attribute.endswith(STRUCTURAL):
                element.set(attribute, value + text)
    return etree.tostring(root)


@pytest.mark.parametrize("name", ["features", "version-1", "flawed"])
def test_markup_stays_text(name):
    xml = with_text_everywhere(name, MARKUP)
    page = page_of(xml, {"header-text": MARKUP, "footer-text": MARKUP})
    assert page.xpath("//img | //@onerror") == []
    assert len(page.xpath("//script | //style")) == 3
    assert page.findtext(".//title").count(MARKUP) == 1
    assert page.findtext(".//footer") == page.get_element_by_id("header-text").text == MARKUP
    assert dead_links(page) == repeated_ids(page) == []


@pytest.mark.parametrize("name", ["features", "version-1", "flawed"])
def test_control_characters_give_one_page_under_both_processors(name):
    xml = with_text_everywhere(name, "".join(map(chr, range(0x7F, 0xA1))) + "\r\n.")
    assert dom(saxon_html(xml)) == dom(libxslt_html(xml))


def test_windows_punctuation_is_shown_as_it_was_meant():
    page = page_of(edited("features", "Date of Birth", "Subject&#x92;s birth"))
    assert page.get_element_by_id("DM.BRTHDTC")[1].text == "Subject\u2019s birth"


def hrefs_made_from(address):
    """The links that an address gives as a document, as its pages, and as a dictionary."""
    xml = edited("features", '"acrf.pdf"', quoteattr(address))
    xml = xml.replace(b'"https://example.org/meddra"', quoteattr(address).encode())
    html = saxon_html(xml)
    assert dom(html) == dom(libxslt_html(xml))
    places = [parse(html).get_element_by_id(name) for name in ("DM.COUNTRY", "codelist-Symptoms")]
    return {href for place in places for _, href in links(place) if not href.startswith("#")}


@pytest.mark.parametrize(
    "address",
    [
        "javascript:alert(1)",
        "JaVaScRiPt:alert(1)",
        "  javascript:alert(1)",
        "java\tscript:alert(1)",
        "\njava\r\nscript\t:alert(1)",
        "\x85javascript:alert(1)",
        "javascript://example.org/%0Aalert(1)",
        "data:text/html,x",
        "vbscript:x",
        "view-source:https://example.org",
        "",
    ],
)
def test_unsafe_address_is_no_link(address):
    assert hrefs_made_from(address) == set()


@pytest.mark.parametrize(
    ("address", "href"),
    [
        ("../crf/a:b.pdf", "../crf/a:b.pdf"),
        (" crf\\my  crf.pdf ", "crf/my%20%20crf.pdf"),
        ("症例.pdf", "%E7%97%87%E4%BE%8B.pdf"),
        ("HTTPS://example.org/a.pdf?x=1&y=2", "HTTPS://example.org/a.pdf?x=1&y=2"),
        ("ftp://example.org/a.pdf", "ftp://example.org/a.pdf"),
        ("file:///study/a.pdf", "file:///study/a.pdf"),
        ("mailto:data@example.org", "mailto:data@example.org"),
    ],
)
def test_safe_address_is_a_link(address, href):
    assert hrefs_made_from(address) == {href, *(f"{href}#page={page}" for page in (3, 5, 8, 9))}


def test_branding_cannot_bring_in_a_request_or_a_style():
    parameters = {
        "logo": "https://example.org/logo.png",
        "accent-color": "red}a{",
        "header-color": "</style>",
    }
    assert libxslt_html(define("features"), parameters) == libxslt_html(define("features"))


def test_a_text_too_deep_for_libxslt_still_gives_the_page():
    xml = edited("features", "<StudyDescription>", "<StudyDescription>" + "\n" * 5000)
    padded = xml.replace(b'xml:lang="en">', b'xml:lang="en">' + b"\n" * 5000 + b"x", 1)
    assert libxslt_html(padded) == saxon_html(padded)


def test_misread_punctuation_in_a_parameter_is_replaced():
    page = page_of(define("version-1"), {"footer-text": "Sponsor\x92s"})
    assert page.find(".//footer").text == "Sponsor’s"
