"""What holds for the page of any define, however flawed."""

import copy
import random

import pytest
from lxml import etree

from .pages import dead_links, define, dom, libxslt_html, parse, repeated_ids, saxon_html, squeezed

WORDS = etree.XPath(
    """//*[local-name() = 'TranslatedText' or local-name() = 'ComputationMethod'
        or local-name() = 'FormalExpression' or local-name() = 'Code'
        or local-name() = 'CheckValue' or local-name() = 'title']/text()
    | //@*[local-name() = 'Label' or local-name() = 'Comment' or local-name() = 'CodedValue'
        or local-name() = 'Structure' or local-name() = 'Origin']
    | //*[local-name() = 'Alias' or local-name() = 'CodeList'
        or local-name() = 'MethodDef']/@Name"""
)
AS_MEANT = {code: bytes([code]).decode("cp1252", "replace") for code in range(0x80, 0xA0)}


def absent_words(xml, page):
    shown = squeezed(page.find(".//main").text_content())
    words = {squeezed(word.translate(AS_MEANT)) for word in WORDS(etree.fromstring(xml))}
    return sorted(word for word in words if word not in shown)


def faults(xml):
    html = saxon_html(xml)
    page = parse(html)
    found = {
        "dead links": dead_links(page),
        "repeated ids": repeated_ids(page),
        "absent words": absent_words(xml, page),
        "libxslt differs": dom(html) != dom(libxslt_html(xml)),
    }
    return {kind: value for kind, value in found.items() if value}


@pytest.mark.parametrize("name", ["sdtm", "adam", "features", "version-1", "flawed"])
def test_own_defines(xml_of, name):
    assert faults(xml_of(name)) == {}


def test_corpus(corpus):
    paths = [*corpus.glob("defines/**/*.xml"), *corpus.glob("*/**/define*.xml")]
    defines = {str(path): path.read_bytes() for path in paths if is_well_formed(path)}
    assert defines
    assert {name: found for name, xml in defines.items() if (found := faults(xml))} == {}


def is_well_formed(path):
    try:
        etree.parse(path)
    except etree.XMLSyntaxError:
        return False
    return True


def damaged(xml, chance):
    """The define with elements dropped and repeated, and attributes dropped and mixed up."""
    root = etree.fromstring(xml)
    elements = list(root.find(".//{*}MetaDataVersion").iterdescendants("{*}*"))
    oids = root.xpath("//@OID")
    for element in chance.sample(elements, len(elements) // 4):
        attribute = chance.choice([*element.attrib, None])
        if attribute is None and chance.random() < 0.3:
            element.getparent().remove(element)
        elif attribute is None:
            element.addnext(copy.deepcopy(element))
        elif chance.random() < 0.3:
            del element.attrib[attribute]
        else:
            alike = [other.get(attribute) for other in elements if other.get(attribute)]
            element.set(attribute, chance.choice([*alike, chance.choice(oids), "", "a b", "-1"]))
    return etree.tostring(root)


@pytest.mark.parametrize("name", ["features", "version-1", "flawed"])
def test_damaged_drafts_keep_their_links(name):
    for seed in range(15):
        found = faults(damaged(define(name), random.Random(seed)))
        # Damage can leave words where no schema has them.
        found.pop("absent words", None)
        assert found == {}, f"seed {seed}"


def test_very_long_text_does_not_exhaust_the_stack():
    long_text = "DM.AGE plus " * 3000 + "\n" + " " * 20_000
    xml = define("features").replace(b"DM.AGE, or else EX.AGE.", long_text.encode())
    assert faults(xml) == {}
