import subprocess
import sys
from datetime import date, timedelta

import openpyxl
import pytest
from pypdf import PdfReader
from sqlalchemy import Engine, event, text

from chartdb.db.database import Database, DatabaseError

TODAY = date.today()


def ago(days):
    return TODAY - timedelta(days=days)


@pytest.fixture
def shop(office):
    office.load(
        "number,overprint,title,edition,edition_date,west,south,east,north\n"
        "0101,,Bay,1,2020-01-01,0,0,1,1\n0101,L,,,,,,,\n2,,No edition,,,5,5,6,6\n"
    )
    office.run("stock recipient add A =1+1")
    office.run("stock price 0101 3000 --from 2020-01-01")
    office.run("stock produce 0101 10 --date", ago(30))
    return office


def on_hand(shop, *options):
    return [(each["edition"], each["on_hand"]) for each in shop.json("stock balance", *options)["balances"]]


def notice(shop):
    shop.write("n.txt", "WRECK IN 00-30.0N 000-30.0E.")
    id = shop.json("notice draft n.txt --title Wreck")["id"]
    shop.run("notice verify", id)
    return shop.json("notice publish", id)["number"]


def test_stock_belongs_to_an_edition_of_a_sheet_or_an_overprint(shop):
    shop.run("stock opening 0101 4 --overprint L")
    shop.run("stock produce 2 7")
    assert on_hand(shop) == [("unnumbered", 7), ("1", 10), ("unnumbered", 4)]
    assert "no price" in shop.run("stock issue 2 1 --to A").err
    assert "has stock" in shop.run("chart delete 2", status=1).err


def test_stock_never_goes_below_zero_on_any_day(shop):
    shop.run("stock issue 0101 8 --to A --date", ago(10))
    shop.run("stock produce 0101 50")
    assert (
        f"2 copies of chart 0101, edition 1, on {ago(10)}"
        in shop.run("stock issue 0101 3 --to A --date", ago(20), status=1).err
    )
    assert "Not enough" in shop.run("stock reverse 1 --date", ago(5), status=1).err
    assert "A holds 8" in shop.run("stock return 0101 9 --from A", status=1).err


@pytest.mark.parametrize("statement", ["UPDATE movement SET quantity = 99", "DELETE FROM movement"])
def test_the_database_itself_refuses_to_change_the_ledger(shop, statement):
    with (
        Database(shop.db) as database,
        pytest.raises(DatabaseError, match="append-only"),
        database.writing() as session,
    ):
        session.execute(text(statement))


def test_an_issue_keeps_the_exact_price_of_its_day_and_a_reversal_nets_it(shop):
    shop.run("stock price 0101 0.10 --from", ago(5))
    assert shop.json("stock issue 0101 1 --to A --date", ago(6))["sales"] == 3000
    issue = shop.json("stock issue 0101 3 --to A")
    shop.run("stock price 0101 9999")
    shop.run("stock issue 0101 1 --to A --free")
    base = shop.json("show 0101")["kinds"][0]
    assert (issue["sales"], base["total_sales"], base["total_issued"], base["recipient_count"]) == (
        "0.30",
        "3000.30",
        5,
        1,
    )
    shop.run("stock reverse", issue["id"])
    assert "reversed already" in shop.run("stock reverse", issue["id"], status=1).err
    assert (shop.json("show 0101")["kinds"][0]["total_sales"], on_hand(shop)) == (3000, [("1", 8)])


def test_a_repeated_key_issues_once_and_other_content_is_an_error(shop):
    first, again = (shop.json("stock issue 0101 10 --to A --key order-1") for _ in range(2))
    assert (again["id"], again["repeated"], again["on_hand"]) == (first["id"], True, 0)
    for other in ("0101 9", "2 10", "0101 10 --free"):
        assert "differs" in shop.run(f"stock issue {other} --to A --key order-1", status=1).err


def test_twelve_processes_race_for_five_copies(shop):
    shop.run("stock write-off 0101 5")
    command = [sys.executable, "-m", "chartdb", "stock", "issue", "0101", "1", "--to", "A", "--db", shop.db]
    racers = [subprocess.Popen(command, stderr=subprocess.PIPE, text=True) for _ in range(12)]
    refusals = [racer.communicate()[1] for racer in racers]
    assert sorted(racer.returncode for racer in racers) == [0] * 5 + [1] * 7
    assert sum("Not enough stock" in refusal for refusal in refusals) == 7
    assert on_hand(shop) == [("1", 0)]


def test_a_closed_year_carries_over_and_takes_nothing_more(shop):
    shop.run("stock produce 0101 6 --date 2022-03-31")
    shop.run("stock close 2021")
    assert "closed up to 2022-03-31" in shop.run("stock issue 0101 1 --to A --date 2022-03-31", status=1).err
    shop.run("stock issue 0101 1 --to A --date 2022-04-01")
    totals = shop.json("stock ledger --year 2022")["totals"]
    assert (totals["opening"], totals["issued"], totals["closing"], totals["value"]) == (6, 1, 5, 15000)
    assert "runs until" in shop.run("stock close", TODAY.year + 1, status=1).err


def test_tables_load_once_and_all_or_nothing(shop):
    shop.write("who.csv", "コード,名称\nB,Agent\n")
    shop.write("prices.csv", 'chart,price,from\n2,"¥1,200",2021-01-01\n')
    rows = "date,kind,chart,quantity,recipient\n" + "2021-05-01,issue,2,2,B\n" * 2 + "2021-05-01,印刷,2,5,\n"
    shop.write("moves.csv", rows)
    shop.write("bad.csv", rows + "2021-06-01,issue,2,2,B\n2021-06-01,gift,2,1,B\n")
    for _ in range(2):
        shop.run("stock recipient import who.csv")
        shop.run("stock import-prices prices.csv")
    assert [p["row"] for p in shop.json("stock import bad.csv", status=1)["problems"]] == [6, 5]
    assert shop.json("stock import moves.csv --dry-run")["added"] == 3
    assert [shop.json("stock import moves.csv")["added"] for _ in range(2)] == [3, 0]
    assert shop.json("show 2")["kinds"][0]["total_sales"] == 4800


def test_a_new_edition_makes_the_old_copies_obsolete_and_recalls_them(shop):
    shop.run("stock issue 0101 4 --to A")
    shop.run("stock return 0101 1 --from A")
    assert "7 obsolete copies" in shop.run("chart publish 0101").err
    assert "Not enough" in shop.run("stock issue 0101 1 --to A", status=1).err
    assert "cannot be issued as current" in shop.run("stock issue 0101 1 --to A --edition 1", status=1).err
    assert [(each["on_hand"], each["value"]) for each in shop.json("stock obsolete")["obsolete"]] == [
        (7, 21000)
    ]
    assert [(each["recipient"], each["copies"]) for each in shop.json("stock recall 0101")["recall"]] == [
        ("A", 3)
    ]
    assert [each["edition"] for each in shop.json("stock reprint")["reprints"]] == ["2"]
    assert shop.json("stock write-off-obsolete")["copies"] == 7


def test_corrections_are_owed_until_the_clerk_records_them(shop):
    first, second = notice(shop), notice(shop)
    assert f"not corrected for {first}, {second}" in shop.run("stock issue 0101 2 --to A").err
    shop.run("stock correct 0101 --up-to", first)
    shop.run("stock produce 0101 5 --corrected-to latest")
    assert [(each["copies"], each["lacking"]) for each in shop.json("stock owed")["owed"]] == [(8, [second])]
    assert not shop.run("stock issue 0101 5 --to A").err
    assert second in shop.run("stock issue 0101 1 --to A").err
    assert [
        [each["copies"] for each in shop.json("stock recall --notice", n)["recall"]] for n in (first, second)
    ] == [[2], [3]]


def fill(shop, counts):
    book = openpyxl.load_workbook(shop.folder / "count.xlsx")
    headings = [cell.value for cell in book.active[1]]
    assert "Book" not in headings
    for row in book.active.iter_rows(min_row=2):
        row[headings.index("Counted")].value = counts.get(row[0].value)
    book.save(shop.folder / "count.xlsx")


def test_an_audit_is_as_of_its_sheet_and_adjusts_once(shop):
    shop.run("stock produce 2 7")
    shop.run("stock audit export --out count.xlsx")
    shop.run("stock issue 0101 3 --to A")
    fill(shop, {"0101": 8})
    seen = shop.json("stock audit load count.xlsx")
    assert ([each["variance"] for each in seen["variances"]], seen["value"], seen["not_counted"]) == (
        [-2],
        -6000,
        1,
    )
    assert on_hand(shop, "0101") == [("1", 7)]
    for _ in range(2):
        shop.run("stock audit post count.xlsx")
        assert on_hand(shop) == [("unnumbered", 7), ("1", 5)]
    fill(shop, {"0101": 9, "2": 0})
    shop.run("stock audit post count.xlsx")
    assert on_hand(shop) == [("unnumbered", 0), ("1", 6)]


def test_the_workbook_has_real_values_checked_by_formulas_and_text_stays_text(shop):
    shop.run("stock issue 0101 3 --to A")
    shop.run("stock ledger --from 2020-01-01 --out ledger.xlsx")
    formulas, shown = (
        openpyxl.load_workbook(shop.folder / "ledger.xlsx", data_only=only) for only in (False, True)
    )
    assert list(shown["Balances"].values)[-1][4:] == (0, 10, 3, 0, 0, 0, 7, None, 21000, None)
    assert formulas["Balances"]["K4"].value == "=SUM(K2:K3)"
    assert {row[3] for row in list(shown["Checks"].values)[1:]} == {"OK"}
    assert (formulas["Recipients"]["B2"].value, formulas["Recipients"]["B2"].data_type) == ("=1+1", "s")
    assert shown["Movements"]["B3"].value.date() == TODAY
    shop.run("stock ledger --from 2020-01-01 --out ledger.pdf")
    assert "21,000" in PdfReader(shop.folder / "ledger.pdf").pages[0].extract_text()


def test_the_ledger_takes_as_many_queries_for_a_full_office_as_for_one_movement(shop, demo):
    def queries(office):
        statements = []

        def record(*arguments):
            statements.append(arguments[2])

        event.listen(Engine, "before_cursor_execute", record)
        office.run("stock ledger --from 2020-01-01 --out ledger.xlsx")
        event.remove(Engine, "before_cursor_execute", record)
        return len(statements)

    shop.run("stock produce 0101 1 --cost 5")
    shop.run("stock close", date.today().year - 1)
    assert queries(demo) == queries(shop)
    assert len(demo.json("stock ledger --from 2020-01-01")["months"]) > 11


def test_a_return_never_credits_more_than_was_charged(shop):
    shop.run("stock issue 0101 4 --to A --date", ago(5))
    shop.run("stock price 0101 5000")
    shop.run("stock issue 0101 1 --to A")
    assert "holds 5 copies" in shop.run("stock return 0101 6 --from A", status=1).err
    assert [shop.json(f"stock return 0101 {copies} --from A")["sales"] for copies in (1, 4)] == [
        -5000,
        -12000,
    ]
    assert "cannot change" in shop.run("setting currency USD", status=1).err
