import pytest
from lxml import etree

from renderer.formats.schema import find_official_schema
from renderer.model import vocabulary


def allowed(type_name):
    files = find_official_schema("2.1").parents[2].glob("*/*/*.xsd")
    files = [f for f in files if f.parent.name in ("2.1", "1.3.2")]
    path = f"//*[local-name() = 'simpleType'][@name = '{type_name}']//@value"
    return {value for file in files for value in etree.parse(file).xpath(path)}


@pytest.mark.parametrize(
    ("type_name", "ours"),
    [
        ("DataType", vocabulary.DATA_TYPES + vocabulary.ODM_ONLY_TYPES),
        ("ItemGroupClass", vocabulary.CLASSES),
        ("ItemGroupSubClass", vocabulary.SUBCLASSES),
        ("OriginType", vocabulary.ORIGINS),
        ("OriginSource", vocabulary.SOURCES),
        ("MethodType", vocabulary.METHOD_TYPES),
        ("StandardName", vocabulary.STANDARD_NAMES),
        ("StandardPublishingSet", vocabulary.PUBLISHING_SETS),
        ("Comparator", vocabulary.COMPARATORS),
    ],
)
def test_closed_lists_are_the_schemas(type_name, ours):
    assert set(ours) == allowed(type_name)
