import numpy as np
import pytest
from alembic import command
from pyproj import Geod, Transformer
from sqlalchemy import text

from chartdb.charts.datums.names import Datums
from chartdb.db.database import Database
from chartdb.db.migrations import alembic_config
from chartdb.geo.positions import Position, parse_position
from support import box, feature, read_csv, shared

DATUMS = Datums()
TOKYO_BAY = feature("90", box(139.6, 35.3, 140.0, 35.7), datum="日本測地系", scale=10_000, title="Bay")


def apart(one, other):
    return Geod(ellps="WGS84").inv(one.lon, one.lat, other.lon, other.lat)[2]


def test_a_tokyo_chart_lies_north_and_west_of_its_printed_limits(office):
    office.load([TOKYO_BAY])
    assert [office.found(*at) for at in ((35.702, 139.8), (35.5, 139.598))] == [["90"], ["90"]]
    assert [office.found(*at) for at in ((35.302, 139.8), (35.5, 139.998))] == [[], []]
    [hit] = office.json("find 35.5 139.8")["charts"]
    assert hit["datum_state"] == "apply shift"
    assert hit["shift"] == pytest.approx({"lat_min": -0.195, "lon_min": 0.194}, abs=0.002)


def test_a_position_on_the_charts_own_datum_is_converted_once(office):
    office.load([TOKYO_BAY, feature("W90", box(139, 35, 141, 36), scale=500_000)])
    for corner in ("35.3 139.6", "35.7 140", "35.3 139.713"):
        assert office.found(*corner.split(), "--datum", "tokyo") == ["90", "W90"]
    assert office.found(35.29999, 139.7, "--datum", "Tokyo") == ["W90"]
    office.write("n.csv", "id,position\nA,35-20-41N 139-44-40E\n")
    office.write("named.csv", "id,position,datum\nA,35-20-41N 139-44-40E,Tokyo\n")
    for name in ("n.csv", "named.csv"):
        [notice] = office.json("extract --datum Tokyo", name)["notices"]
        assert [hit["plot"][0]["text"] for hit in notice["charts"]] == [
            "35-20.683N 139-44.667E",
            "35-20.9N 139-44.5E",
        ]
    assert "35.3479" in office.run("find --file n.csv --datum Tokyo --format csv").out


@pytest.mark.parametrize(
    "place", [(35.45, 139.65), (34.2, 129.3), (33.6, 130.4)], ids=["Yokohama", "Tsushima", "Fukuoka"]
)
def test_tokyo_is_one_pinned_shift_everywhere(place):
    pinned = Position(*Transformer.from_pipeline("EPSG:15484").transform(*place))
    for name, metres in (("Tokyo", 0.001), ("EPSG:4301", 0.001), ("MGC2000", 0.05), ("JHD1994", 1.3)):
        assert apart(DATUMS.require(name).to_wgs84(Position(*place)), pinned) < metres


def test_the_coast_guards_pair_of_positions_agrees_both_ways(office):
    tokyo, world = "35-35-17.3N 139-47-56.7E", "35-35-29.0N 139-47-45.0E"
    for given, wanted, option in ((tokyo, world, "--from"), (world, tokyo, "--to")):
        answer = office.json("datum convert", given, option, "Tokyo")
        assert apart(Position(answer["lat"], answer["lon"]), parse_position(wanted)) < 2
        assert answer["accuracy_m"] == 9
    office.write("p.csv", f"id,position\nA,{tokyo}\nB,51.5 0\n")
    assert "far outside its area" in office.run("datum convert --file p.csv --from Tokyo").err
    assert "no published correction" in office.run("datum convert 24.8 125.3 --from Miyako", status=1).err


def test_each_island_datum_takes_its_surveyed_points_to_wgs84():
    rows = [row for row in read_csv(shared("geodesy/local_corrections.csv")) if row["kind"] == "local_datum"]
    assert {row["datum_group"] for row in rows} == {"Yaeyama", "Tarama", "Daito", "Chichi Shima", "Iwo Shima"}
    for row in rows:
        datum = DATUMS.require(row["datum_group"].upper())
        local, world = (
            Position(float(row[f"{on}_lat_deg"]), float(row[f"{on}_lon_deg"])) for on in ("local", "wgs84")
        )
        assert apart(datum.to_wgs84(local), world) < datum.accuracy_m, row["place"]


def test_chichi_shimas_correction_is_added_before_the_tokyo_shift(office):
    local, tokyo = "27-05-29.582N 142-10-55.109E", parse_position("27-05-25.581N 142-11-17.638E")
    office.run("datum add Doppler --same-as Tokyo --correction=-4.001,22.529")
    for name, seconds in (("Doppler", 0.001), ("chichi shima", 0.25)):
        answer = office.json("datum convert", local, "--from", name, "--to", "Tokyo")
        assert (answer["lat"], answer["lon"]) == pytest.approx((tokyo.lat, tokyo.lon), abs=seconds / 3600)


def test_the_notes_of_the_seven_ports_agree_with_the_published_ones(office):
    ports = read_csv(shared("geodesy/chart_notes.csv"))
    for port in ports:
        lat, lon = float(port["wgs84_lat_deg"]), float(port["wgs84_lon_deg"])
        port["chart"] = feature(
            port["port"], box(lon - 0.05, lat - 0.05, lon + 0.05, lat + 0.05), datum="JHD1994", scale=10_000
        )
    office.load([port["chart"] for port in ports])
    notes = {note["number"]: note for note in office.json("datum notes")["notes"]}
    assert len(notes) == 7
    for port in ports:
        printed = float(port["printed_dlat_arcmin"]), float(port["printed_dlon_arcmin"])
        assert (notes[port["port"]]["lat_min"], notes[port["port"]]["lon_min"]) == pytest.approx(
            printed, abs=0.01
        )
    assert (notes["Yokohama"]["lat_min"], notes["Yokohama"]["lon_min"]) == pytest.approx(
        (-0.1963, 0.1931), abs=0.0002
    )


def test_a_note_is_worded_both_ways_beside_the_published_one(office):
    small = feature("1", box(130, 30, 140, 40), datum="Tokyo", scale=500_000)
    office.load([TOKYO_BAY, small, feature("2", box(0, 0, 0.1, 0.1), scale=10_000)])
    office.run("chart edit 90 --datum-note '0.191 S, 0.191 E'")
    [note] = office.json("datum notes")["notes"]
    assert "0.20 minutes southward and 0.19 minutes eastward" in note["note_en"]
    assert "南へ0.20分、東へ0.19分" in note["note_ja"]
    assert note["example"] == "35-30.00N 139-48.00E (WGS 84) → 35-29.80N 139-48.19E"
    assert (note["plottable"], note["published"]) == (True, "0.191 S, 0.191 E")


def test_saying_what_a_name_means_moves_its_charts_and_can_be_undone(office):
    assert (
        "WG84 is unknown"
        in office.load([feature("1", box(139.6, 35.3, 140, 35.7), datum="WG84", scale=10_000)]).err
    )

    def seen():
        found = office.json("find 35.702 139.8")
        return [(key, hit["datum_state"]) for key in ("charts", "near") for hit in found[key]]

    assert seen() == [("near", "shift undetermined")]
    office.run("datum add WG84 --same-as Tokyo")
    assert seen() == [("charts", "apply shift")]
    office.run("datum add Tokyo --ellipsoid WGS84 --shift 1,1,1")
    assert seen() == []
    office.run("undo")
    assert seen() == [("charts", "apply shift")]
    assert "by itself" in office.run("datum add Tokyo --same-as WG84", status=1).err
    assert "not defined" in office.run("datum add X --same-as Nothing", status=1).err
    office.run("datum remove WG84")
    assert seen() == [("near", "shift undetermined")]


def test_an_epsg_datum_is_known_by_name_or_code_and_a_ballpark_is_no_shift():
    assert DATUMS.require("qornoq  1927") == DATUMS.require("EPSG:4194")
    assert (
        100
        < apart(DATUMS.require("Qornoq 1927").to_wgs84(Position(64.2, -51.7)), Position(64.2, -51.7))
        < 400
    )
    assert DATUMS.require("NAD83").state == DATUMS.require("世界測地系").state == "plot directly"
    assert DATUMS.require("EPSG:4004").state == DATUMS.require("NTF (Paris)").state == "shift undetermined"
    assert DATUMS.find("Tokio") is None


def test_a_shifted_chart_across_180_stays_whole():
    points = np.array([[179.9999, -17.0], [180.0001, -17.0], [185.0, -17.0]])
    moved = DATUMS.require("Fiji 1956").points_to_wgs84(points)
    assert np.abs(moved - points).max() < 0.01


def test_an_office_from_before_datums_is_migrated_with_its_index(office):
    office.load([feature("90", box(139.6, 35.3, 140.0, 35.7), scale=10_000)])
    with Database(office.db) as database, database.engine.begin() as connection:
        if connection.dialect.name == "sqlite":
            connection.connection.driver_connection.executescript("PRAGMA foreign_keys = OFF; BEGIN")
        command.downgrade(alembic_config(connection), "0002")
        connection.execute(text("UPDATE coverage SET datum = 'Tokyo'"))
    assert "chartdb upgrade" in office.run("find 35.702 139.8", status=1).err
    office.run("upgrade")
    assert office.found(35.702, 139.8) == ["90"]


def test_the_demonstration_has_charts_on_tokyo_and_an_island_datum(demo):
    assert {"Tokyo", "Yaeyama"} <= {note["datum"] for note in demo.json("datum notes")["notes"]}
    assert "apply shift 0.19" in demo.run("find 35-27.0N 139-40.0E").out
