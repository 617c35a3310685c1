"""The new-edition plan, and limits moved to WGS 84."""

import pytest

HEAD = "number,plan,title,scale,datum,edition,edition_date,west,south,east,north\n"
CHARTS = (
    f"{HEAD}1,,Bay,50000,Tokyo,3,1980-01-01,139,35,140,36\n1,A,Port,9000,Tokyo,,,139.4,35.4,139.5,35.5\n"
    "2,,Coast,90000,WGS84,1,2099-01-01,139,35,140,36\n3,,Atoll,9000,Local,1,2001-01-01,150,5,151,6\n"
)


def test_the_plan_ranks_by_its_reasons(office):
    office.load(CHARTS)
    first, second = office.json("edition plan")["charts"]
    points = {reason["kind"]: reason["points"] for reason in first["reasons"]}
    assert (first["number"], second["number"], points["datum"], points["age"]) == ("1", "3", 20, 20)
    assert first["points"] == sum(points.values())


def test_a_survey_that_is_not_taken_in_comes_first(office):
    office.load(CHARTS)
    survey = "id,title,kind,date,west,south,east,north\nS1,Lagoon,bathymetric,2015,150.1,5.1,150.2,5.2"
    office.run("survey import", office.write("s.csv", survey))
    first = office.json("edition plan")["charts"][0]
    assert (first["number"], first["reasons"][0]["text"]) == ("3", "Surveys not taken in: S1.")


@pytest.mark.parametrize("name", ["new.csv", "new.xlsx"])
def test_the_new_limits_import_as_a_new_edition_of_the_same_ground(office, name):
    office.load(CHARTS)
    made = office.run("edition limits --date 2024-04-01 --out", path := office.folder / name)
    assert "Chart 3 is left out: no shift is known for Local." in made.err
    office.run("import", path)
    hits = office.json("find 35.45 139.45")["charts"]
    assert [(hit["plan"], hit["datum"], hit["edition"]) for hit in hits] == [
        ("A", "WGS84", "4"),
        (None, "WGS84", "4"),
    ]
    # The Tokyo datum lies about 12" south and 11" east of WGS 84 here.
    assert office.found(36.002, 138.998) == ["1"] and office.found(35.002, 139.5) == []
    assert [each["number"] for each in office.json("edition plan")["charts"]] == ["3"]
