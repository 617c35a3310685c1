import openpyxl
import pytest

from web_support import CHARTS, SCRIPT, TEXT, assert_accessible, hidden_fields


@pytest.fixture
def served(serve, office):
    office.load(f"{CHARTS}1,{SCRIPT},50000,139,35,140,36,1,2020-01-01\n")
    office.run("stock produce 1 100")
    return serve(office)


def on_hand(served):
    return served.office.json("stock balance 1")["balances"][0]["on_hand"]


def test_from_an_issue_to_a_posted_audit_and_markup_stays_text(served, visit, tmp_path):
    served.client("editor").submit("/notices", title="Wreck", text=TEXT)
    served.office.run("notice verify 1")
    number = served.office.json("notice publish 1")["number"]
    page = visit(served, "clerk")
    page.goto("/stock/recipients")
    page.get_by_label("Code").fill("A")
    page.get_by_label("Name").fill(SCRIPT)
    page.get_by_role("button", name="Save the recipient").click()
    page.goto("/stock?chart=1")
    page.locator("[data-form=issue] [name=quantity]").fill("80")
    page.locator("[data-form=issue] [name=recipient]").select_option("A")
    page.get_by_role("button", name="Issue copies").click()
    assert "On hand: 20" in page.inner_text(".done")
    assert f"not corrected for {number}" in page.inner_text(".done")
    assert_accessible(page)
    for path in ("", "/recipients", f"/lists?notice={number}", "/owed"):
        page.goto(f"/stock{path}")
        assert SCRIPT in page.inner_text("main")
    page.get_by_role("button", name="Record as done").click()
    assert "No corrections are owed." in page.inner_text("main")

    page.goto("/stock/audit")
    with page.expect_download() as download:
        page.get_by_role("link", name="XLSX").click()
    download.value.save_as(sheet := tmp_path / "count.xlsx")
    book = openpyxl.load_workbook(sheet)
    heading = next(cell for row in book.active for cell in row if cell.value == "Counted")
    heading.offset(row=1).value = 17
    book.save(sheet)
    page.get_by_label("Count sheet").set_input_files(sheet)
    page.get_by_role("button", name="Show the variances").click()
    assert "Net variance: -3" in page.inner_text("main")
    assert on_hand(served) == 20
    page.get_by_role("button", name="Post the count").click()
    assert "The variances are posted." in page.inner_text(".done")
    assert on_hand(served) == 17

    page.locator("summary", has_text="Reverse 2").click()
    page.locator("[data-form='reverse 2'] [name=reason]").fill("Never sent")
    page.get_by_role("button", name="Reverse").click()
    assert "On hand: 17" in page.inner_text(".done") and "the count stands" in page.inner_text("main")


def upload(clerk, content):
    sent = clerk.submit("/stock/audit", files={"sheet": ("count.csv", content)}, on="2021-01-01")
    return sent.headers["location"]


def test_an_audit_is_stale_once_its_variances_differ(served):
    clerk = served.client("clerk")
    form = hidden_fields(clerk, upload(clerk, b"chart,counted\n1,5\n"), "confirm")
    served.office.run("stock produce 1 2 --date 2020-06-01 --user second")
    refused = clerk.post("/stock/audit/confirm", data=form)
    assert refused.status_code == 409
    assert "second, " in refused.text
    assert on_hand(served) == 102


def test_a_faulty_sheet_shows_its_errors_and_cannot_be_posted(served):
    clerk = served.client("clerk")
    shown = clerk.get(upload(clerk, b"chart,counted\n1,5\n404,1\n")).text
    assert "no chart 404" in shown
    assert "Post the count" not in shown
    for content in (b"", b"PK\3\4broken", bytes(range(256))):
        assert 'role="alert"' in clerk.get(upload(clerk, content)).text


def test_a_stale_form_overwrites_neither_a_price_nor_a_recipient(served):
    clerk = served.client("clerk")
    served.office.run("stock recipient add A Agent")
    price = hidden_fields(clerk, "/stock", "price") | {"chart": "1", "price": "10"}
    recipient = hidden_fields(clerk, "/stock/recipients?edit=A", "recipient") | {"name": "Mine"}
    served.office.run("stock price 1 20")
    served.office.run("stock recipient edit A Theirs")
    assert clerk.post("/stock/price", data=price).status_code == 409
    assert clerk.post("/stock/recipients?edit=A", data=recipient).status_code == 409
    assert clerk.post("/stock/price", data=price | hidden_fields(clerk, "/stock", "price")).status_code == 303


def test_bad_input_is_refused_and_posts_nothing(served):
    clerk = served.client("clerk")
    for bad in ({"quantity": "101"}, {"quantity": "-1"}, {"quantity": "x"}, {"chart": ""}, {"date": "x"}):
        fields = {"_form": "write-off", "chart": "1", "quantity": "1", "note": "Keep this"} | bad
        refused = clerk.submit("/stock/entries/write-off", **fields)
        assert refused.status_code in (400, 404)
        assert "Keep this" in refused.text
    for path in ("?chart=%00", "/movements?chart=x", "/lists?notice=x", "/audit?upload=%00", "/owed?page=x"):
        assert clerk.get(f"/stock{path}").status_code in (400, 404), path
    assert on_hand(served) == 100
