"""`find --file` as CSV: the quick reader and writer must give what the general ones give."""

import csv
import io
import random

import pytest

import chartdb
from chartdb.charts.retrieval import found_csv, plain_positions
from chartdb.charts.retrieval.found_report import positions_report
from chartdb.charts.retrieval.lookup import Lookup
from chartdb.db.database import Database
from chartdb.formats.options import ReadOptions
from chartdb.formats.positions import read_positions
from chartdb.formats.source import Source, read_source
from chartdb.rendering.output import file_content

CHARTS = """number,title,scale,west,south,east,north
1,"=Bay, ""inner"" 港",50000,139,35,140,36
2,Coast,500000,138,34,141,37
"""
ODD_IDS = ["", "do", "〃", "Total", "=1", "'=1", "-1", " 1", "1 ", '"a,1"', "港1", "Note: 1", "lat", "#1"]
ODD_DEGREES = [
    "",
    "-0",
    "0.00001",
    "035.5",
    "+5",
    "5.",
    ".5",
    "1e1",
    "90",
    "90.1",
    "-180.0",
    "181",
    "35N",
    "1_0",
]
ODD_LINES = ["", "id,lat,lon", "1", "1,2,3,4", "Total,1,2", "* A note.", "1,2\r3,4"]


@pytest.fixture(autouse=True)
def small_blocks(monkeypatch):
    monkeypatch.setattr(found_csv, "BLOCK_ROWS", 3)
    monkeypatch.setattr(found_csv, "_JOINED_ROWS", 4)
    monkeypatch.setattr(plain_positions, "BLOCK_ROWS", 3)


def some_file(rng):
    def cell(field):
        if rng.random() < 0.04:
            return rng.choice(ODD_IDS if field == "id" else ODD_DEGREES)
        if field == "id":
            return "".join(rng.choices("0123456789" * 3 + "Pab_ ./:#()-", k=rng.randint(1, 5)))
        most = rng.choice([0.001, 10, 90 if field == "lat" else 180])
        return f"{rng.uniform(-most, most):.{rng.randrange(19)}f}"

    fields = rng.sample(["id", "lat", "lon"][rng.randrange(2) :], k=2)
    fields += [field for field in ("lat", "lon") if field not in fields]
    names = {
        field: [k.decode() for k, v in plain_positions._FIELDS.items() if v == field] for field in fields
    }
    lines = [",".join(rng.choice([str, str.upper, str.title])(rng.choice(names[field])) for field in fields)]
    for _ in range(rng.randrange(8)):
        lines.append(rng.choice(ODD_LINES) if rng.random() < 0.03 else ",".join(map(cell, fields)))
    end = rng.choice(["\n", "\r\n"])
    return (end.join(lines) + end * rng.randrange(2)).encode(rng.choice(["utf-8", "utf-8-sig"]))


def rows_of(blocks):
    return [row for block in blocks for row in zip(*block, strict=True)]


def test_what_is_read_as_plain_is_what_the_general_reader_reads():
    rng, plain = random.Random(1), 0
    for _ in range(1500):
        content = some_file(rng)
        with plain_positions.plain_blocks("p.csv", io.BytesIO(content)) as blocks:
            if blocks and (rows := rows_of(blocks)):
                positions = read_positions(Source("p.csv", content), ReadOptions())
                assert (rows, []) == (rows_of(found_csv.blocks_of(positions)), positions.warnings), content
                plain += 1
    assert 300 < plain < 1200


@pytest.mark.parametrize("last", ["P9,35.50,139.5", '"=a,\n""b""",35-30N,139-30E'])
def test_the_csv_is_that_of_the_report(office, last):
    office.load(CHARTS)
    rows = "".join(f"P{at},{33 + at / 2},139.25\n" for at in range(9))
    path = office.write("p.csv", f"id,lat,lon\n{rows}{last}\n")
    with Database(office.db) as database, database.reading() as session:
        report = positions_report(Lookup(session), read_positions(read_source(path), ReadOptions()))
    office.run("find --file p.csv --out found.csv")
    assert path.with_name("found.csv").read_bytes() == (expected := file_content(report, "csv"))
    assert office.run("find --file p.csv --format csv").out == expected.decode("utf-8-sig")


def test_a_bad_last_row_leaves_no_output(office):
    office.load(CHARTS)
    path = office.write("p.csv", "lat,lon\n" + "35.5,139.5\n" * 30_000 + "95,139\n")
    refused = office.run("find --file p.csv --format csv", status=1)
    assert (refused.out, "30002" in refused.err.replace(",", "")) == ("", True)
    office.run("find --file p.csv --out found.csv", status=1)
    assert not list(path.parent.glob("*found.csv*"))


@pytest.mark.parametrize("row", ["35.5,139.5", "35-30N,139-30E"])
def test_positions_may_be_piped(office, monkeypatch, row):
    office.load(CHARTS)
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(f"lat,lon\n{row}\n".encode())))
    assert office.run("find --file - --format csv").out.endswith("\n2,35.5,139.5,2,,500000,Coast\n")


def test_near_adds_the_near_misses(office):
    office.load(CHARTS)
    office.write("p.csv", "lat,lon\n36.0005,139.5\n37.001,139.5\n0,0\n")
    rows = csv.DictReader(io.StringIO(office.run("find --file p.csv --near --format csv").out))
    assert [(row["id"], row["number"], row["match"], row["distance_m"]) for row in rows] == [
        ("2", "2", "hit", ""),
        ("2", "1", "near", "55.5"),
        ("3", "2", "near", "111.0"),
        ("4", "", "", ""),
    ]


def test_longitudes_a_hair_apart_fall_on_their_own_sides_of_an_edge(office):
    office.load(CHARTS)
    lons = [141 + 5e-10 + step * 3e-14 for step in range(500, -500, -1)]
    with chartdb.open(office.db) as opened:
        expected = [at for at, lon in enumerate(lons) if opened.find(35, lon)]
        assert sorted(opened.find_many([35] * len(lons), lons).position) == expected
    assert 0 < len(expected) < len(lons)
