"""Specializations of our own, in each form that CDISC's come in."""

import csv
import json
from pathlib import Path

import yaml

from ..workbooks import write_workbook


def specialization(name, test, date="2023-01-01", units=("C", "F"), length=5, extra=(), **top):
    variables = [
        {"name": "VSTESTCD", "comparator": "EQ", "assignedTerm": {"value": test}},
        *extra,
        {"name": "VSORRES", "vlmTarget": True, "dataType": "float", "length": length}
        | {"significantDigits": 1, "originType": "Collected", "originSource": "Investigator"},
        {"name": "VSORRESU", "vlmTarget": True, "valueList": list(units)}
        | {"codelist": {"conceptId": "C6", "submissionValue": "VSRESU"}},
    ]
    header = {"datasetSpecializationId": name, "domain": "VS", "shortName": name.title()}
    return header | {"packageDate": date, "sdtmigStartVersion": "3-2", "variables": variables} | top


def _export_rows(one):
    for variable in one["variables"]:
        yield {
            "package_date": one["packageDate"],
            "sdtmig_start_version": one["sdtmigStartVersion"],
            "domain": one["domain"],
            "vlm_group_id": one["datasetSpecializationId"],
            "short_name": one["shortName"],
            "sdtm_variable": variable["name"],
            "codelist": variable.get("codelist", {}).get("conceptId", ""),
            "codelist_submission_value": variable.get("codelist", {}).get("submissionValue", ""),
            "value_list": ";".join(variable.get("valueList", ())),
            "assigned_value": variable.get("assignedTerm", {}).get("value", ""),
            "data_type": variable.get("dataType", ""),
            "length": f"{variable['length']}.0" if "length" in variable else "",
            "significant_digits": str(variable.get("significantDigits", "")),
            "origin_type": variable.get("originType", ""),
            "origin_source": variable.get("originSource", ""),
            "comparator": variable.get("comparator", ""),
            "vlm_target": "Y" * variable.get("vlmTarget", False),
        }


def write_specializations(*found, form="json"):
    Path("from").mkdir(exist_ok=True)
    rows = [row for one in found for row in _export_rows(one)]
    if form == "xlsx":
        lines = ("|".join(cells) for cells in (rows[0], *(row.values() for row in rows)))
        write_workbook("from/export.xlsx", ReadMe="About", SDTM="\n".join(lines))
    elif form == "csv":
        with Path("from/export.csv").open("w", newline="") as file:
            csv.writer(file).writerows([rows[0], *(row.values() for row in rows)])
    else:
        for number, one in enumerate(found):
            Path(f"from/{number}.{form}").write_text(
                (json.dumps if form == "json" else yaml.dump)(one)
            )
    return "from"
