import html
import io
import re
from urllib.parse import quote

import openpyxl
from playwright.sync_api import expect

from web_support import assert_accessible

LIMITS = "--west 139.123456789 --south 35.123456789 --east 140 --north 36"
HEADER = "number,title,scale,west,south,east,north\n"


def press(page, words, role="button"):
    """The page that is left may show the very words that are expected of the next, so that is awaited."""
    with page.expect_navigation():
        page.locator("main").get_by_role(role, name=words, exact=True).first.click()


def send(client, address, **typed):
    """Open a page's form now; the function returned sends it, with what was typed."""
    text = client.get(address, follow_redirects=True).text.partition("<main")[2]
    action = html.unescape(re.search('method="post" action="(.*?)"', text)[1])
    shown = {name: html.unescape(value) for name, value in re.findall(r'name="(\w+)" value="(.*?)"', text)}
    return lambda: client.post(action, data=shown | typed, follow_redirects=True)


def numbers(office):
    return [chart["number"] for chart in office.json("list")["charts"]]


def test_a_workbook_is_previewed_confirmed_and_undone(serve, office, visit, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Ref", "title", "scale", "west", "south", "east", "north"])
    book.active.append(["A/1 #2", "<script>alert(1)</script>", 50000, 139, 35, 139.5, 35.4])
    book.active.append(["8", "Bad", 50000, 139, 95, 140, 36])
    book.save(tmp_path / "new.xlsx")
    page = visit(serve(office), "clerk")
    page.goto("/catalogue/upload")
    page.get_by_label("Catalogue file").set_input_files(tmp_path / "new.xlsx")
    page.get_by_label("Column mapping").fill("number=Ref")
    press(page, "See the changes")
    expect(page.locator("main")).to_contain_text("The file has errors")
    expect(page.locator(".changes")).to_contain_text("<script>alert(1)</script>")
    assert_accessible(page)
    errors = page.request.get(page.locator(".errors .downloads a").first.get_attribute("href"))
    assert "95" in str(list(openpyxl.load_workbook(io.BytesIO(errors.body())).active.values))
    page.get_by_label("Skip invalid").check()
    press(page, "Read it again")
    assert numbers(office) == []
    press(page, "Confirm these changes")
    expect(page.get_by_role("status")).to_contain_text("Left out as invalid: 8")
    assert numbers(office) == ["A/1 #2"]
    press(page, "Undo this change")
    expect(page.get_by_role("status")).to_contain_text("is undone")
    assert numbers(office) == []


def test_a_stale_edit_says_what_changed_and_then_saves_only_what_was_typed(serve, office, visit):
    office.run(f"chart add 7 --title Old --scale 100000 {LIMITS}")
    page = visit(serve(office), "clerk")
    page.goto("/catalogue/chart/edit?number=7")
    page.get_by_label("East limit").fill("140.25")
    office.run("chart edit 7 --title Newer --user colleague")
    press(page, "Save")
    expect(page.get_by_role("alert")).to_contain_text(re.compile("colleague.*Title.*Old.*Newer"))
    expect(page.get_by_label("East limit")).to_have_value("140.25")
    assert_accessible(page)
    press(page, "Save")
    expect(page.locator("h1")).to_contain_text("7 Newer")
    corners = office.json("show 7")["kinds"][0]["coverage"]
    assert {point["lon"] for point in corners} == {139.123456789, 140.25}
    assert {point["lat"] for point in corners} == {35.123456789, 36}


def test_an_odd_number_and_title_work_and_stay_text(serve, office, visit):
    title, page = "<script>alert(1)</script>", visit(serve(office), "clerk")
    page.goto("/catalogue/chart/add")
    typed = {"number": "A/1 #2", "title": title, "scale": "50000", "west": "179.8", "east": "-179.8"}
    for name, text in (typed | {"south": "-17", "north": "-16.6"}).items():
        page.locator(f"[name={name}]").fill(text)
    press(page, "Add a chart")
    expect(page.locator("h1")).to_contain_text(f"A/1 #2 {title}")
    expect(page.locator("svg")).to_contain_text("A/1 #2")
    assert_accessible(page)
    for address in ("/charts?q=script", "/catalogue/history/1", "/charts/A%2F1%20%232"):
        page.goto(address)
        expect(page.locator("main")).to_contain_text(title)
    for address in page.locator("main a[href^='/catalogue']:not([download])").evaluate_all(
        "all => all.map(a => a.href)"
    ):
        answer = page.request.get(address)
        assert answer.ok, address
        assert "<script>" not in answer.text()


def test_each_task_changes_the_chart_as_its_command_does(serve, office):
    office.run(f"chart add 7 --title Bay --scale 100000 --edition 1 --date 2020-01-01 {LIMITS}")
    client = serve(office).client("clerk")

    def do(task, part="", **typed):
        answer = send(client, f"/catalogue/chart/{task}?number=7{part}", **typed)()
        assert "Saved as change" in answer.text, answer.text
        return office.json("show 7")

    box = {"west": "139.5", "south": "35.5", "east": "139.55", "north": "35.55"}
    assert do("add-plan", plan="1", title="Quay", scale="10000", **box)["plan_count"] == 1
    assert do("edit", "&plan=1", title="Pier")["kinds"][1]["title"] == "Pier"
    assert do("add-overprint", overprint="L")["overprint_count"] == 1
    assert do("edit", "&overprint=L", edition="4")["kinds"][2]["publications"][0]["edition"] == "4"
    assert do("remove", "&overprint=L")["overprint_count"] == 0
    assert do("publish")["edition"] == "2"
    assert do("remove", "&plan=1")["plan_count"] == 0
    statuses = [do(task)["status"] for task in ("reprint", "withdraw", "restore", "delete", "restore")]
    assert statuses == ["in force", "withdrawn", "in force", "deleted", "in force"]
    assert "A limit is blank" in send(client, "/catalogue/chart/edit?number=7", west="")().text


def test_a_preview_that_no_longer_holds_is_not_applied(serve, office):
    office.run(f"chart add 7 --title Bay --scale 100000 {LIMITS}")
    client = serve(office).client("clerk")
    file = {"file": ("all.csv", HEADER + "7,Gulf,100000,139,35,140,36\n")}
    confirm = send(client, client.submit("/catalogue/upload", file, whole="yes").headers["location"])
    office.run(f"chart add 9 --title Sound --scale 100000 {LIMITS} --user colleague")
    answer = confirm()
    assert (answer.status_code, "changed by colleague" in answer.text) == (409, True)
    assert numbers(office) == ["7", "9"]


def test_stock_and_history_are_for_clerks_and_a_withdrawal_warns_of_copies(site):
    clerk, public = site.client("clerk"), site.client()
    stocked = (site.office.json("show", number) for number in numbers(site.office))
    number = quote(next(chart["number"] for chart in stocked if chart["kinds"][0]["on_hand"]))
    for address, secret in (
        (f"/charts/{number}", "On hand"),
        (f"/charts/{number}", "/catalogue/history"),
        (f"/catalogue/information.json?number={number}", "on_hand"),
    ):
        assert secret in clerk.get(address).text
        assert secret not in public.get(address).raise_for_status().text
    assert "obsolete copies" in send(clerk, f"/catalogue/chart/withdraw?number={number}")().text


def test_the_search_is_paged_and_a_dat_says_what_it_lacks(serve, office):
    rows = "".join(
        f"{number},Bay,100000,139,35,140,36\n" for number in [*range(1, 60), "TOO-LONG-FOR-A-RECORD"]
    )
    (office.folder / "many.csv").write_text(HEADER + rows)
    office.run("import many.csv")
    client = serve(office).client()
    pages = [re.findall('href="/charts/(.*?)"', client.get(f"/charts?q=bay&page={at}").text) for at in (1, 2)]
    assert (len(pages[0]), pages[0] + pages[1]) == (50, numbers(office))
    assert "TOO-LONG-FOR-A-RECORD" in client.get("/catalogue/export.dat").text
    assert "attachment" in client.get("/catalogue/export.dat?anyway=yes").headers["content-disposition"]
    assert len(client.get("/catalogue/export.geojson").json()["features"]) == 60
    for bad in (
        "/charts?scale=x",
        "/charts?on=x",
        "/charts/%00",
        "/charts/none",
        "/catalogue/export.csv?on=x",
    ):
        assert client.get(bad).status_code in (400, 404), bad
