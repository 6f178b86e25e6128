"""How the page looks in a browser: light, dark, narrow, branded and on paper."""

import io

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect
from pypdf import PdfReader

from .pages import edited

LOGO = (
    "data:image/svg+xml,%3Csvg%20xmlns='http://www.w3.org/2000/svg'%20width='40'%20height='20'/%3E"
)
BRANDING = {"logo": LOGO, "header-text": 'Example "Pharma"', "footer-text": "Confidential"}
CUT_OFF = """() => [...document.querySelectorAll("main *")]
    .filter(element => element.getBoundingClientRect().right
            > document.documentElement.clientWidth + 1
        || (element.matches("td, th, pre") && element.scrollWidth > element.clientWidth + 1))
    .map(element => element.outerHTML.slice(0, 80))"""


def find_violations(page, rules=None):
    options = {"resultTypes": ["violations"]} | ({"runOnly": rules} if rules else {})
    return {
        violation["id"]: [node["html"][:120] for node in violation["nodes"][:3]]
        for violation in Axe().run(page, options=options).response["violations"]
        if violation["impact"] in ("serious", "critical")
    }


def background(page):
    return page.evaluate("getComputedStyle(document.body).backgroundColor")


@pytest.mark.parametrize(
    ("name", "scheme", "width"),
    [
        ("features", "light", 1300),
        ("features", "dark", 1300),
        ("flawed", "dark", 1300),
        ("flawed", "light", 360),
    ],
)
def test_axe_finds_nothing_serious(visit, name, scheme, width):
    page = visit(name, parameters=BRANDING, color_scheme=scheme, width=width)
    page.get_by_role("button", name="Expand all").click()
    page.get_by_role("combobox").fill("a")
    assert find_violations(page) == {}


@pytest.mark.parametrize("color", ["#ffff00", "#000000", "#777777", "#E4002B"])
def test_any_colours_stay_legible(visit, color):
    parameters = {"accent-color": color, "header-color": color, **BRANDING}
    page = visit("version-1", "#LB.LBTESTCD", parameters)
    red, green, blue = bytes.fromhex(color[1:])
    expect(page.locator("header")).to_have_css("background-color", f"rgb({red}, {green}, {blue})")
    for scheme in ("light", "dark"):
        page.emulate_media(color_scheme=scheme)
        assert find_violations(page, ["color-contrast"]) == {}


def test_accent_that_is_legible_is_used_as_given(visit):
    page = visit(parameters={"accent-color": "#7a1f5c"})
    expect(page.get_by_role("link", name="dm.xpt").first).to_have_css("color", "rgb(122, 31, 92)")


def test_theme_follows_the_system_until_the_reader_chooses(visit):
    page = visit(color_scheme="dark")
    dark = background(page)
    page.get_by_role("button", name="Dark theme", pressed=True).click()
    page.reload()
    assert background(page) == "rgb(255, 255, 255)" != dark
    page.emulate_media(color_scheme="light")
    page.get_by_role("button", name="Dark theme", pressed=False).click()
    assert background(page) == dark


def test_page_makes_no_requests(visit):
    requests = []
    page = visit(
        "sdtm",
        parameters=BRANDING,
        prepare=lambda page: page.on("request", lambda request: requests.append(request.url)),
    )
    page.get_by_role("button", name="Expand all").click()
    page.get_by_role("combobox").fill("a")
    assert page.locator(".logo").evaluate("image => image.naturalWidth") == 40
    assert [url for url in requests if url != LOGO] == [page.url]


@pytest.mark.parametrize("name", ["sdtm", "adam", "long word"])
def test_nothing_is_cut_off_at_any_width(visit, name):
    page = visit(edited("features", "Height", "W" * 300) if name == "long word" else name)
    page.get_by_role("button", name="Expand all").click()
    for width in (320, 870, 1190):
        page.set_viewport_size({"width": width, "height": 600})
        assert page.evaluate(CUT_OFF) == []
    page.emulate_media(media="print")
    page.set_viewport_size({"width": 700, "height": 600})
    assert page.evaluate(CUT_OFF) == []


def test_narrow_page_has_its_sidebar_in_a_drawer(visit):
    page = visit(width=360)
    sidebar = page.get_by_role("navigation")
    expect(sidebar).to_be_hidden()
    page.get_by_role("button", name="Contents").click()
    sidebar.get_by_role("link", name="XV Home Vital Signs").click()
    expect(sidebar).to_be_hidden()
    expect(page.get_by_role("heading", name="XV Home Vital Signs")).to_be_in_viewport()


def bookmarks(outline, depth=0):
    for entry in outline:
        if isinstance(entry, list):
            yield from bookmarks(entry, depth + 1)
        else:
            yield depth, entry.title


def test_print_has_everything_with_bookmarks_and_running_text(visit):
    page = visit(parameters=BRANDING, color_scheme="dark")
    pdf = PdfReader(io.BytesIO(page.pdf(prefer_css_page_size=True, outline=True, tagged=True)))
    sheets = [" ".join(sheet.extract_text().split()) for sheet in pdf.pages]
    assert "Standing Height" in " ".join(sheets)
    assert "Expand all" not in " ".join(sheets)
    assert all('Example "Pharma"' in sheet and "Confidential" in sheet for sheet in sheets)
    assert {(1, "Datasets"), (2, "DM Demographics"), (2, "Unit")} <= set(bookmarks(pdf.outline))
    expect(page.locator("details[open]")).to_have_count(0)
    page.emulate_media(media="print")
    assert background(page) == "rgb(255, 255, 255)"


def test_only_the_outer_value_list_has_a_sticky_header(visit):
    page = visit("version-1")
    expect(page.locator("details details thead th").first).to_have_css("position", "static")
    expect(page.locator("details thead th").first).to_have_css("position", "sticky")


def test_a_long_dataset_name_keeps_its_distance_from_its_label(visit):
    page = visit(edited("features", 'Name="DM"', 'Name="WWWWWWWW"'))
    gap = (
        page.get_by_role("navigation")
        .get_by_text("WWWWWWWW")
        .evaluate("""(name) => {
        const label = document.createRange();
        label.selectNode(name.nextSibling);
        label.setStart(name.nextSibling, 1);
        return label.getBoundingClientRect().left - name.getBoundingClientRect().right;
    }""")
    )
    assert gap >= 8
