"""The layout of the index maps, held to its own scores."""

import random
from datetime import date
from xml.etree import ElementTree

import pytest
import shapely
from sqlalchemy import create_engine
from sqlalchemy.orm import Session

from chartdb.catalogue.book import book_of
from chartdb.catalogue.index_maps import chapters_of, key_maps
from chartdb.catalogue.scores import scores_of
from chartdb.geo.plane import Box, folded
from chartdb.rendering.maps.index_map import Limits
from chartdb.rendering.maps.splitting import index_maps
from support import shared


def chart(label, west, south, size):
    return Limits(folded(shapely.box(west, south, west + size, south + size)), label, label)


def coast(count=8):
    return [chart(f"C{at}", 10 + at * 0.7, 40 + at % 2 * 0.5, 1) for at in range(count)]


def labels(pane):
    return sorted(word.limits.label for mark in pane.marks for word in mark.words)


def width(drawn):
    return drawn.mercator.view.east - drawn.mercator.view.west


@pytest.mark.parametrize(
    ("name", "most_too_small", "least_in_use"),
    [("denmark-niord.json", 0.02, 0.55), ("noaa-2017.geojson", 0.06, 0.7)],
)
def test_a_real_catalogue_scores_well(office, name, most_too_small, least_in_use):
    office.run("import", shared(f"catalogues/{name}"))
    engine = create_engine(office.db if "://" in office.db else f"sqlite:///{office.db}")
    with Session(engine) as session:
        chapters = chapters_of(book_of(session, date.today()))
    engine.dispose()
    scores = scores_of([plate.map for chapter in chapters for plate in chapter.plates])
    assert scores.colliding == scores.hiding == scores_of(key_maps(chapters)).colliding == 0
    assert scores.too_small <= most_too_small * scores.outlines and scores.in_use >= least_in_use
    assert scores.for_one_chart == sum(len(chapter.page.panels) == 1 for chapter in chapters)
    assert scores.maps <= 1.1 * len(chapters)


@pytest.mark.parametrize("west", [-150, 168])
@pytest.mark.parametrize("seed", range(3))
def test_scattered_islands_score_well_on_either_side_of_180(west, seed):
    rng, limits = random.Random(seed), []
    for island in range(6):
        x, y = west + 24 * rng.random(), -20 + 16 * rng.random()
        limits.append(chart(f"{island}00", x, y, 0.5))
        limits += [chart(f"{island}0{at}", x + 0.1 * at, y + 0.4 * rng.random(), 0.08) for at in (1, 2, 3)]
    [drawn] = index_maps(limits, Box(west, -21, west + 25, -3))
    scores = scores_of([drawn])
    assert set(drawn.shown) == set(limits) and width(drawn) < 70
    assert scores.colliding == scores.hiding == 0 and scores.too_small <= 4 and scores.in_use > 0.5
    assert drawn.as_svg() == index_maps(limits, Box(west, -21, west + 25, -3))[0].as_svg()


def test_neither_the_page_nor_a_world_chart_sets_the_extent():
    world = Limits(shapely.box(-180, -70, 180, 75), "World", "world")
    [drawn] = index_maps([*coast(), world], Box(-180, -70, 180, 75))
    assert width(drawn) < 8 and drawn.enclosing == [world] and drawn.height < 400


def test_a_far_chart_and_a_knot_go_in_insets_and_only_the_knot_is_framed():
    knot = [chart(f"K{at}", 12 + at * 0.02, 40.7, 0.015) for at in range(4)]
    [drawn] = index_maps([*coast(), *knot, chart("Far", 60, 10, 0.3)])
    held = {inset.letter: labels(inset.pane) for inset in drawn.insets}
    [pointer] = drawn.main.pointers
    assert held.pop(pointer.letter) == ["K0", "K1", "K2", "K3"] and list(held.values()) == [["Far"]]
    assert shapely.box(*pointer.box).contains(shapely.Point(drawn.mercator.pixel(12.04, 40.71)))
    calls = []
    markup = drawn.as_svg(lambda mercator, taken: calls.append((mercator, taken)) or "<desc/>")
    assert [mercator for mercator, _ in calls] == [pane.mercator for pane in drawn.panes]
    assert set(drawn.main.labels) <= set(calls[0][1]) and markup.index("<desc/>") < markup.index("outline-")
    assert sum(each.tag.endswith("svg") for each in ElementTree.fromstring(markup).iter()) == 1


def test_coincident_outlines_share_a_label_however_many_they_are():
    [drawn] = index_maps([chart(f"14916({at})", 10, 40, 1) for at in range(1, 61)])
    [mark] = drawn.marks
    assert [word.text for word in mark.words[:2]] == ["14916(1),", "(2),"]
    assert drawn.as_svg().count('id="outline-') == 60


def test_every_part_of_a_chart_has_a_label_and_the_chart_has_one_id():
    parts = shapely.MultiPolygon([shapely.box(x, 42, x + 0.5, 42.5) for x in (10, 12, 80)])
    [drawn] = index_maps([*coast(), Limits(parts, "M", "m")])
    assert [label for pane in drawn.panes for label in labels(pane)].count("M") == 3
    assert drawn.as_svg().count('id="outline-m"') == 1


def test_a_dense_grid_is_keyed_by_column_and_row():
    cells = [chart(f"US5AK{x:02}{y}M", 178 + x * 0.3, y * 0.3, 0.3) for x in range(14) for y in range(3)]
    [drawn] = index_maps(cells)
    assert len(set(drawn.cells.values())) == 42
    assert (drawn.cells["US5AK002M"], drawn.cells["US5AK130M"]) == ("A1", "N3")


def test_a_page_with_no_chart_still_has_its_map():
    [drawn] = index_maps([], Box(10, 55, 11, 56))
    assert not drawn.shown and width(drawn) < 5 and drawn.as_svg()
