"""The trial's analysis datasets, derived from its tabulations."""

from collections.abc import Iterator
from datetime import date

from .subjects import Row

_SAS_EPOCH = date(1960, 1, 1)


def datasets(sdtm: dict[str, list[Row]]) -> dict[str, list[Row]]:
    people = {row["USUBJID"]: _subject(row) for row in sdtm["DM"]}
    events = [
        people[row["USUBJID"]] | row | {"ASTDT": _sas_date(row["AESTDTC"]), "TRTEMFL": "Y"}
        for row in sdtm["AE"]
    ]
    vital_signs = [people[row["USUBJID"]] | row for row in _vital_signs(sdtm["VS"])]
    return {"ADSL": list(people.values()), "ADAE": events, "ADVS": vital_signs}


def _sas_date(text: object) -> int:
    return (date.fromisoformat(str(text)) - _SAS_EPOCH).days


def _subject(dm: Row) -> Row:
    is_older = int(dm["AGE"] or 0) >= 65
    return dm | {
        **dict.fromkeys(("TRT01P", "TRTP", "TRTA"), dm["ARM"]),
        "TRT01PN": 0 if dm["ARMCD"] == "PBO" else 40,
        "AGEGR1": "65 or over" if is_older else "Under 65",
        "AGEGR1N": 2 if is_older else 1,
        "TRTSDT": _sas_date(dm["RFSTDTC"]),
        "ITTFL": "Y",
        "SAFFL": "Y",
    }


def _vital_signs(vs: list[Row]) -> Iterator[Row]:
    baselines = {(r["USUBJID"], r["VSTESTCD"]): r["VSSTRESN"] for r in vs if r["VSLOBXFL"]}
    for row in vs:
        if row["VSTESTCD"] == "HEIGHT":
            continue
        value, base = row["VSSTRESN"], baselines[row["USUBJID"], row["VSTESTCD"]]
        change = round(float(value or 0) - float(base or 0), 1)
        yield row | {
            "PARAMCD": row["VSTESTCD"],
            "PARAM": f"{row['VSTEST']} ({row['VSSTRESU']})",
            "AVISIT": str(row["VISIT"]).title(),
            "AVISITN": int(row["VSDY"] or 0) // 7,
            "ADT": _sas_date(row["VSDTC"]),
            "AVAL": value,
            "BASE": base,
            "CHG": None if row["VSLOBXFL"] else change,
            "ABLFL": row["VSLOBXFL"],
        }
