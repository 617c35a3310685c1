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
        page.fill("[name=q]", "")
        page.click(f"[data-tool={tool}]")
        with page.expect_response("**/desk/answer"):
            for x, y in clicks:
                click_map(page, x, y)
            if tool in ("line", "area"):
                page.click("[data-finish]")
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


def test_the_box_grows_and_keeps_its_text_through_a_click_a_reload_and_back(site, visit):
    page, bad = visit(site), "35-77.0N 139-40.0E"
    text, box = f"𠮷 {NOTICE}4. BUOY IN {bad}.\n5. LIGHT IN {bad}.", page.locator("textarea")
    page.goto("/")
    expect(box).to_be_focused()
    low = box.bounding_box()["height"]
    look_up(page, text)
    assert box.bounding_box()["height"] > 2 * low
    click_map(page, -300, 250)
    expect(page.locator(".shape-tools")).to_contain_text("Your text is kept")
    page.locator("#unread a").last.click()
    page.keyboard.type("35-17.0N 139-40.0E")
    mended = "35-17.0N 139-40.0E".join(text.rsplit(bad, 1))
    page.reload()
    expect(box).to_have_value(mended)
    look_up(page)
    box.fill("not yet asked")
    page.goto("/reports")
    page.go_back()
    expect(box).to_have_value("not yet asked")


def test_a_chart_is_found_by_number_or_title_and_gives_the_examples(office, serve):
    office.load([feature("GB 12", box(-5, 50, -4.8, 50.2), title="Fowey Approaches", scale=20_000)])
    client = serve(office).client()
    examples = re.findall('data-ask="(.*?)"', client.get("/").text)
    assert examples[:3] == ["50-06.00N 004-54.00W", "GB 12", "Fowey Approaches"]
    for words in (*examples, "gb 12", "fowey"):
        assert 'data-panel="GB 12"' in client.get("/", params={"q": words}).text, words


def test_each_notice_of_a_dropped_bulletin_can_become_a_draft(site, visit):
    page = visit(site, "editor")
    page.goto("/")
    bulletin = "".join(
        f"NAVAREA XI {number}/26.\nWRECK IN 35-{number}.0N 139-40.0E.\n\n" for number in (21, 22, 23)
    )
    page.evaluate(
        """text => {
            const dataTransfer = new DataTransfer();
            dataTransfer.items.add(new File([text], "week.txt"));
            document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
        }""",
        bulletin,
    )
    expect(page.locator("#notices [name=adopt][value=yes]")).to_have_count(3)
    assert_accessible(page)
    with page.context.expect_page() as opened:
        page.locator("#notices button").nth(1).click()
    expect(opened.value.locator("main")).to_contain_text("WRECK IN 35-22.0N")


def test_a_click_takes_the_place_of_a_name_and_a_drag_asks_again(site, visit):
    page = visit(site)
    page.goto("/?q=Yokohama")
    look_up(page)
    click_map(page, 60, 60)
    page.wait_for_url(re.compile(r"q=35-"))
    clicked = page.url
    page.locator(".shape-vertex").hover()
    page.mouse.down()
    page.mouse.move(800, 300, steps=3)
    page.mouse.up()
    expect(page).not_to_have_url(clicked)
    page.go_back()
    page.go_back()
    expect(page.locator("textarea")).to_have_value("Yokohama")
