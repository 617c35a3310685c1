import pytest

import chartdb
from chartdb.formats.source import Source
from chartdb.voyages.route_files import is_route
from support import box, feature, names, zipped

TABLE = "name,lat,lon\nA,0.5,178.0\nB,0.5,-178.0\n"


def rtz(*points, leg=""):
    body = "".join(f'<waypoint><position lat="{lat}" lon="{lon}"/></waypoint>' for lat, lon in points)
    return (
        '<route xmlns="http://www.cirm.org/RTZ/1/1" version="1.1"><waypoints>'
        f"<defaultWaypoint><leg {leg}/></defaultWaypoint>{body}</waypoints></route>"
    )


@pytest.fixture
def pacific(office):
    office.load(
        [
            feature("1", box(179, 0, 181, 1), scale=100_000, title="Across", edition="2"),
            feature("2", box(177, 0, 178.5, 1), scale=900_000, title="West", edition="2"),
            feature("3", box(-179.6, 0.52, -179.5, 0.6), scale=10_000, title="Beside", edition="2"),
            feature("4", box(179, 52, 181, 56), scale=900_000, title="North", edition="2"),
        ]
    )
    return office


def test_every_kind_of_file_gives_the_same_passage_across_180(pacific):
    plain = rtz((0.5, 178), (0.5, -178))
    gpx = '<gpx><rte><rtept lat="0.5" lon="178"/><rtept lat="0.5" lon="-178"/></rte></gpx>'
    for name, content in {
        "a.rtz": plain,
        "a.rtzp": zipped({"x/a.rtz": plain}),
        "a.gpx": gpx,
        "a.csv": TABLE,
    }.items():
        path = pacific.write(name, content)
        found = pacific.json("route", path)
        assert is_route(Source(name, path.read_bytes())) == (name != "a.csv")
        assert names(found["charts"]) == ["2", "1"]
        assert [found["charts"][1][key] for key in ("enter_nm", "leave_nm")] == pytest.approx(
            [60.1, 180.3], abs=0.1
        )
        assert [round(gap["from_nm"]) for gap in found["gaps"]] == [30, 180]
        assert [round(each["to_nm"]) for each in found["small_scale_only"]] == [30]


def test_limits_and_margins_widen_a_leg(pacific):
    wide = pacific.write("a.rtz", rtz((0.5, 178), (0.5, -178), leg='portsideXTD="1.5"'))
    for words in ([wide], [pacific.write("a.csv", TABLE), "--margin", 1.5]):
        beside = pacific.json("route", *words)["charts"][-1]
        assert (beside["number"], beside["on_track"], round(beside["enter_nm"])) == ("3", False, 144)


def test_a_great_circle_leaves_the_rhumb_line(pacific):
    for kind, charts in (("Orthodrome", ["4"]), ("Loxodrome", [])):
        path = pacific.write("a.rtz", rtz((45, 140), (45, -140), leg=f'geometryType="{kind}"'))
        assert names(pacific.json("route", path)["charts"]) == charts


def test_every_bad_waypoint_is_listed(office):
    errors = office.run("route", office.write("a.rtz", rtz((95, 0), (1, 1), ("x", 2))), status=1).err
    assert "waypoint 1" in errors
    assert "waypoint 3" in errors
    metres = office.write("a.csv", "lat,lon,xtd (m)\n1.0,1.0,\n2.0,2.0,50\n")
    assert "nautical miles" in office.run("route", metres, status=1).err


def test_holdings_and_their_order(pacific):
    for kind in ("permanent", "temporary"):
        text = pacific.write("n.txt", "Wreck at 00-30.0N 179-30.0E")
        id = pacific.json("notice draft", text, "--title", "Wreck", "--kind", kind, "--user", "a")["id"]
        pacific.run(f"notice verify {id} --user b")
        number = pacific.json(f"notice publish {id} --user b")["number"]
    first = "1/" + number.partition("/")[2]
    held = pacific.write(
        "h.csv", f"number,edition,last_notice\n1,2,\n1,2nd,{first}\n4,1.0,\n9,1,\n3,7,\n3,,\n"
    )
    found = pacific.json("holdings", held, "--route", pacific.write("a.csv", TABLE), "--order", "order.csv")
    states = [each["state"] for each in found["holdings"]]
    assert states == ["uncorrected", "current", "superseded", "unknown", "unknown", "unknown"]
    assert found["holdings"][0]["missing"] == [first]
    assert [each["number"] for each in found["to_buy"]] == ["4", "2"]
    assert [(each["number"], each["touches_route"]) for each in found["route"]["notices"]] == [(number, True)]
    assert "Wreck" in pacific.run("holdings", held).out
    pacific.run("stock recipient add SHIP Ship")
    for chart in "24":
        pacific.run(f"stock price {chart} 10")
    pacific.run("stock order add SHIP --file order.csv")


@pytest.mark.filterwarnings("ignore::chartdb.ChartdbWarning")
def test_the_page_the_api_and_python_agree(pacific, serve):
    site, route, held = serve(pacific), ("a.csv", TABLE), ("h.csv", "number,edition,last_notice\n1,2,\n")
    assert names(site.api().post("/api/route", files={"file": route}).json()["charts"]) == ["2", "1"]
    assert site.api().post("/api/holdings", files={"file": held, "route": route}).json()["to_buy"]
    client = site.client()
    assert "<svg" in client.submit("/voyage", {"route": route}).text
    assert "2,West,1" in client.submit("/voyage", {"route": route, "holdings": held}, format="order").text
    assert "row 2" in client.submit("/voyage", {"route": ("a.csv", "lat,lon\n99,0\n1,1\n")}).text
    with chartdb.open(pacific.db) as office:
        path = pacific.write("a.csv", TABLE + "C,0.5,-179.5\n")
        assert [len(each.stretches) for each in office.route(path).charts] == [1, 2]
        assert office.holdings(pacific.write(*held), route=path).to_buy[0].number == "2"


@pytest.mark.parametrize("written", ["2026/2", "2026/03"])
def test_a_notice_written_year_first_is_not_taken_for_a_month(pacific, written):
    held = pacific.write("h.csv", f"number,edition,last_notice\n1,2,{written}")
    assert "like 12/2026" in pacific.run("holdings", held, status=1).err


def test_a_chart_beside_the_track_is_passed_on_both_sides_of_180(office):
    office.load("number,west,south,east,north\n1,179,0.05,-179,1")
    [chart] = office.json("route --margin 4", office.write("r.csv", "lat,lon\n0,178\n0,-178"))["charts"]
    assert (round(chart["enter_nm"]), round(chart["leave_nm"])) == (60, 180)
