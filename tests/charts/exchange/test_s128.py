from datetime import date
from xml.etree.ElementTree import fromstring

import pytest
from round_trips import charts_of, exported

from chartdb.formats.xml import attribute, name_of, named, text_of
from support import shared

# The elements that chartdb writes, in the schema's order. A star marks those that it requires.
SHARED = (
    "catalogueElementClassification* notForNavigation* featureName information elementContainer* "
    "compilationScale distributionStatus editionNumber productNumber horizontalDatumEPSGCode theMain thePanel"
)
ORDER = {
    "PhysicalProduct": f"{SHARED} editionDate* referenceToNM geometry",
    "ElectronicProduct": f"{SHARED} issueDate* typeOfProductFormat* geometry",
    "CatalogueSectionHeader": "catalogueSectionNumber* catalogueSectionTitle",
    "featureName": "language name* nameUsage",
    "information": "headline text",
    "referenceToNM": "publicationDate* weekOfYear",
    "weekOfYear": "weekNumber* yearNumber*",
}
AWKWARD = """\
number,plan,title,title_en,title_ja,scale,datum,edition,edition_date,withdrawn,west,south,east,north
1,,<b>Bay</b> & ]]>,Bay,湾,200000,Tokyo,2a,2020-04,,139,35,140,36
1,A,,Port,,5000,Tokyo,,,,139,35,139.1,35.1
2,,,,海,,,,,,,,,
3,,Strait,,,3000000,WGS84,03,1999-01-02,2005-06,170,50,-170,60
JP34NC9K,,Cell,,,90000,,4,2024-03-27,,139,35,140,36
"""


def checked(content):
    root = fromstring(content)
    for element in named(root, *ORDER):
        order = ORDER[name_of(element)].split()
        names, written = [name.rstrip("*") for name in order], list(map(name_of, element))
        assert written == sorted(written, key=names.index)
        assert {name[:-1] for name in order if name.endswith("*")} <= set(written)
    ids = list(filter(None, (attribute(each, "id") for each in root.iter())))
    assert len(ids) == len(set(ids))
    assert {attribute(each, "href")[1:] for each in root.iter()} <= {"", *ids}
    assert all(date.fromisoformat(each.text) for each in named(root, "editionDate", "issueDate"))
    assert all(each.text.isdecimal() for each in named(root, "editionNumber", "compilationScale"))
    return root


def test_awkward_charts_are_written_in_order_told_and_read_back(office, new_office):
    office.load(AWKWARD)
    told = office.run("export --format s128 --out a.xml").err
    assert "1900-01-01 stands in, for 1 chart: 2." in told and "no day" in told and "datum, edition" in told
    root = checked((office.folder / "a.xml").read_bytes())
    assert [text_of(each, "productNumber") for each in named(root, "ElectronicProduct")] == ["JP34NC9K"]
    lat, lon = map(float, text_of(root, "posList").split()[:2])
    assert (lat % 1, lon % 1) == pytest.approx((0.003, 0.997), abs=1e-3)
    charts = charts_of(office)
    for importer in (new_office(), office):
        assert "Not read" not in importer.run("import a.xml").err
        assert charts_of(importer) == charts


def test_the_demonstration_gives_its_last_notices_and_its_current_editions(demo, new_office):
    charts = charts_of(demo)
    root = checked(exported(demo, "a.gml"))
    noticed = [each for each in named(root, "PhysicalProduct") if text_of(each, "referenceToNM")]
    assert noticed
    for product in noticed:
        notices = demo.json("show", text_of(product, "productNumber"))["notices"]
        last = [notice for notice in notices if notice["kind"] == "permanent"][-1]
        assert text_of(product, "publicationDate") == last["published_on"]
    demo.run("import a.gml")
    assert charts_of(demo) == charts
    (other := new_office()).run("import a.gml")
    for number, chart in charts_of(other).items():
        assert chart.editions == (charts[number].edition_on(date.today()),)


def test_another_systems_catalogue_is_read_and_accounted_for(office):
    text = shared("exchange/s128-example.gml").read_text()
    text = text.replace("<members>", '<members><S100Service gml:id="tides"/>')
    text = text.replace("<referenceToNM>", "<iSBN>1</iSBN><referenceToNM>")
    told = office.run("import", office.write("a.gml", text)).err
    assert all(words in told for words in ("S100Service tides", "iSBN", "last notice"))
    assert office.found("35.3", "139.7") == ["102/1", "102"]
    assert charts_of(office)["102"].editions[0].name == "3 of 2020-04-13"
    orphan = office.write("b.gml", text.replace('gml:id="chart.1"', 'gml:id="x"').replace("thePanel", "x"))
    assert "not in the file" in office.run("import", orphan, status=1).err


def test_the_web_shows_the_losses_and_then_gives_the_file(office, serve):
    office.load(AWKWARD)
    client = serve(office).client()
    assert "1900-01-01" in client.get("/catalogue/export.s128").text
    assert "1900-01-01" in client.get("/catalogue/losses.csv?of=s128").text
    answer = client.get("/catalogue/export.s128?anyway=yes")
    assert "catalogue.gml" in answer.headers["content-disposition"]
    checked(answer.content)
    assert client.get("/catalogue/export.gpkg").content.startswith(b"SQLite")
