"""The trial's tabulation datasets."""

import random
from collections import Counter
from collections.abc import Iterable, Iterator

from .subjects import ARMS, STUDY, VISITS, Row, Subject, subjects

_TITLE = "A Phase 2, Randomized, Placebo-Controlled Study of Zeprasartan in Hypertension"
_SUMMARY = (
    ("AGEMIN", "Planned Minimum Age of Subjects", "P18Y"),
    ("PLANSUB", "Planned Number of Subjects", "12"),
    ("RANDOM", "Trial is Randomized", "Y"),
    ("SSTDTC", "Study Start Date", "2024-02-05"),
    ("TBLIND", "Trial Blinding Schema", "DOUBLE BLIND"),
    ("TITLE", "Trial Title", _TITLE),
    ("TTYPE", "Trial Type", "EFFICACY"),
)
_EVENTS = (
    ("headache", "Headache", "Nervous system disorders"),
    ("dizzy on standing", "Dizziness postural", "Nervous system disorders"),
    ("dry cough", "Cough", "Respiratory, thoracic and mediastinal disorders"),
    ("feeling tired", "Fatigue", "General disorders and administration site conditions"),
)
# Code, name, unit, mean, spread and decimals.
_VITAL_SIGNS = (
    ("DIABP", "Diastolic Blood Pressure", "mmHg", 94, 4, 0),
    ("HEIGHT", "Height", "cm", 170, 8, 1),
    ("SYSBP", "Systolic Blood Pressure", "mmHg", 152, 7, 0),
    ("WEIGHT", "Weight", "kg", 82, 11, 1),
)
_BLOOD_TESTS = (
    ("CREAT", "Creatinine", "umol/L", 82, 12, 0),
    ("GLUC", "Glucose", "mmol/L", 5.4, 0.5, 2),
    ("K", "Potassium", "mmol/L", 4.3, 0.3, 1),
)


def datasets() -> dict[str, list[Row]]:
    chance = random.Random(201)
    people = subjects(chance)
    summary: list[Row] = [
        {"TSSEQ": 1, "TSPARMCD": code, "TSPARM": name, "TSVAL": value}
        for code, name, value in _SUMMARY
    ]
    return {
        "TA": _domain("TA", _trial_arms()),
        "TS": _domain("TS", summary),
        "DM": _domain("DM", map(_demographics, people)),
        "EX": _domain("EX", map(_exposure, people)),
        "AE": _domain("AE", (row for s in people for row in _adverse_events(s, chance))),
        "LB": _domain("LB", (row for s in people for row in _laboratory(s, chance))),
        "VS": _domain("VS", (row for s in people for row in _vital_signs(s, chance))),
        "SUPPDM": [row for subject in people for row in _supplemental(subject, chance)],
    }


def make_second_cut() -> dict[str, list[Row]]:
    """Return the datasets after queries: one event has a longer term, and a new causality."""
    cut = datasets()
    headache = next(row for row in cut["AE"] if row["AETERM"] == "HEADACHE")
    headache |= {"AETERM": "HEADACHE BEHIND THE LEFT EYE", "AEREL": "POSSIBLY RELATED"}
    return cut


def _domain(code: str, rows: Iterable[Row]) -> list[Row]:
    seen = Counter[object]()
    numbered = []
    for row in rows:
        seen[row.get("USUBJID")] += 1
        sequence = seen[row.get("USUBJID")]
        numbered.append({"STUDYID": STUDY, "DOMAIN": code, f"{code}SEQ": sequence, **row})
    return numbered


def _trial_arms() -> Iterator[Row]:
    for code, arm in ARMS.items():
        elements = (("SCRN", "Screening", "SCREENING"), (code, arm, "TREATMENT"))
        for order, (element_code, element, epoch) in enumerate(elements, 1):
            yield {
                "ARMCD": code,
                "ARM": arm,
                "TAETORD": order,
                "ETCD": element_code,
                "ELEMENT": element,
                "TABRANCH": f"Randomized to {arm}" if order == 1 else "",
                "EPOCH": epoch,
            }


def _demographics(subject: Subject) -> Row:
    return {
        "USUBJID": subject.id,
        "SUBJID": subject.number,
        "RFSTDTC": subject.day(1),
        "RFENDTC": subject.day(57),
        "SITEID": subject.site,
        "AGE": subject.age,
        "AGEU": "YEARS",
        "SEX": subject.sex,
        "RACE": subject.race,
        "ARMCD": subject.arm,
        "ARM": ARMS[subject.arm],
        "COUNTRY": subject.country,
    }


def _exposure(subject: Subject) -> Row:
    active = subject.arm != "PBO"
    return {
        "USUBJID": subject.id,
        "EXTRT": "ZEPRASARTAN" if active else "PLACEBO",
        "EXDOSE": 40 if active else 0,
        "EXDOSU": "mg",
        "EXDOSFRM": "TABLET",
        "EXROUTE": "ORAL",
        "EXSTDTC": subject.day(1),
        "EXENDTC": subject.day(56),
    }


def _adverse_events(subject: Subject, chance: random.Random) -> Iterator[Row]:
    for term, decoded, system in chance.sample(_EVENTS, chance.randint(0, 3)):
        start = chance.randint(2, 40)
        yield {
            "USUBJID": subject.id,
            "AETERM": term.upper(),
            "AEDECOD": decoded,
            "AEBODSYS": system,
            "AESEV": chance.choice(("MILD", "MILD", "MODERATE", "SEVERE")),
            "AESER": chance.choice("NNNNY"),
            "AEREL": chance.choice(("NOT RELATED", "RELATED")),
            "AESTDTC": subject.day(start),
            "AEENDTC": subject.day(start + chance.randint(1, 9)) if chance.random() < 0.8 else "",
            "AESTDY": start,
        }


def _finding(code: str, subject: Subject, visit: tuple[int, str, int], **cells: str) -> Row:
    number, name, day = visit
    result = cells["ORRES"]
    cells |= {"STRESC": result, "STRESU": cells["ORRESU"], "DTC": subject.day(day)}
    return {
        "USUBJID": subject.id,
        **{code + suffix: value for suffix, value in cells.items()},
        f"{code}STRESN": float(result) if result[0].isdigit() else None,
        f"{code}LOBXFL": "Y" if number == 1 else "",
        "VISITNUM": number,
        "VISIT": name,
        f"{code}DY": day,
    }


def _vital_signs(subject: Subject, chance: random.Random) -> Iterator[Row]:
    for code, name, unit, mean, spread, decimals in _VITAL_SIGNS:
        usual = chance.gauss(mean, spread)
        for visit in VISITS[:1] if code == "HEIGHT" else VISITS:
            falls = unit == "mmHg" and subject.arm != "PBO"
            value = usual * (1 - 0.04 * (visit[0] - 1) * falls) + chance.gauss(0, spread / 4)
            cells = {"TESTCD": code, "TEST": name, "POS": "SITTING" if unit == "mmHg" else ""}
            yield _finding(
                "VS", subject, visit, **cells, ORRES=f"{value:.{decimals}f}", ORRESU=unit
            )


def _laboratory(subject: Subject, chance: random.Random) -> Iterator[Row]:
    for visit in VISITS[::2]:
        for code, name, unit, mean, spread, decimals in _BLOOD_TESTS:
            cells = {"TESTCD": code, "TEST": name, "CAT": "CHEMISTRY", "SPEC": "SERUM"}
            result = f"{chance.gauss(mean, spread):.{decimals}f}"
            yield _finding("LB", subject, visit, **cells, ORRES=result, ORRESU=unit)
        cells = {"TESTCD": "GLUC", "TEST": "Glucose", "CAT": "URINALYSIS", "SPEC": "URINE"}
        result = chance.choice(("NEGATIVE", "NEGATIVE", "TRACE", "POSITIVE"))
        yield _finding("LB", subject, visit, **cells, ORRES=result, ORRESU="")


def _supplemental(subject: Subject, chance: random.Random) -> Iterator[Row]:
    qualifiers = [("HTNYRS", "Years Since Hypertension Diagnosis", str(chance.randint(1, 22)))]
    if subject.age < 60:
        qualifiers.append(("OCCUP", "Occupation", chance.choice(("Bus driver", "Nurse", "Welder"))))
    for name, label, value in qualifiers:
        keys: Row = {"STUDYID": STUDY, "RDOMAIN": "DM", "USUBJID": subject.id}
        yield keys | {"QNAM": name, "QLABEL": label, "QVAL": value, "QORIG": "CRF"}
