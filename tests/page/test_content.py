"""What the page says about each part of a define."""

import pytest

from .pages import cells, define, edited, libxslt_html, links, page_of, text_of


@pytest.fixture(scope="module")
def page():
    return page_of(define("features"))


@pytest.fixture(scope="module")
def old_page():
    return page_of(define("version-1"))


def part(page, address, kind):
    return page.get_element_by_id(address).find_class(kind)[0]


def test_page_is_html5():
    assert libxslt_html(define("features")).lower().startswith("<!doctype html>")


def test_datasets_are_grouped_by_class_and_variables_are_in_their_order(page):
    assert [section.get("id") for section in page.find_class("dataset")] == [
        "DM",
        "VS",
        "XV",
        "SUPPVS",
    ]
    assert page.xpath("//*[@id='DM']//tr/@id") == [
        "DM.USUBJID",
        "DM.COUNTRY",
        "DM.BRTHDTC",
        "DM.AGE",
    ]


def test_variable_row(page):
    assert cells(page, "DM.USUBJID") == [
        "USUBJID Key 1",
        "Unique Subject Identifier",
        "text",
        "12",
        "Identifier",
        "Yes",
        "",
        "",
    ]


def test_dataset_shows_marks_subclass_and_alias(page):
    dataset = page.get_element_by_id("XV")
    assert text_of(dataset.find("h3")) == "XV Home Vital Signs Non-standard No data"
    assert "Subclass TIME-TO-EVENT (of FINDINGS)" in text_of(dataset)
    assert "DomainDescription: Measured at home" in text_of(dataset)


def test_a_qualifier_is_a_key_of_its_parent(page):
    assert "Keys USUBJID, VSTESTCD, QNAM.ARMSIDE " in text_of(part(page, "VS", "facts"))
    assert "Keys USUBJID File" in text_of(part(page, "SUPPVS", "facts"))


def test_other_value_level_rows_are_keys_of_their_own_dataset():
    page = page_of(edited("features", 'Name="SUPPVS"', 'Name="XQ"'))
    assert "Keys USUBJID, QVAL (ARMSIDE) File" in text_of(part(page, "XQ", "facts"))


def test_supplemental_dataset_and_its_parent_link_to_each_other(page):
    assert ("SUPPVS", "#SUPPVS") in links(part(page, "VS", "facts"))
    assert ("VS", "#VS") in links(part(page, "SUPPVS", "facts"))


@pytest.mark.parametrize(
    ("address", "format_"),
    [
        ("DM.BRTHDTC", "ISO 8601"),
        ("VS.VSORRES.HEIGHT", "Format 5.1 Significant digits 1"),
        ("VS.VSTESTCD", "Test Code 6 terms"),
        ("VS.VSORRESU.HEIGHT", "Unit cm = Centimetre in = Inch"),
        ("XV.XVTERM", "Symptoms MedDRA 27.0"),
    ],
)
def test_terms_or_format(page, address, format_):
    assert cells(page, address)[-2] == format_


def test_several_origins_and_page_references(page):
    assert cells(page, "DM.COUNTRY")[-1] == (
        "Collected (Investigator) Annotated CRF, pp. 3, 5; Relocation: pp. 8\N{EN DASH}9 "
        "Assigned (Vendor) From the site list"
    )
    hrefs = [href for _, href in links(part(page, "DM.COUNTRY", "document"))]
    assert hrefs == ["acrf.pdf", *(f"acrf.pdf#page={number}" for number in (3, 5, 8, 9))]


def test_named_destination(page):
    assert links(part(page, "DM", "comment"))[-1] == (
        "Section 2",
        "docs/study%20guide.pdf#nameddest=Section%202",
    )


def test_predecessors_link_to_variables_that_are_on_the_page(page):
    origin = part(page, "XV.XVAGE", "origin")
    assert text_of(origin) == "Predecessor DM.AGE, or else EX.AGE."
    assert links(origin) == [("DM.AGE", "#DM.AGE")]
    assert links(part(page, "XV.XVAGE2", "origin")) == [("XVAGE", "#XV.XVAGE")]


def test_where_clauses(page):
    rows = page.xpath("//details[@data-group='VS.VSORRES']//tbody/tr")
    assert [text_of(row[0]) for row in rows] == [
        'VSTESTCD = "HEIGHT" (Height)',
        'VSTESTCD in ("SYSBP" (Systolic), "DIABP" (Diastolic)) or VSTESTCD = "MAP" (Mean Arterial)'
        ' and DM.COUNTRY not in ("CAN", "MEX") Join DM by USUBJID.',
        'VSTESTCD ≠ "MAP" (Mean Arterial) and DM.AGE > 17 and DM.AGE ≥ 18 and DM.AGE < 66'
        " and DM.AGE ≤ 65 No data",
        'VSORRESU = "cm" (Centimetre)',
    ]


def test_no_decode_where_value_level_codelists_disagree():
    xml = edited(
        "features",
        '<ItemRef ItemOID="IT.HEIGHT.UNIT"',
        '<ItemRef ItemOID="IT.TESTCD"/><ItemRef ItemOID="IT.HEIGHT.UNIT"',
    )
    page = page_of(xml.replace(b'CodedValue="GRIP"', b'CodedValue="cm"'))
    assert cells(page, "VS.VSORRES.cm")[0] == 'VSORRESU = "cm"'


def test_shared_value_list_is_under_each_dataset_and_links_within_it(page):
    for dataset in ("VS", "XV"):
        row = page.get_element_by_id(f"{dataset}.VSORRES.HEIGHT")
        assert links(row) == [("VSTESTCD", f"#{dataset}.VSTESTCD")]


def test_used_by(page):
    assert links(part(page, "codelist-Test_Code", "used-by")) == [
        ("VS.VSTESTCD", "#VS.VSTESTCD"),
        ("XV.VSTESTCD", "#XV.VSTESTCD"),
    ]
    assert links(part(page, "method-Mean", "used-by")) == [
        (
            f"{name}.VSORRES (SYSBP, DIABP or MAP; COUNTRY NOTIN CAN, …)",
            f"#{name}.VSORRES.SYSBP_DIABP_or_MAP_COUNTRY_NOTIN_CAN_MEX",
        )
        for name in ("VS", "XV")
    ]


def test_terms(page):
    def terms(name):
        return [text_of(row) for row in page.xpath(f"//*[@id='codelist-{name}']//tbody/tr")]

    assert terms("Side") == ["LEFT As the subject sees it 10", "RIGHT Sponsor: R 20"]
    assert terms("Test_Code")[::5] == ["HEIGHT Height C25347", "GRIP Extended Grip Strength"]
    assert "NCI code C66741 Standard CDISC/NCI SDTM 2024-03-29" in text_of(
        part(page, "codelist-Test_Code", "facts")
    )


def test_method_keeps_its_lines_and_code(page):
    method = page.get_element_by_id("method-Age_at_consent")
    assert (
        method.find_class("verbatim")[0].text_content()
        == "Whole years since birth.\n  Missing if either date is partial."
    )
    assert method.xpath(".//code/text()") == [
        "age = floor(days / 365.25);",
        "age <- days %/% 365.25",
    ]


def test_translation_is_marked_with_its_language(page):
    assert page.xpath("//*[@id='DM.AGE']//*[@lang='ja']/text()") == ["年齢"]


def test_analysis_result(page):
    result = page.get_element_by_id("result-AR_1")
    assert [text_of(fact) for fact in result.find("dl")] == [
        'Parameter VSTESTCD = "HEIGHT" (Height)',
        "Analysis variables XV.VSORRES Result",
        "Reason SPECIFIED IN SAP",
        "Purpose EXPLORATORY OUTCOME MEASURE",
        'Data and selection XV where VSTESTCD = "HEIGHT" (Height)',
        "Documentation Summary statistics.",
        "Programming code SAS 9.4 proc means; var height; run;",
    ]
    assert {href for _, href in links(result)} == {"#XV", "#XV.VSTESTCD", "#XV.VSORRES"}


def test_version_1_links_only_crf_pages(old_page):
    origin = part(old_page, "LB.LBTESTCD", "origin")
    assert text_of(origin) == "CRF Pages 12, 14"
    assert links(origin) == [("12", "blankcrf.pdf#page=12"), ("14", "blankcrf.pdf#page=14")]
    assert links(part(old_page, "LB.USUBJID", "origin")) == []


def test_version_1_keys_methods_and_comments(old_page):
    assert links(part(old_page, "LB", "facts"))[:2] == [
        ("USUBJID", "#LB.USUBJID"),
        ("LBTESTCD", "#LB.LBTESTCD"),
    ]
    assert cells(old_page, "LB.LBTESTCD")[0] == "LBTESTCD Key"
    assert (
        cells(old_page, "LB.LBDY")[-1]
        == "Derived Days since the first dose, plus one. Method Never zero."
    )


def test_version_1_states_a_condition_only_where_its_variable_is_known(old_page):
    assert cells(old_page, "LB.LBTESTCD.PH")[0] == 'LBTESTCD = "PH"'
    assert cells(old_page, "LB.LBORRES.PH")[0] == "PH"


def test_version_1_nested_value_lists(old_page):
    assert links(part(old_page, "codelist-LEVEL", "used-by")) == [
        ("LB.LBCAT (BLOOD) (GLUC)", "#LB.LBCAT.BLOOD.GLUC")
    ]


def test_draft_shows_what_is_missing():
    missing = {text_of(mark) for mark in page_of(define("flawed")).find_class("missing")}
    kinds = ["LEAF", "COMMENT", "SUBJECT", "WHERE", "CODELIST", "LIST", "ITEM", "METHOD"]
    assert missing == {f"NO.{kind} (not defined)" for kind in kinds} | {
        "Value list VL.LOOP contains itself"
    }


def test_first_of_two_namesakes_keeps_the_plain_address():
    page = page_of(define("flawed"))
    assert cells(page, "AE.AETERM")[1] == "Reported Term"
    assert cells(page, "AE.AETERM~2")[1] == "Twin by name"
    assert cells(page, "AE~IG-AE2.AETERM")[1] == "Reported Term"


def test_addresses_survive_additions_and_new_oids(page):
    xml = edited(
        "features",
        '<ItemRef ItemOID="IT.AGE"',
        '<ItemRef ItemOID="IT.QNAM"/><ItemRef ItemOID="IT.AGE"',
    )
    for prefix in (b'"IT.', b'"IG.', b'"CL.', b'"MT.', b'"WC.', b'"VL.'):
        xml = xml.replace(prefix, prefix + b"NEW.")
    assert set(page_of(xml).xpath("//@id")) ^ set(page.xpath("//@id")) == {"DM.QNAM"}
