import csv
import io
from collections import defaultdict

import pytest

import chartdb
from support import read_csv, shared


@pytest.mark.parametrize(
    ("name", "charts"),
    [
        ("noaa-2016.geojson", 1024),
        ("noaa-enc-2026.csv", 7140),
        ("denmark-niord.json", 172),
        ("ghana-niord.json", 9),
    ],
)
def test_a_real_catalogue_loads_as_it_is(office, name, charts):
    assert office.json("import", shared(f"catalogues/{name}"))["added"] == charts
    assert len(office.json("list")["charts"]) == charts


def charts_by_id(office, path):
    found = defaultdict(set)
    for row in csv.DictReader(io.StringIO(office.run("find --format csv --file", path).out)):
        found[row["id"]] |= {row["number"]} - {""}
    return found


def test_noaa_positions_and_ports_give_the_expected_charts(office):
    assert office.json("import", shared("catalogues/noaa-2017.geojson"))["added"] == 1025
    positions = read_csv(shared("expected/noaa-2017-positions.csv"))
    expected = {row["id"]: set(row["charts"].split()) for row in positions}
    assert len(expected) == 2000
    assert charts_by_id(office, shared("expected/noaa-2017-positions.csv")) == expected
    with chartdb.open(office.db) as opened:
        for row in positions:
            assert {hit.number for hit in opened.find(float(row["lat"]), float(row["lon"]))} == expected[
                row["id"]
            ]

    found = charts_by_id(office, shared("expected/us-ports.csv"))
    ports = read_csv(shared("expected/us-ports.csv"))
    inside = [port["id"] for port in ports if port["listed_chart"] in found[port["id"]]]
    assert inside == [port["id"] for port in ports if port["inside"] == "yes"]
    assert (len(inside), len(ports)) == (426, 429)


def test_every_chart_that_the_danish_office_listed_is_found(office):
    office.run("import", shared("catalogues/denmark-niord.json"))
    path = shared("expected/denmark-2015-positions.csv")
    listed = {(row["id"], number) for row in read_csv(path) for number in row["listed_charts"].split()}
    notices = office.json("extract", path)["notices"]
    assert len(listed) == 40
    assert listed <= {(notice["id"], hit["number"]) for notice in notices for hit in notice["charts"]}


def test_a_plan_nested_in_its_chart_is_no_hole(office):
    office.run("import", shared("catalogues/ghana-niord.json"))
    assert office.found(4.89, -1.74).count("3102") == 1
