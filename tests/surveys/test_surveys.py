import pytest

import chartdb

CHARTS = """number,edition,edition_date,west,south,east,north
OLD,1,1980-01-01,179,0,-179,1
SAME,1,1990,179,0,-179,1
NEW,1,2000-01-01,179,0,-179,1
BLANK,1,,179,0,-179,1
FAR,1,1980,0,0,1,1
"""
HEAD = "id,kind,start,end,footprint\n"
AREA = '"POLYGON ((179.5 0, -179.5 0, -179.5 1, 179.5 1, 179.5 0))"'
SURVEYS = f"""{HEAD}B,bathymetric,1990-05,1990-06,{AREA}
G,geomagnetic,1990,1990,{AREA}
S,seismic,1990,1990,{AREA}
"""


@pytest.fixture
def surveyed(office):
    office.load(CHARTS)
    office.run("survey import", office.write("s.csv", SURVEYS))
    return office


def outdated(office):
    return {chart["number"]: chart for chart in office.json("survey outdated")["charts"]}


def test_dates_that_cannot_tell_are_said_to_be_unsure(surveyed):
    charts = outdated(surveyed)
    assert {n: c["certain"] for n, c in charts.items()} == {"OLD": True, "SAME": False, "BLANK": False}
    assert charts["OLD"]["surveys"] == ["B"]
    assert charts["OLD"]["panels"][0]["share"] == pytest.approx(0.5)
    assert [each["id"] for each in surveyed.json("show NEW")["surveys"]] == ["B", "G"]


def test_a_track_crosses_180_the_short_way(surveyed):
    track = f'{HEAD}T,bathymetric,2010,2010,"LINESTRING (178 0.5, -178 0.5)"\n'
    surveyed.run("survey import", surveyed.write("t.csv", track))
    assert "FAR" not in outdated(surveyed)
    assert outdated(surveyed)["NEW"]["panels"][0]["share"] is None


def test_a_decision_is_undone_and_survives_a_backup(surveyed, new_office):
    surveyed.run("survey taken-in B FAR", status=1)
    surveyed.run("survey taken-in B OLD")
    surveyed.run("survey not-needed B SAME --reason Deep")
    surveyed.run("undo")
    surveyed.run("backup --out all.backup")
    copy = new_office(like=None)
    copy.run("restore", surveyed.folder / "all.backup")
    assert set(outdated(copy)) == {"SAME", "BLANK"}


@pytest.mark.parametrize(
    "row",
    [
        f"X,gravity,1990,1990,{AREA}",
        f"X,seismic,1991,1990,{AREA}",
        "X,seismic,1990,1990,",
        "X,seismic,1990,1990,POINT (1 1)",
        'X,seismic,1990,1990,"LINESTRING (35 139, 36 140)"',
        f"B,seismic,1990,1990,{AREA}",
    ],
)
def test_a_bad_file_changes_nothing(office, row):
    office.run("survey import", office.write("s.csv", SURVEYS + row), status=1)
    assert office.json("survey list") == {"surveys": []}


def test_the_published_surveys_come_back_from_geojson(demo):
    demo.run("survey list --out s.geojson")
    assert demo.json("survey import s.geojson")["unchanged"] == 4


def test_the_survey_of_iwo_zima_outdates_its_chart(demo):
    assert {n: c["surveys"] for n, c in outdated(demo).items()} == {"D702": ["iwo-1981"]}


def test_python(office):
    office.load(CHARTS)
    with chartdb.open(office.db) as opened:
        assert opened.load_surveys(office.write("s.csv", SURVEYS)).added == 3
        assert [each.id for each in opened.surveys()] == ["B", "G", "S"]
        assert opened.outdated()["OLD"][0].survey.id == "B"


def test_an_editor_decides_in_the_browser(surveyed, serve, visit):
    page = visit(serve(surveyed), "editor")
    with page.expect_response("**/surveys/footprints") as drawn:
        page.goto("/")
        page.get_by_label("Draw surveys").check()
    assert len(drawn.value.json()) == 3
    assert len(page.request.get("/api/surveys/outdated").json()["charts"]) == 3
    page.goto("/surveys")
    page.locator("[name=chart]").fill("OLD")
    with page.expect_navigation():
        page.get_by_role("button", name="Save the decision").click()
    assert "OLD" not in outdated(surveyed)


def test_a_survey_dated_ahead_is_told(office):
    survey = "id,kind,end,west,south,east,north\nS1,bathymetric,2099,139,35,140,36"
    assert "dated ahead" in office.run("survey import", office.write("s.csv", survey)).err
