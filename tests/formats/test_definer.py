import pytest

import renderer
from renderer.model.where import format_where
from tests.workbooks import write_workbook

SHEETS = {
    "DEFINE_HEADER_METADATA": """
        FILEOID | STUDYOID | STUDYNAME | STUDYDESCRIPTION | PROTOCOLNAME | STANDARD | VERSION | STYLESHEET
        F1      | S1       | OWL-1     | Owls by night    | OWL-1        | ADaM-IG  | 1.1     | old.xsl
    """,
    "TOC_METADATA": """
        OID | NAME | DATASETORDER | REPEATING | ISREFERENCEDATA | PURPOSE  | LABEL    | STRUCTURE       | CLASS                          | ARCHIVELOCATIONID | COMMENTOID
        G2  | ADVS | 2            | Yes       | No              | Analysis | Vitals   | One per test    | Basic data structure           | advs              | com.vs
        G1  | ADSL | 1            | No        | No              | Analysis | Subjects | One per subject | Subject level analysis dataset | data\\adsl        |
    """,
    "VARIABLE_METADATA": """
        DOMAIN | VARNUM | VARIABLE | TYPE  | LENGTH | LABEL     | KEYSEQUENCE | SIGNIFICANTDIGITS | ORIGIN       | COMPUTATIONMETHODOID | CODELISTNAME | MANDATORY | ROLECODELIST
        G1     | 1      | USUBJID  | text  | 8      | Subject   | 1           |                   | DM           |                      |              | Yes       | ROLECODE
        G1     | 2      | TRT01P   | text  | 8      | Treatment |             |                   | DM.ARM       |                      |              | No        |
        G1     | 3      | SEENDTC  | date  | 10     | Seen      |             |                   | CRF Page 4-6 |                      |              | No        |
        G2     | 1      | USUBJID  | text  | 8      | Subject   | 1           |                   | ADSL         |                      |              | Yes       |
        G2     | 2      | PARAMCD  | text  | 8      | Parameter | 2           |                   | Assigned     |                      | PARAMCD      | Yes       |
        G2     | 3      | AVAL     | float | 8      | Value     |             | 1                 | Derived      | MEAN                 |              | No        |
    """,
    "VALUELEVEL_METADATA": """
        DOMAIN | VARIABLE | WHERECLAUSEOID | VALUEVAR | VARNUM | VALUENAME | TYPE    | LENGTH | LABEL  | ORIGIN  | COMPUTATIONMETHODOID
        G2     | AVAL     |                | PARAMCD  | 1      | PULSE     | integer | 3      | Pulse  | Derived | MEAN
        G2     | AVAL     | WC.SIZE        | PARAMCD  | 2      | SIZE      | integer | 3      | Size   | Derived | MEAN
    """,
    "COMPUTATION_METHOD": """
        COMPUTATIONMETHODOID | LABEL | TYPE        | COMPUTATIONMETHOD
        MEAN                 | Mean  | Computation | The mean of three readings
    """,
    "WHERE_CLAUSES": """
        WHERECLAUSEOID | SEQ | SOFTHARD | ITEMOID     | COMPARATOR | VALUES | COMMENTOID
        WC.SIZE        | 2   | Soft     | G1.TRT01P   | NE         | Rest   | COM.VS
        WC.SIZE        | 1   | Soft     | G2.PARAMCD  | IN         | SPAN   |
        WC.SIZE        | 1   | Soft     | G2.PARAMCD  | IN         | MASS   |
    """,
    "COMMENTS": """
        COMMENTOID | COMMENT
        COM.VS     | Joined by USUBJID
    """,
    "CODELISTS": """
        CODELISTNAME | RANK | CODEDVALUE | TRANSLATED | TYPE | CODELISTDICTIONARY | CODELISTVERSION | ORDERNUMBER | sourcevalue
        PARAMCD      | 1    | PULSE      | Pulse      | text |                    |                 | 1           | hr
        PARAMCD      | 1    | PULSE      | Pulse      | text |                    |                 | 1           | pr
        PARAMCD      | 2    | SPAN       | Wing span  | text |                    |                 | 2           |
        PARAMCD      | 3    | MASS       | Mass       | text |                    |                 | 3           |
        AEDICT       | 1    |            |            | text | MedDRA             | 27.0            | 1           |
    """,
    "ANALYSIS_RESULTS": """
        DISPLAYID | DISPLAYNAME | RESULTNAME | REASON           | PURPOSE                 | PARAMCD | ANALYSISVARIABLES | ANALYSISDATASET | WHERECLAUSEOID | DOCUMENTATION | REFLEAFID | CONTEXT | PROGRAMMINGCODE
        Table_1.1 | Pulse       | Mean pulse | SPECIFIED IN SAP | PRIMARY OUTCOME MEASURE | PULSE   | AVAL              | ADVS            |                | A t-test      | SAP       | R 4.4   | t.test(x)
        Table_1.1 | Pulse       | Treatments | SPECIFIED IN SAP | PRIMARY OUTCOME MEASURE | N/A     | TRT01P            | ADSL            |                | A count       |           |         |
    """,
    "EXTERNAL_LINKS": """
        LeafID    | LeafRelPath  | LeafPageRef | LeafPageRefType  | Title  | SupplementalDoc | AnnotatedCRF
        acrf      | acrf.pdf     |             |                  | CRF    |                 | Y
        SAP       | ..\\sap.pdf   | 9           | NamedDestination | SAP    |                 |
        Table_1.1 | csr.pdf      | 30          | PhysicalRef      | Report | Y               |
    """,
}

FOR_1_0 = {
    "DEFINE_HEADER_METADATA": """
        FILEOID | STUDYOID | STUDYNAME | STUDYDESCRIPTION | PROTOCOLNAME | STANDARD | VERSION
        F1      | S1       | OWL-1     | Owls by night    | OWL-1        | SDTM     | 3.1.2
    """,
    "TOC_METADATA": """
        OID | NAME | REPEATING | ISREFERENCEDATA | PURPOSE    | LABEL  | STRUCTURE    | DOMAINKEYS        | CLASS    | ARCHIVELOCATIONID
        VS  | VS   | Yes       | No              | Tabulation | Vitals | One per test | USUBJID, VSTESTCD | Findings | ./vs
    """,
    "VARIABLE_METADATA": """
        DOMAIN | VARNUM | VARIABLE | TYPE | LENGTH | LABEL   | ORIGIN     | COMMENT       | MANDATORY | VALUELISTOID
        VS     | 1      | USUBJID  | text | 8      | Subject | Derived    | Site + number | Yes       |
        VS     | 2      | VSTESTCD | text | 8      | Test    | Assigned   |               | Yes       | VL.VS
        VS     | 3      | VSORRES  | text | 8      | Result  | CRF Page 3 |               | No        |
    """,
    "VALUELEVEL_METADATA": """
        VALUELISTOID | VALUENAME | TYPE    | LENGTH | LABEL | ORIGIN     | COMMENT | MANDATORY
        VL.VS        | PULSE     | integer | 3      | Pulse | CRF Page 3 | Seated  | No
    """,
}


def write(path, sheets=SHEETS, change=("", ""), without=()):
    kept = {name: text.replace(*change) for name, text in sheets.items() if name not in without}
    write_workbook(path, **kept)
    return path


def said(study):
    return [(p.severity, p.place.sheet, p.place.row, p.place.column) for p in study.problems]


@pytest.fixture(params=["spec.xlsx", "spec.xls"])
def study(request, here):
    return renderer.load(write(here / request.param))


def test_the_header_and_the_datasets(study):
    assert not study.problems
    assert (study.name, study.file_oid, study.release) == ("OWL-1", "F1", "2.0")
    assert [(d.name, d.file) for d in study.datasets] == [
        ("ADSL", "data/adsl.xpt"),
        ("ADVS", "advs.xpt"),
    ]
    advs = study.dataset("ADVS")
    assert advs.comment.text.words == "Joined by USUBJID"
    assert advs.dataset_class == "BASIC DATA STRUCTURE"
    assert list(study.keys_of(advs)) == ["USUBJID", "PARAMCD"]


def test_an_origin_may_be_a_dataset_a_variable_or_pages(study):
    subject, treatment, seen = (v.origins[0] for v in study.variables_of("ADSL"))
    assert (subject.type, subject.predecessor.words) == ("Predecessor", "DM.USUBJID")
    assert treatment.predecessor.words == "DM.ARM"
    pages = seen.citations[0].pages[0]
    assert (seen.type, pages.first, pages.last) == ("CRF", 4, 6)


def test_value_level_rows_and_their_where_clauses(study):
    pulse, size = study.values
    assert format_where(pulse.where) == 'PARAMCD EQ "PULSE"'
    assert format_where(size.where) == 'PARAMCD IN ("SPAN", "MASS") AND ADSL.TRT01P NE "Rest"'
    assert size.where[0].comment.text.words == "Joined by USUBJID"
    assert (pulse.method.name, pulse.method.text.words) == ("Mean", "The mean of three readings")


def test_a_term_with_several_sources_is_one_term(study):
    assert [term.value for term in study.codelist("PARAMCD").terms] == ["PULSE", "SPAN", "MASS"]
    dictionary = study.codelist("AEDICT")
    assert (dictionary.dictionary.version, dictionary.terms) == ("27.0", ())


def test_analysis_results_and_their_links(study):
    (display,) = study.displays
    mean, count = display.results
    assert (display.name, display.citations[0].pages[0].refs) == ("Table 1.1", "30")
    assert (mean.parameter, count.parameter) == ("PARAMCD", "")
    assert format_where(mean.datasets[0].where) == 'PARAMCD EQ "PULSE"'
    assert mean.documentation_citations[0].pages[0].named
    assert study.document("SAP").file == "../sap.pdf"


def test_every_command_takes_the_workbook(here, run):
    spec = write(here / "spec.xlsx")
    assert run(spec, "out").code == 0
    assert run("convert", spec, "tables").code == 0
    assert run("diff", spec, "tables").code == 0
    assert "spec.xlsx sheet VARIABLE METADATA row" in run("check", spec).out


def test_refresh_says_how_to_go_on(here, run, sdtm):
    spec = write(here / "spec.xlsx")
    before = spec.read_bytes()
    done = run("refresh", sdtm, spec)
    assert (done.code, spec.read_bytes()) == (2, before)
    assert "convert" in done.err


def test_optional_sheets_may_be_absent(here):
    optional = ["VALUELEVEL_METADATA", "WHERE_CLAUSES", "ANALYSIS_RESULTS", "EXTERNAL_LINKS"]
    study = renderer.load(write(here / "spec.xlsx", without=optional))
    assert [problem.code for problem in study.problems] == ["crf-inferred"]
    assert study.annotated_crf.file == "blankcrf.pdf"


def test_the_variables_may_not(here):
    with pytest.raises(renderer.InputError, match="no VARIABLE_METADATA sheet"):
        renderer.load(write(here / "spec.xlsx", without=["VARIABLE_METADATA"]))


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        (("| MEAN                 |", "| MEEN |"), ("warning", "VARIABLE METADATA", 7, "COMPUTATIONMETHODOID")),
        (("| WC.SIZE ", "| WC.SISE "), ("error", "VALUELEVEL METADATA", 3, "WHERECLAUSEOID")),
        (("| NE ", "| UNLIKE "), ("error", "WHERE CLAUSES", 2, "COMPARATOR")),
        (("| 3      | Pulse", "| three | Pulse"), ("error", "VALUELEVEL METADATA", 2, "LENGTH")),
        (("| Assigned ", "| By the vet "), ("warning", "VARIABLE METADATA", 6, "ORIGIN")),
        (("| 3           |", "| 2 |"), ("warning", "CODELISTS", 5, "ORDERNUMBER")),
        (("| N/A ", "| PULSE "), ("error", "ANALYSIS RESULTS", 3, "PARAMCD")),
    ],
)  # fmt: skip
def test_a_problem_is_at_the_users_cell(here, change, expected):
    assert expected in said(renderer.load(write(here / "spec.xlsx", change=change)))


def test_a_workbook_for_define_1_0(here, run):
    spec = write(here / "old.xls", FOR_1_0)
    study = renderer.load(spec)
    assert (study.release, study.values[0].variable) == ("1.0", "VSTESTCD")
    assert run(spec, "old").code == 0

    assert run(spec, "new", "--define-version", "2.1").code == 0
    (pulse,) = renderer.load(here / "new" / "define.xml").values
    assert (pulse.variable, format_where(pulse.where)) == ("VSORRES", 'VSTESTCD EQ "PULSE"')
    assert pulse.comment.text.words == "Seated"


def test_analysis_results_of_a_workbook_for_define_1_0(here, run):
    results = """
        DISPLAYID | DISPLAYNAME | RESULTNAME | REASON      | ANALYSISVARIABLES | ANALYSISDATASET | SELECTIONCRITERIA | DOCUMENTATION
        Table_1   | Pulse       | Mean pulse | DATA DRIVEN | VSORRES           | VS              | VSTESTCD='PULSE'  | See [r]SAP[\\r].
    """
    links = "LeafID | LeafRelPath | Title \n SAP | sap.pdf | Plan"
    spec = write(
        here / "old.xls", {**FOR_1_0, "ANALYSIS_RESULTS": results, "EXTERNAL_LINKS": links}
    )
    (result,) = renderer.load(spec).displays[0].results
    assert format_where(result.datasets[0].where) == 'VSTESTCD EQ "PULSE"'
    assert (result.documentation.words, result.documentation_citations[0].document) == (
        "See SAP.",
        "SAP",
    )
    assert "1.0 cannot store it: analysis results" in run(spec, "old").err
