"""Index pages for charts that have none: a few bands of scale, each cut until its charts can be read."""

import math
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count, pairwise
from statistics import median

from chartdb.catalogue.page_names import Name, Namer
from chartdb.catalogue.page_order import along_the_coast, chains, degrees_between, holds, home_of, middle
from chartdb.catalogue.panels import Placed
from chartdb.charts.areas.index_pages import Page
from chartdb.geo.plane import Box, extent

Placing = Callable[[Sequence[Placed], Sequence[Page]], Mapping[tuple[str, str | None], Sequence[str]]]


@dataclass(frozen=True)
class _Band:
    largest: int | None
    smallest: int | None
    name: Name

    def of(self, panels: Sequence[Placed]) -> list[Placed]:
        return [each for each in panels if (self.largest or 0) <= each.scale <= (self.smallest or math.inf)]


@dataclass(frozen=True)
class _Draft:
    band: _Band
    box: Box
    panels: Sequence[Placed]

    @cached_property
    def heart(self) -> Box:
        """Its most central panel, since an outlier may pull the middle of the page out to sea."""
        boxes = [each.box for each in self.panels]
        return boxes[int(degrees_between(boxes, boxes).sum(axis=1).argmin())]

    def page(self, number: str, name: Name) -> Page:
        return Page(number, *name, *self.box, self.band.largest, self.band.smallest)


_BANDS = (
    _Band(None, 249_999, Name("large scales", "大縮尺")),
    _Band(250_000, 999_999, Name("medium scales", "中縮尺")),
    _Band(1_000_000, None, Name("small scales", "小縮尺")),
)
_MOST_ON_A_PAGE = 32
_FEW = 8
# On a page this many times wider than its usual panel, most panels are dots.
_TOO_WIDE = 70
_OPEN_SEA_DEGREES = 6
_WORLD_DEGREES = 150
_MARGIN = 0.04


def propose_pages(
    panels: Sequence[Placed], namer: Namer, placing: Placing, taken: Collection[str] = ()
) -> list[Page]:
    """Pages that show all these panels, with numbers that are not `taken`.

    `placing` tells on which pages each panel will stand, so that they are named for what they do show.
    """
    if not panels:
        return []
    framing = _without_world_charts(panels)
    bands: list[list[_Draft]] = []
    for band in _bands(framing):
        bands.append(_drafts(band, _without_guests(band.of(framing), bands), placing))
    ordered = _in_order(bands, home_of([each.box for each in framing]))
    numbers = (str(number) for number in count(1) if str(number) not in taken)
    names = namer.names([(each.panels, each.band.name) for each in ordered])
    return [draft.page(next(numbers), name) for draft, name in zip(ordered, names, strict=True)]


def _without_world_charts(panels: Sequence[Placed]) -> list[Placed]:
    """A world chart stands on the pages of others, if it overlaps any of its own band."""
    lesser = [each for each in panels if each.box.east - each.box.west < _WORLD_DEGREES]
    bands, ordinary = _bands(lesser), set(lesser)
    return [
        each
        for each in panels
        if each in ordinary
        or not any(
            (each.ground & other.ground).area > other.ground.area / 2
            for band in bands
            if band.of([each])
            for other in band.of(lesser)
        )
    ]


def _bands(panels: Sequence[Placed]) -> list[_Band]:
    """Large scales first. A band with a single chart joins the next, and so does an empty one beside it."""
    bands = list(_BANDS)
    while len(bands) > 1 and not _is_lone(panels):
        lone = next((at for at, band in enumerate(bands) if _is_lone(band.of(panels))), None)
        if lone is None:
            break
        at = max(lone - 1, 0)
        first, second = bands[at : at + 2]
        bands[at : at + 2] = [_Band(first.largest, second.smallest, (first if lone else second).name)]
    return bands


def _is_lone(panels: Sequence[Placed]) -> bool:
    """One chart, unless it is a whole book of plans."""
    return len({each.number for each in panels}) == 1 and len(panels) <= _FEW


def _without_guests(panels: list[Placed], larger: list[list[_Draft]]) -> list[Placed]:
    """A lone chart far from its own band joins a page of the `larger` scales, if one lies at hand."""
    hosts = larger[-1] if larger else []
    for group in filter(_is_lone, list(_groups(panels))) if panels and hosts else ():
        rest = [each for each in panels if each not in group]
        apart = [_apart(group, host.panels) for host in hosts]
        if rest and min(apart) < _OPEN_SEA_DEGREES < _apart(group, rest):
            host = hosts[at := apart.index(min(apart))]
            smallest = max(host.band.smallest or 0, *(each.scale for each in group))
            joined, panels = [*host.panels, *group], rest
            hosts[at] = _Draft(
                replace(host.band, smallest=smallest), _framed(extent(each.box for each in joined)), joined
            )
    return panels


def _apart(lone: Sequence[Placed], group: Sequence[Placed]) -> float:
    return float(degrees_between([lone[0].box], [each.box for each in group]).min())


def _drafts(band: _Band, panels: Sequence[Placed], placing: Placing) -> list[_Draft]:
    groups = [list(group) for group in _groups(panels)] if panels else []
    while True:
        groups = _with_lone_joined(groups)
        drafts = [_Draft(band, _framed(extent(each.box for each in group)), group) for group in groups]
        # Pages overlap, and one may lose its charts to a neighbour.
        placed = placing(panels, [draft.page(str(at), band.name) for at, draft in enumerate(drafts)])
        groups = [[] for _ in drafts]
        for each in panels:
            for page in placed[each.number, each.plan][:1]:
                groups[int(page)].append(each)
        shown = [_Draft(band, draft.box, group) for draft, group in zip(drafts, groups, strict=True) if group]
        groups = [group for group in groups if group]
        if len(groups) < 2 or not any(map(_is_lone, groups)):
            return shown


def _with_lone_joined(groups: list[list[Placed]]) -> list[list[Placed]]:
    while len(groups) > 1 and (lone := next(filter(_is_lone, groups), None)):
        groups.remove(lone)
        apart = [_apart(lone, group) for group in groups]
        groups[apart.index(min(apart))].extend(lone)
    return groups


def _in_order(bands: Sequence[Sequence[_Draft]], home: Box) -> list[_Draft]:
    """A page of smaller scales goes before the first page that lies within it. The rest follow the coast."""
    stops: list[_Draft] = []
    overviews: list[_Draft] = []
    for drafts in bands:
        hearts = [middle(stop.heart) for stop in stops]
        for draft in drafts:
            (overviews if any(holds(draft.box, *heart) for heart in hearts) else stops).append(draft)
    ordered = [stops[at] for at in along_the_coast([stop.heart for stop in stops], home)]
    hearts = [middle(stop.heart) for stop in ordered]
    ranked = [((at, 0.0), stop) for at, stop in enumerate(ordered)]
    for draft in overviews:
        within = [at for at, heart in enumerate(hearts) if holds(draft.box, *heart)]
        # Its box may reach far for one chart, so the page goes with the coast that most of them show.
        boxes = [each.box for each in draft.panels]
        reach = 2 * float(median(degrees_between([draft.heart], boxes)[0])) + _OPEN_SEA_DEGREES
        apart = degrees_between([draft.heart], [stop.heart for stop in ordered])[0]
        first = min(within, key=lambda at: (max(apart[at], reach), at))
        ranked.append(((first, -1.0 - (draft.band.largest or 0)), draft))
    return [draft for _, draft in sorted(ranked, key=lambda pair: pair[0])]


def _groups(panels: Sequence[Placed]) -> Iterator[Sequence[Placed]]:
    whole = extent(each.box for each in panels)
    narrowing = math.cos(math.radians((whole.south + whole.north) / 2))

    def across(each: Placed) -> float:
        return ((each.box.west + each.box.east) / 2 - whole.west) % 360 * narrowing

    def down(each: Placed) -> float:
        return -(each.box.south + each.box.north) / 2

    along = max(across, down, key=lambda axis: max(map(axis, panels)) - min(map(axis, panels)))
    ordered = sorted(panels, key=along)
    gaps = [along(b) - along(a) for a, b in pairwise(ordered)]
    usual = median(
        max((each.box.east - each.box.west) * narrowing, each.box.north - each.box.south) for each in panels
    )
    width = sum(gaps) / usual
    if gaps and max(gaps) > max(_OPEN_SEA_DEGREES, 3 * usual, sum(gaps) * 0.25):
        cut = gaps.index(max(gaps))
    elif len(panels) > _MOST_ON_A_PAGE or (len(panels) > _FEW and width > _TOO_WIDE):
        central = range(len(gaps) // 3, len(gaps) - len(gaps) // 3)
        cut = max(central, key=lambda at: (gaps[at], -abs(2 * at - len(gaps))))
    else:
        # Seas may part what leaves no gap from west to east, as Greenland and Denmark.
        boxes = [each.box for each in panels]
        for chain in chains(degrees_between(boxes, boxes), max(_OPEN_SEA_DEGREES, 2.5 * usual)):
            yield [panels[at] for at in sorted(chain)]
        return
    yield from _groups(ordered[: cut + 1])
    yield from _groups(ordered[cut + 1 :])


def _framed(box: Box) -> Box:
    """With a margin, out to round figures."""
    span = max(box.east - box.west, box.north - box.south)
    steps = 1 if span > 10 else 10 if span > 0.5 else 100
    west, south = (math.floor((side - span * _MARGIN) * steps) / steps for side in box[:2])
    east, north = (math.ceil((side + span * _MARGIN) * steps) / steps for side in box[2:])
    if east - west >= 360:
        west, east = -180, 180
    turn = 360 * (west < -180)
    return Box(round(west + turn, 2), max(south, -90), round(east + turn, 2), min(north, 90))
