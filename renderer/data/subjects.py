"""The variables that say who or what a record is about."""

from renderer.data.frame import Frame

#: A subject, an associated person, or a pool of either.
PERSONS = ("USUBJID", "APID", "POOLID")
DEVICE = "SPDEVID"
IDENTIFIERS = (*PERSONS, DEVICE)


def find_subject_variables(frame: Frame) -> list[str]:
    """Return the variables that identify the subjects of a dataset.

    A device is the subject only if there is no other: in LB, SPDEVID just names the analyzer.
    """
    if not frame.rows:
        return frame.present(PERSONS) or frame.present([DEVICE])
    return frame.filled(PERSONS) or frame.filled([DEVICE])
