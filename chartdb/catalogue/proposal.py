"""Index pages for charts that have none: a few bands of scale, each cut until its charts can be read."""

import math
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from itertools import count, pairwise
from statistics import median
from textwrap import shorten

from chartdb.catalogue.panels import Placed
from chartdb.charts.areas.index_pages import Page
from chartdb.charts.areas.sea_areas import Area, AreaTree
from chartdb.geo.plane import Box, extent
from chartdb.rendering.language import Bilingual
from chartdb.text import natural_key

_BANDS = (
    (1_000_000, None, "small scales", "小縮尺"),
    (250_000, 999_999, "medium scales", "中縮尺"),
    (None, 249_999, "large scales", "大縮尺"),
)
_MOST_ON_A_PAGE = 32
_FEW = 8
# On a page this many times wider than its usual panel, most panels are dots.
_TOO_WIDE = 70
_OPEN_SEA_DEGREES = 6
_LONGEST_NAME = 50
_MARGIN = 0.04


def propose_pages(panels: Sequence[Placed], areas: AreaTree, taken: Collection[str] = ()) -> list[Page]:
    """Pages that show all these panels, small scales first, with numbers that are not `taken`."""
    numbers = (str(number) for number in count(1) if str(number) not in taken)
    pages: list[Page] = []
    names: Counter[str] = Counter()
    for largest, smallest, band, band_ja in _BANDS:
        members = [each for each in panels if (largest or 0) <= each.scale <= (smallest or math.inf)]
        for group in _groups(members) if members else ():
            region, region_ja = _region(group, areas)
            names[name := f"{region}: {band}"] += 1
            again = f" ({names[name]})" * (names[name] > 1)
            box = _framed(extent(each.box for each in group))
            pages.append(
                Page(next(numbers), name + again, f"{region_ja}：{band_ja}{again}", *box, largest, smallest)
            )
    return pages


def _groups(panels: Sequence[Placed]) -> Iterator[Sequence[Placed]]:
    """North before south, west before east."""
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
        middle = range(len(gaps) // 3, len(gaps) - len(gaps) // 3)
        cut = max(middle, key=lambda at: (gaps[at], -abs(2 * at - len(gaps))))
    else:
        yield panels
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


def _region(group: Sequence[Placed], areas: AreaTree) -> tuple[str, str]:
    """In English and Japanese: the name of a chart that fills the page, its sea areas, or its two ends."""
    widest, whole = max(group, key=lambda each: each.ground.area), extent(each.box for each in group)
    if widest.ground.area > (whole.east - whole.west) * (whole.north - whole.south) / 2:
        names = [widest.title]
    else:
        names = _sea_areas(group, areas) or [group[0].title, group[-1].title]
    english, japanese = (
        dict.fromkeys(shorten(str(name.values[language]), _LONGEST_NAME, placeholder="…") for name in names)
        for language in ("en", "ja")
    )
    return " – ".join(filter(None, english)) or widest.number, "・".join(
        filter(None, japanese)
    ) or widest.number


def _sea_areas(group: Sequence[Placed], areas: AreaTree) -> list[Bilingual]:
    """The smallest area that holds most of the panels, or else the outermost ones that hold any."""
    holding: Counter[Area] = Counter()
    for each in group:
        within = {area for code in each.panel.sea_areas for area in areas.named(code)}
        while within:
            holding.update(area for area in within if area.name)
            within = {areas.areas[area.parent] for area in within if area.parent}
    located = sum(bool(each.panel.sea_areas) for each in group)
    most = sorted(
        (area for area in holding if holding[area] >= located * 0.8),
        key=lambda a: (holding[a], -len(a.key), a.key),
    )
    outermost = sorted((area for area in holding if not area.parent), key=lambda area: natural_key(area.key))
    return [Bilingual(area.name, area.local_name) for area in most[:1] or [*outermost[:1], *outermost[-1:]]]
