from pathlib import Path

from playwright.sync_api import expect

import renderer


def test_a_checks_page_filters_its_findings_and_makes_no_request(tiny, chromium):
    tiny.set("variables", 2, label="").set("variables", 3, label="")
    renderer.check(tiny, reports="r.html")
    with chromium.new_context() as context:
        page, requests = context.new_page(), []
        page.on("request", lambda request: requests.append(request.url))
        page.goto(address := Path("r.html").resolve().as_uri())
        rows = page.locator("#rows tbody tr:visible")
        expect(rows).to_have_count(3)
        page.get_by_label("Rule").select_option("variable-label")
        expect(rows).to_have_count(2)
        page.get_by_label("Search").fill("usubjid")
        expect(rows).to_have_count(1)
        assert requests == [address]
