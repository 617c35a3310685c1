import math
import re
from itertools import combinations
from xml.etree import ElementTree

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from shapely import LineString, MultiPolygon, Point, Polygon, box

from chartdb.errors import BadValueError
from chartdb.rendering.maps.coastline import shores_in
from chartdb.rendering.maps.drawing import Feature, View, draw_map, view_of
from chartdb.rendering.maps.figures import figure_of
from chartdb.rendering.maps.mercator import Mercator
from chartdb.rendering.svg import path_data

ROOM = (0, 0, 700, 500)
TOKYO_BAY = View(139.4, 35.0, 140.2, 35.8)
BERING_SEA = View(160, 50, 200, 72)
WORLD = View(-180, -90, 180, 90)


def elements(svg, name="*"):
    return ElementTree.fromstring(svg).findall(f".//{{*}}{name}")


def words(svg):
    return [text.text for text in elements(svg, "text")]


def label_boxes(svg):
    sides = [[float(r.get(k)) for k in ("x", "y", "width", "height")] for r in elements(svg, "rect[@rx]")]
    return [box(x, y, x + width, y + height) for x, y, width, height in sides]


@pytest.mark.parametrize(
    ("geometries", "expected"),
    [
        ([Point(170, 0), Point(-170, 10)], (170, 0, 190, 10)),
        ([box(-190, 0, -170, 10)], (170, 0, 190, 10)),
        ([MultiPolygon([box(170, 0, 180, 10), box(-180, 0, -170, 10)])], (170, 0, 190, 10)),
        ([Point(-10, 0), Point(10, 10)], (-10, 0, 10, 10)),
        ([box(-100, 0, 100, 10)], (-100, 0, 100, 10)),
        ([box(-180, -90, 180, 90), Point(5, 5)], WORLD),
    ],
)
def test_a_view_goes_the_shortest_way_round(geometries, expected):
    assert view_of(geometries, margin=0) == pytest.approx(expected)


def test_a_view_has_a_margin_and_a_least_span():
    assert view_of([LineString([(10, 50), (20, 50)])], 0.1, 2) == pytest.approx((9, 49, 21, 51))


def test_with_nothing_to_show_the_map_is_of_the_world():
    assert "0°" in words(draw_map([Feature(Polygon(), "chart", "D1")], view_of([Polygon()])))


def test_the_projection_is_mercator():
    mercator = Mercator.fit(View(0, 0, 90, 60), ROOM)
    (x0, y0), (x1, y1) = mercator.pixel(0, 0), mercator.pixel(math.degrees(1), 60)
    assert (y0 - y1) / (x1 - x0) == pytest.approx(math.log(2 + math.sqrt(3)))


@pytest.mark.parametrize(
    ("view", "land", "water"),
    [
        (TOKYO_BAY, (139.6, 35.6), (139.85, 35.5)),
        (View(135.8, 34.9, 136.5, 35.6), (136.35, 35.1), (136.1, 35.3)),  # Lake Biwa
        (View(121.3, 31, 122.3, 31.6), (121.4, 31.1), (122.25, 31.1)),  # a corner of Eurasia
        (View(100, 50, 100.1, 50.1), (100.05, 50.05), None),
        (BERING_SEA, (184, 67), (184, 58)),
        (View(-200, 50, -160, 72), (-185, 67), (-185, 58)),
        (WORLD, (90, -82), (-30, 30)),
    ],
)
def test_land_is_where_it_belongs(view, land, water):
    mercator = Mercator.fit(view, ROOM)
    shores = shores_in(mercator)
    assert shapely.contains_xy(shores, *mercator.pixel(*land)).sum() % 2 == 1
    assert water is None or shapely.contains_xy(shores, *mercator.pixel(*water)).sum() % 2 == 0


def test_no_coast_runs_along_180():
    mercator = Mercator.fit(BERING_SEA, ROOM)
    inland = Point(mercator.pixel(180, 67)).buffer(2)
    assert shapely.contains(shores_in(mercator), inland).any()


def test_every_spelling_across_180_draws_the_same_outline():
    mercator = Mercator.fit(BERING_SEA, ROOM)
    split = MultiPolygon([box(170, 55, 180, 60), box(-180, 55, -170, 60)])
    expected = box(*mercator.pixel(170, 55), *mercator.pixel(190, 60)).boundary
    for outline in (box(170, 55, 190, 60), box(-190, 55, -170, 60), split):
        assert figure_of(outline, mercator).lines.hausdorff_distance(expected) < 0.1


def test_a_slanting_edge_is_straight_in_latitude_and_longitude():
    mercator = Mercator.fit(View(0, 0, 60, 80), ROOM)
    drawn = figure_of(LineString([(0, 0), (60, 80)]), mercator).lines
    assert drawn.distance(Point(mercator.pixel(30, 40))) < 0.2


def test_a_part_inside_another_keeps_its_outline():
    mercator = Mercator.fit(View(0, 0, 10, 10), ROOM)
    drawn = figure_of(MultiPolygon([box(1, 1, 9, 9), box(3, 3, 5, 5)]), mercator).lines
    assert drawn.distance(Point(mercator.pixel(3, 3))) < 0.1


def test_a_path_is_written_as_steps_that_end_where_the_line_does():
    line = LineString(np.column_stack((np.arange(200) * 1.04, np.arange(200) % 2 * 5)))
    steps = np.array(re.findall(r"-?[\d.]+", path_data([line])), dtype=float).reshape(-1, 2)
    assert steps.sum(axis=0) == pytest.approx(line.coords[-1], abs=0.06)


@pytest.mark.parametrize("outline", [box(130, 30, 150, 40), box(-180, -90, 180, 90), box(0, 0, 1, 1)])
def test_an_outline_around_the_view_or_out_of_it_is_not_drawn(outline):
    assert draw_map([Feature(outline, "chart", "D1")], TOKYO_BAY) == draw_map([], TOKYO_BAY)


def test_an_outline_too_small_to_draw_is_a_marker():
    mercator = Mercator.fit(WORLD, ROOM)
    figure = figure_of(box(139, 35, 139.2, 35.2), mercator)
    assert figure.markers == [pytest.approx(mercator.pixel(139.1, 35.1), abs=0.01)]


def test_a_label_sits_inside_a_visible_corner():
    svg = draw_map([Feature(box(139.8, 20, 160, 35.4), "chart", "D1")], TOKYO_BAY)
    outline = next(path for path in elements(svg, "path") if path.get("stroke-dasharray"))
    steps = np.array(re.findall(r"-?[\d.]+", outline.get("d")), dtype=float).reshape(-1, 2)
    corner = steps.cumsum(axis=0).min(axis=0)
    assert np.array(label_boxes(svg)[0].bounds[:2]) - corner == pytest.approx([2.5, 2.5], abs=0.2)


@pytest.mark.parametrize("count", [12, 250])
def test_labels_never_overlap_and_those_left_out_are_counted(count):
    places = np.random.default_rng(1).uniform((139.6, 35.2, 0.001), (139.9, 35.5, 0.2), (count, 3))
    charts = [Feature(box(x, y, x + d, y + d), "chart", f"D{n}") for n, (x, y, d) in enumerate(places)]
    svg = draw_map(charts, TOKYO_BAY, 400, 300)
    boxes = label_boxes(svg)
    assert not any(a.intersects(b) for a, b in combinations(boxes, 2))
    left_out = re.search(r"No room for (\d+)", svg)
    assert bool(left_out) == (count > 12)
    assert len(boxes) + (int(left_out[1]) if left_out else 0) == count


def test_users_text_stays_text():
    label = '<b>"横浜" & co'
    svg = draw_map([Feature(Point(139.8, 35.4), "shape", label, label + "\x00", '#a"b')], TOKYO_BAY)
    assert label in words(svg)
    assert elements(svg, "title")[0].text == label + "\ufffd"
    assert elements(svg, "a")[0].get("href") == '#a"b'
    assert not any({"id", "style", "class"} & set(each.attrib) for each in elements(svg))


def test_a_link_must_stay_in_the_page():
    with pytest.raises(BadValueError, match="out of the page"):
        Feature(Point(0, 0), "shape", href="other.html")


@pytest.mark.parametrize(
    ("view", "figures"),
    [
        (TOKYO_BAY, {"139°40′E", "35°30′N"}),
        (BERING_SEA, {"170°E", "180°", "170°W", "60°N"}),
        (View(-70.01, -33.01, -69.99, -32.99), {"70°00.0′W", "69°59.5′W", "33°00.0′S"}),
    ],
)
def test_the_graticule_is_figured_in_degrees_and_minutes(view, figures):
    assert figures <= set(words(draw_map([], view)))


def test_the_scale_bar_is_true():
    svg = draw_map([], View(10, 59.9, 10.4, 60.1))
    across = {text.text: float(text.get("x")) for text in elements(svg, "text")}
    miles = next(int(name.split()[0]) for name in across if "NM" in name)
    bar = next(rect for rect in elements(svg, "rect") if rect.get("stroke-width") == "0.8")
    # At 60°, ten minutes of longitude make five miles.
    mile = (across["10°20′E"] - across["10°10′E"]) / 5
    assert float(bar.get("width")) == pytest.approx(miles * mile, rel=0.01)


@pytest.mark.parametrize("view", [TOKYO_BAY, WORLD, View(122, 23, 148, 47), View(4, 58, 12, 64)])
def test_a_map_is_small(view):
    assert len(draw_map([], view)) < 100_000


@settings(derandomize=True, deadline=None, max_examples=60)
@given(
    st.floats(-360, 360),
    st.floats(-90, 90),
    st.sampled_from([0, 1e-7, 0.01, 1, 20, 170]),
    st.sampled_from(["chart", "near", "shape"]),
)
def test_anything_anywhere_is_shown_in_its_own_view(x, y, size, style):
    corners = [(x, y), (x + size, y), (x, max(y - size / 2, -90))]
    geometry = shapely.MultiPoint(corners).convex_hull
    svg = draw_map([Feature(geometry, style, "Here")], view_of([geometry]))
    assert "Here" in words(svg)
    assert not re.search(r"nan|inf", svg)
