"""CDISC's conformance rules for Define-XML, by number, and what covers each of them here."""

from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple

from renderer.files.xml import Element
from renderer.formats.define_xml.nodes import standard_name


class StructureRule(NamedTuple):
    """A rule about one attribute (with @ in front) or one kind of child of an element."""

    number: int
    element: str
    part: str
    demand: Literal["required", "at most once", "valid", "defined"]

    def __str__(self) -> str:
        separator = "" if self.part.startswith("@") else "/"
        return f"{self.element}{separator}{self.part}: {self.demand}"


def _parse(
    demand: Literal["required", "at most once", "valid", "defined"], lines: str
) -> list[StructureRule]:
    rules = []
    for entry in lines.split(","):
        number, element, part = entry.split()
        rules.append(StructureRule(int(number), element, part, demand))
    return rules


_REQUIRED = """
    9 ODM @FileOID, 13 ODM @CreationDateTime, 16 ODM @Context, 255 ODM @FileType,
    18 GlobalVariables StudyName, 20 GlobalVariables StudyDescription,
    22 GlobalVariables ProtocolName, 26 MetaDataVersion @OID, 27 MetaDataVersion @Name,
    29 MetaDataVersion @DefineVersion, 33 Standard @Name, 36 Standard @Version, 257 Standard @OID,
    233 Standards Standard, 42 DocumentRef @leafID, 46 PDFPageRef @Type,
    54 SupplementalDoc DocumentRef, 60 Description TranslatedText, 62 Decode TranslatedText,
    69 ItemRef @Mandatory, 80 WhereClauseRef @WhereClauseOID, 82 WhereClauseDef @OID,
    85 WhereClauseDef RangeCheck, 87 RangeCheck @Comparator, 89 RangeCheck @SoftHard,
    90 RangeCheck @ItemOID, 92 RangeCheck CheckValue, 94 ItemGroupDef @OID,
    117 ItemGroupDef @Purpose, 241 ItemGroupDef ItemRef, 100 Alias @Context, 101 Alias @Name,
    137 ItemDef @OID, 138 ItemDef @Name, 139 ItemDef @DataType, 158 Origin @Type,
    164 ValueListRef @ValueListOID, 236 ValueListDef @OID, 166 CodeList @OID,
    180 EnumeratedItem @CodedValue, 199 CodeListItem Decode, 56 MethodDef Description,
    207 MethodDef @Name, 208 MethodDef @Type, 212 CommentDef @OID, 218 leaf title, 248 leaf @href
"""
_AT_MOST_ONCE = """
    15 Study GlobalVariables, 23 GlobalVariables ProtocolName, 32 MetaDataVersion Standards,
    51 MetaDataVersion SupplementalDoc, 129 ItemGroupDef Description, 135 ItemDef CodeListRef,
    162 ItemDef ValueListRef, 169 ItemDef Description, 219 leaf title,
    235 ValueListDef Description, 243 Origin Description, 245 EnumeratedItem Description
"""
_VALID = """
    4 ODM @CreationDateTime, 254 ODM @CreationDateTime, 5 ODM @AsOfDateTime, 45 PDFPageRef @Type,
    47 PDFPageRef @FirstPage, 49 PDFPageRef @LastPage, 68 ItemRef @Mandatory,
    72 ItemRef @KeySequence, 86 RangeCheck @Comparator, 115 ItemGroupDef @IsReferenceData,
    144 ItemDef @Length, 167 CodeList @IsNonStandard, 178 EnumeratedItem @ExtendedValue,
    184 EnumeratedItem @OrderNumber, 195 CodeListItem @OrderNumber, 197 CodeListItem @ExtendedValue
"""
_DEFINED = """
    30 MetaDataVersion @CommentOID, 83 WhereClauseDef @CommentOID, 127 ItemGroupDef @CommentOID,
    148 ItemDef @CommentOID, 177 CodeList @CommentOID, 256 Standard @CommentOID,
    65 ItemRef @ItemOID, 91 RangeCheck @ItemOID, 124 ItemGroupDef @StandardOID,
    152 CodeList @StandardOID, 151 CodeListRef @CodeListOID, 163 ValueListRef @ValueListOID
"""
STRUCTURE_RULES = [
    *_parse("required", _REQUIRED),
    *_parse("at most once", _AT_MOST_ONCE),
    *_parse("valid", _VALID),
    *_parse("defined", _DEFINED),
]

#: The other rules, by the id of our rule that covers them.
NUMBERS_BY_RULE = {
    "archive-location": (120,),
    "closed-codelist": (179, 192),
    "codelist-standard": (152, 249),
    "codelist-type": (174,),
    "data-type": (140,),
    "dataset-class": (132,),
    "dataset-file": (112, 125),
    "dataset-label": (57,),
    "dataset-purpose": (116, 252),
    "dataset-standard": (121, 122, 124),
    "crf-document": (159,),
    "empty-codelist": (165,),
    "expression-context": (221,),
    "file-header": (8, 28),
    "guide-codelist-missing": (149,),
    "guide-mandatory": (67,),
    "incomplete-dictionary": (203, 204),
    "join-comment": (84,),
    "length-presence": (141, 143),
    "lower-case-name": (109,),
    "meddra-version": (204,),
    "misplaced-where-clause": (79,),
    "missing-codelist-code": (97,),
    "missing-keys": (70,),
    "missing-method": (73,),
    "missing-origin": (154, 155),
    "missing-pages": (44,),
    "missing-sas-name": (147,),
    "mixed-terms": (165,),
    "no-data-comment": (242,),
    "no-datasets": (93,),
    "no-standards": (31,),
    "odm-version": (6, 7),
    "origin-type": (160,),
    "page-reference": (48,),
    "partly-numbered": (185, 194, 196),
    "partly-ordered": (238,),
    "publishing-set": (35,),
    "qualifiers-undescribed": (55,),
    "repeated-codelist-name": (172,),
    "repeated-nci-code": (249,),
    "repeated-oid": (213,),
    "sas-format": (175,),
    "sas-name": (109,),
    "split-domain": (95,),
    "standard-status": (264,),
    "standard-version": (263,),
    "supp-description": (95,),
    "term-code": (98, 99),
    "term-rank": (193,),
    "trial-design-reference": (239,),
    "unmarked-extension": (179, 186, 192, 201),
}


def format_ids(numbers: Iterable[int]) -> tuple[str, ...]:
    return tuple(f"DEFINE-XML-{number:04}" for number in sorted(set(numbers)))


def find_ids_for_attribute(element: Element, attribute: str, demand: str) -> tuple[str, ...]:
    """Return the ids of the rules that make this demand of the element's attribute."""
    wanted = standard_name(element.tag), f"@{attribute}", demand
    return format_ids(rule.number for rule in STRUCTURE_RULES if rule[1:] == wanted)


def find_miscounted_parts(element: Element) -> Iterator[StructureRule]:
    """Yield the rules that the element breaks by lacking a part, or by having it twice."""
    kind = standard_name(element.tag)
    rules = [rule for rule in STRUCTURE_RULES if rule.element == kind]
    if not rules:
        return
    parts = [f"@{standard_name(name)}" for name, value in element.attrib.items() if value]
    parts.extend(standard_name(child.tag) for child in element.iterchildren("*"))
    for rule in rules:
        count = parts.count(rule.part)
        if (rule.demand == "required" and not count) or (
            rule.demand == "at most once" and count > 1
        ):
            yield rule
