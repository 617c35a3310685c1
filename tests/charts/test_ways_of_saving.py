"""One small catalogue, saved in each way that people do, always gives the same charts."""

import csv
import io
import shutil
import subprocess
from datetime import date

import openpyxl
import pytest
from round_trips import charts_of

HEADER = ["number", "title", "scale", "edition_date", "west", "south", "east", "north"]
JAPANESE = ["海図番号", "図名", "縮尺", "刊行年月日", "西端", "南端", "東端", "北端"]
ROWS = [
    ["0101", "Bay, north", 50000, date(2020, 2, 29), 139.65, 35.25, 139.75, 35.5],
    ["W90", "=1+1", 12500, date(2019, 5, 1), -70.5, -33.5, -70.25, -33.25],
    ["1113A", "<b>", 3500000, date(2019, 4, 30), 170, 30, -170, 50],
]
MINUTES = {
    "west": ["139-39.0E", "70-30.0W", "170-00.0E"],
    "south": ["35-15.0N", "33-30.0S", "30-00.0N"],
    "east": ["139°45'E", "70°15'W", "170°W"],
    "north": ["北緯35度30分", "南緯33度15分", "北緯50度"],
}


def table(header=HEADER, **columns):
    return [
        header,
        *(
            [columns[n][at] if n in columns else cell for n, cell in zip(HEADER, row, strict=True)]
            for at, row in enumerate(ROWS)
        ),
    ]


def text(rows, delimiter=","):
    buffer = io.StringIO()
    csv.writer(buffer, delimiter=delimiter).writerows(rows)
    return buffer.getvalue()


def workbook(rows):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    for row in book.active:
        for cell in row:
            if cell.data_type == "f":
                cell.data_type = "s"
    book.save(content)
    return content.getvalue()


def assert_same_charts(new_office, name, content, clean=None):
    expected, office = new_office(), new_office()
    expected.load(text(clean or table()))
    office.run("import", office.write(name, content))
    assert list(charts_of(office)) == ["0101", "1113A", "W90"]
    assert charts_of(office) == charts_of(expected)


TITLED = [["Chart catalogue"], [], [], *table()]
WAYS = {
    "title.csv": text(TITLED),
    "title.xlsx": workbook(TITLED),
    "tabs.tsv": text(table(), "\t"),
    "decimal-commas.csv": text(table(), ";").replace(".", ","),
    "quoted-decimal-commas.csv": text([[str(cell).replace(".", ",") for cell in row] for row in table()]),
    "reversed.csv": text([row[::-1] for row in table([name.upper() for name in HEADER])]),
    "wide.csv": text(table(["".join(chr(ord(letter) + 0xFEE0) for letter in name) for name in HEADER])),
    "japanese.xlsx": workbook(table(JAPANESE, **MINUTES)),
    "minutes.csv": text(table(**MINUTES)),
    "scales.csv": text(table(scale=["5万分の1", "1 : 12 500", "1:3,500,000"])),
    "eras.csv": text(table(edition_date=["令和02年02月29日", "R1.5.1", "平成31.4.30"])),
    "day-first.csv": text(table(edition_date=["29/02/2020", "01/05/2019", "30/04/2019"])),
    "table.dat": text(table()),
}


@pytest.mark.parametrize("name", WAYS)
def test_layout_and_notation_do_not_matter(new_office, name):
    assert_same_charts(new_office, name, WAYS[name])


@pytest.mark.parametrize(
    ("encoding", "title"),
    [
        ("utf-8-sig", "髙島①"),
        ("utf-16", "髙島①"),
        ("utf-16-le", "Île"),
        ("cp932", "髙島①"),
        ("cp1252", "Île"),
    ],
)
def test_encoding_does_not_matter(new_office, encoding, title):
    rows = table(title=[title, "a", "b"])
    assert_same_charts(new_office, "a.csv", text(rows).encode(encoding), rows)


@pytest.mark.parametrize("kind", ["xls", "ods"])
def test_other_workbooks_give_the_same_charts(new_office, tmp_path, kind):
    if not (soffice := shutil.which("soffice")):
        pytest.skip("LibreOffice is not installed")
    (tmp_path / "a.xlsx").write_bytes(workbook(TITLED))
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    subprocess.run([soffice, profile, "--headless", "--convert-to", kind, "a.xlsx"], cwd=tmp_path, check=True)
    assert_same_charts(new_office, f"a.{kind}", (tmp_path / f"a.{kind}").read_bytes())


def test_codes_saved_as_decimals_are_the_same_codes(office):
    rows = "number,plan,type,edition,int_number,pages\n7,,2{0},3{0},901{0},5{0}\n7,1{0},,,,\n"
    office.load(rows.format(""))
    charts = charts_of(office)
    office.load(rows.format(".0"))
    assert charts_of(office) == charts


def test_an_int_number_with_grouped_thousands_is_the_same_number(office):
    office.load("number;int_number\n1;5,901\n2;5.902\n3;INT 5 903\n")
    assert [chart.int_number for chart in charts_of(office).values()] == ["5901", "5902", "5903"]


def test_an_ambiguous_date_names_the_option_that_settles_it(office):
    content = text(table(edition_date=["03/04/2020"] * 3))
    assert "--date-order" in office.load(content, status=1).err
    office.load(content, "--date-order", "dmy")
    assert str(charts_of(office)["0101"].editions[0].published) == "2020-04-03"
