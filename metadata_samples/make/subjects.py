"""The made-up trial ZEP-201: twelve subjects with hypertension, treated for eight weeks."""

import random
from dataclasses import dataclass
from datetime import date, timedelta

STUDY = "ZEP-201"
ARMS = {"PBO": "Placebo", "ZEP40": "Zeprasartan 40 mg"}
#: Number, name and planned study day.
VISITS = ((1, "BASELINE", 1), (2, "WEEK 4", 29), (3, "WEEK 8", 57))
_SITES = (("101", "USA"), ("102", "USA"), ("201", "CAN"))
_RACES = ("WHITE", "BLACK OR AFRICAN AMERICAN", "WHITE", "ASIAN", "WHITE")

Row = dict[str, str | float | None]


@dataclass(frozen=True)
class Subject:
    number: str
    site: str
    country: str
    arm: str
    sex: str
    race: str
    age: int
    first_dose: date

    @property
    def id(self) -> str:
        return f"{STUDY}-{self.site}-{self.number}"

    def day(self, study_day: int) -> str:
        return (self.first_dose + timedelta(study_day - 1)).isoformat()


def subjects(chance: random.Random) -> list[Subject]:
    return [
        Subject(
            f"{n + 1:03}",
            *_SITES[n // 4],
            arm=list(ARMS)[n % 2],
            sex="FFMMF"[n % 5],
            race=_RACES[n * 2 % 5],
            age=chance.randint(41, 78),
            first_dose=date(2024, 2, 5) + timedelta(9 * n),
        )
        for n in range(12)
    ]
