"""Small implementation guides of our own, in each form that the CDISC Library gives them."""

import json
from pathlib import Path

from .workbooks import write_workbook

# Each dataset has its class, label, structure and variables: name|label|type|codes|role|core.
TABULATION = {
    "DM": ("Special-Purpose", "People", "One record per person", """
        STUDYID|Study|Char||Identifier|Req
        DOMAIN|Domain|Char||Identifier|Req
        USUBJID|Subject|Char||Identifier|Req
        SEX|Sex|Char|C1|Record Qualifier|Req
        AGE|Age|Num||Record Qualifier|Perm"""),
    "VS": ("Findings", "Vital Signs", "One record per reading", """
        USUBJID|Subject|Char||Identifier|Req
        VSTESTCD|Test Code|Char|C3|Topic|Req
        VSPOS|Position|Char|C5|Grouping Qualifier|Perm
        VSORRES|Result|Char||Result Qualifier|Exp
        VSORRESU|Unit|Char|C5; C6|Variable Qualifier|Perm
        VSSEV|Severity|Char||Record Qualifier|Perm"""),
    "EG": ("Findings", "Heart", "One record per beat", """
        USUBJID|Subject|Char||Identifier|Req
        EGTESTCD|Heart Test|Char|C7|Topic|Req
        EGPOS|Position|Char|C5|Grouping Qualifier|Perm
        EGSTRESC|Finding|Char|C5|Result Qualifier|Exp"""),
    "SUPPQUAL": ("Relationship", "Qualifiers", "One record per qualifier", """
        QNAM|Name|Char||Topic|Req
        QVAL|Value|Char||Record Qualifier|Req"""),
}  # fmt: skip
DEVICES = {
    "DI": ("Study Reference", "Gadgets", "One record per gadget", "DIVAL|Value|Char||Rule|Req")
}
ABOUT = {"FA": ("Findings About", "About", "Any", "FATESTCD|A|Char||Topic|Perm")}
ANALYSIS = {
    "Subject-Level Analysis Dataset": ("", "", "", """
        USUBJID|Subject|Char|||Req
        AGEGRy|Age Band y|Char|||Perm
        TRTxxP|Plan for Period xx|Char|||Req"""),
    "Basic Data Structure": ("", "", "", """
        PARAMCD|Code|Char|||Req
        ANLzzFL|Flag zz|Char|C2||Cond
        *DT|{Date}|Num|||Perm"""),
}  # fmt: skip


def _split(variables):
    return [line.strip().split("|") for line in variables.strip().splitlines()]


def _make_sheets(title, datasets):
    name_header = "Data Structure Name" if "ADaM" in title else "Dataset Name"
    listed = [f"Version|Class|{name_header}|Dataset Label|Structure"]
    rows = [
        f"Version|Class|{name_header}|Variable Name|Variable Label|Type|"
        "CDISC CT Codelist Code(s)|Role|Core"
    ]
    for name, (kind, label, structure, variables) in datasets.items():
        listed.append(f"{title}|{kind}|{name}|{label}|{structure}")
        rows.extend("|".join((title, kind, name, *cells)) for cells in _split(variables))
    return {"Variables": "\n".join(rows), "Datasets": "\n".join(listed)}


def as_json(title="SDTMIG v3.4", datasets=TABULATION):
    nodes = []
    for name, (kind, label, structure, variables) in datasets.items():
        members = []
        for variable, variable_label, storage, codes, role, core in _split(variables):
            links = [{"href": f"/mdr/root/ct/codelists/{code}"} for code in codes.split("; ")]
            member = {"name": variable, "label": variable_label, "simpleDatatype": storage}
            members.append(member | {"role": role, "core": core, "_links": {"codelist": links}})
        if "ADaM" in title:
            nodes.append({"name": name, "analysisVariableSets": [{"analysisVariables": members}]})
        else:
            dataset = {"name": name, "label": label, "datasetStructure": structure}
            nodes.append({"name": kind, "datasets": [dataset | {"datasetVariables": members}]})
    return {"name": title, "dataStructures" if "ADaM" in title else "classes": nodes}


def write_guide(folder, form="json", title="SDTMIG v3.4", datasets=TABULATION):
    """Return the file, or for the CSV export the folder that has its two files."""
    path = Path(folder, f"guide {len(list(Path(folder).glob('guide*')))}")
    path.parent.mkdir(parents=True, exist_ok=True)
    if form == "xlsx":
        sheets = _make_sheets(title, datasets)
        return write_workbook(path.with_suffix(".xlsx"), ReadMe="About this file", **sheets)
    if form == "csv":
        path.mkdir()
        for name, text in _make_sheets(title, datasets).items():
            (path / f"{name}.csv").write_text(text.replace("|", ","), encoding="utf-8-sig")
        return path
    path.with_suffix(".json").write_text(json.dumps(as_json(title, datasets)), encoding="utf-8")
    return path.with_suffix(".json")
