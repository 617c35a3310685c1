import subprocess
import sys

import numpy as np
import pytest
from pyproj import Geod
from sqlalchemy import Engine, event

import chartdb
from support import box, feature, names

GEOD = Geod(ellps="WGS84")


def moved(lat, lon, bearing, metres):
    lon, lat, _ = GEOD.fwd(lon, lat, bearing, metres)
    return lat, lon


def everyway(office, cases):
    """Check each position's charts by the command, by `find` and by `find_many`."""
    with chartdb.open(office.db) as opened:
        pairs = list(opened.find_many(*zip(*cases, strict=True)))
        for at, ((lat, lon), expected) in enumerate(cases.items()):
            assert names(opened.find(lat, lon)) == expected, (lat, lon)
            assert names(hit for position, hit in pairs if position == at) == expected, (lat, lon)
            assert office.found(lat, lon) == expected, (lat, lon)


def test_every_spelling_of_a_chart_across_180_is_the_same_chart(office):
    office.load(
        [
            feature("1", box(170, 10, -169.9, 20)),
            feature("2", box(170, 10, 190.1, 20)),
            feature("3", box(-190, 10, -169.9, 20)),
            feature("4", box(170, 10, 180, 20), box(-180, 10, -169.9, 20)),
            feature("5", [(170, 10), (180, 10), (-180, 10), (-169.9, 10), (-169.9, 20), (170, 20)]),
        ]
    )
    office.load("number,west,south,east,north\n6,170,10,-169.9,20\n")
    all_six = list("123456")
    inside = {(15, lon): all_six for lon in (170, 175, 180, -180, -175, -169.9, 185)}
    everyway(office, inside | {(15, lon): [] for lon in (169.99999, -169.89999, 0)})


def test_edges_corners_and_poles_belong_to_the_chart(office):
    cut = [(0, 0), (0, 0), (0, 1.1), (0.4, 1.1), (1.3, 0.2), (1.3, 0)]
    office.load(
        [
            feature("world", box(-180, -90, 180, 90), scale=50_000_000),
            feature("cut", cut, scale=100_000),
            feature("sector", box(10, 80, 20, 90), scale=1_000_000),
            feature("cap", [(0, -80), (90, -80), (180, -80), (-90, -80)], scale=2_000_000),
            feature("east", box(179, 0, 180, 1), scale=100_000),
        ]
    )
    everyway(
        office,
        {
            (0, 0): ["cut", "world"],
            (0.8, 0.7): ["cut", "world"],
            (0.800001, 0.7): ["world"],
            (90, -100): ["sector", "world"],
            (89.9, -100): ["world"],
            (-85, -135): ["cap", "world"],
            (0.5, -180): ["east", "world"],
        },
    )
    assert "cut corner" in office.json("find 0.1 0.1")["charts"][0]["remark"]


def test_hits_come_largest_scale_first_then_by_number_as_people_sort(office):
    scales = {"10": 5000, "9": 5000, "1": None, "2": 90000}
    office.load([feature(number, box(0, 0, 1, 1), scale=scale) for number, scale in scales.items()])
    assert office.found(0.5, 0.5) == ["9", "10", "2", "1"]


def test_near_is_two_millimetres_at_the_scale_or_the_doubt_of_the_position_or_datum(office):
    limits = box(139, 35, 140, 36)
    office.load(
        [
            feature("50k", limits, scale=50_000),
            feature("none", limits),  # 90.6 km wide, so 181 m
            feature("odd", limits, scale=50_000, datum="Mystery"),
        ]
    )

    def near(*position):
        return {hit["number"]: hit["distance_m"] for hit in office.json("find", *position)["near"]}

    assert near(*moved(35, 139.5, 180, 99)) == {"50k": 99, "none": 99, "odd": 99}
    assert set(near(*moved(35, 139.5, 180, 101))) == {"none", "odd"}
    assert set(near(*moved(35, 139.5, 180, 999))) == {"odd"}
    assert near(*moved(35, 139.5, 180, 1001)) == {}
    assert len(near("34-59N 139-30E")) == 3
    assert near("34-59.0N 139-30.0E") == {}


def touched(office, geometry, **properties):
    office.write("notice.geojson", [{"type": "Feature", "properties": properties, "geometry": geometry}])
    return names(office.json("extract notice.geojson")["notices"][0]["charts"])


@pytest.mark.parametrize(
    ("lat", "lon", "metres"), [(0, 0, 500), (80, 179.9, 30_000), (-60, -179.5, 2_000_000)]
)
def test_a_circle_is_true_in_metres(office, lat, lon, metres):
    edge_lat, edge_lon = moved(lat, lon, 45, metres)
    office.load([feature("1", box(edge_lon, edge_lat, edge_lon + 0.01, edge_lat + 0.01))])
    centre = {"type": "Point", "coordinates": [lon, lat]}
    assert touched(office, centre, radius_m=metres + 0.2) == ["1"]
    assert touched(office, centre, radius_m=metres - 0.2) == []


def test_a_circle_reaches_over_the_pole(office):
    office.load([feature("1", box(170, 88, -170, 89))])
    assert touched(office, {"type": "Point", "coordinates": [0, 89]}, radius_m=223_400) == ["1"]
    assert touched(office, {"type": "Point", "coordinates": [0, 89]}, radius_m=221_000) == []


def test_a_line_is_a_rhumb_line(office):
    # On Mercator, half way from the equator to 60° N is 35.3° N, not 30° N.
    office.load(
        [feature("rhumb", box(179.9, 35.2, 180.1, 35.4)), feature("plain", box(179.9, 29.9, 180.1, 30.1))]
    )
    assert touched(office, {"type": "LineString", "coordinates": [[150, 0], [-150, 60]]}) == ["rhumb"]


def test_a_band_is_its_radius_on_each_side(office):
    south = moved(70, 180, 0, 3000)[0]
    office.load([feature("1", box(179.9, south, 180.1, south + 0.1))])
    line = {"type": "LineString", "coordinates": [[170, 70], [-170, 70]]}
    assert touched(office, line, radius_m=3000.1) == ["1"]
    assert touched(office, line, radius_m=2999.9) == []


def test_an_area_finds_a_chart_wholly_inside_it_and_none_in_its_bay(office):
    office.load([feature("inside", box(0.1, 0.1, 0.2, 0.2)), feature("bay", box(1.4, 1.4, 1.6, 1.6))])
    ring = [[0, 0], [2, 0], [2, 1], [1, 1], [1, 2], [0, 2], [0, 0]]
    assert touched(office, {"type": "Polygon", "coordinates": [ring]}) == ["inside"]


def test_a_hit_names_its_overprints_and_a_withdrawn_chart_is_no_hit(office):
    office.load(
        "number,plan,overprint,west,south,east,north,withdrawn\n"
        "1,,,0,0,1,1,\n1,1,,0,0,0.6,0.6,\n1,,L,,,,,\n1,,6,,,,,2020-01-01\n2,,,0,0,1,1,2020-01-01\n"
    )
    hits = office.json("find 0.5 0.5")["charts"]
    assert [(hit["number"], hit["plan"], hit["overprints"]) for hit in hits] == [
        ("1", "1", ["L"]),
        ("1", None, ["L"]),
    ]


def test_an_open_office_sees_the_change_of_another_process(office):
    office.load([feature("1", box(0, 0, 1, 1))])
    with chartdb.open(office.db) as opened:
        assert names(opened.find(0.5, 0.5)) == ["1"]
        assert len(opened.find_many([0.5], [0.5])) == 1
        path = office.write("more.geojson", [feature("1", box(5, 5, 6, 6)), feature("2", box(0, 0, 1, 1))])
        subprocess.run([sys.executable, "-m", "chartdb", "import", path, "--db", office.db], check=True)
        assert names(opened.find(0.5, 0.5)) == ["2"]
        assert list(opened.find_many([0.5, 5.5], [0.5, 5.5]).column("number")) == ["1", "2"]


def test_a_single_lookup_reads_only_its_candidates(office):
    office.load([feature(str(at), box(at, 0, at + 0.5, 0.5)) for at in range(150)])
    statements = []

    def record(connection, cursor, statement, parameters, *_):
        statements.append((statement, parameters))

    with chartdb.open(office.db) as opened:
        event.listen(Engine, "before_cursor_execute", record)
        assert names(opened.find(0.2, 70.2)) == ["70"]
        event.remove(Engine, "before_cursor_execute", record)
        with opened._database.engine.connect() as connection:
            selects = [pair for pair in statements if pair[0].startswith("SELECT")]
            assert 0 < sum(len(connection.exec_driver_sql(*pair).all()) for pair in selects) < 8


def test_a_point_lookup_loads_neither_pyproj_nor_a_report_library(demo):
    heavy = {"pyproj", "jinja2", "xlsxwriter", "openpyxl", "typst", "alembic", "python_calamine", "fastapi"}
    command = [
        sys.executable,
        "-X",
        "importtime",
        "-m",
        "chartdb",
        "find",
        "35-27N",
        "139-40E",
        "--db",
        demo.db,
    ]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    loaded = {line.rpartition("|")[2].strip().partition(".")[0] for line in done.stderr.splitlines()}
    assert "D101" in done.stdout
    assert "shapely" in loaded
    assert not loaded & heavy


@pytest.mark.parametrize(("lats", "lons"), [([95], [0]), ([np.nan], [0]), ([1, 2], [1]), (["north"], [0])])
def test_find_many_refuses_what_is_no_position(office, lats, lons):
    with chartdb.open(office.db) as opened, pytest.raises(chartdb.ChartdbError):
        opened.find_many(lats, lons)


def test_an_office_in_steady_use_sees_a_change_and_keeps_the_rest(office):
    office.load([feature(str(at), box(at, 0, at + 0.5, 0.5), title="Old") for at in range(150)])
    with chartdb.open(office.db) as opened:
        assert [names(opened.find(0.2, at + 0.2)) for at in range(150)] == [[str(at)] for at in range(150)]
        office.load([feature("1", box(1, 0, 1.5, 0.5), title="New"), feature("2", box(-9, -9, -8, -8))])
        office.run("chart add-overprint 3 L")
        assert [hit.title for lon in (0.2, 1.2, 2.2) for hit in opened.find(0.2, lon)] == ["Old", "New"]
        assert (names(opened.find(-8.5, -8.5)), opened.find(0.2, 3.2)[0].overprints) == (["2"], ("L",))
