import io
import shutil
import subprocess
from datetime import date
from decimal import Decimal

import openpyxl
import pytest
import xlsxwriter

from chartdb.errors import ChartdbError, Place, RefusedError, UsageError
from chartdb.formats import values
from chartdb.formats.source import Source, read_source
from chartdb.formats.tables import Layout, NoHeaderError, ReadOptions, Table, read_tables

LAYOUT = Layout(
    {"number": ["chart", "no", "図番号"], "title": ["name", "図名"], "scale": [], "date": [], "price": []},
    [("number",)],
)


def read(text, **options):
    (table,) = read_tables(Source("a.csv", text.encode()), LAYOUT, ReadOptions(**options))
    return table


def charts(table):
    return [(row.read("number", values.code), row.read("title", values.text)) for row in table]


def reported(table):
    return [(problem.severity, problem.place.row) for problem in table.problems]


def saved(book):
    content = io.BytesIO()
    book.save(content)
    return Source("a.xlsx", content.getvalue())


def workbook(**sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


@pytest.mark.parametrize(
    "text",
    [
        'number,title\n0101,"Sein, west"\n',
        "Chart\n\n;\nＮＡＭＥ;No.\r\nSein, west;0101\r\n;\r\n",
        "図番号\t図名（英）\r0101\tSein, west",
        "```csv\nnumber;title\n0101;Sein, west\n```\n",
        "sep=|\nnumber|title\n0101|Sein, west\nNumber|Title\n",
        '"Stock" list\nnumber , title\n0101 , "Sein, west" \n',
        'number,title,\n="0101","Sein, west",\n',
    ],
)
def test_every_way_of_saving_gives_the_same_rows(text):
    table = read(text)
    assert charts(table) == [("0101", "Sein, west")]
    assert table.problems == []


def test_a_problem_has_the_row_that_a_spreadsheet_shows():
    table = read('sep=,\nCharts\n\nChart,Name,Scale\n1,"two\nlines",5000\n\n2,,big\n')
    row = table.row(1)
    row.subject = "2"
    assert row.read("scale", values.scale) is None
    (problem,) = table.problems
    assert (str(problem.place), problem.value, problem.subject) == ("a.csv, row 6, column Scale", "big", "2")
    assert row.failed


def test_a_blank_cell_is_a_problem_only_when_required():
    table = read("number,title\n1, \n")
    assert table.row(0).read("title", values.text) is None
    assert not table.problems
    table.row(0).read("title", values.text, required=True)
    assert reported(table) == [("error", 2)]


def test_a_very_long_cell_is_whole():
    title = "a, b\n" * 50_000 + "end"
    assert read(f'number,title\n1,"{title}"\n').column("title") == [title]


@pytest.mark.parametrize("rest", ["2,b\n", '2,"b"\n3,c\n'])
def test_an_unclosed_quote_is_refused_at_its_row(rest):
    with pytest.raises(RefusedError, match="row 2: A quotation mark"):
        read(f'number,title\n1,"a\n{rest}')


def test_two_stray_quotes_do_not_swallow_rows_in_silence():
    assert reported(read('number,title,scale,date,price\n1,"a,5,,\n2,b 12",5,,\n')) == [("error", 2)]


def test_quotes_inside_a_typed_cell_are_kept():
    assert read('number\ttitle\n1\t"Old" pier\n').column("title") == ['"Old" pier']


@pytest.mark.parametrize("line", ["2,Sein, west,5000", "2,Sein, west,"])
def test_a_shifted_row_fails(line):
    table = read(f"number,title,scale\n1,a,5000\n{line}\n")
    assert reported(table) == [("error", 3)]
    assert [row.failed for row in table] == [False, True]


@pytest.mark.parametrize(
    "text", ["number,title,scale\n1,5000\n", "number,,title\n1,x,a\n", "1,a,5\nnumber,title,scale\n2,b,5\n"]
)
def test_cells_that_may_be_lost_get_a_warning(text):
    assert [problem.severity for problem in read(text).problems] == ["warning"]


def test_a_closing_total_is_passed_over_with_a_warning():
    table = read("number,title,price\n1,a,5\n合計,,5\n")
    assert (charts(table), reported(table)) == ([("1", "a")], [("warning", 3)])
    assert len(read("number,title,price\n1,a,5\nTotal,Oil field,5\n")) == 2


def test_a_header_repeated_in_another_order_is_refused():
    with pytest.raises(RefusedError, match="row 3"):
        read("number,title\n1,a\ntitle,number\nb,2\n")


def test_only_the_guard_apostrophe_is_undone():
    table = read("number,title\n1,'=1+1\n2,''-a\n3,'s-Gravenhage\n4,=1+1\n")
    assert table.column("title") == ["=1+1", "'-a", "'s-Gravenhage", "=1+1"]


def test_the_best_heading_wins_and_the_others_are_ignored():
    table = read("No,Chart,Name,Title (en),Title,Remarks\n")
    assert table.headings == {"number": "Chart", "title": "Title"}
    assert table.ignored == ["No", "Name", "Title (en)", "Remarks"]


def test_two_equal_headings_are_refused_until_one_is_chosen():
    with pytest.raises(ChartdbError, match="--map title="):
        read("number,Title,title\n1,a,b\n")
    assert read("number,Title,title\n1,a,b\n", mapping={"title": "title"}).column("title") == ["b"]


def test_a_mapping_must_name_a_field_and_a_column():
    assert charts(read("Kort;Navn\n1;a\n", mapping={"number": "kort", "title": "Navn"})) == [("1", "a")]
    with pytest.raises(UsageError, match="number, title"):
        read("number\n", mapping={"colour": "x"})
    with pytest.raises(ChartdbError, match="'Kort', 'Navn'"):
        read("Kort;Navn\n", mapping={"number": "Nr"})


def test_a_missing_header_names_what_was_seen_and_what_is_needed():
    with pytest.raises(NoHeaderError, match=r"number.*'Kort', 'Navn'.*--map"):
        read("Charts\nKort;Navn\n1;a\n")
    with pytest.raises(NoHeaderError):
        read("")


@pytest.mark.parametrize(
    ("others", "order", "day"),
    [
        ("2,25/04/2020", None, "2020-04-03"),
        ("2,04/25/2020", None, "2020-03-04"),
        ("", "mdy", "2020-03-04"),
        ("", None, "None"),
        ("2,25/04/2020\n3,04/25/2020", None, "None"),
    ],
)
def test_the_option_or_the_column_settles_day_and_month(others, order, day):
    assert str(read(f"number,date\n1,03/04/2020\n{others}", date_order=order).row(0).day("date")) == day


@pytest.mark.parametrize(("other", "price"), [("12,5", Decimal("1.2")), ("12.5", 1200), ("7", None)])
def test_the_column_settles_the_decimal_mark(other, price):
    assert read(f"number;price\n1;1,200\n2;{other}\n").row(0).read("price", values.decimal) == price


def test_records_are_rows_whose_missing_keys_are_blank():
    records = [{"Chart": 1}, {"Chart": 2, "name": "'=b"}]
    table = Table.from_records(Place("a.json", unit="item"), records, LAYOUT, ReadOptions())
    assert charts(table) == [("1", None), ("2", "'=b")]
    assert str(table.row(1).place_of("title")) == "a.json, item 2, field name"


def test_each_sheet_is_read_or_said_to_be_passed_over():
    book = workbook(A=[["number"], [1]], Notes=[["hello"]], B=[[], [None, "chart"], [None, 2]], Old=[["no"]])
    book["Old"].sheet_state = "hidden"
    first, second = read_tables(saved(book), LAYOUT, ReadOptions())
    assert str(second.row(0).place) == "a.xlsx, sheet B, row 3"
    assert [problem.place.sheet for problem in first.problems] == ["Notes", "Old"]
    assert [t.place.sheet for t in read_tables(saved(book), LAYOUT, ReadOptions(sheet="old"))] == ["Old"]
    with pytest.raises(ChartdbError, match="A, Notes, B"):
        read_tables(saved(book), LAYOUT, ReadOptions(sheet="C"))


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_a_workbook_is_read_as_it_is_displayed(kind, tmp_path):
    if not shutil.which("soffice"):
        pytest.skip("LibreOffice is absent")
    rows = [["number", "title", "date"], [101, "=1+1", date(2020, 4, 1)], [None, "=1/0"], [7, '=""']]
    book = workbook(A=[[], *rows])
    book["A"]["A3"].number_format = "0000"
    book["A"].merge_cells("A3:A4")
    book.save(tmp_path / "a.xlsx")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", kind, "--outdir", "out", "a.xlsx"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    (table,) = read_tables(read_source(tmp_path / "out" / f"a.{kind}"), LAYOUT, ReadOptions())
    assert charts(table) == [("0101", "2"), ("0101", None), ("7", None)]
    assert str(table.row(0).day("date")) == "2020-04-01"
    assert [(problem.place.row, problem.value) for problem in table.problems] == [(4, "#DIV/0!")]


def test_a_formula_that_was_never_calculated_is_neither_blank_nor_zero():
    rows = [["number", "title"], [1, "=1+1"]]
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
    for source in (saved(workbook(A=rows)), Source("a.xlsx", content.getvalue())):
        (table,) = read_tables(source, LAYOUT, ReadOptions())
        assert charts(table) == [("1", None)]
        assert "no saved value" in table.problems[0].message


def test_a_damaged_workbook_is_refused():
    content = saved(workbook(A=[["number"]])).content
    with pytest.raises(ChartdbError, match="cannot be read as a workbook"):
        read_tables(Source("a.xlsx", content[:500]), LAYOUT, ReadOptions())
