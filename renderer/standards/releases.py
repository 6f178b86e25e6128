"""The name and version of a published standard, in each of the ways that they are written."""

import re
from typing import NamedTuple

from renderer.model.records import Standard
from renderer.model.vocabulary import PUBLISHING_SETS, TERMINOLOGY, spelled_as


class _GuideName(NamedTuple):
    #: Matches the guide's title, once that is in lower case and has only its letters.
    title: str
    #: Where the CDISC Library has the guide, with {} for the version.
    library_path: str


# Supplements come before their guides, whose names they contain.
_GUIDES = {
    "SDTMIG-AP": _GuideName("sdtm.*(igap|associated)", "sdtmig/ap-{}"),
    "SDTMIG-MD": _GuideName("sdtm.*(igmd|device)", "sdtmig/md-{}"),
    "SDTMIG": _GuideName("sdtm(ig|$)", "sdtmig/{}"),
    "SENDIG-AR": _GuideName("send.*(igar|animalrule)", "sendig/ar-{}"),
    "SENDIG-DART": _GuideName("send.*dart", "sendig/dart-{}"),
    "SENDIG-GENETOX": _GuideName("send.*genetox", "sendig/genetox-{}"),
    "SENDIG": _GuideName("send(ig|$)", "sendig/{}"),
    "ADaM-OCCDSIG": _GuideName("adam.*(occds|occurrence)", "adam/adam-occds-{}"),
    "ADaMIG-MD": _GuideName("adam(ig)?md|adam.*device", "adam/adam-md-{}"),
    "ADaMIG-NCA": _GuideName("adam.*nca", "adam/adam-nca-{}"),
    "ADaMIG-popPK": _GuideName("adam.*poppk", "adam/adam-poppk-{}"),
    "ADaMIG": _GuideName("adam(ig|$)", "adam/adamig-{}"),
}
MAIN_GUIDES = {"SDTM": "SDTMIG", "SEND": "SENDIG", "ADaM": "ADaMIG"}
DEFINE_XML = "DEFINE-XML"

_GUIDE_TITLE = re.compile(r"(?P<name>.*?)[\s_-]*v?(?P<version>\d+(?:[.-]\d+)+)", re.IGNORECASE)
_PACKAGE_KEY = re.compile(r"(?P<set>[a-z-]+)ct(?:-(?P<date>\d{4}-\d\d-\d\d))?", re.IGNORECASE)


class Release(NamedTuple):
    """One version of an implementation guide, or of a set of terminology."""

    #: A guide's name in Define-XML 2.1, such as SDTMIG, or a publishing set, such as SDTM.
    name: str
    #: Such as 3.4 or 2026-03-27. It is blank for "the latest".
    version: str

    @property
    def is_guide(self) -> bool:
        return self.name in _GUIDES

    @property
    def is_supplement(self) -> bool:
        return self.is_guide and self.name not in MAIN_GUIDES.values()

    @property
    def has_study_terms(self) -> bool:
        """Whether this is terminology for a study's data, and not for Define-XML itself."""
        return not self.is_guide and self.name != DEFINE_XML

    @property
    def model(self) -> str:
        return Standard(name=self.name).model

    @property
    def library_path(self) -> str:
        if self.is_guide:
            return "/mdr/" + _GUIDES[self.name].library_path.format(self.version.replace(".", "-"))
        return f"/mdr/ct/packages/{self.key}"

    @property
    def key(self) -> str:
        """The name that `standards fetch` takes, such as sdtmig-3-4 or sdtmct-2026-03-27."""
        if not self.is_guide:
            return f"{self.name.lower()}ct-{self.version}".removesuffix("-")
        return re.sub(r"[^a-z0-9]+", "-", f"{self.name} {self.version}".lower())

    def sort_key(self) -> tuple[str, list[int]]:
        return self.name, [int(number) for number in re.findall(r"[0-9]{1,9}", self.version)]

    def __str__(self) -> str:
        if self.is_guide:
            return f"{self.name} {self.version}"
        name = "Define-XML" if self.name == DEFINE_XML else self.name
        return f"{name} terminology {self.version}".strip()


def find_guide_name(title: str) -> str | None:
    """Return SDTMIG for SDTM-IG, CDISC SDTM and the like."""
    letters = re.sub("[^a-z]", "", title.lower())
    return next((name for name, guide in _GUIDES.items() if re.search(guide.title, letters)), None)


def parse_guide_title(title: str) -> Release | None:
    """Return the release for a title such as "SDTMIG v3.4" or "sendig-dart-1-1"."""
    match = _GUIDE_TITLE.match(title)
    if not match:
        return None
    name = find_guide_name(match["name"])
    return Release(name, match["version"].replace("-", ".")) if name else None


def parse_key(key: str) -> Release | None:
    """Return the release that the user names, as in sdtmct-2026-03-27, sdtmct or sdtmig-3-4."""
    if package := _PACKAGE_KEY.fullmatch(key):
        publishing_set = spelled_as(package["set"], PUBLISHING_SETS)
        return Release(publishing_set, package["date"] or "") if publishing_set else None
    return parse_guide_title(key) if _GUIDE_TITLE.fullmatch(key) else None


def find_release(standard: Standard) -> Release | None:
    """Return the release that a define declares, or None if CDISC has no such standard."""
    version = standard.version.strip().lstrip("vV")
    if standard.type == "CT" or standard.name == TERMINOLOGY:
        name = spelled_as(standard.publishing_set, PUBLISHING_SETS)
    else:
        name = find_guide_name(standard.name)
    return Release(name, version) if name and version else None


def list_related_guides(model: str) -> list[str]:
    """Return the model's guide and its supplements. ADaM copies variables from SDTM's guide."""
    own = [name for name in _GUIDES if Standard(name=name).model == model]
    copied = ["SDTMIG"] if model == "ADaM" else []
    return [MAIN_GUIDES[model], *own, *copied]
