"""The standard domains, and the class of any dataset."""

import re
from collections.abc import Collection

from renderer.model.qualifiers import supplemented as supplemented
from renderer.model.vocabulary import CLASSES

_TRIAL_DESIGN = {
    "TA": "Trial Arms",
    "TD": "Trial Disease Assessments",
    "TE": "Trial Elements",
    "TI": "Trial Inclusion/Exclusion Criteria",
    "TM": "Trial Disease Milestones",
    "TP": "Trial Repro Paths",
    "TS": "Trial Summary",
    "TT": "Trial Repro Stages",
    "TV": "Trial Visits",
    "TX": "Trial Sets",
}
_SPECIAL_PURPOSE = {
    "CO": "Comments",
    "DM": "Demographics",
    "SE": "Subject Elements",
    "SJ": "Subject Repro Stages",
    "SM": "Subject Disease Milestones",
    "SV": "Subject Visits",
}
_RELATIONSHIP = {
    "APRELSUB": "Associated Persons Related to Subjects",
    "DR": "Device-Subject Relationships",
    "POOLDEF": "Pool Definition",
    "RELREC": "Related Records",
    "RELSPEC": "Related Specimens",
    "RELSUB": "Related Subjects",
}
_STUDY_REFERENCE = {"DI": "Device Identifiers", "OI": "Non-host Organism Identifiers"}
_FIXED_CLASSES = {
    **dict.fromkeys(_TRIAL_DESIGN, "TRIAL DESIGN"),
    **dict.fromkeys(_SPECIAL_PURPOSE, "SPECIAL PURPOSE"),
    **dict.fromkeys(_RELATIONSHIP, "RELATIONSHIP"),
    **dict.fromkeys(_STUDY_REFERENCE, "STUDY REFERENCE"),
}
LABELS = {
    **_TRIAL_DESIGN,
    **_SPECIAL_PURPOSE,
    **_RELATIONSHIP,
    **_STUDY_REFERENCE,
    "AE": "Adverse Events",
    "AG": "Procedure Agents",
    "BE": "Biospecimen Events",
    "BG": "Body Weight Gain",
    "BS": "Biospecimen Findings",
    "BW": "Body Weight",
    "CE": "Clinical Events",
    "CL": "Clinical Observations",
    "CM": "Concomitant/Prior Medications",
    "CP": "Cell Phenotype Findings",
    "CV": "Cardiovascular System Findings",
    "DA": "Product Accountability",
    "DD": "Death Details",
    "DE": "Device Events",
    "DO": "Device Properties",
    "DS": "Disposition",
    "DT": "Device Tracking and Disposition",
    "DU": "Device In-Use",
    "DV": "Protocol Deviations",
    "DX": "Device Exposure",
    "EC": "Exposure as Collected",
    "EG": "ECG Test Results",
    "EX": "Exposure",
    "FA": "Findings About Events or Interventions",
    "FT": "Functional Tests",
    "FW": "Food and Water Consumption",
    "GF": "Genomics Findings",
    "HO": "Healthcare Encounters",
    "IE": "Inclusion/Exclusion Criteria Not Met",
    "IS": "Immunogenicity Specimen Assessments",
    "LB": "Laboratory Test Results",
    "MA": "Macroscopic Findings",
    "MB": "Microbiology Specimen",
    "MH": "Medical History",
    "MI": "Microscopic Findings",
    "MK": "Musculoskeletal System Findings",
    "ML": "Meal Data",
    "MS": "Microbiology Susceptibility",
    "NV": "Nervous System Findings",
    "OE": "Ophthalmic Examinations",
    "OM": "Organ Measurements",
    "PC": "Pharmacokinetics Concentrations",
    "PE": "Physical Examination",
    "PM": "Palpable Masses",
    "PP": "Pharmacokinetics Parameters",
    "PR": "Procedures",
    "QS": "Questionnaires",
    "RE": "Respiratory System Findings",
    "RP": "Reproductive System Findings",
    "RS": "Disease Response and Clin Classification",
    "SC": "Subject Characteristics",
    "SR": "Skin Response",
    "SS": "Subject Status",
    "SU": "Substance Use",
    "TF": "Tumor Findings",
    "TR": "Tumor/Lesion Results",
    "TU": "Tumor/Lesion Identification",
    "UR": "Urinary System Findings",
    "VS": "Vital Signs",
    "ADSL": "Subject-Level Analysis Dataset",
}
DEVICE_DOMAINS = ("DE", "DI", "DO", "DR", "DT", "DU", "DX")
GENERAL_CLASSES = ("INTERVENTIONS", "EVENTS", "FINDINGS", "FINDINGS ABOUT")
ADAM_CLASSES = CLASSES[CLASSES.index("SUBJECT LEVEL ANALYSIS DATASET") :]


def domain_of(dataset: str, variables: Collection[str]) -> str:
    """Return the domain by name alone: QS for QSPH and SUPPQSPH, APQS for APQSPH and SQAPQSPH."""
    parent = supplemented(dataset)
    name = parent or dataset
    if name in LABELS:
        return name
    domain = name[:4] if name.startswith("AP") else name[:2]
    is_split = any(variable.startswith(prefix_of(domain)) for variable in variables)
    return domain if is_split or parent else name


def describe_domain(domain: str) -> str:
    """Return the label of a standard domain, or a blank for any other."""
    prefix = prefix_of(domain)
    label = LABELS.get(prefix, "")
    return f"Associated Persons {label}" if label and prefix != domain else label


def prefix_of(domain: str) -> str:
    """Return what a domain's variables start with. Associated persons' APMH has MHTERM."""
    return domain[2:] if len(domain) == 4 and domain.startswith("AP") else domain


def tabulation_class(domain: str, variables: Collection[str]) -> str:
    """Return the class, or a blank if neither the name nor the variables show it."""
    prefix = prefix_of(domain)
    if "QNAM" in variables:
        return "RELATIONSHIP"
    if prefix in _FIXED_CLASSES:
        return _FIXED_CLASSES[prefix]
    if f"{prefix}TESTCD" in variables:
        return "FINDINGS ABOUT" if f"{prefix}OBJ" in variables else "FINDINGS"
    if f"{prefix}TRT" in variables:
        return "INTERVENTIONS"
    return "EVENTS" if f"{prefix}TERM" in variables else ""


def analysis_class(name: str, variables: Collection[str]) -> str:
    if name == "ADSL":
        return "SUBJECT LEVEL ANALYSIS DATASET"
    if name == "ADDL":
        return "DEVICE LEVEL ANALYSIS DATASET"
    has_parameter = "PARAMCD" in variables or "PARAM" in variables
    if has_parameter and ("AVAL" in variables or "AVALC" in variables):
        return "BASIC DATA STRUCTURE"
    has_topic = any(re.fullmatch(r"[A-Z]{2}(TERM|TRT|DECOD)", variable) for variable in variables)
    return "OCCURRENCE DATA STRUCTURE" if has_topic and not has_parameter else "ADAM OTHER"


def conventional_position(name: str, dataset_class: str) -> tuple[int, bool, str]:
    """Return a key that sorts by class and then by name, with DM first in its class."""
    return (*CLASSES, dataset_class).index(dataset_class), name != "DM", name
