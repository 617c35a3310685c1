import csv
import io
import json
from itertools import pairwise

import openpyxl
import pytest
import shapely
from round_trips import charts_of, exported

from support import box, feature, shared

LOSSLESS = ("xlsx", "csv", "geojson", "gpkg")
HEADER = "number,plan,overprint,title,scale,edition,edition_date,withdrawn,west,south,east,north\n"


def assert_nothing_is_lost(office, new_office, formats=LOSSLESS):
    charts = charts_of(office)
    assert charts
    for format in formats:
        exported(office, f"out.{format}")
        other = new_office()
        for importer in (other, office):
            importer.run(f"import out.{format}")
            assert charts_of(importer) == charts, format


@pytest.fixture
def with_history(office):
    for edition, west in (("1,1899-05", 139), (",2001-02-03", 138), ("3,2010", 137), ("4,2150-01-01", 136)):
        office.load(
            f"{HEADER}1,,,Bay,50000,{edition},,{west},35,140,36\n"
            f"1,A,,Port,5000,,,,139,35,139.1,{35 + west / 1000}\n"
            f"1,,L,,,{edition},,,,,\n"
        )
    office.load(f"{HEADER}2,,,Old,,2,1990-01-01,2005-06,1,1,2,2\n3,,,Coming,,,2150-01-01,,1,1,2,2\n")
    return office


def test_the_demonstration_office_survives_each_format(demo, new_office):
    assert_nothing_is_lost(demo, new_office)


def test_past_future_and_withdrawn_editions_survive_each_format(with_history, new_office):
    assert len(charts_of(with_history)["1"].editions) == 4
    assert_nothing_is_lost(with_history, new_office)


def test_records_are_the_same_after_a_trip_through_each_format(office, new_office):
    office.run("import", shared("accumulation/example.dat"))
    records = exported(office, "first.dat")
    assert_nothing_is_lost(office, new_office, (*LOSSLESS, "dat"))
    for format in LOSSLESS:
        other = new_office()
        other.run(f"import out.{format}")
        assert exported(other, "second.dat") == records


@pytest.mark.parametrize("name", ["denmark-niord.json", "ghana-niord.json", "bsb/12205_8.KAP"])
def test_real_catalogues_survive_each_format(office, new_office, name):
    office.run("import", shared(f"catalogues/{name}"))
    assert_nothing_is_lost(office, new_office)


def test_hostile_titles_stay_text(office, new_office):
    titles = ["=1+1", "'=1+1", '="a"', "<b>", "<r>a</r>", "@A1", "-1", 'a,"b";\nc', "_x000D_", "007", "髙島①"]
    office.load([feature(f"0{at}", box(1, 1, 2, 2), title=title) for at, title in enumerate(titles, 1)])
    assert_nothing_is_lost(office, new_office)
    sheet = openpyxl.load_workbook(office.folder / "out.xlsx").active
    assert {cell.data_type for column in "AC" for cell in sheet[column]} == {"s"}
    content = (office.folder / "out.csv").read_bytes()
    assert content.startswith(b"\xef\xbb\xbf")
    assert not any(row[2].startswith(tuple("=@-")) for row in csv.reader(io.StringIO(content.decode())))


def test_awkward_outlines_survive_and_geojson_follows_the_standard(office, new_office):
    rings = [box(170, 0, 190, 9), box(100, 0, 300, 9), box(-180, -80, 180, 80), box(170, 0, 400, 9)]
    rings += [box(0.00001, 0, 1, 1), box(100, 0, 280, 9), [(175, 0), (175, 5), (185.1, 7), (184, 0)]]
    office.load([feature(str(at), ring) for at, ring in enumerate(rings, 1)])
    office.load(
        "number,outline,trace,irregular\n"
        '8,"POLYGON ((0 0, 9 0, 9 9, 0 9, 0 0), (1 1, 2 1, 2 2, 1 1))",,\n'
        '9,"POLYGON ((0 0, 0 9, 9 9, 9 0, 0 0))",0110,yes\n'
    )
    assert_nothing_is_lost(office, new_office)
    for each in json.loads(office.run("export --format geojson").out)["features"]:
        geometry = shapely.geometry.shape(each["geometry"])
        assert geometry.is_valid
        assert shapely.box(-180, -90, 180, 90).covers(geometry)
        for polygon in shapely.get_parts(geometry):
            assert polygon.exterior.is_ccw
            assert not any(hole.is_ccw for hole in polygon.interiors)
            assert all(abs(a[0] - b[0]) <= 180 for a, b in pairwise(polygon.exterior.coords))


def test_a_day_gives_only_the_editions_then_in_force(with_history):
    rows = csv.DictReader(io.StringIO(with_history.run("export --format csv --on 2003-01-01").out))
    assert [(row["number"], row["west"]) for row in rows if not row["plan"] and not row["overprint"]] == [
        ("1", "138.0"),
        ("2", "1.0"),
    ]


def test_a_clerk_makes_a_new_edition_in_one_cell_of_the_workbook(demo):
    number, chart = next((n, c) for n, c in charts_of(demo).items() if len(c.editions[-1].panels) > 1)
    book = openpyxl.load_workbook(io.BytesIO(exported(demo, "out.xlsx")))
    header, *rows = book.active.rows
    row = next(row for row in rows if row[0].value == number)
    row[[cell.value for cell in header].index("edition")].value = 99
    book.save(demo.folder / "out.xlsx")
    demo.run("import out.xlsx")
    *old, new = charts_of(demo)[number].editions
    assert (tuple(old), new.label, new.panels) == (chart.editions, "99", chart.editions[-1].panels)


def test_export_needs_a_catalogue_format(office):
    assert ".xlsx" in office.run("export", status=2).err
    office.run("export --out a.pdf", status=2)
