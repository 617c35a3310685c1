"""Areas that are bounded by parallels and meridians."""

import re
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from chartdb.errors import BadValueError
from chartdb.geo.coordinates import Coordinate
from chartdb.geo.notation import HEMISPHERES
from chartdb.geo.positions import checked_position, parse_coordinate
from chartdb.notices.reader.lengths import DEGREES
from chartdb.notices.reader.tokens import LETTER, SPACE, Span, Spot, any_of, in_any_language, pattern
from chartdb.notices.reader.vocabulary import Part

_FIGURES = (
    rf"(?<![-0-9.,/:(A-Z])[0-9]{{1,3}}(?:\.[0-9]{{1,6}})?(?: ?(?:{DEGREES}|-) ?[0-5][0-9]"
    rf"(?:[-'分] ?[0-5][0-9])?"
    rf"(?:'?[.,][0-9]{{1,4}})?['\"分秒]?| ?{DEGREES})?"
)
_LIMIT = pattern(
    rf"(?=[0-9北南東西])(?:(?P<before>北緯|南緯|東経|西経))?{_FIGURES}"
    rf"(?(before)| ?(?P<letter>NORTH|SOUTH|EAST|WEST|[NSEWСЮВЗ])(?!{LETTER}|-MAIL|'))"
)
_STOP = re.compile(r"。|[.;]\s(?!\s*(?:NORTH|SOUTH|EAST|WEST) ?:)|\n\n|\0")
_LONGEST_GAP = 70
_DIRECTIONS: dict[Part, tuple[str, int]] = {
    "north_of": ("lat", 0),
    "south_of": ("lat", 1),
    "east_of": ("lon", 0),
    "west_of": ("lon", 1),
}
_OPEN = "it gives limits that are open on a side; give two latitudes and two longitudes"


class _Limit(NamedTuple):
    """`end` is 0 for a southern or western limit, 1 for the other, and None where no word says."""

    span: Span
    axis: str
    coordinate: Coordinate
    end: int | None
    is_plain: bool


def find_limits(rest: str) -> Iterator[Spot]:
    """A box for each four limits that close, and a fault for those that do not."""
    run: list[_Limit] = []
    for limit in filter(None, (_limit(match) for match in _LIMIT.finditer(rest))):
        gap = run and (run[-1].span.end, limit.span.start)
        if gap and (gap[1] - gap[0] > _LONGEST_GAP or _STOP.search(rest, *gap) or _box(run)):
            yield from _spots(run, rest)
            run = []
        run.append(limit)
    yield from _spots(run, rest)
    for match in any_of("equator").finditer(rest) if "EQUATOR" in rest else ():
        yield Spot(*match.span(), fault=_OPEN, is_half=True)


def _limit(match: re.Match[str]) -> _Limit | None:
    axis = HEMISPHERES[(match["before"] or match["letter"]).upper()][0]
    try:
        coordinate = parse_coordinate(match[0], axis)
    except BadValueError:
        return None
    rest = match.string
    around = _around(rest, Span(*match.span()))
    said = [
        end for part, (its, end) in _DIRECTIONS.items() if its == axis and _direction(part).search(around)
    ]
    is_named = bool(_named().search(around))
    # 10S is a light's period, and 5N a buoy's name.
    is_plain = bool(said or is_named or match["before"] or pattern(DEGREES).search(match[0]))
    return _Limit(Span(*match.span()), axis, coordinate, said[0] if said else None, is_plain)


def is_a_limit(rest: str, half: Span) -> bool:
    """Whether a word says which side of this coordinate is meant."""
    return any(_direction(part).search(_around(rest, half)) for part in _DIRECTIONS)


def _around(rest: str, half: Span) -> str:
    return f"{rest[max(0, half.start - 50) : half.start]}\1{rest[half.end : half.end + 12]}"


@cache
def _named() -> re.Pattern[str]:
    return pattern(f"{in_any_language('parallel')}{SPACE}\1")


@cache
def _direction(part: Part) -> re.Pattern[str]:
    return pattern(in_any_language(part).replace("<limit>", f"(?:{in_any_language('parallel')}{SPACE})?\1"))


def _spots(run: Sequence[_Limit], rest: str) -> Iterator[Spot]:
    if not run:
        return
    start, end = run[0].span.start, run[-1].span.end
    if corners := _box(run):
        yield Spot(start, end, tuple(checked_position(lat, lon) for lat, lon in corners))
    elif any(limit.is_plain for limit in run) or _is_unnamed(run, rest):
        yield Spot(start, end, fault=_OPEN, is_half=True)


def _is_unnamed(run: Sequence[_Limit], rest: str) -> bool:
    """Whether bare figures with a hemisphere cannot be passed over as a name or a light's period."""
    written = [rest[limit.span.start : limit.span.end] for limit in run]
    before = rest[max(0, run[0].span.start - 30) : run[0].span.start]
    is_a_name = any_of("things", "vertex", "linear").search(" ".join(before.split()[-1:]))
    return not is_a_name and any(re.fullmatch(r"[0-9]{2,3}[NEW]", each) for each in written)


def _box(run: Sequence[_Limit]) -> list[tuple[float, float]] | None:
    lats, lons = ([limit for limit in run if limit.axis == axis] for axis in ("lat", "lon"))
    if len(lats) != 2 or len(lons) != 2 or any(a.end is not None and a.end == b.end for a, b in (lats, lons)):
        return None
    south, north = _in_order(lats) or sorted(limit.coordinate.degrees for limit in lats)
    west, east = _in_order(lons) or sorted(limit.coordinate.degrees for limit in lons)
    width = (east - west) % 360
    if not _in_order(lons) and width > 180:
        west, width = east, 360 - width
    # Limits that face away from each other leave out what lies between them.
    if south >= north or not 0 < width <= 270:
        return None
    along = [(west + width * step + 180) % 360 - 180 for step in ((0, 0.5, 1) if width >= 180 else (0, 1))]
    return [(north, lon) for lon in along] + [(south, lon) for lon in reversed(along)]


def _in_order(pair: Sequence[_Limit]) -> list[float] | None:
    first, second = pair
    if first.end is None and second.end is None:
        return None
    degrees = [first.coordinate.degrees, second.coordinate.degrees]
    return degrees if first.end == 0 or second.end == 1 else degrees[::-1]
