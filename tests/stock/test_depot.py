"""A year as a storekeeper and an auditor would run it."""

import re
from datetime import date, timedelta

import openpyxl
import pypdfium2
import pytest

from faults import FIXTURES
from web_support import hidden_fields

TODAY = date.today()


def ago(days):
    return TODAY - timedelta(days)


@pytest.fixture
def shop(office):
    office.load(
        "number,title,scale,edition,edition_date,west,south,east,north\n1,Bay,50000,1,2020-01-01,0,0,1,1\n2,Cape,50000,1,2020-01-01,2,2,3,3"
    )
    office.run("stock recipient add A Agent --contact Quay")
    office.run("stock price 1 1000 --from 2020-01-01")
    office.run("stock produce 1 100 --cost 300 --date 2020-06-01")
    return office


def on_hand(shop, *words):
    return sum(row["on_hand"] for row in shop.json("stock balance", *words)["balances"])


def text_of(path):
    return " ".join(
        " ".join(
            page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(path.read_bytes())
        ).split()
    )


def test_a_return_is_split_across_the_prices_that_its_copies_left_at(shop):
    shop.run("stock issue 1 30 --to A --date", ago(9))
    shop.run("stock price 1 2000 --from", ago(5))
    shop.run("stock issue 1 20 --to A")
    first, again = (shop.json("stock return 1 21 --from A --key r") for _ in range(2))
    assert (first["sales"], first["quantity"], again["repeated"], again["sales"]) == (
        -41000,
        21,
        True,
        -41000,
    )
    shop.run("stock reverse", first["id"])
    totals = shop.json("stock statement A --from 2020-01-01")["totals"]
    assert (totals["net_copies"], totals["sales"], on_hand(shop)) == (50, 70000, 50)
    assert sum(row["amount"] for row in shop.json("stock sales --from 2020-01-01")["sales"]) == 70000


def test_a_late_docket_leaves_the_count_standing(shop):
    shop.run("stock audit post", shop.write("c.csv", f"chart,counted,date,reason\n1,97,{ago(3)},unknown"))
    assert "the count stands" in shop.run("stock issue 1 3 --to A --key D7 --date", ago(6)).err
    assert on_hand(shop) == 97
    [count] = shop.json("stock audit list --from 2020-01-01")["counts"]
    assert (count["variance"], count["variance_now"], count["reason"]) == (-3, 0, "unknown")
    docket = shop.json("stock movements --from", ago(6))["movements"][0]
    assert (docket["voucher"], docket["back_dated"], docket["entered"][:10]) == ("D7", True, str(TODAY))


def counted_sheet(shop, added=""):
    sheet = shop.run("stock audit export --format csv").out.replace(",Bay,,", ",Bay,96,")
    shop.run("stock issue 1 4 --to A")
    return shop.write("c.csv", sheet + added)


def test_a_count_may_come_after_copies_have_moved(shop):
    file = counted_sheet(shop, "2,,,,5,,,,,\n")
    assert "issue -4" in shop.run("stock audit load", file).err
    for _ in range(2):
        shop.run("stock audit post", file, "--taken", "after")
        shop.run("stock issue 1 1 --to A")
    assert (on_hand(shop, 1), on_hand(shop, 2)) == (94, 5)


def test_the_browser_asks_when_such_a_count_was_taken(serve, shop):
    file, client = counted_sheet(shop), serve(shop).client("clerk")
    address = client.submit("/stock/audit", {"sheet": file.read_bytes()}).headers["location"]
    page = client.get(address).text
    assert "Post the count" not in page
    [key] = set(re.findall('type="radio" name="(.*?)"', page))
    client.post("/stock/audit/confirm", data=hidden_fields(client, f"{address}&{key}=after", "confirm"))
    assert (on_hand(shop), len(shop.json("stock audit list")["counts"])) == (96, 1)


def test_a_closed_year_fixes_the_next_opening(shop):
    shop.run("stock close 2020")
    assert "closing figures" in shop.run("stock opening 2 5", status=1).err
    shop.run("setting fiscal-year-start 01-01", status=1)
    shop.run("stock ledger --year 2021 --out l.xlsx")
    checks = list(openpyxl.load_workbook(shop.folder / "l.xlsx", data_only=True)["Checks"].values)[1:]
    assert {row[3] for row in checks} == {"OK"} and [row[1] for row in checks[-2:]] == [100, 30000]


def test_stock_is_valued_first_in_first_out_with_obsolete_copies_apart(shop):
    shop.run("stock produce 1 50 --cost 400.5")
    shop.run("stock issue 1 110 --to A")
    shop.run("stock return 1 5 --from A")
    shop.run("stock produce 2 7")
    shop.run("chart withdraw 1")
    ledger = shop.json("stock ledger")
    assert [ledger["totals_at_cost"][name] for name in ("opening", "issued", "closing")] == [
        30000,
        34005,
        "18022.50",
    ]
    assert [(row["copies"], row["copies_with_no_cost"]) for row in ledger["closing_stock"]] == [
        (7, 7),
        (45, 0),
    ]
    assert "45,000.00" in shop.run("stock balance").out


def test_a_second_person_approves_write_offs_and_variances(shop):
    shop.run("setting second-person yes")
    assert shop.json("stock write-off 1 5 --user ann") == {"posted": False, "request": 1}
    shop.run("stock audit post --user ann", shop.write("c.csv", f"chart,counted,date\n1,99,{ago(1)}"))
    assert on_hand(shop) == 100 and "second person" in shop.run("stock approve 1 --user ann", status=1).err
    shop.run("stock approve 1 --user bob")
    shop.run("stock approve 2 --user bob")
    moved = shop.json("stock movements --from", ago(1))["movements"]
    assert [(row["quantity"], row["by"], row["approved_by"]) for row in moved] == [
        (-1, "ann", "bob"),
        (-5, "ann", "bob"),
    ]


def test_a_late_docket_does_not_get_round_the_second_person(shop):
    shop.run("setting second-person yes")
    shop.run(
        "stock audit post --user ann --counted-by Sato",
        shop.write("c.csv", f"chart,counted,date\n1,98,{ago(1)}"),
    )
    assert "made the count" in shop.run("stock approve 1 --user sato", status=1).err
    shop.run("stock approve 1 --user bob")
    assert "waits for another" in shop.json("stock produce 1 10 --user ann --date", ago(2))["warnings"][0]
    assert on_hand(shop) == 108
    assert "variance -2 becomes -12" in shop.json("stock approvals")["requests"][0]["request"]
    shop.run("stock approve 2 --user bob")
    assert "-12 becomes -9" in shop.json("stock issue 1 3 --to A --user ann --date", ago(2))["warnings"][0]
    (count,) = shop.json("stock audit list --from", ago(1))["counts"]
    assert (on_hand(shop), count["variance"], count["variance_now"]) == (98, -2, -9)


def test_an_order_s_voucher_reaches_its_sales(shop):
    shop.run("stock order add A 1=2 --key PO-77")
    shop.run("stock order fill 1")
    assert [(sale["voucher"], sale["note"]) for sale in shop.json("stock sales")["sales"]] == [
        ("PO-77", "order 1")
    ]


def publish(shop):
    id = shop.json("notice draft --title Rock", shop.write("n.txt", "Insert rock 00-30.0N 000-30.0E"))["id"]
    shop.run("notice verify", id)
    return shop.json("notice publish", id)["number"]


def test_each_room_has_its_own_copies_and_corrections(shop):
    shop.run("stock room add B Basement")
    id = shop.json("stock transfer 1 30 --from main --to B")["id"]
    assert "in room B" in shop.run("stock issue 1 31 --to A --room B", status=1).err
    publish(shop)
    shop.run("stock correct 1")
    shop.run("stock transfer 1 10 --to B")
    assert [(row["room"], row["copies"]) for row in shop.json("stock owed")["owed"]] == [("B", 30)]
    shop.run("stock reverse", id)
    assert (on_hand(shop, "--room", "B"), on_hand(shop)) == (10, 100)


def test_an_order_is_filled_in_part_and_its_note_names_what_is_owed(shop):
    number = publish(shop)
    assert shop.json("stock order add A 1=10 2=4")["lines"][0]["lacking"] == [number]
    assert "--part" in shop.run("stock order fill 1", status=1).err and on_hand(shop) == 100
    shop.run("stock order fill 1 --part --out note.pdf")
    assert f"not corrected for {number}" in text_of(shop.folder / "note.pdf")
    assert shop.json("stock order list")["orders"][0]["state"] == "back order"
    assert shop.json("stock order fill 1 --print-on-demand")["lines"][0]["back_order"] == 0
    assert not shop.run("stock issue 1 2 --to A --print-on-demand --cost 500").err and on_hand(shop) == 90


def test_standing_orders_minimums_and_recalls(shop):
    shop.run("stock order standing A 1=3")
    shop.run("stock issue 1 8 --to A")
    shop.run("stock minimum 2 5")
    assert [row["number"] for row in shop.json("stock reprint")["reprints"]] == ["2"]
    assert "standing order" in shop.run("chart publish 1").err
    assert [len(shop.json("stock order propose --make")["standing"]) for _ in range(2)] == [1, 0]
    shop.run("stock recall 1 --start --out letters.pdf")
    assert "Agent (A) Quay" in text_of(shop.folder / "letters.pdf")
    shop.run("stock return 1 5 --from A --edition 1")
    assert shop.json("stock recalls")["recalls"][0]["outstanding"] == 3


def test_the_printed_count_sheet_has_room_to_write_and_omissions_are_named(shop):
    shop.run("stock audit export --out sheet.pdf")
    assert all(words in text_of(shop.folder / "sheet.pdf") for words in ("Title Counted", "Checked by"))
    told = shop.run("stock audit load", shop.write("c.csv", f"chart,counted,date\n2,0,{TODAY}")).out
    assert "not counted: 1 (1)" in told
    assert "long before" in shop.run("stock produce 2 5 --date 2015-01-01").err


def test_an_office_of_release_1_keeps_its_balances_and_sales(office):
    office.run("restore", FIXTURES / "office-0008.backup")
    ledger = office.json("stock ledger --from 2019-04-01")
    assert (ledger["totals"]["closing"], ledger["totals"]["sales"], on_hand(office, "--room", "main")) == (
        148,
        32000,
        148,
    )
    assert ledger["counts"][0]["variance"] == -2 and ledger["movements"][0]["entered"]
