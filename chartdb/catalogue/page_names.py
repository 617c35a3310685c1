"""Names for proposed pages, as a person would give them: a region, and the stretch of it that is shown."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import chain, count, pairwise, takewhile
from typing import NamedTuple

from chartdb.catalogue.page_order import degrees_between, holds, middle
from chartdb.catalogue.panels import Placed
from chartdb.charts.areas.sea_areas import Area, AreaTree
from chartdb.geo.plane import Box, extent
from chartdb.rendering.language import Bilingual, Phrase, speaking
from chartdb.rendering.maps.place_labels import Place, packaged_places
from chartdb.text import fold

_LONGEST = 59
_MOST = 0.8
# An ocean or a continent says little of where a harbour is.
_VAST_DEGREES = 25
_CLAUSES = re.compile(r"(?i)\(.*?\)|（.*?）|(?<!\bst)\.|[,;:()（）、]|\s[-–—]\s|\s{2,}|\s(?:to|including)\s")
_OF_THE_SHEET = re.compile(
    r"(?i)\b(?:page|inset|panel|side|extension|continuation|cover|chart|sheet|plan)s?\b.*"
)
_JOINING = re.compile(r"(?i)and|of|the|to|de|du|des|la|le|et|à|og|&")
# Words that name nothing by themselves.
_GENERIC = re.compile(
    r"(?i)(?:(?:ports?|harbou?rs?|lake|cape|kap|cap|bay|baie|gulf|golfe|river|islands?|[iî]les?|point|pointe|saint"
    r"|st\.?|san|new|north|south|east|west|approach(?:es)?|abords|côte|coast|of|the|de|du|la|and|.)(?:\s|$))+"
)


class Name(NamedTuple):
    en: str
    ja: str


def _of(words: Bilingual) -> Name:
    return Name(str(words.values["en"]), str(words.values["ja"]))


def _in_both(phrase: Phrase) -> Name:
    with speaking("ja"):
        return Name(str(phrase), phrase.translated())


def _joined(first: Name, en: str, ja: str, second: Name) -> Name:
    return first if first == second else Name(first.en + en + second.en, first.ja + ja + second.ja)


class Namer:
    """Gives each name once. `taken` are the names of the office's own pages."""

    def __init__(self, areas: AreaTree, places: Sequence[Place], taken: Sequence[str] = ()) -> None:
        self._areas, self._taken = areas, set(taken)
        self._regions = sorted((each for each in places if each.kind != "port"), key=lambda each: each.size)
        self._spots = [each for each in places if each.kind == "port" or each.size < 1]

    def names(self, pages: Sequence[tuple[Sequence[Placed], Name]]) -> list[Name]:
        """Each page is its panels, and the words for its scales, which tell pages of one region apart."""
        regions = [self._region_name(panels) for panels, _ in pages]
        claims = Counter((region, band) for region, (_, band) in zip(regions, pages, strict=True))
        return [
            self._first_free([*self._choices(panels, region, claims[region, band] == 1)], band)
            for region, (panels, band) in zip(regions, pages, strict=True)
        ]

    def _first_free(self, plain: Sequence[Name], band: Name) -> Name:
        choices = [name for each in plain for name in (each, _joined(each, ", ", "：", band))]
        numbered = (Name(f"{plain[-1].en} ({at})", f"{plain[-1].ja}（{at}）") for at in count(2))
        name = next(
            each
            for each in chain(choices, numbered)
            if max(map(len, each)) <= _LONGEST and self._taken.isdisjoint(each)
        )
        self._taken.update(name)
        return name

    def _region_name(self, panels: Sequence[Placed]) -> Name | None:
        if name := _sea_area(panels, self._areas) or _shared_words(panels):
            return name
        known, size = self._region(panels), _size(extent(each.box for each in panels))
        return _of(known.name) if known and known.size < max(_VAST_DEGREES, 2 * size) else None

    def _choices(self, panels: Sequence[Placed], region: Name | None, is_only: bool) -> Iterator[Name]:
        """Best first. A region's name is enough for its only page, if that page shows most of it."""
        whole = extent(each.box for each in panels)
        known, area = self._region(panels), _sea_area(panels, self._areas)
        filled = _of(known.name) if known and _size(whole) > known.size * 0.6 else None
        widest = sorted(panels, key=lambda each: -each.ground.area)[:3]
        if not area and (apart := self._far_apart(panels)):
            yield apart
        if region and is_only and region in (area, filled):
            yield region
        if _size(widest[0].box) > max(_VAST_DEGREES, _size(whole) * 0.6) and (title := _title(widest[0])):
            yield title
        if stretch := self._stretch(panels, whole):
            if region and fold(region.en) not in fold(stretch.en):
                yield _joined(region, ": ", "：", stretch)
            yield stretch
        if region:
            yield region
        yield from filter(None, map(_title, widest))
        yield _position(whole)

    def _region(self, panels: Sequence[Placed]) -> Place | None:
        """The least sea, island or country that holds most of them."""
        middles = [middle(each.box) for each in panels]
        size = sorted(_size(each.box) for each in panels)[len(panels) // 2]
        for region in self._regions:
            if region.size > size / 3 and sum(region.holds(*at) for at in middles) >= len(middles) * _MOST:
                return region
        return None

    def _far_apart(self, panels: Sequence[Placed]) -> Name | None:
        """Both regions of a page that is mostly the open sea between them."""
        boxes = [each.box for each in panels]
        reach = degrees_between([boxes[int(degrees_between(boxes[:1], boxes).argmax())]], boxes)[0]
        ordered = sorted(range(len(panels)), key=reach.__getitem__)
        gaps = [reach[b] - reach[a] for a, b in pairwise(ordered)]
        if not gaps or max(gaps) < max(3, reach.max() / 2, *map(_size, boxes)):
            return None
        cut = gaps.index(max(gaps)) + 1
        sides = sorted(([panels[at] for at in side] for side in (ordered[:cut], ordered[cut:])), key=len)
        lesser, greater = map(self._side, sides)
        return _joined(greater, " and ", "・", lesser) if greater and lesser and greater != lesser else None

    def _side(self, panels: Sequence[Placed]) -> Name | None:
        region = self._region(panels)
        if region and region.size < max(8, 3 * _size(extent(each.box for each in panels))):
            return _of(region.name)
        return _shared_words(panels) or _title(max(panels, key=lambda each: each.ground.area))

    def _stretch(self, panels: Sequence[Placed], whole: Box) -> Name | None:
        """From a place near one end to a place near the other. A greater place may lie further in."""
        narrowing = math.cos(math.radians(middle(whole)[1]))
        wide, high = whole.east - whole.west, whole.north - whole.south

        def along(lon: float, lat: float) -> float:
            return (lon - whole.west) % 360 / wide if wide * narrowing > high else (whole.north - lat) / high

        spots = [
            (along(spot.lon, spot.lat), 0.06 * math.log2(spot.size), _of(spot.name))
            for spot in self._spots
            if holds(whole, spot.lon, spot.lat) and any(holds(p.box, spot.lon, spot.lat) for p in panels)
        ]
        shared = _shared_words(panels)
        # Where no place is known, a chart that is small on the page lends its title.
        spots += [
            (along(*middle(each.box)), -0.3 - len(title.en) / 200, title)
            for each in panels
            if _size(each.box) < _size(whole) / 3 and (title := _title(each, shared))
        ]
        if not spots or not wide or not high:
            return None
        first = min(spots, key=lambda spot: spot[0] - spot[1])[2]
        last = max(spots, key=lambda spot: spot[0] + spot[1])[2]
        if first == last:
            return _in_both(Phrase("{place} and vicinity", place=Bilingual(*first)))
        return _joined(first, " to ", "至", last)


def _size(box: Box) -> float:
    narrowing = math.cos(math.radians(middle(box)[1]))
    return math.sqrt((box.east - box.west) * narrowing * (box.north - box.south))


def _position(box: Box) -> Name:
    lon, lat = middle(box)
    lon = (lon + 180) % 360 - 180
    position = f"{abs(lat):.0f}°{'NS'[lat < 0]} {abs(lon):.0f}°{'EW'[lon < 0]}"
    return _in_both(Phrase("Waters near {position}", position=position))


def _clauses(title: str) -> list[str]:
    """The parts of a title that name something, without figures or words about the sheet."""
    parts = (_OF_THE_SHEET.sub("", part).strip(" -–") for part in _CLAUSES.split(title))
    named = (part for part in parts if part and not re.search(r"\d|…", part) and not _GENERIC.fullmatch(part))
    plain = (_without_country(_cased(part) if part.isupper() else part) for part in named)
    return [part for part in plain if len(part) > 2 or not part.isascii()]


def _without_country(words: str) -> str:
    """Lorain Harbor, for Lorain Harbor Ohio."""
    rest, _, last = words.rpartition(" ")
    is_whole = rest and not _GENERIC.fullmatch(rest) and not _JOINING.fullmatch(rest.split()[-1])
    return rest if is_whole and last in _countries() else words


@cache
def _countries() -> set[str]:
    return {str(place.name) for place in packaged_places() if place.kind == "land"}


def _cased(capitals: str) -> str:
    first, *rest = capitals.split()
    words = (word.lower() if _JOINING.fullmatch(word) else _capitalised(word) for word in rest)
    return " ".join((first.capitalize(), *words))


def _capitalised(word: str) -> str:
    """A word of two letters is more likely an abbreviation, such as NY, than a name."""
    return word if len(word) == 2 and not _GENERIC.fullmatch(word) else word.title().replace("'S", "'s")


def _title(panel: Placed, shared: Name | None = None) -> Name | None:
    """The first part of its title that the other charts do not share."""
    en, ja = (
        next((part for part in _clauses(title) if part not in (shared or ())), "")
        for title in _of(panel.title)
    )
    return Name(en, ja or en) if en else None


def _shared_words(panels: Sequence[Placed]) -> Name | None:
    """The longest run of words with which most charts' titles begin."""
    sharing: defaultdict[str, dict[str, Name]] = defaultdict(dict)
    for each in panels:
        title = _of(each.title)
        words = next(iter(_clauses(title.en)), "").split()
        for end, word in enumerate(words, 1):
            run = " ".join(words[:end])
            if not _JOINING.fullmatch(word) and not _GENERIC.fullmatch(run) and (end > 1 or len(words) == 1):
                sharing[run][each.number] = title
    enough = max(2, len({each.number for each in panels}) * 0.6)
    if not (run := max((run for run in sharing if len(sharing[run]) >= enough), key=len, default="")):
        return None
    columns = zip(*(title.ja for title in sharing[run].values() if title.ja != title.en), strict=False)
    local = "".join(same[0] for same in takewhile(lambda letters: len(set(letters)) == 1, columns))
    return Name(run, next(iter(_clauses(local)), run))


def _sea_area(panels: Sequence[Placed], areas: AreaTree) -> Name | None:
    """The smallest of the office's areas that holds most of the panels."""
    holding: Counter[Area] = Counter()
    for each in panels:
        within = {area for code in each.panel.sea_areas for area in areas.named(code)}
        above = within
        while above := {areas.areas[area.parent] for area in above if area.parent}:
            within = within | above
        holding.update(area for area in within if area.name or area.local_name)
    enough = max(sum(bool(each.panel.sea_areas) for each in panels) * _MOST, len(panels) / 2)
    most = (area for area in holding if holding[area] >= enough)
    area = min(most, key=lambda area: (holding[area], -len(area.key), area.key), default=None)
    return _of(Bilingual(area.name, area.local_name)) if area else None
