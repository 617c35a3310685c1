import pytest
from round_trips import charts_of

from support import shared, zipped

RING = "139,35 140,35 140,36 139,36 139,35"
POLYGON = (
    f"<Polygon><outerBoundaryIs><LinearRing><coordinates>{RING}</coordinates></LinearRing>"
    "</outerBoundaryIs></Polygon>"
)
POINT = "<Point><coordinates>139.5,35.5</coordinates></Point>"
KNOWN = (
    "number,plan,title,scale,datum,west,south,east,north\n"
    "1,,Bay,200000,Tokyo,139,35,140,36\n1,A,Port,5000,Tokyo,139,35,139.1,35.1\n"
)


def panels(office, number):
    return charts_of(office)[number].editions[-1].panels


def kml(*marks):
    body = "".join(f"<Placemark>{mark}</Placemark>" for mark in marks)
    return f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{body}</Document></kml>'


def data(**values):
    cells = "".join(f'<Data name="{name}"><value>{value}</value></Data>' for name, value in values.items())
    return f"<ExtendedData>{cells}</ExtendedData>"


def iso_cell(number, edition, updated):
    dates = "".join(
        f'<CI_Date><date>{day}</date><dateType><CI_DateTypeCode codeListValue="{kind}"/></dateType></CI_Date>'
        for kind, day in (("revision", "2020-01-02"), ("publication", updated))
    )
    ring = "".join(f"<pos>{pos}</pos>" for pos in ("52 -181", "53 -181", "53 -179", "52 -179"))
    return (
        "<DS_Series><composedOf><MD_Metadata><identificationInfo><citation>"
        f"<title>{number}</title><alternateTitle>Pass</alternateTitle>{dates}<edition>{edition}</edition>"
        "</citation><denominator>300000</denominator><EX_Extent><EX_BoundingPolygon><Polygon>"
        f"<exterior>{ring}</exterior></Polygon></EX_BoundingPolygon></EX_Extent></identificationInfo>"
        "</MD_Metadata></composedOf><seriesMetadata><MD_Metadata><title>ENC Product Catalog</title>"
        "</MD_Metadata></seriesMetadata></DS_Series>"
    )


def test_noaas_raster_catalogue_loads_with_no_warning(office):
    assert "warning" not in office.run("import", shared("exchange/noaa-rnc-catalogue.xml")).err
    assert office.found("60N", "175E") == ["50/2"]
    assert charts_of(office)["411"].editions[0].name == "54 of 2013-08-01"


def test_an_update_of_a_cell_in_noaas_catalogue_is_no_new_edition(office):
    for edition, day in (("4.1", "2021-01-01"), ("4.2", "2022-01-01")):
        assert (
            "warning"
            not in office.run("import", office.write("a.xml", iso_cell("US2AK01M", edition, day))).err
        )
    assert [edition.name for edition in charts_of(office)["US2AK01M"].editions] == ["4 of 2020-01-02"]
    assert office.found("52.5N", "179.5E") == ["US2AK01M"]


def test_metadata_of_something_else_is_refused(office):
    file = office.write("a.xml", iso_cell("Sea surface temperature", "1", "2020-01-01"))
    assert "no chart number" in office.run("import", file, status=1).err


@pytest.mark.parametrize(
    "chart",
    [
        '<chart number="7" title="Bay" scale="200000" west="139" south="35" east="140" north="36"/>',
        "<海図><海図番号>7</海図番号><図名>Bay</図名><縮尺>200000</縮尺>"
        '<box w="139" s="35" e="140" n="36"/></海図>',
    ],
)
def test_attributes_and_elements_are_columns(office, chart):
    file = office.write("a.xml", f"<list><Header><no>3</no></Header><all>{chart}</all></list>")
    assert "warning" not in office.run("import", file).err
    assert (office.found("35.5", "139.5"), panels(office, "7")[0].title) == (["7"], "Bay")


def test_a_list_keeps_what_it_does_not_speak_of_and_tells_what_is_not_read(office):
    office.load(KNOWN)
    before = panels(office, "1")
    charts = "<chart><no>1</no><agent><name>X</name></agent></chart><chart><no>2</no><scale>9</scale></chart>"
    told = office.run("import", office.write("a.xml", f"<list>{charts}<book>Tides</book></list>")).err
    assert "agent/name" in told and "<book>" in told
    assert panels(office, "1") == before


def test_xml_with_no_numbers_is_refused_until_they_are_mapped(office):
    file = office.write("a.xml", "<list><kort><id>1</id></kort><kort><id>2</id></kort></list>")
    assert "--map number=" in office.run("import", file, status=1).err
    office.run("import --map number=id", file)
    assert list(charts_of(office)) == ["1", "2"]


def test_a_real_list_loads(office):
    assert "zipfile_location" in office.run("import", shared("exchange/argentina-chart-list.xml")).err
    assert len(charts_of(office)) == 81


def test_a_placemark_is_on_wgs84_and_leaves_the_plans(office):
    office.load(KNOWN)
    mark = f"<name>Gulf</name>{data(number=1)}<MultiGeometry>{POINT}{POLYGON}</MultiGeometry>"
    assert "Not read" not in office.run("import", office.write("a.kml", kml(mark))).err
    base, plan = panels(office, "1")
    assert (base.title, base.scale, plan.plan) == ("Gulf", 200000, "A")
    assert base.outline.extent.west == pytest.approx(139.003, abs=3e-4)


def test_a_kmz_accounts_for_its_names_placemarks_and_files(office):
    line = f"<name>W90 - Tokyo Bay</name><LineString><coordinates>{RING}</coordinates></LineString>"
    content = zipped({"doc.kml": kml(line, f"<name>Office</name>{POINT}"), "more/other.kml": kml()})
    told = office.run("import", office.write("a.kmz", content)).err
    assert all(words in told for words in ("taken from the name", "no polygon: Office", "more/other.kml"))
    assert panels(office, "W90")[0].title == "Tokyo Bay"


@pytest.mark.parametrize("mark", [f"<name>Bay</name>{POLYGON}", data(number=1) + POINT, POINT])
def test_a_placemark_that_makes_no_chart_is_refused(office, mark):
    office.run("import", office.write("a.kml", kml(mark)), status=1)
    assert not charts_of(office)


def test_a_folder_names_the_catalogue_files_that_it_does_not_stand_for(office):
    office.write("a.csv", KNOWN)
    office.write("b.kml", kml(data(number=2) + POLYGON))
    assert "b.kml" in office.run("import .").err
    assert list(charts_of(office)) == ["1"]
