"""Tables as clerks type them: every column is read, named or refused."""

import shutil
import subprocess
from datetime import timedelta

import openpyxl
import pytest
from openpyxl.styles import Font

from chartdb.charts.files.reading import read_catalogue
from chartdb.errors import ChartdbError
from chartdb.formats.options import ReadOptions
from chartdb.formats.positions import read_positions
from chartdb.formats.source import Source, read_source
from chartdb.formats.workbooks.number_formats import formatted

BOX = (139.5, 34.75, 140.125, 35.625)
SW, NE = "34-45.0N 139-30.0E", "35-37.5N 140-07.5E"


def positions(text, **options):
    return read_positions(Source.typed("p.csv", text), ReadOptions(**options))


def catalogue(text, **options):
    return read_catalogue([Source.typed("c.csv", text)], ReadOptions(**options))


def told(batch):
    return " ".join(problem.message for problem in batch.problems)


@pytest.mark.parametrize(
    "text",
    [
        "lat deg,lat min,lon deg,lon min\n-33,15,-70,30",
        "Lat,Hemisphere,Long,Hemisphere\n33.25,S,70.5,W",
        "N/S,Lat,E/W,Lon\nS,33.25,W,70.5",
        "LatD,LatM,LatS,LatH,LonD,LonM,LonS,LonH\n33,15,0,S,70,30,0,W",
        'Latitude °,\',"""",Longitude °,\',""""\n33S,15,0,70W,30,0',
        "lon_min,lat_min,lon_deg,lat_deg,lat_dir,lon_dir\n30,15,70,33,south,west",
        "緯度(度),緯度(分),南北,経度(度),経度(分),東西\n33,15,南,70,30,西",
        "id,Latitude,,,Longitude,,\n,deg,min,N/S,deg,min,E/W\nP,33,15,S,70,30,W",
        "id,Latitude,Longitude\n,(deg S),(deg W)\nP,33.25,70.5",
        "id,lat,lon\n,°S,°W\nP,33.25,70.5",
        "lat,lon (west positive)\n-33.25,70.5",
        "Latitude South,lon_west\n33.25,70.5",
        "Degrees latitude,Minutes latitude,Degrees longitude,Minutes longitude\n-33,15,-70,30",
        "id,WKT\nP,POINT (-70.5 -33.25)",
    ],
)
def test_a_position_is_read_from_all_its_columns(text):
    read = positions(text)
    assert (read.lats.tolist(), read.lons.tolist(), read.warnings) == ([-33.25], [-70.5], [])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("lat,min,lon,min\n35,,139,30", "minutes are missing"),
        ("lat,min,lon,min\n0,-15,139,30", "minus"),
        ("lat,min,lon,min\n35.5,15,139,30", "decimals"),
        ("lat,ns,lon\n35N,S,139E", "make them agree"),
        ("lat,ns,lon\n35,S,139\n35,,139", "hemisphere is missing"),
        ("lat,lon\n33-15.0S,70-30.0", "Add E or W"),
        ("lat,lon,lat2,lon2\n1,2,3,4", "could change the position"),
        ("lat,lon,radius\n1,2,300", "could change the position"),
        ("lat,lon,CRS\n1,2,4301", "could change the datum"),
        ("lat (DD.MM),lon (DDD.MM)\n35.30,139.45", "degrees and minutes"),
        ("lat (old datum),lon (old datum)\n1,2", "names a datum"),
        ("lat,lon,System\n1,2,Tokyo", "could change the datum"),
        ("lat (rad),lon (rad)\n1,2", "unit"),
        ("id,Lat,,Lon,\nP,35,15,139,30", "could be part of 'Lat'"),
        ("id,lat,lon\nA,1,2\nThe wreck,,", "position is missing"),
    ],
)
def test_what_could_move_a_position_is_refused(text, cause):
    with pytest.raises(ChartdbError, match=cause):
        positions(text)


def test_other_columns_are_named_unless_left_out():
    text = "lat,lon,depth,radius\n1,2,3,4"
    assert "Not read: depth." in positions(text, ignore=["Radius"]).warnings[0].message
    assert not positions(text, ignore=["radius", "depth"]).warnings
    assert "names no column" in positions("lat,lon\n1,2", ignore=["depth"]).warnings[0].message


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("On Tokyo datum\nlat,lon\n1,2", "names a datum"),
        ("All longitudes West\nlat,lon\n1,2", "names a hemisphere"),
        ("lat (magnetic),lon\n1,2", "'magnetic' was not understood"),
        ("Buoys of Tokyo Bay\nlat (decimal degrees),lon\n1,2", None),
    ],
)
def test_what_a_title_or_a_heading_says_of_the_figures_is_told(text, warning):
    assert [warning in each.message for each in positions(text).warnings] == [True] * bool(warning)


def test_a_mapped_column_keeps_its_minutes():
    read = positions("A,min,B,min\n35,15,139,30", mapping={"lat": "A", "lon": "B"})
    assert (read.lats[0], read.lons[0]) == (35.25, 139.5)


@pytest.mark.parametrize(
    "text", ["lat,lon,datum\n1,2,Tokyo", "Lat (Tokyo),Lon (Tokyo)\n1,2", ",Tokyo datum,\nid,Lat,Lon\nP,1,2"]
)
def test_a_datum_is_read_from_a_column_or_a_heading(text):
    assert positions(text).datums == ["Tokyo"]


@pytest.mark.parametrize(
    "text",
    [
        "No,Western limit,Southern limit,Eastern limit,Northern limit\n1,139.5,34.75,140.125,35.625",
        "No,SW Lat,SW Long,NE Lat,NE Long\n1,34.75,139.5,35.625,140.125",
        "No,Top left lat,Top left lon,Bottom right lat,Bottom right lon\n1,35.625,139.5,34.75,140.125",
        "No,Lat from,Lat to,Lon from,Lon to\n1,34.75,35.625,139.5,140.125",
        "No,lat min,lat max,lon min,lon max\n1,34.75,35.625,139.5,140.125",
        "No,Latitude (S),Latitude (N),Longitude (W),Longitude (E)\n1,34.75,35.625,139.5,140.125",
        f"No,SW corner,NE corner\n1,{SW},{NE}",
        f"No,NE,SE,NW,SW\n1,{NE},34-45.0N 140-07.5E,35-37.5N 139-30.0E,{SW}",
        "No,S,min,N,min,W,min,E,min\n1,34,45,35,37.5,139,30,140,7.5",
        "Chart,Latitude,,Longitude,\nNo.,S,N,W,E\n1,34.75,35.625,139.5,140.125",
        "Charts\n,Limits,,,\nNo,West,South,East,North\n,deg,deg,deg,deg\n1,139.5,34.75,140.125,35.625",
        "No,SW,,,,NE,,,\n,Lat,,Lon,,Lat,,Lon,\n,°,',°,',°,',°,'\n1,34,45,139,30,35,37.5,140,7.5",
        "図番,南西端緯度,南西端経度,北東端緯度,北東端経度\n1,34.75,139.5,35.625,140.125",
    ],
)
def test_limits_are_read_under_any_usual_header(text):
    batch = catalogue(text)
    assert (told(batch), [tuple(entry.given["outline"].extent) for entry in batch.entries]) == ("", [BOX])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("number,Scale of main panel\n1,5000", "could change the scale"),
        ("number,scale (thousands)\n1,50", "unit"),
        ("number,Lat of SW point of chart area\n1,35", "could change the position"),
        ("number,Horiz. datum\n1,Tokyo", "could change the datum"),
        ("No.,番号\n1,101\n2,102", "could be the chart's number"),
        ("number,title,datum\n1,A,〃", "nothing above"),
        ("number,west,south,east,north\n1,70-45.0W,33-30.0S,60-15.0,23-07.5", "no hemisphere"),
        ("number,west,south,east,north\n1,70-45.0W,33-30.0S,60.25,-23.1", "no hemisphere"),
        ("number,title,scale\n1,A,5000\n,B,5000", "number is missing"),
        ("number,State\n1,Victoria", '--ignore "State"'),
    ],
)
def test_a_catalogue_that_could_be_misread_is_refused(text, cause):
    [error, *_] = [problem for problem in catalogue(text).problems if problem.severity == "error"]
    assert cause in error.message


def test_notes_and_sections_are_passed_over_and_dittos_repeat():
    batch = catalogue(
        "number,title,scale,datum,edition\nPART 1,,,,\n101,A,1:5000 (at 35°),Tokyo,1\n,North coast,,,\n"
        "INT 5301,do.,84:20:00,〃,1\n103,,,,\n*,see annex,,,\nChecked 3 May 2026,,,,"
    )
    assert [(e.number, e.given["title"], e.given["scale"], e.given["datum"]) for e in batch.entries] == [
        ("101", "A", 5000, "Tokyo"),
        ("INT 5301", "A", 5000, "Tokyo"),
        ("103", None, None, None),
    ]
    assert [problem.place.row for problem in batch.problems] == [2, 4, 7, 8]
    assert batch.entries[0].given["scale_note"] == "at 35°"


def test_a_row_with_no_number_inside_the_chart_above_is_its_plan():
    batch = catalogue("number,title,scale,west,south,east,north\n7,Bay,50000,0,0,1,1\n,Dock,5000,0,0,.1,.1")
    assert [(entry.number, entry.plan) for entry in batch.entries] == [("7", None), ("7", "1")]
    assert "chart above" in told(batch)


@pytest.mark.parametrize(
    ("number", "code", "shown"),
    [
        (101, '"W"0', "W101"),
        (101, "0000", "0101"),
        (101, "General\\A", "101A"),
        (35.07, '0"°".00"\'"', "35°07'"),
        (3507.5, '00"°"00.0"\'N"', "35°07.5'N"),
        (-33.125, '0.00"N";0.00"S"', "33.125S"),
        (-4, "[$€-407]#,##0.00", "-€4.00"),
        (1200, "#,##0.00_);[Red](#,##0.00)", None),
        (1200, "#,##0", None),
        (45000, "yyyy-mm-dd", None),
    ],
)
def test_a_number_is_read_as_its_format_shows_it(number, code, shown):
    assert formatted(float(number), code) == shown


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_a_workbook_is_read_as_it_is_shown(tmp_path, suffix):
    sheet = (book := openpyxl.Workbook()).active
    sheet.append(["number", "scale", "west", "south", "east", "north"])
    codes = ['"W"0', '"1:"#,##0', '0"°".00"\'"', '[h]"°"mm"\'"ss', '0.0"°"', "General"]
    for number in (1, 2, 3):
        sheet.append([number, 50000, 139.3, timedelta(hours=34, minutes=45), 140.125, 35.625])
        for cell, code in zip(sheet[number + 1], codes, strict=True):
            cell.number_format = code
    sheet.row_dimensions[3].hidden = True
    sheet["B4"].font = Font(strike=True)
    book.save(tmp_path / "made.xlsx")
    if suffix != "xlsx":
        if not (soffice := shutil.which("soffice")):
            pytest.skip("LibreOffice is not installed")
        profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
        subprocess.run([soffice, profile, "--convert-to", suffix, "made.xlsx"], cwd=tmp_path, check=True)
    batch = read_catalogue([read_source(tmp_path / f"made.{suffix}")], ReadOptions())
    read = [
        (entry.number, entry.given["scale"], tuple(entry.given["outline"].extent)) for entry in batch.entries
    ]
    assert read == [(f"W{number}", 50000, BOX) for number in (1, 2, 3)]
    assert [(each.place.row, each.message[12:18]) for each in batch.problems] == [
        (3, "hidden"),
        (4, "struck"),
    ]
