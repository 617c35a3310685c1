from pathlib import Path

import pytest
from pyproj import Transformer
from pytest import approx

from support import shared

OWN = """id,name,lat,lon,height,datum
007,<b>Pier</b>,35-27-00.1N,139-39-00.7E,3.2,Tokyo
K2,=1+1,-33.85,-70.5,,WGS-84
"""
SHIMOSATO = "-3822388.355 3699363.566 3507573.117"
TOKYO = [("A", 35.0, 139.5), ("B", 35.6, 139.7), ("C", 35.2, 140.1), ("D", 34.9, 139.9), ("E", 35.3, 139.6)]


def on_wgs84(lat, lon):
    return Transformer.from_pipeline("EPSG:15484").transform(lat, lon)


def lines(heading, rows):
    return "\n".join([heading, *(",".join(map(str, row)) for row in rows)])


def own(office):
    return office.json("control list --own")["points"]


@pytest.fixture
def surveyed(office):
    office.run("control import", office.write("own.csv", OWN))
    return office


def test_every_office_has_the_published_points_and_says_which_it_cannot_place(office):
    assert len(office.json("control list")["points"]) == 82
    assert "D11" in office.run("control near 26 123").out


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "geojson"])
def test_an_export_loads_again_unchanged(surveyed, new_office, suffix):
    surveyed.run(f"control export --out all.{suffix}")
    other = new_office()
    other.run(f"control import all.{suffix}")
    assert own(other) == own(surveyed)
    assert [(point["id"], point["name"]) for point in own(other)] == [("007", "<b>Pier</b>"), ("K2", "=1+1")]


def test_a_removal_can_be_undone_and_a_published_point_stays(surveyed):
    before = own(surveyed)
    surveyed.run("control remove 007")
    assert len(own(surveyed)) == 1
    surveyed.run("undo")
    assert own(surveyed) == before
    assert "published" in surveyed.run("control remove F2", status=1).err


def test_a_column_left_out_keeps_its_values(surveyed):
    surveyed.run("control import --datum Tokyo", surveyed.write("moved.csv", "id,lat,lon\n007,35.5,139.5"))
    assert [own(surveyed)[0][key] for key in ("lat", "name", "height_m")] == [35.5, "<b>Pier</b>", 3.2]


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("P,1,2,", "datum is missing"),
        ("P,1,2,Atlantis", "Atlantis"),
        ("F2,1,2,WGS84", "published"),
        ("Q,1,2,WGS84", "twice"),
        ("P,,,WGS84", "position is missing"),
    ],
)
def test_a_bad_point_is_named_and_nothing_is_loaded(office, row, words):
    file = office.write("bad.csv", f"id,lat,lon,datum\nQ,3,4,WGS84\n{row}")
    error = office.run("control import", file, status=1).err
    assert words in error and "row 3" in error and own(office) == []


def test_points_on_a_chart_come_before_the_nearest(surveyed):
    surveyed.load("number,title,scale,south,west,north,east\n9,Bay,50000,35.452,139.6,35.6,139.7")
    found = surveyed.json("control near --chart 9 --count 1")["points"]
    # As printed, on Tokyo, 007 would lie south of this chart.
    assert [(point["id"], point["on"]) for point in found] == [("007", ["9"]), ("F6", [])]
    assert found[1]["distance_m"] == approx(7470, abs=30)


def test_the_map_keeps_names_as_text(surveyed):
    page = surveyed.run("control map --own").out
    assert "<svg" in page and "<b>" not in page and "&lt;b&gt;Pier" in page


def test_the_correction_at_chichi_shima(office):
    facts = office.json("control correction D24")
    assert "29.582" in facts["local"] and "55.109" in facts["local"]
    assert "25.581" in facts["tokyo"] and "17.638" in facts["tokyo"]
    assert facts["size_m"] == approx(632, abs=1)
    assert "D24 or S01" in office.run("control correction 'chichi shima'", status=1).err


def test_computing_needs_no_office(new_office):
    desk = new_office(None)
    taisho = desk.json("control convert 35-39-16.7N 139-44-43.398E --height 25.404 --ellipsoid bessel")
    assert taisho["x_m"] == approx(-3959250.616, abs=0.001)
    moved = desk.json(f"control epoch {SHIMOSATO} --velocity 0.0032,0.0026,-0.0067 --from 1997 --to 1990")
    assert moved["z_m"] == approx(3507573.164, abs=0.001)
    height = desk.json(f"control convert {SHIMOSATO}")["height_m"]
    assert desk.json(f"control tide {SHIMOSATO} --remove")["height_m"] - height == approx(-0.005, abs=0.0005)
    assert desk.json("control baseline F2 S01")["length_m"] == approx(937665.03, abs=0.01)
    assert desk.json("control baseline F3", SHIMOSATO.replace(" ", ","))["length_m"] < 0.001
    series = desk.json("control series --epoch 1990", shared("geodesy/shimosato_series.csv"))
    assert series["position_m"][0] == approx(-3822388.272, abs=0.001)
    assert "surface" in desk.run("control convert -3822.388 3699.363 3507.573", status=1).err
    assert not Path(desk.db).is_file()


def test_a_table_of_several_sets_needs_one_chosen_and_the_fit_states_its_direction(office):
    pairs = shared("geodesy/helmert_pairs.csv")
    assert "JHDSC-4" in office.run("control fit", pairs, status=1).err
    fit = office.json("control fit --set JHDSC-2", pairs)
    assert (fit["from"], fit["to"], fit["residuals"][0]["id"]) == ("jhdsc", "itrf89", "1181")
    assert fit["parameters"]["tz_m"] == approx(-0.05957, abs=1e-4)
    other = office.json("control fit --set JHDSC-2 --convention coordinate-frame", pairs)["parameters"]
    assert (other["tz_m"], -other["rz_arcsec"]) == (fit["parameters"]["tz_m"], fit["parameters"]["rz_arcsec"])
    assert office.json("control fit --set JHDSC-2 --reverse", pairs)["parameters"]["tz_m"] > 0


@pytest.mark.parametrize(
    "heading", ["id,lat1,lon1,lat2,lon2", "id,Tokyo latitude,Tokyo longitude,WGS84 lat,WGS84 lon"]
)
def test_columns_are_known_by_their_frames(office, heading):
    file = office.write("pairs.csv", lines(heading, [(id, *at, *on_wgs84(*at)) for id, *at in TOKYO]))
    assert office.json("control fit --ellipsoid bessel --parameters 3", file)["sigma_m"] < 0.02
    assert "--ellipsoid" in office.run("control fit", file, status=2).err


@pytest.mark.parametrize("parameters", [3, 7])
def test_a_saved_fit_is_used_by_lookups(office, parameters):
    office.write("old.csv", lines("id,lat,lon", [*TOKYO, ("Lost", 35, 139)]))
    office.write("new.csv", lines("id,lat,lon", [(id, *on_wgs84(*at)) for id, *at in reversed(TOKYO)]))
    office.load("number,title,scale,south,west,north,east,datum\n9,Bay,50000,35,139.5,35.5,140,Harbour")
    assert office.found("35.502", "139.7") == []
    fit = office.json(
        "control fit old.csv new.csv --ellipsoid bessel --save-as Harbour --parameters", parameters
    )
    assert fit["unmatched"] == ["Lost"] and fit["sigma_m"] < 0.02
    assert office.found("35.502", "139.7") == ["9"] and office.found("35.002", "139.7") == []


def test_a_point_dragged_in_a_gis_and_a_column_not_read_are_both_told(office):
    properties = {"id": "P", "lat": 35, "lon": 139, "datum": "WGS84", "elevation": 4}
    point = {
        "type": "Feature",
        "properties": properties,
        "geometry": {"type": "Point", "coordinates": [139, 35.001]},
    }
    told = office.run("control import", office.write("own.geojson", [point])).err
    assert "111 m" in told and "elevation" in told


def test_a_fit_leads_to_wgs84_wherever_its_columns_stand(office):
    rows = [(id, *on_wgs84(*at), *at) for id, *at in TOKYO]
    file = office.write("pairs.csv", lines("id,wgs84_lat,wgs84_lon,tokyo_lat,tokyo_lon", rows))
    assert "from tokyo to wgs84" in office.run("control fit --ellipsoid bessel", file).out
