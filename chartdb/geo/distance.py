"""True distances on the WGS 84 ellipsoid, between figures drawn in longitude and latitude.

The nearest point of an edge is sought in space, where 180° and the poles are nothing special.
"""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from chartdb.geo.plane import SHORTEST_DEGREE_M, Box
from chartdb.geo.positions import Position

Floats = NDArray[np.float64]

SEMI_MAJOR_M = 6_378_137.0
_RHUMB_STEP_M = 20_000
ECCENTRICITY_SQUARED = 0.00669437999014
_MEAN_RADIUS_M = 6_371_009.0
_TOLERANCE_M = 0.005
_CUTS = 16
_PAIRS_AT_ONCE, _REACHED_AT_ONCE = 100_000, 2000
# Up to this chord a sphere gives the arc within 0.1 m, and pyproj need not be loaded.
_SHORT_CHORD_M = 200_000.0


def distance_between(one: BaseGeometry, other: BaseGeometry) -> float:
    """Metres between two geometries that do not meet."""
    return min(
        float(_distances(shapely.get_coordinates(a), edges, each=False).min())
        for a, edges in ((one, _edges(other) if other.length else _as_edge(other)), (other, _edges(one)))
        if len(edges)
    )


def distances_to(points: Floats, geometry: BaseGeometry) -> Floats:
    """Metres to the edge of `geometry` from each row of longitude and latitude."""
    return _distances(points, _edges(geometry), each=True)


def distances_within(groups: Sequence[tuple[Floats, BaseGeometry, float]]) -> list[Floats]:
    """For each group of points, the metres to the edge of its geometry. Past its limit they may be infinite.

    Only the edges within reach of a point are measured, and those of all the groups together.
    """
    if not groups:
        return []
    firsts = np.cumsum([0, *(len(points) for points, _, _ in groups)])
    owners, edges = [np.empty(0, int)], [np.empty((0, 2, 2))]
    for first, (some, geometry, limit_m) in zip(firsts.tolist(), groups, strict=False):
        for point, edge in _within_reach(some, geometry, limit_m) if len(some) else ():
            owners.append(point + first)
            edges.append(edge)
    points, point, edge = (
        np.concatenate([each[0] for each in groups]),
        np.concatenate(owners),
        np.concatenate(edges),
    )
    metres = np.full(len(points), np.inf)
    for at in range(0, len(point), _REACHED_AT_ONCE):
        batch = slice(at, at + _REACHED_AT_ONCE)
        measured, owner = np.unique(point[batch], return_inverse=True)
        np.minimum.at(metres, measured, _lengths(_nearest(points[measured], owner, edge[batch], each=True)))
    return np.split(metres, firsts[1:-1])


def _within_reach(points: Floats, geometry: BaseGeometry, metres: float) -> Iterator[tuple[Any, Floats]]:
    """Pairs of a point's index and an edge whose box lies within `metres` of it."""
    edges = _edges(geometry)
    middles, halves = (edges[:, 0] + edges[:, 1]) / 2, np.abs(edges[:, 1] - edges[:, 0]) / 2
    across, up = Box(*geometry.bounds).degrees_for(metres + 1), (metres + 1) / SHORTEST_DEGREE_M
    step = max(1, _PAIRS_AT_ONCE // len(edges))
    for at in range(0, len(points), step):
        lons, lats = points[at : at + step].T[:, :, None]
        apart = np.abs(lons - middles[:, 0])
        is_abreast = np.minimum(apart, 360 - apart) <= halves[:, 0] + across
        point, edge = (is_abreast & (np.abs(lats - middles[:, 1]) <= halves[:, 1] + up)).nonzero()
        yield point + at, edges[edge]


def _distances(points: Floats, edges: Floats, each: bool) -> Floats:
    step, nearest = max(1, _PAIRS_AT_ONCE // len(edges)), []
    for at in range(0, len(points), step):
        some = points[at : at + step]
        point = np.repeat(np.arange(len(some)), len(edges))
        nearest.append(_nearest(some, point, np.tile(edges, (len(some), 1, 1)), each))
    return _lengths(np.concatenate(nearest))


def _lengths(pairs: Floats) -> Floats:
    chords = np.linalg.norm(_in_space(pairs[:, 0]) - _in_space(pairs[:, 1]), axis=-1)
    if chords.max() <= _SHORT_CHORD_M:
        return np.asarray(2 * _MEAN_RADIUS_M * np.arcsin(chords / (2 * _MEAN_RADIUS_M)))
    from pyproj import Geod

    lons, lats, other_lons, other_lats = pairs.reshape(-1, 4).T.tolist()
    return np.asarray(Geod(ellps="WGS84").inv(lons, lats, other_lons, other_lats)[2])


def _nearest(points: Floats, point: Any, edges: Floats, each: bool) -> Floats:
    """Pairs of a point and the nearest place on the edges: one for each point, or the nearest of all.

    `point` gives the index of the point that each edge is measured from.
    An edge strays from its chord by a known bound, so the pieces that cannot hold the nearest place are
    dropped, and the rest are cut finer until the bound is negligible.
    """
    in_space = _in_space(points)
    start, span = edges[:, 0], edges[:, 1] - edges[:, 0]
    while True:
        tail = _in_space(start)
        along, towards = _in_space(start + span) - tail, in_space[point] - tail
        share = np.clip((along * towards).sum(1) / np.maximum((along * along).sum(1), 1e-12), 0, 1)
        gap = np.linalg.norm(towards - along * share[:, None], axis=1)
        bulge = SEMI_MAJOR_M * np.radians(np.abs(span).sum(1)) ** 2 / 7.9
        rivals = point if each else np.zeros_like(point)
        best = np.full(len(points), np.inf)
        np.minimum.at(best, rivals, gap + bulge)
        keep = gap - bulge <= best[rivals]
        if bulge[keep].max() <= _TOLERANCE_M:
            order = np.lexsort((gap + bulge, rivals))
            winners = order[np.unique(rivals[order], return_index=True)[1]]
            found = start[winners] + span[winners] * share[winners, None]
            return np.stack([points[point[winners]], found], axis=1)
        cuts = np.where(bulge[keep] > _TOLERANCE_M, _CUTS, 1)
        piece = np.arange(cuts.sum()) - np.repeat(cuts.cumsum() - cuts, cuts)
        point = np.repeat(point[keep], cuts)
        span = np.repeat(span[keep] / cuts[:, None], cuts, axis=0)
        start = np.repeat(start[keep], cuts, axis=0) + span * piece[:, None]


def _edges(geometry: BaseGeometry) -> Floats:
    """The two ends of each edge. A point has none."""
    parts = shapely.get_parts(geometry)
    areas = shapely.get_dimensions(parts) == 2
    paths = np.concatenate([parts[~areas], shapely.get_rings(parts[areas])])
    vertices, path = shapely.get_coordinates(paths, return_index=True)
    return np.asarray(np.stack([vertices[:-1], vertices[1:]], axis=1)[path[:-1] == path[1:]])


def _as_edge(point: BaseGeometry) -> Floats:
    return np.repeat(shapely.get_coordinates(point)[:, None], 2, axis=1)


def _in_space(points: Floats) -> Floats:
    lon, lat = np.radians(points).T
    sine = np.sin(lat)
    normal = SEMI_MAJOR_M / np.sqrt(1 - ECCENTRICITY_SQUARED * sine**2)
    ring = normal * np.cos(lat)
    return np.stack([ring * np.cos(lon), ring * np.sin(lon), normal * (1 - ECCENTRICITY_SQUARED) * sine], 1)


def along_rhumb_line(start: Position, bearing: float, metres: float) -> Position | None:
    """The position at a true bearing and a distance, as plotted on a chart. None if it passes a pole."""
    lat, lon = math.radians(start.lat), math.radians(start.lon)
    steps = math.ceil(metres / _RHUMB_STEP_M) or 1
    north, east = (metres / steps * part(math.radians(bearing)) for part in (math.cos, math.sin))
    for _ in range(steps):
        middle = lat + north / SEMI_MAJOR_M / 2
        squeeze = 1 - ECCENTRICITY_SQUARED * math.sin(middle) ** 2
        lat += north * squeeze**1.5 / (SEMI_MAJOR_M * (1 - ECCENTRICITY_SQUARED))
        if abs(lat) >= math.pi / 2:
            return None
        lon += east * math.sqrt(squeeze) / (SEMI_MAJOR_M * math.cos(middle))
    return Position(math.degrees(lat), (math.degrees(lon) + 180) % 360 - 180, start.doubt_m)
