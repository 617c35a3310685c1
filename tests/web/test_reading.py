"""The pages in Japanese, and on a narrow screen."""

import re


def test_japanese_pages_use_the_japanese_names_that_the_office_has(site):
    chart, client = site.office.json("show D101"), site.client("admin")
    japanese = {"Accept-Language": "ja"}
    for path in ("/?q=Yokohama", "/charts", "/charts/D101", "/stock"):
        assert chart["title_ja"] in client.get(path, headers=japanese).text, path
        assert chart["title"] in client.get(path).text, path
    page = client.get("/charts/D101", headers=japanese).text
    assert chart["title_ja"] in re.search("<h1>.*</h1>", page)[0]
    assert f" of {chart['edition_date']}" not in page
    for headers, label in [({}, "D101 plan 1"), (japanese, "D101 分図 1")]:
        panels = client.get("/desk/outlines", headers=headers).json()["panels"]
        assert {name: label for name, _, label in panels}["D101 plan 1"] == label


def test_a_narrow_screen_hides_no_column(site, visit):
    page = visit(site, "admin", viewport={"width": 375, "height": 700})
    for path in ("/charts", "/stock/owed", "/notices", "/notices/weekly"):
        page.goto(path)
        assert page.eval_on_selector(".scroll", "box => box.scrollWidth <= box.clientWidth"), path
    assert page.locator("td .downloads").first.bounding_box()["height"] < 40
    page.goto("/")
    assert page.locator("[name=datum]").bounding_box()["width"] > 120
