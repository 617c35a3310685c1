"""Past a limit the refusal names it, in a process whose memory and processor time are capped."""

import io
import json
import os
import subprocess
import sys
import zipfile

import pytest
import xlsxwriter

from chartdb import limits
from chartdb.formats.geojson import read_json
from chartdb.formats.source import Source
from chartdb.formats.workbooks.sheets import read_sheets
from chartdb.formats.workbooks.size import check_size
from support import ROOT, feature, zipped

CAPPED = """
import resource
resource.setrlimit(resource.RLIMIT_DATA, (900 * 2**20,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (20, 20))
from chartdb.cli import main
main()
"""
SHEET = "xl/worksheets/sheet1.xml"
CORNER = '<row r="1"><c r="A1"><v>1</v></c></row>'
FILLED = 'office:value-type="float" office:value="1"'


@pytest.fixture
def refusal(sqlite_databases, tmp_path):
    def run(*words, stdin=None):
        database = sqlite_databases.make(sqlite_databases.migrated)
        done = subprocess.run(
            [sys.executable, "-c", CAPPED, *map(str, words), "--db", database],
            stdin=stdin,
            capture_output=True,
            text=True,
            cwd=tmp_path,
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        )
        assert done.returncode == 1 and "Traceback" not in done.stderr, done.stderr[-2000:]
        return done.stderr + done.stdout

    return run


def xlsx(rows, shared="x", sheets=1):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        for _ in range(sheets):
            book.add_worksheet().write(0, 0, "SHARED")
    with zipfile.ZipFile(content) as archive:
        parts = {name: archive.read(name).decode().replace("SHARED", shared) for name in archive.namelist()}
    for name in (name for name in parts if name.startswith("xl/worksheets/")):
        parts[name] = f"{parts[name].partition('<sheetData>')[0]}<sheetData>{rows}</sheetData></worksheet>"
    return zipped(parts)


def ods(*runs):
    """Each run is a count of rows, a count of columns, and the attributes of the cell that fills them."""
    rows = "".join(
        f'<table:table-row table:number-rows-repeated="{rows}">'
        f'<table:table-cell table:number-columns-repeated="{columns}" {cell}/></table:table-row>'
        for rows, columns, cell in runs
    )
    spaces = (f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table"))
    content = (
        f"<office:document-content {' '.join(spaces)}><office:body><office:spreadsheet>"
        f'<table:table table:name="A">{rows}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "META-INF/manifest.xml": "<manifest/>", "content.xml": content})


def declaring(size, content):
    """The workbook with another unpacked size in its sheet's entry of the directory."""
    at = content.rindex(SHEET.encode()) - 22
    return content[:at] + size.to_bytes(4, "little") + content[at + 4 :]


def nested(levels):
    return '{"type": "GeometryCollection", "geometries": [' * levels + "]}" * levels


def ring(count):
    return [(at / count, at % 2 / 100) for at in range(count - 1)] + [(0.5, 1)]


def geometry(kind, coordinates):
    return json.dumps({"type": kind, "coordinates": coordinates})


PAST_A_LIMIT = {
    "far cell": ("import", limits.CELLS, lambda: xlsx(f'{CORNER}<row><c r="XFD1048576"><v>1</v></c></row>')),
    "far cell with no address": (
        "import",
        limits.CELLS,
        lambda: xlsx(f'{CORNER}<row r="1048576">{"<c/>" * 9000}<c><v>1</v></c></row>'),
    ),
    "many wide sheets": (
        "import",
        limits.CELLS,
        lambda: xlsx(f'{CORNER}<row><c r="XFD1000"><v>1</v></c></row>', sheets=50),
    ),
    "unpacked": ("import", limits.UNPACKED_BYTES, lambda: declaring(2 * 10**9, xlsx(CORNER))),
    "one shared text in many cells": (
        "import",
        limits.UNPACKED_BYTES,
        lambda: xlsx("<row>" + '<c t="s"><v>0</v></c>' * 9000 + "</row>", shared="x" * 10**6),
    ),
    "repeated cells": ("import", limits.CELLS, lambda: ods((10**6, 16_000, FILLED))),
    "repeated gap": ("import", limits.ROWS, lambda: ods((1, 1, FILLED), (10**7, 1, ""), (1, 1, FILLED))),
    "repeated text": (
        "import",
        limits.UNPACKED_BYTES,
        lambda: ods((10**6, 1, f'office:value-type="string" office:string-value="{"x" * 9000}"')),
    ),
    "lines": ("find --file", limits.ROWS, lambda: "lat,lon\n" + "1,1\n" * 5_000_001),
    "a key to each feature": (
        "import",
        limits.CELLS,
        lambda: json.dumps([{"number": "1", f"key {at}": 1} for at in range(30_000)]),
    ),
    "collections": ("extract", limits.NESTING, lambda: nested(51)),
    "collections past the stack": ("import", limits.NESTING, lambda: nested(100_000)),
    "WKT": ("import", limits.NESTING, lambda: "number,outline\n1," + "GEOMETRYCOLLECTION(" * 200_000),
    "outline": ("import", limits.VERTICES, lambda: json.dumps(feature("1", ring(100_001)))),
    "line": ("extract", limits.VERTICES, lambda: geometry("LineString", ring(100_001))),
    "long sides": (
        "extract",
        limits.RHUMB_POINTS,
        lambda: geometry("LineString", [[0, 0], [170, 70]] * 20_000),
    ),
    "rows of a notice": ("extract", limits.SHAPES, lambda: "lat,lon\n" + "1,1\n" * 100_001),
    "points of a notice": ("extract", limits.SHAPES, lambda: geometry("MultiPoint", [[1, 1]] * 100_001)),
    "notice": ("extract", limits.NOTICE_LENGTH, lambda: "WRECK IN 35-27.0N 139-40.0E.\n" * 100_000),
    "cell": ("import", limits.CELL_LENGTH, lambda: "number,outline\n1," + "x" * 5_000_001),
    "title": ("import", limits.FIELD_LENGTH, lambda: "number,title\n1," + "x" * 10_001),
}


@pytest.mark.parametrize("case", PAST_A_LIMIT)
def test_input_past_a_limit_is_refused_by_its_name(refusal, tmp_path, case):
    command, limit, make = PAST_A_LIMIT[case]
    content = make()
    (tmp_path / "input").write_bytes(content if isinstance(content, bytes) else content.encode())
    assert str(limit) in " ".join(refusal(*command.split(), "input").split())


def test_a_file_or_standard_input_that_is_too_large_is_refused(refusal, tmp_path):
    with (tmp_path / "large.csv").open("w+b") as file:
        file.truncate(4 * 10**9)
        assert str(limits.FILE_BYTES) in refusal("import", "large.csv")
        assert str(limits.FILE_BYTES) in refusal("extract", "-", stdin=file)


def test_a_workbook_that_understates_its_size_is_damaged(refusal, tmp_path):
    (tmp_path / "small.xlsx").write_bytes(declaring(10, xlsx(CORNER)))
    assert "damaged" in refusal("import", "small.xlsx")


def test_formatted_empty_cells_do_not_count():
    for content in (
        xlsx(f'{CORNER}<row r="1048576"><c r="XFD1048576" s="0"/></row>'),
        ods((1, 1, FILLED), (1_048_575, 16_384, "")),
    ):
        assert read_sheets(Source("book", content))[0].rows == [[1]]


def test_two_full_sheets_of_positions_and_a_long_ledger_are_within_the_limits():
    check_size(Source("positions", xlsx('<row><c r="H1048576"><v>1</v></c></row>', sheets=2)))
    check_size(Source("movements", ods((500_000, 30, FILLED))))


def test_brackets_within_texts_are_no_nesting():
    document = {"a": ["\\", "[{" * 200, '"' + "[" * 200]}
    assert read_json(Source("a.json", json.dumps(document).encode())) == document


def test_the_manual_states_every_limit():
    page = (ROOT / "docs" / "administrator.md").read_text("utf-8")
    stated = [limit for limit in vars(limits).values() if isinstance(limit, limits.Limit)]
    assert [limit for limit in stated if f"| {limit} |" not in page] == []
