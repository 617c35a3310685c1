"""The order of proposed pages: along the coast, home waters first."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from chartdb.geo.plane import Box

_HOME_DEGREES = 3
# Pages further apart than this lie on different coasts.
_SAME_COAST_DEGREES = 9
_MOST_SAMPLED = 500


def middle(box: Box) -> tuple[float, float]:
    return (box.west + box.east) / 2, (box.south + box.north) / 2


def holds(box: Box, lon: float, lat: float) -> bool:
    return box.south <= lat <= box.north and (lon - box.west) % 360 <= box.east - box.west


def degrees_between(these: Sequence[Box], those: Sequence[Box]) -> NDArray[np.float64]:
    """From the middle of each to the middle of each, by great circle."""
    (lon, lat), (to_lon, to_lat) = (np.radians([*map(middle, boxes)]).T for boxes in (these, those))
    cosines = np.outer(np.sin(lat), np.sin(to_lat))
    cosines += np.outer(np.cos(lat), np.cos(to_lat)) * np.cos(lon[:, None] - to_lon)
    # Rounded, so that ties fall the same way on every machine.
    return np.asarray(np.degrees(np.arccos(cosines.clip(-1, 1))).round(4))


def home_of(panels: Sequence[Box]) -> Box:
    """An office charts its own waters most closely."""
    some = panels[:: len(panels) // _MOST_SAMPLED + 1]
    return some[int((degrees_between(some, some) < _HOME_DEGREES).sum(axis=1).argmax())]


def along_the_coast(boxes: Sequence[Box], home: Box) -> list[int]:
    """The boxes' indexes: one coast after another, each from the end nearer to where the last one ended."""
    apart = degrees_between([*boxes, home], [*boxes, home])
    coasts, order, last = chains(apart[:-1, :-1], _SAME_COAST_DEGREES), [], len(boxes)
    while coasts:
        coast = coasts.pop(int(np.argmin([apart[last, each].min() for each in coasts])))
        route = _route(coast, apart)
        order += route if apart[last, route[0]] <= apart[last, route[-1]] else route[::-1]
        last = order[-1]
    return order


def chains(apart: NDArray[np.float64], step: float) -> list[list[int]]:
    """The sets of indexes that shorter steps than this link together."""
    coasts, left = [], list(range(len(apart)))
    while left:
        coast = [left.pop(0)]
        for at in coast:
            near = [other for other in left if apart[at, other] < step]
            left = [other for other in left if other not in near]
            coast.extend(near)
        coasts.append(coast)
    return coasts


def _route(stops: list[int], apart: NDArray[np.float64]) -> list[int]:
    """A short way through them all: stretches are reversed for as long as that shortens it."""
    # A stop at no distance from any other closes the way into a ring, and leaves both its ends free.
    legs = np.pad(apart[np.ix_(stops, stops)], (0, 1))
    way, left = [int(legs.sum(axis=1).argmax())], set(range(len(stops)))
    while left := left - {way[-1]}:
        way.append(min(sorted(left), key=legs[way[-1]].__getitem__))
    ring, is_shorter = np.array([len(stops), *way, len(stops)]), True
    while is_shorter:
        is_shorter = False
        for at in range(1, len(stops)):
            before, first, lasts, afters = ring[at - 1], ring[at], ring[at:-1], ring[at + 1 :]
            gains = legs[before, first] + legs[lasts, afters] - legs[before, lasts] - legs[first, afters]
            if gains.max() > 1e-6:
                end = at + int(gains.argmax()) + 1
                ring[at:end], is_shorter = ring[at:end][::-1].copy(), True
    return [stops[at] for at in ring[1:-1]]
