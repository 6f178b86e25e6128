"""What SDTM's, SEND's and ADaM's naming conventions tell of a variable.

Names are generic here: `--` stands for the domain's prefix, as in `--TESTCD`.
"""

import re

from renderer.standards.domains import DEVICE_DOMAINS, LABELS


def _any_of(names: str) -> re.Pattern[str]:
    """Compile names or patterns that have spaces between them."""
    return re.compile("|".join(names.split()))


_ROLES = {
    "Identifier": _any_of("""
        STUDYID DOMAIN RDOMAIN USUBJID POOLID APID SPDEVID FOCID NHOID IDVAR IDVARVAL RSUBJID RDEVID
        --(SEQ|GRPID|REFID|SPID|LNKID|LNKGRP|RECID)"""),
    "Topic": _any_of("SUBJID QNAM --(TESTCD|TRT|TERM|PARMCD) COVAL"),
    "Timing": _any_of("""
        VISITNUM VISIT VISITDY TAETORD EPOCH MIDS RELMIDS MIDSDTC --(ST|EN)?(DTC|DY)
        --(ST|EN)(RF|RTPT|TPT|INT) --(DUR|TPT|TPTNUM|ELTM|TPTREF|RFTDTC|EVLINT|EVINTX|NOMDY|NOMLBL)
        """),
    "Synonym Qualifier": _any_of("ARM ACTARM ELEMENT SET QLABEL INVNAM --(TEST|MODIFY|DECOD|PARM)"),
    "Grouping Qualifier": _any_of("--S?CAT"),
    "Result Qualifier": _any_of("QVAL --(ORRES|STRESC|STRESN) TSVAL[0-9]* TXVAL DIVAL"),
    "Variable Qualifier": _any_of("""
        AGEU --(ORRESU|STRESU|ORNRLO|ORNRHI|STNRLO|STNRHI|STNRC|NRIND|LLOQ|ULOQ|TOX)
        --(DOSU|DOSFRM|DOSFRQ|DOSRGM|ROUTE|LAT|DIR|PORTOT|PRESP|RESCAT|CLAS|CLASCD|PSTRGU)
        --(LLT|LLTCD|PTCD|HLT|HLTCD|HLGT|HLGTCD|BDSYCD|SOC|SOCCD)"""),
    "Rule": _any_of("TABRANCH TATRANS TESTRL TEENRL TVSTRL TVENRL TIRL"),
    "Record Qualifier": _any_of("""
        RF[A-Z]+DTC BRTHDTC DTHDTC DTHFL SITEID INVID AGE AGETXT SEX RACE ETHNIC ARMCD ACTARMCD
        ARMNRS ACTARMUD COUNTRY SPECIES STRAIN SETCD ETCD QORIG QEVAL RELTYPE RELID
        --(STAT|REASND|OCCUR|INDC|DOSE|DOSTXT|DOSTOT|LOT|LOC|POS|SPEC|SPCCND|METHOD|NAM|FAST|EVAL)
        --(BLFL|LOBXFL|DRVFL|BODSYS|SEV|SER|ACN|ACNOTH|REL|RELNST|PATT|OUT|CONTRT|TOXGR|OBJ|REPNUM)
        --S(CAN|CONG|DISAB|DTH|HOSP|LIFE|OD|MIE)"""),
}
_TOPICS = {"TA": "ARMCD", "TE": "ETCD", "SE": "ETCD", "TV": "VISITNUM", "SV": "VISITNUM"}
_TOPICS |= {"TI": "IETESTCD"}
_REQUIRED = _any_of("""STUDYID DOMAIN RDOMAIN USUBJID SUBJID SITEID SEX COUNTRY QNAM QLABEL QVAL
    APID SREL QORIG IETESTCD IETEST IECAT AEDECOD DSDECOD PARAM PARAMCD RELID ETCD TAETORD
    --(SEQ|TESTCD|TEST|TRT|TERM|PARMCD|PARM|OBJ)""")
_REQUIRED_IN = {"TA": ("ARMCD", "ARM", "EPOCH"), "TE": ("ELEMENT", "TESTRL")}
_REQUIRED_IN |= {"ADSL": ("AGE", "AGEU", "RACE", "ARM", "TRT01P")}
_REQUIRED_IN |= {"POOLDEF": ("POOLID",), "RELSUB": ("RSUBJID",), "ADDL": ("SPDEVID",)}

_NUMERIC = _any_of("""
    AGE VISITNUM VISITDY TAETORD AVAL BASE P?CHG CNSR .*(SEQ|DY|DT|DTM|TPTNUM)
    (PARAM|AVISIT|RACE|TRT.*)N --(STRESN|STNRLO|STNRHI|DOSE|DOSTOT|REPNUM|LLOQ|ULOQ|PSTRG)
    --(LLTCD|PTCD|HLTCD|HLGTCD|BDSYCD|SOCCD)""")
_TEXT = _any_of("""
    .*(ID|DTC|CD|FL|CAT|VER|VERS) IDVARVAL QVAL AVALC BASEC AGETXT [A-Z]{2}VAL[0-9]*
    SITEGR[0-9] VISIT
    --(ORRES|STRESC|ORNRLO|ORNRHI|STNRC|ORREF|TOXGR|LOT|DOSTXT|LNKGRP|TPT|TERM)""")

DATE_NAME = _any_of(".*DTC")
DURATION_NAME = _any_of("--(DUR|ELTM|EVLINT|STINT|ENINT|PDUR) TDSTOFF TD(TGT|MIN|MAX)PAI")
UNIT_NAME = _any_of("--(ORRESU|STRESU|DOSU|PSTRGU|VAMTU) (AGE|AVAL|AW|ADUR|DOSE)U")

ALWAYS_CODED = _any_of("""
    DOMAIN RDOMAIN EPOCH (ACT)?ARM(CD)? ARMNRS ETCD ELEMENT SET(CD)? SEX RACE ETHNIC COUNTRY SPECIES
    STRAIN A?VISIT VISITNUM QNAM QEVAL RELTYPE FOCID SREL TSVALNF E[XC]TRT DSDECOD
    IE(TESTCD|TEST|CAT|ORRES|STRESC) .*FL .*(DTF|TMF) PARAM(CD|TYP)? [A-Z]*CA?T[0-9]+ DTYPE BASETYPE
    TRT([0-9]{2}|SEQ)?[PA] .*GR[0-9]+ SHIFT[0-9]+ MCRIT[0-9]+ML [AB]NRIND [AB]TOXGR.? CNSR ATPT
    A(SEV|REL|PHASE) APERIODC? EO[ST]STT DCDECOD DC[ST]REAS SRC(DOM|VAR)
    --(TESTCD|TEST|PARMCD|PARM|S?CAT|RESCAT|POS|STAT|SPEC|LAT|DIR|METHOD|NRIND|FAST|EVAL|EVALID)
    --(PRESP|OCCUR|DOSFRM|DOSFRQ|ROUTE|SEV|SER|ACN|REL|PATT|OUT|CONTRT|TOXGR|EVDTYP|CSTATE|MOOD)
    --S(CAN|CONG|DISAB|DTH|HOSP|LIFE|OD|MIE) --(TPT|TPTREF|NOMLBL|TRTV|(ST|EN)(RF|RTPT))""")
#: Otherwise: identifiers, dates and what is typed freely. A define travels further than its data.
NEVER_CODED = _any_of("""
    .*(ID|SEQ|DTC|DT|DTM|TM|DY|DESC|UPDES|OTH|SP|TXT|RL|NAME|COMM|COMMENT|REASP) .*INIT.*
    IDVAR IDVARVAL INVNAM ACTARMUD QLABEL QVAL QORIG AVALC BASEC [A-Z]{2}VAL[0-9]* TSVALCD TSVCDVER
    TABRANCH TATRANS COREF [A-Z]{2}TRT --(XFN|NAM|STTPT|ENTPT|ORNRLO|ORNRHI|STNRC)
    --(TERM|MODIFY|INDC|REASND|REASOC|REASEX|ADJ|RELNST|LOT|LNKGRP|ORRES|STRESC)""")
#: The same list in every dataset, each of which uses a part of it.
STUDY_WIDE = _any_of("""EPOCH VISIT VISITNUM (ACT)?ARM(CD)? ETCD ELEMENT SET(CD)? SEX RACEN? ETHNIC
    COUNTRY AGEU AGEGR[0-9]+N? IE(TESTCD|TEST|CAT) TRT([0-9]{2})?[PA]N? QEVAL""")

_DECODED_BY = (
    ("VISITNUM", "VISIT"),
    ("QNAM", "QLABEL"),
    ("ETCD", "ELEMENT"),
    ("(.*)TPTNUM", r"\1TPT"),
    ("(.*)NOMDY", r"\1NOMLBL"),
    ("(.+)CD", r"\1"),
    ("(.+)FN", r"\1FL"),
    ("(.+)N", r"\1"),
    ("(APERIOD|ASPER)", r"\1C"),
)
_MEDDRA = _any_of("(AE|MH|CE)(DECOD|BODSYS|BDSYCD|PTCD|(LLT|HLT|HLGT|SOC)(CD)?)")
_WHODRUG = _any_of("CM(DECOD|CLAS|CLASCD) (CM)?ATC[1-5]?(CD)?")


def generic(name: str, prefix: str) -> str:
    """Return `--ORRES` for `LBORRES`. In ADaM, a variable of any domain counts."""
    name = name.upper()
    own = f"--{name[2:]}"
    if any(role.fullmatch(name) for role in _ROLES.values()) or len(name) < 4:
        return name
    if prefix:
        return own if name.startswith(prefix) else name
    is_known = any(pattern.fullmatch(own) for pattern in _ROLES.values())
    return own if name[:2] in LABELS and is_known else name


def matches(pattern: re.Pattern[str], name: str, prefix: str) -> bool:
    return bool(pattern.fullmatch(name.upper()) or pattern.fullmatch(generic(name, prefix)))


def role(name: str, prefix: str) -> str:
    if name == _TOPICS.get(prefix):
        return "Topic"
    if name == "SREL":
        return "Record Qualifier" if prefix.endswith("RELSUB") else "Identifier"
    return next((role for role, names in _ROLES.items() if matches(names, name, prefix)), "")


def is_required(name: str, prefix: str, dataset: str) -> bool:
    if name == "SPDEVID" and prefix in DEVICE_DOMAINS:
        return True
    is_own = name in _REQUIRED_IN.get(dataset, ()) or name == _TOPICS.get(prefix)
    if prefix:
        return is_own or matches(_REQUIRED, name, prefix)
    everywhere = name in ("STUDYID", "USUBJID", "APID", "PARAM", "PARAMCD")
    return is_own or everywhere or (dataset == "ADSL" and bool(_REQUIRED.fullmatch(name)))


def is_numeric(name: str, prefix: str) -> bool | None:
    """Return whether a variable of this name is numeric, or None if the name does not say."""
    if matches(_NUMERIC, name, prefix):
        return True
    return False if matches(_TEXT, name, prefix) else None


def decode_names(name: str) -> list[str]:
    """Return the variables that may spell out this one's codes."""
    found = ((re.fullmatch(code, name.upper()), decode) for code, decode in _DECODED_BY)
    return [match.expand(decode) for match, decode in found if match]


def is_instrument_test(name: str) -> bool:
    """Return whether each questionnaire or rating scale has its own codelist for the variable."""
    return bool(re.fullmatch("(QS|RS|FT)TEST(CD)?", name.upper()))


def dictionary(name: str) -> str:
    if _MEDDRA.fullmatch(name.upper()):
        return "MedDRA"
    return "WHODrug" if _WHODRUG.fullmatch(name.upper()) else ""
