"""The models against NOAA's test values, and the roses of a small office."""

from datetime import date

import pytest

import chartdb
from chartdb.db.database import Database
from chartdb.errors import BadValueError
from chartdb.geo.positions import Position
from chartdb.variation.field import signed, variation_in
from chartdb.variation.legend import Legend, parse_legend
from chartdb.variation.roses import stale_roses
from support import shared
from web_support import assert_accessible

CHARTS = """number,title,scale,west,south,east,north,edition,edition_date
1,New,50000,139,35,140,36,1,2025-04-01
2,Old,50000,-1,50,0,51,1,1960
3,Across,500000,179,-18,-179,-16,1,2025-04-01
4,Undated,50000,139,35,140,36,1,
5,Nowhere,50000,,,,,1,2020-01-01
6,Ancient,50000,139,35,140,36,1,1890
"""


def roses(office):
    return {each["number"]: each for each in office.json("variation --charts --on 2026-07-01")["charts"]}


def test_the_official_test_values():
    lines = shared("surveys/wmm2025-test-values.txt").read_text().splitlines()
    rows = [list(map(float, line.split())) for line in lines if line.strip() and line[0] != "#"]
    assert rows
    for year, height, lat, lon, angle, *rest in rows:
        found = variation_in(Position(lat, lon), year, height)
        assert found.variation_deg == pytest.approx(angle, abs=0.006)
        assert found.annual_change_deg == pytest.approx(rest[6], abs=0.001)


@pytest.mark.parametrize("place", [(35, 139), (-34, 151), (51, 0), (-17, 180), (-50, -70)])
def test_the_two_models_meet(place):
    before, after = (variation_in(Position(*place), year) for year in (2024.9999, 2025))
    assert (before.model, after.model) == ("IGRF-14", "WMM2025")
    assert abs(signed(before.variation_deg - after.variation_deg)) < 0.1


def test_a_position_needs_no_office_and_tells_its_doubts(new_office):
    desk = new_office(like=None)
    assert desk.json("variation -33.85 151.2 --on 1900-01-01")["warnings"] == []
    assert "extrapolated" in desk.run("variation 35 139 --on 2030-01-01").out
    assert "magnetic pole" in desk.run("variation 86 140 --on 2026-01-01 --format csv").err
    assert "begin in 1900" in desk.run("variation 35 139 --on 1899-12-31", status=1).err
    for wrong in ("", "35 139 --charts", "--charts --forget", "--chart 1 --at 35,139"):
        desk.run(f"variation {wrong}", status=2)


@pytest.mark.parametrize(
    "text", ["7°50′W 2026 (3′W)", "7-50w 2026 (3w)", "7 50 W 2026(3'W)", "７°５０′Ｗ　２０２６（３′Ｗ）"]
)
def test_a_legend_is_read(text):
    assert parse_legend(text).text() == "7°50′W 2026 (3′W)"


@pytest.mark.parametrize("text", ["", "7-50 2026 (3W)", "7-60W 2026 (3W)", "181E 2026 (0)", "7W 1850 (3W)"])
def test_a_doubtful_legend_is_refused(text):
    with pytest.raises(BadValueError):
        parse_legend(text)


def test_rounding_carries_and_zero_has_no_side():
    assert Legend(7.99, -0.001, 2026.9).text() == "8°00′E 2026 (0′)"
    assert Legend(179.5, 1, 2025).carried_to(date(2026, 1, 1)) == -179.5


def test_every_chart_is_accounted_for(office):
    office.load(CHARTS)
    found = roses(office)
    assert [found[number]["stale"] for number in "123456"] == [False, True, False, None, None, None]
    assert all(found[number]["remarks"] for number in "456")
    assert abs(found["3"]["position"]["lon"]) == 180
    with Database(office.db) as database, database.reading() as session:
        assert stale_roses(session, date(2026, 7, 1)) == {"2": found["2"]["error_deg"]}
    office.run("setting rose-tolerance 20")
    assert office.json("variation --stale")["charts"] == []
    with chartdb.open(office.db) as opened:
        assert opened.variation(35.5, 139.5, on="2026-07-01").variation_deg == found["1"]["variation_deg"]


def test_a_recorded_rose_is_journalled_and_backed_up(office, new_office):
    office.load(CHARTS)
    office.run("variation --chart 3 --at 17S,170W --record", "9E 2016 (6E)", status=1)
    office.run("variation --chart 3 --at 17S,179.5W --record", "9E 2016 (6E)")
    assert roses(office)["3"]["carried_deg"] == pytest.approx(10, abs=0.001)
    assert "9°00′E 2016 (6′E)" in office.run("history --change 2").out
    office.run("variation --chart 3 --forget")
    assert not roses(office)["3"]["recorded"]
    office.run("undo")
    office.run("check")
    office.run("backup --out office.backup")
    restored = new_office(like=None)
    restored.run("restore office.backup")
    assert roses(restored)["3"]["recorded"]
    office.load("number,edition,edition_date\n3,2,2026-01-01\n")
    assert not roses(office)["3"]["recorded"]


def test_the_page_and_the_api(office, serve, visit):
    office.load(CHARTS)
    site = serve(office)
    page = visit(site, "clerk")
    page.goto("/variation?chart=4")
    page.get_by_label("Printed rose").fill("5W 2000 (1W)")
    page.get_by_role("button", name="Save").click()
    page.get_by_role("cell", name="5°00′W 2000 (1′W)").wait_for()
    assert_accessible(page)
    api = site.api()
    assert api.get("/api/variation?lat=35&lon=139").json() == office.json("variation 35 139")
    assert api.get("/api/variation/charts?stale=true").json() == office.json("variation --stale")
    assert api.get("/api/variation?lat=35").status_code == 400
    assert "magnetic pole" in site.client().get("/variation?position=86N+140E").text
    assert site.client().get("/variation?position=nowhere").status_code == 400
    assert site.client().get("/variation/roses.pdf").content.startswith(b"%PDF")
