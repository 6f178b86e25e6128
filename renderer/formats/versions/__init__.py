"""Moving a study between Define-XML versions, saying what is assumed and what is lost."""

from dataclasses import replace

from renderer.formats.versions.ledger import Ledger
from renderer.formats.versions.supplements import describe_supplements
from renderer.formats.versions.version_2 import fit_2_0, from_2_0, to_2_0
from renderer.model.problems import refusal
from renderer.model.study import Study
from renderer.tables.cells import DEFINE_VERSION


def in_version(study: Study, version: str | None) -> Study:
    """The study as that version can hold it. Its `problems` gain an account of the changes."""
    if not version:
        return study
    try:
        version = DEFINE_VERSION.parse(version)
    except ValueError as failure:
        raise refusal("", str(failure)) from None
    source, target = study.release, version[:3]
    ledger = Ledger(target)
    if "1.0" in (source, target):
        from renderer.formats.versions.version_1 import fit_1_0, from_1_0, to_1_0
    if source == "1.0" and target != "1.0":
        study = from_1_0(study, ledger)
    if source != "2.1" and target == "2.1":
        study = from_2_0(study, ledger)
        study = describe_supplements(study, ledger)
    if source == "2.1" and target != "2.1":
        study = to_2_0(study, ledger)
    if target != "2.1":
        study = fit_2_0(study, ledger)
    if target == "1.0":
        study = fit_1_0(study if source == "1.0" else to_1_0(study, ledger), ledger)
    if source != target or version != target:
        study = replace(study, define_version=version if target == "2.1" else target)
    problems = tuple(ledger.problems())
    return replace(study, problems=study.problems + problems) if problems else study
