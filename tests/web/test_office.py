"""A working day in the browser, as each role."""

import re

import pytest
from playwright.sync_api import expect

from web_support import CHARTS, PASSWORD, TEXT, assert_accessible

BAY = f"{CHARTS}1,Bay,50000,139,35,140,36,1,2020-01-01\n2,Coast,900000,138,34,141,37,1,2020-01-01\n"


@pytest.fixture
def served(serve, office):
    office.load(BAY)
    return serve(office)


def press(page, words, role="button"):
    with page.expect_navigation():
        page.locator("main").get_by_role(role, name=words, exact=True).first.click()


def test_nothing_is_verified_over_unsaved_changes_and_the_text_fills_the_form(served, visit):
    page = visit(served, "editor")
    page.goto("/notices/new")
    page.get_by_label("Title").fill("Works")
    page.locator("[name=text]").fill(f"{TEXT} Until 22 March 2099.")
    press(page, "Save the draft")
    expect(page.get_by_label("Expires")).to_have_value("2099-03-22")
    page.get_by_label("Do 1").select_option("Delete")
    page.get_by_role("button", name="Verify").click()
    expect(page.get_by_role("alert")).to_contain_text("Save the draft first")
    assert page.evaluate("!dispatchEvent(new Event('beforeunload', {cancelable: true}))")
    for words in ("Save the draft", "Verify", "Publish"):
        press(page, words)
    assert served.office.json("notice show 1")["instructions"][0]["verb"] == "Delete"
    press(page, "Cancel this notice", "link")
    for words in ("Save the draft", "Verify", "Publish"):
        press(page, words)
    assert served.office.json("notice show 1")["state"] == "cancelled"


@pytest.mark.parametrize("slip", ["cut-off", "back", "vertex", "sketch"])
def test_no_way_of_editing_gets_past_verify_unsaved(served, visit, slip):
    page = visit(served, "editor")
    page.on("dialog", lambda dialog: dialog.accept())
    page.goto("/notices/new")
    page.get_by_label("Title").fill("Wreck")
    page.locator("[name=text]").fill("Insert wreck 35-27.0N 139-40.0E")
    press(page, "Save the draft")
    if slip == "cut-off":
        page.get_by_label("Keep down to").select_option("0")
    elif slip == "back":
        page.locator("[name=text]").fill("Insert wreck 35-28.0N 139-40.0E")
        page.goto("/today")
        page.go_back()
    elif slip == "vertex":
        page.locator("li input[value='35-27.0N']").fill("35-77.2N")
    else:
        page.get_by_role("button", name="Polygon").click()
        page.locator("input:visible:not([name]):not(li input)").first.fill("35-20.0N 139-40.0E")
        page.keyboard.press("Enter")
    if slip in ("vertex", "sketch"):
        page.get_by_role("button", name="Save the draft").click()
    page.get_by_role("button", name="Verify").click()
    expect(page.get_by_text("Save the draft first").first).to_be_visible()
    assert served.office.json("notice show 1")["state"] == "draft"


def test_a_file_with_no_kind_is_opening_stock(served, visit, tmp_path):
    (file := tmp_path / "stock.csv").write_text("chart,quantity,date\n1,40,2024-04-01\n")
    page = visit(served, "clerk")
    page.goto("/office/stock")
    page.get_by_label("File").set_input_files(file)
    press(page, "See the changes")
    press(page, "Confirm these changes")
    assert served.office.json("stock balance 1")["balances"][0]["on_hand"] == 40


def test_a_file_is_matched_by_drop_downs_and_a_saved_change_offers_undo(served, visit, tmp_path):
    (file := tmp_path / "areas.csv").write_text("Kennung,Gebiet\n301,Tokyo Bay\n12,Inland Sea\n")
    page = visit(served, "clerk", viewport={"width": 390, "height": 800})
    page.goto("/office/sea-areas")
    page.get_by_label("File").set_input_files(file)
    press(page, "See the changes")
    assert "--map" not in page.inner_text("main")
    page.get_by_label("Kennung").select_option("code")
    page.get_by_label("Gebiet").select_option("name")
    press(page, "Read it again")
    assert_accessible(page)
    press(page, "Confirm these changes")
    for first in ("Inland Sea", "Tokyo Bay"):
        page.locator("th", has_text=re.compile("^name", re.I)).get_by_role("button").click()
        expect(page.locator("tbody tr").first).to_contain_text(first)
    press(page, "Undo")
    assert "Tokyo" not in served.office.run("area list").out


def test_an_order_goes_from_entry_to_its_note_and_errors_stand_at_their_fields(served, visit):
    served.office.run("stock recipient add A Agent")
    page = visit(served, "clerk")
    page.goto("/office/stock")
    for label, text in {"Chart": "1", "Opening copies": "x", "Date": "2024-01-05"}.items():
        page.get_by_label(label).fill(text)
    press(page, "Save")
    expect(page.get_by_label("Opening copies")).to_have_attribute("aria-invalid", "true")
    page.get_by_label("Opening copies").fill("3")
    press(page, "Save")
    page.goto("/stock/orders")
    page.get_by_label("Charts and copies").first.fill("1 5")
    press(page, "Enter an order")
    page.get_by_label("Send what there is").check()
    press(page, "Fill the order")
    with page.expect_download() as download:
        page.get_by_role("link", name="PDF").click()
    assert download.value.suggested_filename == "delivery-note-2.pdf"
    page.goto("/today")
    expect(page.locator("main")).to_contain_text("A: 3 / 5")
    assert_accessible(page)


def test_every_page_of_each_role_opens_and_names_no_command(site):
    for role in ("editor", "auditor", "admin"):
        client, seen, waiting = (
            site.client(role),
            set(),
            ["/today", "/office", "/stock"][: 2 + (role != "editor")],
        )
        while waiting:
            page = client.get(address := waiting.pop())
            main = page.raise_for_status().text.partition("<main")[2]
            assert not re.search(r"`chartdb|chartdb [a-z]+ |\s--[a-z]", main), address
            assert role != "auditor" or 'method="post"' not in main, address
            links = (
                set(re.findall('href="(/(?:office|stock)/[a-z-]+)"', main))
                - seen
                - {"/office/backup", "/office/check"}
            )
            seen |= links
            waiting += links
        assert seen


def test_the_administrator_backs_up_checks_and_sets(served):
    admin = served.client("admin")
    served.office.run("check", served.office.write("a.backup", admin.get("/office/backup").content))
    assert "The office is sound." in admin.get("/office/check").text
    assert admin.submit("/office/settings", currency="EUR").status_code == 303
    assert "EUR" in served.office.run("setting currency").out
    assert served.client("editor").get("/office/prices").status_code == 403


def test_the_first_administrator_comes_from_a_link_that_works_once(serve, office):
    site = serve(office, setup_token="secret")
    form = {"token": "secret", "name": "first", "password": PASSWORD}
    assert site.client().submit("/setup", **form).status_code == 404
    site.forget_users()
    assert site.client().submit("/setup", **form | {"token": "guess"}).status_code == 404
    assert site.client().submit("/setup", **form).headers["location"] == "/office"
    assert site.client().get("/setup?token=secret").status_code == 404


@pytest.mark.parametrize("is_private", [False, True])
def test_other_sites_may_read_only_what_is_public(serve, office, is_private):
    api = serve(office, is_private=is_private).api("clerk")
    paths = ("/ogc/collections", "/api/find?lat=1&lon=1", "/api/stock/balances", "/today")
    allowed = [
        api.get(path, headers={"Origin": "https://maps.example"}).headers.get("access-control-allow-origin")
        for path in paths
    ]
    assert allowed == [None if is_private else "*"] * 2 + [None] * 2


def test_a_route_dropped_on_the_desk_gives_its_charts_and_gaps(served, visit, tmp_path):
    points = '<rtept lat="35.5" lon="137"/><rtept lat="35.5" lon="139.5"/>'
    (file := tmp_path / "r.gpx").write_text(
        f'<gpx xmlns="http://www.topografix.com/GPX/1/1"><rte>{points}</rte></gpx>'
    )
    page = visit(served, "editor")
    page.goto("/")
    page.locator("[name=file]").set_input_files(file)
    expect(page.locator("[data-panel] b")).to_have_text(["2", "1"])
    expect(page.locator("#answer[data-drawn]")).to_contain_text("No chart from 35-30.00N 137-00.00E")
