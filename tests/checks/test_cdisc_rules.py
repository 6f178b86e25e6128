"""Each of CDISC's rules on structure is broken once, and a finding must name it."""

import copy
from pathlib import Path

import pytest
from lxml import etree

import renderer
from renderer.checks.catalogue import list_all_rules
from renderer.checks.cdisc_rules import NUMBERS_BY_RULE, STRUCTURE_RULES

from ..studies import SAMPLES, xml_of

DEF = "{http://www.cdisc.org/ns/def/v2.1}"
DEF_ATTRIBUTES = ("CommentOID", "StandardOID", "IsNonStandard", "ExtendedValue")
DESCRIPTION = """<Description xmlns="http://www.cdisc.org/ns/odm/v1.3">
<TranslatedText>Words.</TranslatedText></Description>"""


@pytest.fixture(scope="module")
def sample():
    return xml_of(SAMPLES / "sdtm")


def name_attribute(element, name):
    for key in element.attrib:
        if etree.QName(key).localname == name:
            return key
    return DEF + name if name in DEF_ATTRIBUTES else name


def break_rule(root, rule):
    candidates = list(root.iter(f"{{*}}{rule.element}"))
    if rule.part.startswith("@"):
        element = candidates[0]
        attribute = name_attribute(element, rule.part[1:])
        if rule.demand == "required":
            del element.attrib[attribute]
        else:
            element.set(attribute, "wrong")
        return
    tag = f"{{*}}{rule.part}"
    element = next((one for one in candidates if one.find(tag) is not None), None)
    if element is None:
        element = candidates[0]
        element.append(etree.fromstring(DESCRIPTION))
        if rule.element != "EnumeratedItem":
            element.insert(0, element[-1])
    children = element.findall(tag)
    if rule.demand == "required":
        for child in children:
            element.remove(child)
    else:
        children[0].addnext(copy.deepcopy(children[0]))


@pytest.mark.parametrize("rule", STRUCTURE_RULES, ids=lambda rule: str(rule.number))
def test_a_broken_rule_on_structure_is_named(here, sample, rule):
    root = etree.fromstring(sample)
    break_rule(root, rule)
    Path("define.xml").write_bytes(etree.tostring(root, xml_declaration=True, encoding="UTF-8"))
    findings = renderer.check("define.xml").findings
    assert f"DEFINE-XML-{rule.number:04}" in {name for one in findings for name in one.cdisc}


def test_every_number_belongs_to_a_rule_that_exists():
    assert NUMBERS_BY_RULE.keys() <= {rule.id for rule in list_all_rules()}


def test_a_waiver_takes_a_cdisc_id(clean):
    clean.set("datasets", 2, label="")
    clean.settings("waivers:\n  - rule: define-xml-0057\n    reason: Agreed.\n")
    assert [finding.rule for finding in renderer.check(clean).waived] == ["dataset-label"]


@pytest.mark.parametrize(
    ("kind", "rule"), [("Standards", "no-standards"), ("ItemGroupDef", "no-datasets")]
)
def test_a_submission_has_standards_and_datasets(here, sample, kind, rule):
    root = etree.fromstring(sample)
    etree.strip_elements(root, f"{{*}}{kind}")
    Path("define.xml").write_bytes(etree.tostring(root, xml_declaration=True, encoding="UTF-8"))
    assert rule in {finding.rule for finding in renderer.check("define.xml").findings}
