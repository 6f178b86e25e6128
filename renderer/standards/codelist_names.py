"""The CDISC codelist that a variable conventionally takes its terms from."""

import re

# A pattern for the variable's name, and the short names of the codelists to try.
_CONVENTIONS = (
    ("R?DOMAIN", "DOMAIN"),
    (".*FL|..(SER|S(CAN|CONG|DISAB|DTH|HOSP|LIFE|OD|MIE)|CONTRT|PRESP|OCCUR|FAST|SPCUFL)", "NY"),
    ("IE(ORRES|STRESC)", "NY"),
    ("VS(ORRES|STRES)U", "VSRESU"),
    ("P[CP](ORRES|STRES)U", "PKUNIT UNIT"),
    ("..(ORRES|STRES|DOS|PSTRG|VAMT)U|AVALU", "UNIT"),
    ("..STAT", "ND"),
    ("..SEV|ASEV", "AESEV SEV"),
    ("..DOSFRM", "FRM"),
    ("..DOSFRQ", "FREQ"),
    ("..POS", "POSITION"),
    ("..SPEC", "SPECTYPE SPEC"),
    ("..SPCCND", "SPECCOND"),
    ("EGMETHOD", "EGMETHOD"),
    ("..(ST|EN)(RF|RTPT)", "STENRF"),
    ("Q?(..)?EVAL", "EVAL"),
    ("[AB]NRIND", "NRIND"),
    ("DSDECOD|DCDECOD", "NCOMPLT PROTMLST OTHEVENT"),
    (".*DTF", "DATEFL"),
    (".*TMF", "TIMEFL"),
    ("EO[ST]STT", "SBJTSTAT"),
    ("ARMNRS", "ARMNULRS"),
    ("SEXPOP", "SEXPOP"),
    ("DOSFRM", "FRM"),
    ("DOSFRQ", "FREQ"),
    ("DOSU", "UNIT"),
    ("ADAPT|ADDON|RANDOM|HLTSUBJI", "NY"),
    ("TSPARMCD", "STSPRMCD"),
    ("TSPARM", "STSPRM"),
)


def guess_short_names(variable: str) -> list[str]:
    """Return the variable's name, the conventional names, and its name without the prefix."""
    names = [variable]
    for pattern, conventional in _CONVENTIONS:
        if re.fullmatch(pattern, variable):
            names.extend(conventional.split())
    return [*names, variable[2:]]
