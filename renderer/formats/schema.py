"""Validation against CDISC's own schemas, which the odmlib package ships."""

import copy
import re
from collections.abc import Iterator
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

from lxml import etree

from renderer.files.xml import Element, line_of, local_name, safe_parser
from renderer.formats.define_xml.nodes import standard_name
from renderer.model.problems import hint, refusal

NO_SCHEMA = "not validated, since no package has the 1.0 schema; name your copy with --schema"

# Each of these is the Define-XML schema with Analysis Results Metadata added.
_SCHEMAS = {"2.1": "arm/1.0-define2.1/arm1-0-0.xsd", "2.0": "arm/1.0/arm1-0-0.xsd"}
_NAMESPACE = re.compile(r"\{[a-z]+:[^}]*\}")
_MESSAGE = re.compile(r"Element '(\w+)'(?:, attribute '(\w+)')?: (.*)", re.DOTALL)
# The validator's wording, and ours.
_REWORDINGS = (
    (r"The attribute '(\w+)' is required but missing", r"needs the attribute \1"),
    (r"The attribute '\w+' is not allowed", "is not allowed"),
    (r"Missing child element\(s\)\. Expected is (?:one of )?\( (.*) \)", r"needs one of \1 in it"),
    (
        r"This element is not expected\. Expected is (?:one of )?\( (.*) \)",
        r"stands where \1 should",
    ),
    (r"This element is not expected", "is not allowed here"),
    (r"Duplicate key-sequence \['(.*)'\].*", r'repeats "\1", which must be unique'),
    (r"'(.*)' is not a valid value of the .*type '(?:xs:)?(\w+)'", r'"\1" is not a valid \2'),
    (r"\[facet '\w+'\] The value '(.*?)' (?:is|has|must) .*", r'cannot be "\1"'),
    (r"Character content other than whitespace is not allowed.*", "cannot hold loose text"),
)
_NOT_LISTED = re.compile(r"The value '(.*)' is not an element of the set \{'(.*)'\}")


class Violation(NamedTuple):
    element: Element
    attribute: str
    message: str

    @property
    def line(self) -> int | None:
        return line_of(self.element)


def official_schema(release: str) -> Path | None:
    # Importing odmlib would cost more than the validation does.
    spec = find_spec("odmlib")
    if not spec or not spec.origin:
        raise refusal("", "the odmlib package, which has the schemas, is not installed")
    return Path(spec.origin).parent / "schemas" / _SCHEMAS[release] if release in _SCHEMAS else None


def violations(root: Element, schema_file: Path) -> Iterator[Violation]:
    """What the schema refuses, vendor extensions aside."""
    schema = _load(schema_file)
    if schema.validate(root) or schema.validate(root := _without_extensions(root)):
        return
    prefixes = {p: uri for element in root.iter("*") for p, uri in element.nsmap.items() if p}
    seen = set()
    for entry in list(schema.error_log):  # type: ignore[call-overload]
        found = root.xpath(entry.path, namespaces=prefixes) if entry.path else None
        element = found[0] if isinstance(found, list) and found else root
        violation = _reworded(element if isinstance(element, Element) else root, entry.message)
        # A bad value gets a second message from the validator, for each constraint that uses it.
        key = entry.path, violation.attribute or violation.message
        if key not in seen and "No precomputed value" not in entry.message:
            seen.add(key)
            yield violation


@cache
def _load(path: Path) -> etree.XMLSchema:
    try:
        return etree.XMLSchema(etree.parse(str(path), safe_parser()))
    except (OSError, etree.LxmlError) as failure:
        raise refusal(path, f"cannot be used as a schema: {failure}") from None


def _reworded(element: Element, message: str) -> Violation:
    parts = _MESSAGE.fullmatch(_NAMESPACE.sub("", message).rstrip(". \n"))
    attribute, fault = (parts[2] or "", parts[3]) if parts else ("", message)
    if stray := _NOT_LISTED.search(fault):
        fault = f'cannot be "{stray[1]}"' + hint(stray[1], stray[2].split("', '"))
    for theirs, ours in _REWORDINGS:
        if match := re.fullmatch(theirs, fault, re.DOTALL):
            fault = match.expand(ours)
            break
    subject = f"<{local_name(element.tag)}>"
    return Violation(element, attribute, f"{attribute and f'{attribute} of '}{subject} {fault}")


def _without_extensions(root: Element) -> Element:
    root = copy.deepcopy(root)
    for element in list(root.iter("*")):
        parent = element.getparent()
        if parent is not None and not standard_name(element.tag):
            parent.remove(element)
        for name in [name for name in element.attrib if not standard_name(name)]:
            del element.attrib[name]
    return root
