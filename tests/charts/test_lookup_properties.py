"""The index against a brute force that shares none of its code: ray casting, and sampled geodesics."""

import math
import random
from itertools import pairwise

import numpy as np
import pytest
from pyproj import Geod

import chartdb
from chartdb.charts.retrieval.lookup import Lookup
from chartdb.db.database import Database
from chartdb.geo.positions import Position
from chartdb.geo.shapes import shape_through
from support import feature

GEOD = Geod(ellps="WGS84")


def wrap(lon):
    return (lon + 180) % 360 - 180


def star(rng, sizes):
    """A simple ring, often concave, whose longitudes run on past 180."""
    size = rng.choice(sizes)
    lon, lat = (
        rng.choice([180, -180, 0, 40]) + rng.uniform(-2, 2) * size,
        rng.choice([0, 35, -70]) + rng.uniform(-1, 1),
    )
    corners = rng.randint(4, 9)
    angles = [(at + rng.uniform(0, 0.8)) * 2 * math.pi / corners for at in range(corners)]
    reaches = [size * rng.uniform(0.3, 1) for _ in angles]
    return [(lon + r * math.cos(a), lat + r * math.sin(a) / 2) for r, a in zip(reaches, angles, strict=True)]


def spelled(rng, ring):
    ring = ring[:: rng.choice([1, -1])]
    ring = ring + ring[-1:] * rng.randint(0, 1) + ring[:1] * rng.randint(0, 1)
    return [(wrap(lon), lat) for lon, lat in ring] if rng.random() < 0.5 else ring


def inside(ring, lat, lon):
    edges = list(pairwise([*ring, ring[0]]))
    return any(
        sum(
            (y0 > lat) != (y1 > lat) and x < x0 + (lat - y0) * (x1 - x0) / (y1 - y0)
            for (x0, y0), (x1, y1) in edges
        )
        % 2
        for x in (lon - 360, lon, lon + 360)
    )


def metres_to(ring, lat, lon):
    least = math.inf
    for start, end in pairwise(np.array([*ring, ring[0]])):
        for _ in range(4):
            points = np.linspace(start, end, 41)
            metres = GEOD.inv(np.full(41, lon), np.full(41, lat), *points.T)[2]
            best = metres.argmin()
            start, end = points[max(best - 1, 0)], points[min(best + 1, 40)]
        least = min(least, metres[best])
    return least


def around(rng, rings):
    (x0, y0), (x1, y1) = rng.sample(rng.choice(list(rings.values())), 2)
    share = rng.uniform(-0.1, 1.1)
    return y0 + (y1 - y0) * share + rng.gauss(0, 0.002), wrap(x0 + (x1 - x0) * share + rng.gauss(0, 0.002))


@pytest.mark.parametrize("seed", range(2))
def test_points_find_exactly_the_outlines_that_hold_them(office, seed):
    rng = random.Random(seed)
    rings = {str(number): star(rng, [0.02, 0.3, 3, 30]) for number in range(80)}
    office.load([feature(number, spelled(rng, ring)) for number, ring in rings.items()])
    positions = [around(rng, rings) for _ in range(400)]
    expected = {
        (at, n)
        for at, position in enumerate(positions)
        for n, ring in rings.items()
        if inside(ring, *position)
    }
    assert len(expected) > 400
    with chartdb.open(office.db) as opened:
        assert {(at, hit.number) for at, p in enumerate(positions) for hit in opened.find(*p)} == expected
        pairs = opened.find_many(*zip(*positions, strict=True))
    assert sorted((at, hit.number) for at, hit in pairs) == sorted(expected)


@pytest.mark.parametrize("whole_index", [False, True])
def test_circles_and_near_misses_agree_with_geodesics(office, whole_index):
    rng = random.Random(7 + whole_index)
    rings = {str(number): star(rng, [0.3, 3]) for number in range(16)}
    office.load([feature(number, spelled(rng, ring), scale=5_000_000) for number, ring in rings.items()])
    near_misses = 0
    with Database(office.db) as database, database.reading() as session:
        lookup = Lookup(session)
        if whole_index:
            lookup.panels()
        for _ in range(30):
            (lat, lon), radius = around(rng, rings), rng.choice([0, 2000, 50_000, 400_000])
            misses = {
                n: 0 if inside(r, lat, lon) else metres_to(r, lat, lon) - radius for n, r in rings.items()
            }
            found = lookup.touching(shape_through([Position(lat, lon)], radius_m=radius))
            assert {hit.number for hit in found.charts} == {n for n, miss in misses.items() if miss <= 0}
            near = {n: pytest.approx(miss, abs=0.3) for n, miss in misses.items() if 0 < miss <= 10_000}
            assert {hit.number: hit.distance_m for hit in found.near} == near
            near_misses += len(near)
    assert near_misses


def test_lines_find_the_outlines_that_a_walk_along_the_rhumb_line_enters(office):
    rng = random.Random(3)
    rings = {str(number): star(rng, [1, 5]) for number in range(24)}
    office.load([feature(number, spelled(rng, ring)) for number, ring in rings.items()])
    with Database(office.db) as database, database.reading() as session:
        for _ in range(12):
            lat, lon = around(rng, rings)
            end_lat, across = lat + rng.uniform(-8, 8), rng.uniform(-15, 15)
            northings = np.linspace(*np.arcsinh(np.tan(np.radians([lat, end_lat]))), 400)
            walk = list(
                zip(
                    np.degrees(np.arctan(np.sinh(northings))),
                    np.linspace(lon, lon + across, 400),
                    strict=True,
                )
            )
            line = shape_through([Position(lat, lon), Position(end_lat, wrap(lon + across))])
            entered = {n for n, ring in rings.items() if any(inside(ring, *step) for step in walk)}
            assert {hit.number for hit in Lookup(session).touching(line).charts} == entered
