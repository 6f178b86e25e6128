"""Where each variable comes from, and what uses it."""

from pathlib import Path

import pytest
from playwright.sync_api import expect

import renderer

from ..studies import SAMPLES
from ..studies import xml_of as render_xml
from .pages import links, page_of, parse, text_of
from .test_appearance import find_violations


def add_dataset(tables, name, *methods):
    tables.add("datasets", **tables.rows("datasets")[0] | {"dataset": name, "keys": ""})
    for number, method in enumerate(methods, 1):
        cells = {"label": "A", "data_type": "date", "origin": "Derived", "method": method}
        tables.add("variables", dataset=name, variable=f"V{number}", **cells)
    return tables


def flows(page):
    return [text_of(entry) for entry in page.xpath("//*[@class='flow-list']//dl/div")]


def test_the_diagram_needs_no_script_and_has_its_words(visit, xml_of):
    page = visit("adam", java_script_enabled=False)
    names = page.locator("#traceability svg text").all_text_contents()
    assert names == ["DM", "ADSL", "ADAE", "AE", "ADVS", "VS"]
    assert flows(page_of(xml_of("adam"))) == [
        "ADSL comes from DM (11)",
        "ADAE comes from AE (9), ADSL (3)",
        "ADVS comes from VS (9), ADSL (1)",
    ]


def test_names_in_a_method_are_links_and_each_variable_lists_its_users(xml_of):
    page = page_of(xml_of("adam"), {"sdtm-page": "../sdtm/define.html"})
    assert links(page.get_element_by_id("ADVS.CHG"))[1:3] == [
        ("AVAL", "#ADVS.AVAL"),
        ("BASE", "#ADVS.BASE"),
    ]
    assert ("DM.AGE", "../sdtm/define.html#DM.AGE") in links(page.get_element_by_id("ADSL.AGE"))
    [users] = page.get_element_by_id("ADSL.TRT01P").find_class("users")
    assert text_of(users) == "Used by ADAE.TRTA ADVS.TRTP"


def test_words_that_only_look_like_names_are_no_sources(tiny):
    add_dataset(tiny, "XA", "See ADRG.PDF, U.S. law, 1.5 and XA.V1.", "V1から。E.g. XA.NONE")
    page = page_of(render_xml(tiny), {"sdtm-page": "javascript:alert(1)"})
    assert page.xpath("//*[@id='traceability']") == []
    assert {text_of(one) for one in page.xpath("//*[@id='XA']//*[@class='source']")} == {"V1"}


def test_one_click_shows_the_whole_chain_and_a_cycle_ends(tiny, visit):
    add_dataset(tiny, "XA", "XB.V1 + DM.AGE")
    add_dataset(tiny, "XB", "From XA.V1 and VS.VSORRES.")
    page = visit(render_xml(tiny))
    page.get_by_role("button", name="Trace XA.V1").click()
    dialog = page.get_by_role("dialog")
    steps = dialog.locator("ul").first.locator("li > :first-child")
    expect(steps).to_have_text(["XB.V1", "XA.V1", "VS.VSORRES", "DM.AGE"])
    assert find_violations(page) == {}
    dialog.get_by_role("link", name="VS.VSORRES").click()
    expect(dialog).to_be_hidden()
    expect(page.locator('[id="VS.VSORRES"]')).to_be_in_viewport()


def test_forty_datasets_stay_legible(tiny, visit):
    for number in range(40):
        sources = " ".join(f"{letter}X.AB" for letter in "ABCDEFGHI"[: number % 10])
        add_dataset(tiny, f"ADLONG{number:02}", f"VS.USUBJID {sources}")
    page = visit(render_xml(tiny))
    boxes = page.evaluate("""[...document.querySelectorAll(".diagram rect")].map((rect) =>
        [rect, rect.nextSibling].map((part) => part.getBoundingClientRect().toJSON()))""")
    assert all(text["width"] < box["width"] and text["height"] >= 11 for box, text in boxes)
    assert len({(box["x"], box["y"]) for box, _ in boxes}) == len(boxes) == 197


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_axe_finds_nothing_serious(visit, scheme):
    page = visit("adam", parameters={"sdtm-page": "sdtm.html"}, color_scheme=scheme)
    assert find_violations(page) == {}


def test_the_sponsor_can_turn_it_off_and_the_xml_stays_the_same(sdtm, run, monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "0")
    run(SAMPLES / "adam", "linked", "--sdtm-page", "..\\sdtm\\define.html")
    assert 'href="../sdtm/define.html#DM.AGE"' in Path("linked/define.html").read_text("utf-8")
    renderer.render_define(sdtm, "on")
    renderer.render_define(sdtm.settings("traceability: no"), "off")
    found = [
        bool(parse(Path(out, "define.html").read_bytes()).xpath("//*[@id='traceability']"))
        for out in ("on", "off")
    ]
    assert found == [True, False]
    assert Path("on/define.xml").read_bytes() == Path("off/define.xml").read_bytes()
