"""A chart keeps its place whichever file it goes through."""

import json
import math

import pytest
from sqlalchemy import text

from chartdb.db.database import Database
from chartdb.db.migrations import migrating
from chartdb.geo.epsg import epsg_datum
from chartdb.geo.positions import Position, metres_apart
from faults import downgrade
from support import box, feature

TOKYO = (
    "number,plan,title,scale,datum,west,south,east,north\n"
    "101,,Bay,50000,Tokyo,139.5,35.25,139.75,35.5\n101,1,Dock,5000,Tokyo,139.5,35.25,139.52,35.27\n"
)
KAP = "VER/3.0\nBSB/NA={title}\nKNP/SC=50000,{datum}PR=MERCATOR\nCED/SE=3,ED={date}\n{border}\x1a\x00\x04"
CORNERS = ["35.25,139.5", "35.5,139.5", "35.5,139.75", "35.25,139.75"]


def kap(title="BAY", datum="GD=WGS84,", date="04/13/2020", tag="PLY/{},"):
    border = "".join(f"{tag.format(at)}{corner}\n" for at, corner in enumerate(CORNERS, 1))
    return KAP.format(title=title, datum=datum, date=date, border=border)


def exported(office):
    return office.run("export --format csv").out


def test_geojson_is_on_wgs84_and_comes_back_as_printed(office, new_office):
    office.load(TOKYO)
    written = office.run("export --format geojson").out
    ring = json.loads(written)["features"][0]["geometry"]["coordinates"][0]
    assert (min(lon for lon, _ in ring), min(lat for _, lat in ring)) == pytest.approx(
        (139.4968, 35.2533), abs=1e-4
    )
    other = new_office()
    assert not other.run("import", other.write("a.geojson", written).name).err
    assert exported(other) == exported(office)


def test_a_geometry_that_may_be_on_either_datum_is_told_and_can_be_chosen(office):
    file = office.write("a.geojson", [feature("1", box(139, 35, 140, 36), datum="Tokyo")]).name
    assert "--geometry wgs84" in office.run("import", file).err
    assert "139.0,35.0,140.0,36.0" in exported(office)
    assert office.found("34.9990", "139.5") == office.found("35.001", "139.5") == []
    office.run("import", file, "--geometry", "wgs84")
    assert office.found("35.0001", "139.5") and not office.found("34.9990", "139.5")


def test_a_part_cut_at_180_keeps_its_side_of_the_world(office):
    office.run("import", office.write("a.geojson", [feature("1", box(-30, 0, 180, 10))]).name)
    assert office.found("5", "60") and not office.found("5", "-100")


def test_an_accumulation_file_takes_its_datum_from_the_option(office, new_office):
    office.load(TOKYO)
    office.run("export --out a.dat")
    other = new_office()
    file = other.write("b.dat", (office.folder / "a.dat").read_bytes()).name
    assert "--datum Tokyo" in other.run("import", file, "--dry-run").err
    assert "Tokio" in other.run("import", file, "--datum", "Tokio2", status=1).err
    assert "--datum" not in other.run("import", file, "--datum", "Tokyo").err
    assert exported(other).count("Tokyo") == 2


def test_a_datum_is_set_for_all_plans_at_once(office):
    office.load(TOKYO)
    assert "--all-plans" in office.run("chart edit 101 --datum NAD27").err
    office.run("chart edit 101 --datum WGS84 --all-plans")
    assert exported(office).count("WGS84") == 2


@pytest.mark.parametrize("datum", ["GD=UNKNOWN,", ""])
def test_a_raster_with_no_datum_is_not_on_wgs84(office, datum):
    assert "No datum is stated" in office.run("import", office.write("7.KAP", kap(datum=datum)).name).err
    assert "shift undetermined" in office.run("find 35.3 139.6").out


@pytest.mark.parametrize(
    ("header", "row", "warning"),
    [
        (kap(datum="\n! a comment\n    GD=TOKYO,"), "BAY,50000,TOKYO,3,2020-04-13", ""),
        (kap(title="T\x1a BAY"), "T? BAY,50000,WGS84,3,2020-04-13", ""),
        (kap(date="13/04/2020"), "2020-04-13", "day first"),
        (kap(date="04/13/98"), "1998-04-13", "1998"),
        (kap(tag="REF/{},0,0,"), "2020-04-13", "REF points"),
    ],
)
def test_raster_headers_with_quirks_are_read_whole(office, header, row, warning):
    told = office.run("import", office.write("XX_101.KAP", header).name).err
    assert warning in told and bool(told) == bool(warning)
    assert f"{row},139.5,35.25,139.75,35.5" in exported(office) and "XX_101,," in exported(office)


def test_a_main_panel_is_the_base_chart_and_no_plan_of_it(office):
    office.load("number,title,scale,west,south,east,north\n102,Bay,50000,139.5,35.25,139.76,35.5")
    office.run("import", office.write("102_1.KAP", kap()).name)
    assert office.found("35.3", "139.6") == ["102"]


@pytest.mark.parametrize(
    ("name", "operation", "where"),
    [
        ("NAD27", "EPSG:1176", (61, -150)),
        ("NAD27", "EPSG:1250", (52.9, 173)),
        ("ED50", "EPSG:1139", (60, 25)),
    ],
)
def test_the_operation_is_chosen_by_where_the_position_is(name, operation, where):
    position, datum = Position(*where), epsg_datum(name)
    local = epsg_datum(name, operation)
    apart = metres_apart(datum.to_wgs84(position), local.to_wgs84(position))
    assert apart <= math.hypot(local.accuracy_m, datum.at(position).accuracy_m)
    assert datum.at(position).accuracy_m <= local.accuracy_m


def test_nad83_is_at_home_in_the_pacific(office):
    assert not office.load(
        "number,title,scale,datum,west,south,east,north\n1,Guam,99000,NAD83,144,13,145,14"
    ).err


def test_a_long_outline_goes_through_a_workbook(office, new_office):
    turns = [at * math.pi / 1500 for at in range(3000)]
    ring = [[round(139 + math.cos(turn), 7), round(35 + math.sin(turn), 7)] for turn in [*turns, 0]]
    office.run("import", office.write("a.geojson", [feature("1", ring)]).name)
    office.run("export --out a.xlsx")
    other = new_office()
    assert "Not read" not in other.run("import", str(office.folder / "a.xlsx")).err
    assert exported(other) == exported(office)


def test_every_command_honours_a_column_of_datums(office):
    office.load("number,title,scale,west,south,east,north\n1,Bay,50000,139.5,35.25,139.75,35.5")
    file = office.write("p.csv", "name,lat,lon,datum\nRock,35.2486,139.6833,Tokyo").name
    assert ",1,,50000" in office.run("find --format csv --file", file).out
    assert "Rock,35.2518" in office.run("datum convert --format csv --file", file).out
    office.run("gazetteer import", file)
    assert "hit,1," in office.run("find --place Rock --format csv").out


@pytest.mark.parametrize("number", ["1.00E+05", "1-Sep", "Sep-01", "12,205", "9月1日", "01/09/2026"])
def test_a_number_that_a_spreadsheet_mangled_is_refused(office, number):
    assert "spreadsheet" in office.load(f'number,title\n"{number}",A', status=1).err


@pytest.mark.parametrize(
    ("text", "status"),
    [
        ("chart,price\n101,$4.00", 1),
        ("chart,Price (EUR)\n101,4", 1),
        ("chart,price (dollars)\n101,4", 1),
        ("Price list (USD)\nchart,price\n101,4", 1),
        ("chart,price,unit\n101,4,USD", 1),
        ("chart,price\n101,3.200", 1),
        ("chart,Price USD\n101,4", 1),
        ("chart,price,currency\n101,4,gbp", 1),
        ("chart,price,discount\n101,400,10", 1),
        ("chart,Price (yen),currency\n101,¥400,JPY", 0),
    ],
)
def test_a_price_in_another_currency_is_refused(office, text, status):
    office.load(TOKYO)
    office.run("stock import-prices", office.write("p.csv", text).name, status=status)
    assert ("400" in office.run("stock prices").out) == (not status)


def test_an_upgrade_mends_an_automatic_operation_and_keeps_a_chosen_one(office):
    office.load("number,title,scale,datum,west,south,east,north\n1,Attu,99000,NAD27,172,52,173,53")
    office.run("datum add ED50 --epsg 4230 --operation 1134")
    commands = ["datum convert 52.9 173 --from NAD27", "datum convert 60 25 --from ED50"]
    right = [office.json(command) for command in commands]
    downgrade(office.db, "0008")
    with Database(office.db) as database, migrating(database) as session:
        wrong = epsg_datum("NAD27", "EPSG:1182").operation
        session.execute(text("UPDATE datum SET operation = :wrong WHERE key = 'nad27'"), {"wrong": wrong})
    office.run("upgrade")
    assert [office.json(command) for command in commands] == right
    office.run("check")
