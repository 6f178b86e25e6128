"""What cells become in the XML."""

from ..studies import find, xml_of


def test_equal_methods_become_one_and_an_id_shares_one(tiny):
    tiny.set("variables", 2, method="Same").set("variables", 3, method="Same")
    tiny.set("variables", 4, comment_id="C").set("values", 2, comment="Shared", comment_id="C")
    xml = xml_of(tiny)
    assert find(xml, "//@MethodOID") == find(xml, "//o:MethodDef/@OID") * 2 == ["MT.VS.USUBJID"] * 2
    assert find(xml, "//@def:CommentOID") == ["COM.C"] * 2
    assert find(xml, "//def:CommentDef//o:TranslatedText/text()") == ["Shared"]


def test_origins_with_their_pages(tiny):
    tiny.add("documents", document="crf", title="CRF", file="acrf.pdf", annotated_crf="Yes")
    cells = {"origin": "Collected", "source": "Subject", "pages": "2 3; 5-7; #vs"}
    xml = xml_of(tiny.set("variables", 2, **cells, predecessor_2="DM.USUBJID"))
    first, second = find(xml, "//o:ItemDef[@Name='USUBJID']/def:Origin")
    assert first.attrib == {"Type": "Collected", "Source": "Subject"}
    assert [dict(pages.attrib) for pages in first[0]] == [
        {"Type": "PhysicalRef", "PageRefs": "2 3"},
        {"Type": "PhysicalRef", "FirstPage": "5", "LastPage": "7"},
        {"Type": "NamedDestination", "PageRefs": "vs"},
    ]
    assert (second.get("Type"), second[0][0].text) == ("Predecessor", "DM.USUBJID")


def test_or_gives_a_clause_for_each_alternative(tiny):
    xml = xml_of(tiny.set("values", 2, where="VSTESTCD = PULSE OR VS.USUBJID NOTIN (A, B)"))
    assert len(find(xml, "//o:ItemRef/def:WhereClauseRef")) == 2
    assert find(xml, "//o:RangeCheck/@def:ItemOID") == ["IT.VS.VSTESTCD", "IT.VS.USUBJID"]
    assert find(xml, "//o:RangeCheck[@Comparator='NOTIN']/*/text()") == ["A", "B"]


def test_keys_translations_and_marks(tiny):
    xml = xml_of(
        tiny.set("variables", 4, label_lang_ja="結果", has_no_data="y", non_standard="TRUE")
    )
    assert find(xml, "//o:ItemGroupDef/o:ItemRef/@KeySequence") == ["1", "2"]
    assert find(xml, "//o:TranslatedText[@xml:lang='ja']/text()") == ["結果"]
    marked = "//o:ItemRef[@def:HasNoData='Yes'][@def:IsNonStandard='Yes']/@ItemOID"
    assert find(xml, marked) == ["IT.VS.VSORRES"]


def test_nothing_is_invented(tiny):
    xml = xml_of(tiny.set("variables", 2, length="", origin=""))
    assert find(xml, "//o:ItemDef[@Name='USUBJID'][@Length or def:Origin]") == []


def test_text_stays_text(tiny):
    text = '<b>&amp; "{{ 1 + 1 }}" ]]>\n\tnext'
    xml = xml_of(tiny.set("datasets", 2, label=text, structure=text))
    assert find(xml, "//@def:Structure | //o:ItemGroupDef/o:Description/*/text()") == [text, text]


def test_oids_stay_when_rows_are_added(tiny):
    before = set(find(xml_of(tiny), "//@OID"))
    row = {"dataset": "VS", "variable": "VSORRES", "where": "VSTESTCD = TEMP", "data_type": "float"}
    tiny.write("values", [row, *tiny.rows("values")])
    assert set(find(xml_of(tiny), "//@OID")) - before == {
        "IT.VS.VSORRES.VSTESTCD.TEMP",
        "WC.VS.VSTESTCD.TEMP",
    }
