import re

from playwright.sync_api import expect

from chartdb.notices.reader import read_text
from chartdb.office.demo.building import seed
from support import box, feature
from web_support import PASSWORD, assert_accessible

NOTICE = seed("notice.txt").content.decode()
TITLE = "<script>alert(1)</script><img src=x>"


def look_up(page, text=None):
    if text:
        with page.expect_response("**/desk/answer"):
            page.fill("[name=q]", text)
            page.press("[name=q]", "Control+Enter")
    page.wait_for_selector("#answer[data-drawn]:not([aria-busy])")
    return page.eval_on_selector_all("#charts li", "rows => rows.map(row => row.dataset.panel)")


def click_map(page, x=0, y=0, **options):
    frame = page.locator("#map").bounding_box()
    page.mouse.click(frame["x"] + frame["width"] / 2 + x, frame["y"] + frame["height"] / 2 + y, **options)


def test_a_pasted_notice_is_marked_and_its_link_outlasts_a_login(site, visit):
    page, text = visit(site), NOTICE + "4. BUOY IN 35-77.0N 139-40.0E."
    page.goto("/")
    charts = look_up(page, text)
    assert charts[:3] == ["D101 plan 1", "D101", "D107"]
    expect(page.locator("mark.position")).to_have_count(6)
    expect(page.locator("mark.unread")).to_have_text("35-77.0N 139-40.0E")
    expect(page.locator("#comparison dd").first).to_have_text("D101, D107, D100")
    assert_accessible(page)
    with page.expect_download() as download:
        page.click("text=CSV")
    assert "NOT READ: 35-77.0N" in download.value.path().read_text("utf-8")

    other = visit(site)
    assert "/#q=" in page.url
    other.goto(page.url)
    assert look_up(other) == charts
    other.click("text=Log in as an editor")
    other.fill("[name=name]", "editor")
    other.fill("[name=password]", PASSWORD)
    other.press("[name=password]", "Enter")
    assert look_up(other) == charts
    expect(other.locator("form[action='/notices'] [name=text]")).to_have_value(text)
    other.get_by_role("button", name="Make a draft notice").click()
    expect(other.locator("h1")).to_contain_text(text.splitlines()[0])


def test_a_position_goes_from_the_desk_to_a_published_notice(office, serve, visit):
    office.load([feature("1", box(139, 35, 140, 36), title="Bay", scale=50_000)])
    page = visit(serve(office), "editor")
    page.goto("/")
    assert look_up(page, "-----\nA wreck  in the bay\nAt 35-10.0N 139-40.0E.") == ["1"]
    for button in ("Make a draft notice", "Verify", "Publish"):
        page.get_by_role("button", name=button).click()
    expect(page.locator(".done")).to_contain_text("Published as 1/")
    assert office.json("notice show 1")["title"] == "A wreck in the bay"


def test_clicks_and_drawn_shapes_cross_180_and_a_title_stays_text(office, serve, visit):
    office.load(
        [
            feature("1", box(179.98, -17.02, -179.98, -16.98), title=TITLE, scale=10_000),
            feature("2", box(-179.96, -17.1, -179.8, -16.9), title="East", scale=50_000),
            feature("3", box(-1, -18, 1, -16), title="The far side", scale=90_000),
        ]
    )
    site = serve(office)
    page = visit(site)
    page.goto("/?q=17-00.0S 180-00.0E")
    assert look_up(page) == ["1"]
    page.focus("#charts a")
    expect(page.locator("#charts a")).to_have_text(f"1 {TITLE}")
    expect(page.locator(".leaflet-tooltip")).to_have_text(f"1 {TITLE}")
    expect(page.locator(".leaflet-tooltip")).to_be_in_viewport()
    ((ring,),) = [
        paths for name, paths, _ in site.client().get("/desk/outlines").json()["panels"] if name == "1"
    ]
    assert (min(ring)[0], max(ring)[0]) == (179.98, 180.02)

    for tool, clicks, kind, expected in [
        ("point", [(150, 0)], "point", ["2"]),
        ("line", [(-150, 0), (150, 0)], "line", ["1", "2"]),
        ("area", [(-200, -150), (200, -150), (0, 200)], "area", ["1", "2"]),
        ("circle", [(-100, 0), (-10, 0)], "circle", ["1"]),
    ]:
        page.click(f"[data-tool={tool}]")
        with page.expect_response("**/desk/answer"):
            for x, y in clicks:
                click_map(page, x, y)
            if tool in ("line", "area"):
                page.click("#finish")
        assert look_up(page) == expected
        (shape,) = read_text(page.input_value("[name=q]")).shapes
        assert (shape.kind, len(shape.positions)) == (kind, 1 if tool == "circle" else len(clicks))


def test_a_line_of_text_is_a_position_a_place_or_a_fault(site):
    client = site.client("editor")

    def answer(q, status=200, **options):
        response = client.get("/", params={"q": q, **options})
        assert response.status_code == status
        return response.text

    assert 'name="text" value="35-00.0000N 139-00.0000E"' in answer("35 139")
    assert 'data-panel="D101"' in answer("Yokohama")
    assert "Suggestions" in answer("Yokohamma")
    assert "Given on Tokyo" in answer("35-27.0N 139-40.0E", datum="Tokyo")
    assert "data-panel" not in answer("35-27.0N 139-40.0E", on="1800-01-01")
    assert "past 90" in answer("95 139", 400)
    assert "is unknown" in answer("35 139", 400, datum="Nowhere")
    assert "35 139</textarea>" in answer("35 139", 400, on="soon")


def test_the_coast_and_the_outlines_can_be_kept_until_they_change(office, serve):
    client = serve(office).client()
    land, sea = (client.get(f"/desk/coast/{tile}.svg") for tile in ("5/28/12", "8/20/100"))
    assert "max-age" in land.headers["cache-control"]
    assert [bool(re.search('d="M', tile.text)) for tile in (land, sea)] == [True, False]
    assert client.get("/desk/coast/1/2/0.svg").status_code == 404
    kept = {"If-None-Match": client.get("/desk/outlines").headers["etag"]}
    assert client.get("/desk/outlines", headers=kept).status_code == 304
    office.load([feature("1", box(1, 1, 2, 2), title="New", scale=10_000)])
    assert len(client.get("/desk/outlines", headers=kept).json()["panels"]) == 1
