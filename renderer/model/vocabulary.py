"""The words Define-XML allows. A test holds the closed lists to the official schema."""

import re

DEFINE_VERSIONS = ("2.1", "2.0", "1.0")

LAYOUTS = ("tables", "p21", "p21-legacy")

#: In a column whose blank has a default, this word asks for nothing at all.
NONE = "none"

NUMERIC_TYPES = ("integer", "float")
SIZED_TYPES = ("text", *NUMERIC_TYPES)
ISO_8601_TYPES = (
    "date",
    "datetime",
    "time",
    "partialDate",
    "partialTime",
    "partialDatetime",
    "incompleteDate",
    "incompleteTime",
    "incompleteDatetime",
    "durationDatetime",
    "intervalDatetime",
)
DATA_TYPES = SIZED_TYPES + ISO_8601_TYPES
#: The schema takes these from ODM, though Define-XML has no use for them.
ODM_ONLY_TYPES = (
    "string",
    "double",
    "URI",
    "boolean",
    "hexBinary",
    "base64Binary",
    "hexFloat",
    "base64Float",
)

CLASSES = (
    "TRIAL DESIGN",
    "SPECIAL PURPOSE",
    "INTERVENTIONS",
    "EVENTS",
    "FINDINGS",
    "FINDINGS ABOUT",
    "RELATIONSHIP",
    "STUDY REFERENCE",
    "SUBJECT LEVEL ANALYSIS DATASET",
    "BASIC DATA STRUCTURE",
    "OCCURRENCE DATA STRUCTURE",
    "ADAM OTHER",
    "DEVICE LEVEL ANALYSIS DATASET",
    "MEDICAL DEVICE BASIC DATA STRUCTURE",
    "MEDICAL DEVICE OCCURRENCE DATA STRUCTURE",
    "REFERENCE DATA STRUCTURE",
)
SUBCLASSES = (
    "ADVERSE EVENT",
    "MEDICAL DEVICE TIME-TO-EVENT",
    "NON-COMPARTMENTAL ANALYSIS",
    "POPULATION PHARMACOKINETIC ANALYSIS",
    "TIME-TO-EVENT",
)
PURPOSES = ("Tabulation", "Analysis")

ORIGINS = ("Collected", "Derived", "Assigned", "Protocol", "Predecessor", "Not Available", "Other")
#: What Define-XML 2.0 has in place of Collected.
COLLECTED_ORIGINS_2_0 = ("CRF", "eDT")
SOURCES = ("Investigator", "Sponsor", "Subject", "Vendor")
METHOD_TYPES = ("Computation", "Imputation", "Transpose", "Other")

TERMINOLOGY = "CDISC/NCI"
STANDARD_NAMES = (
    "SDTMIG",
    "SDTMIG-AP",
    "SDTMIG-MD",
    "SENDIG",
    "SENDIG-AR",
    "SENDIG-DART",
    "SENDIG-GENETOX",
    "ADaMIG",
    "ADaM-OCCDSIG",
    "ADaMIG-MD",
    "ADaMIG-NCA",
    "ADaMIG-popPK",
    "BIMO",
    TERMINOLOGY,
)
STANDARD_TYPES = ("IG", "CT")
PUBLISHING_SETS = ("SDTM", "SEND", "ADaM", "CDASH", "DEFINE-XML")
STATUSES = ("Final", "Provisional", "Draft")
CONTEXTS = ("Submission", "Other")

ANALYSIS_REASONS = (
    "SPECIFIED IN PROTOCOL",
    "SPECIFIED IN SAP",
    "DATA DRIVEN",
    "REQUESTED BY REGULATORY AGENCY",
)
ANALYSIS_PURPOSES = (
    "PRIMARY OUTCOME MEASURE",
    "SECONDARY OUTCOME MEASURE",
    "EXPLORATORY OUTCOME MEASURE",
)

COMPARATORS = ("EQ", "NE", "LT", "LE", "GT", "GE", "IN", "NOTIN")
LIST_COMPARATORS = ("IN", "NOTIN")

NCI_CONTEXT = "nci:ExtCodeID"
DOMAIN_CONTEXT = "DomainDescription"

SAS_NAME = re.compile(r"[A-Za-z_][A-Za-z0-9_]{0,7}")
SAS_FORMAT = re.compile(r"[A-Za-z_$][A-Za-z0-9_.]{0,7}")
NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def without_controls(text: str) -> str:
    return NOT_IN_XML.sub(" ", text).strip()


def spelled_as(typed: str, choices: tuple[str, ...]) -> str | None:
    """Return the choice that `typed` is, whatever its letter case."""
    folded = typed.casefold()
    return next((choice for choice in choices if choice.casefold() == folded), None)


def names_in(text: str) -> tuple[str, ...]:
    """Return names with commas, semicolons or spaces between."""
    return tuple(re.findall(r"[^\s,;]+", text))


def quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'
