import pytest
from pypdf import PdfReader

from renderer.render import pdf

from .test_appearance import bookmarks


@pytest.mark.usefixtures("chromium")
def test_pdf_has_bookmarks_and_links_that_survive_a_move(run, sdtm):
    sdtm.set("documents", {"document": "csdrg"}, file="../guides/c sdrg.pdf")
    assert run(sdtm, "out", "--pdf").code == 0
    reader = PdfReader("out/define.pdf")
    assert (2, "DM Demographics") in bookmarks(reader.outline)
    links = [link.get_object() for page in reader.pages for link in page.annotations or ()]
    assert {link["/Dest"] for link in links if "/Dest" in link} <= set(reader.named_destinations)
    files = {(a["/F"], str(a.get("/D"))) for link in links if "/F" in (a := link.get("/A", {}))}
    assert {
        ("acrf.pdf", "[4, '/Fit']"),
        ("../guides/c sdrg.pdf", "section2"),
        ("dm.xpt", "None"),
    } <= files


def test_without_a_browser(run, tiny, here, monkeypatch):
    monkeypatch.setattr(pdf.shutil, "which", lambda name: None)
    code, _, err = run(tiny, "out", "--pdf")
    assert code == 2
    assert "--pdf needs Chrome, Chromium or Edge, and none was found" in err
    assert not (here / "out").exists()
