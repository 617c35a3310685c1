import re

import pytest
from playwright.sync_api import expect

from chartdb.notices.reader import read_text
from chartdb.web.templating import _ENVIRONMENT
from web_support import assert_accessible


def drag(page, number, x, y):
    handle = page.locator(".shape-vertex").nth(number - 1)
    handle.hover()
    at = handle.bounding_box()
    page.mouse.down()
    page.mouse.move(at["x"] + 12 + x, at["y"] + 12 + y, steps=3)
    page.mouse.up()


def enter(page, label, text):
    page.get_by_label(label).fill(text)
    page.get_by_label(label).press("Enter")


def sketch(page, tool, *positions):
    page.click(f"[data-tool={tool}]")
    for position in positions:
        enter(page, "Next position", position)


def opened(page, address):
    page.goto(address)
    page.wait_for_selector(".shape-editor[data-ready]")


def save(page, words="Save"):
    page.locator("main").get_by_role("button", name=words, exact=True).click()
    expect(page.locator(".done")).to_contain_text("Saved as change")


def test_a_rectangle_becomes_an_outline_and_keeps_its_untouched_figures(office, serve, visit):
    office.run("chart add 7 --title A --scale 100000 --west 139.123456789 --south 35 --east 140 --north 36")
    page = visit(serve(office), "clerk")
    opened(page, "/catalogue/chart/edit?number=7")
    drag(page, 3, 30, 30)
    expect(page.get_by_label("East limit")).to_have_value(re.compile(r"140-\d\d\.\d{3}E"))
    expect(page.get_by_label("West limit")).to_have_value("139-07.41E")
    page.get_by_role("button", name="Undo the edit").click()
    page.get_by_label("Add a vertex after 1").press("Enter")
    expect(page.get_by_label("Latitude of vertex 2")).to_be_focused()
    enter(page, "Latitude of vertex 2", "36-75N")
    assert not page.evaluate("document.querySelector('[data-form=task]').checkValidity()")
    assert_accessible(page)
    page.get_by_label("Latitude of vertex 2").fill("36-15.0N")
    save(page)
    corners = {(each["lon"], each["lat"]) for each in office.json("show 7")["kinds"][0]["coverage"]}
    assert len(corners) == 5
    assert corners > {(139.123456789, 35), (139.123456789, 36), (140, 35), (140, 36)}
    assert office.found("36.2", "139.56") == ["7"]


def test_an_outline_is_typed_across_180_and_keeps_its_hole_and_its_other_part(office, serve, visit):
    page = visit(serve(office), "clerk")
    opened(page, "/catalogue/chart/add")
    for name, text in {"number": "9", "title": "Strait", "scale": "200000"}.items():
        page.fill(f"[name={name}]", text)
    sketch(page, "rectangle", "16-00.0S 179-30.0E", "17-00.0S 179-30.0W")
    expect(page.get_by_label("East limit")).to_have_value("179-30.000W")
    sketch(page, "hole", "16-20S 179-50E", "16-20S 179-50W", "16-40S 180-00E", "")
    sketch(page, "area", "16-00S 179-20W", "16-00S 179-00W", "16-30S 179-00W", "")
    save(page, "Add a chart")
    opened(page, "/catalogue/chart/edit?number=9")
    before = page.input_value("[name=outline]")
    expect(page.locator(".shape-group legend")).to_have_text(
        ["Part of the outline", "Hole", "Part of the outline"]
    )
    drag(page, 1, -20, 20)
    expect(page.locator("[name=outline]")).not_to_have_value(before)
    save(page)
    places = ("16-50.0S 179-50.0W", "16-25.0S 179-59.0E", "16-05.0S 179-05.0W", "16-30.0S 000-00.0E")
    assert [office.found(place) for place in places] == [["9"], [], ["9"], []]


@pytest.fixture
def notice_form(site, visit):
    """Any page with the macro and a marked field."""
    page = visit(site)
    markup = _ENVIRONMENT.from_string(
        '{% import "shape_editor.html" as shape_editor %}<!doctype html><meta charset="utf-8">'
        '<link rel="icon" href="/static/icon.svg"><link rel="stylesheet" href="/static/site.css">'
        '<form><textarea data-shape-editor="notice"></textarea><input name="datum"></form>'
        "{{ shape_editor.assets() }}"
    ).render()
    page.route("**/form", lambda route: route.fulfill(body=markup, content_type="text/html"))
    opened(page, "/form")
    page.evaluate("document.querySelector('textarea').addEventListener('input', e => heard = e.target.value)")
    return page


def test_an_edit_rewrites_just_its_position_in_a_notice(notice_form):
    page, field = notice_form, notice_form.locator("textarea")
    a, b, c = "17°00.0'S 179°50.0'E", "17°00.0'S 179°50.0'W", "17°20.0'S 179°55.0'W"
    new, added = "16-55.5S 179-50.0E", "17-10.0S 179-52.5W"

    def holds(*positions):
        expect(field).to_have_value(f"𠮷 Firing in area bounded by {', '.join(positions)}. Keep clear.")
        assert page.evaluate("heard") == field.input_value()

    field.fill(f"𠮷 Firing in area bounded by {a}, {b}, {c}, {a}. Keep clear.")
    enter(page, "Latitude of vertex 1", "16 55.5 s")
    holds(new, b, c, new)
    page.get_by_label("Add a vertex after 2").click()
    holds(new, b, added, c, new)
    page.get_by_label("Move vertex 3 down").click()
    holds(new, b, c, added, new)
    expect(page.get_by_label("Latitude of vertex 4")).to_be_focused()
    page.get_by_label("Delete vertex 1").click()
    holds(b, c, added, b)
    kept = field.input_value()
    sketch(page, "point", "17-30.0S 179-00.0E")
    expect(page.locator(".shape-row")).to_have_count(4)
    sketch(page, "circle", "17-40.0S 179-00.0E")
    enter(page, "Radius", "500")
    expect(page.locator(".shape-entry")).to_be_hidden()
    sketch(page, "line", "17-50.0S 179-00.0E", "17-50.0S 179-00.0W", "")
    expect(page.locator(".shape-group legend")).to_have_text(["Polygon", "Point", "Circle", "Line"])
    assert field.input_value().startswith(kept)
    assert [shape.wider for shape in read_text(field.input_value()).shapes] == [None] * 4


def test_a_vertex_is_drawn_on_wgs_84_and_written_on_the_notices_datum(site):
    text = "Wreck at 35-27.0N 139-40.0E (Tokyo datum)."
    read = site.client().post("/desk/shapes", data={"text": text, "near": "35-27.0N 139-40.0E"}).json()
    (shape,) = read["shapes"]
    assert shape["vertices"][0]["spans"] == [[9, 27]]
    assert shape["shift"] == read["shift"] == pytest.approx({"lat": 0.0033, "lon": -0.0032}, abs=2e-4)
