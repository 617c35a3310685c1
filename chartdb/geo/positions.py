"""Positions, and the one place where they are read from text and written."""

import math
import re
from dataclasses import dataclass, field

from chartdb.errors import BadValueError
from chartdb.geo.coordinates import (
    AXIS_NAMES,
    LETTERS,
    Coordinate,
    axis_of,
    format_coordinate,
    hemisphere_of,
    parse_coordinate,
    quoted,
    read_coordinate,
    slip_in,
    tidy,
)
from chartdb.geo.notation import DECIMAL, Axis, coordinate_pattern

__all__ = [
    "Axis",
    "Coordinate",
    "Position",
    "checked_position",
    "format_coordinate",
    "format_position",
    "metres_apart",
    "parse_coordinate",
    "parse_position",
    "position_from",
]

NAUTICAL_MILE_M = 1852
_METRES_PER_DEGREE = 60 * NAUTICAL_MILE_M
_LONGEST_TEXT = 200
_ADVICE = "write one position, like 35-27.0N 139-39.0E or 35.45 139.65"

_DECIMAL_PAIR = re.compile(rf"({DECIMAL})( ?[,;/] ?| )({DECIMAL})")
_DASHED = re.compile(r"[0-9][-0-9.]*[NS] [0-9][-0-9.]*[EW]")
# A dash that touches only the second coordinate is its minus.
_SEPARATOR = r" ?[,;/] ?| ?- |(?<! )-| |(?<![0-9])|(?![0-9])"
# Only remarks that leave the position as it is. Others, such as a datum, must not pass unread.
_REMARK = r"(?: ?\(?(?:を中心(?:とする)?|付近|概位|岸線上|SHORE)\)?){1,3}$"

_Pair = tuple[re.Match[str], re.Match[str]]


@dataclass(frozen=True, slots=True)
class Position:
    """Degrees north and east. `doubt_m` is how far off a roughly given position may be."""

    lat: float
    lon: float
    doubt_m: float = field(default=0.0, compare=False)

    def __str__(self) -> str:
        return format_position(self)


def format_position(position: Position, decimals: int = 2, seconds: bool = False) -> str:
    lat = format_coordinate(position.lat, "lat", decimals, seconds)
    return f"{lat} {format_coordinate(position.lon, 'lon', decimals, seconds)}"


def checked_position(lat: float, lon: float, doubt_m: float = 0.0) -> Position:
    """A position that is on the globe, with its longitude brought within ±180°."""
    if -90 <= lat <= 90:
        if -180 <= lon <= 180:
            return Position(lat, lon, doubt_m)
        if -360 <= lon <= 360:
            return Position(lat, round(lon - math.copysign(360, lon), 12), doubt_m)
    if not all(-math.inf < value < math.inf for value in (lat, lon)):
        raise BadValueError(f"latitude and longitude must be finite numbers, not {lat} and {lon}")
    if abs(lat) <= 90:
        raise BadValueError(f"the longitude {lon} is past 360°")
    swapped = "; the order is latitude, longitude" if abs(lon) <= 90 and abs(lat) <= 360 else ""
    raise BadValueError(f"the latitude {lat} is past 90°{swapped}")


def position_from(lat: Coordinate, lon: Coordinate) -> Position:
    position = checked_position(lat.degrees, lon.degrees)
    if not (lat.unit or lon.unit):
        return position
    doubt = max(lat.unit, lon.unit * math.cos(math.radians(lat.degrees)))
    return Position(position.lat, position.lon, doubt * _METRES_PER_DEGREE)


def metres_apart(one: Position, other: Position) -> float:
    """Roughly, for judging whether two positions are close. `geo.distance` measures exactly."""
    east = ((other.lon - one.lon + 180) % 360 - 180) * math.cos(math.radians((one.lat + other.lat) / 2))
    return math.hypot(east, other.lat - one.lat) * _METRES_PER_DEGREE


def parse_position(text: str) -> Position:
    """One position as an office or a person writes it. Without letters or labels, latitude is first."""
    try:
        return _read_position(tidy(text))
    except BadValueError as cause:
        raise BadValueError(f"cannot read the position {quoted(text)}: {cause}") from None


def _read_position(plain: str) -> Position:
    if len(plain) > _LONGEST_TEXT:
        raise BadValueError(f"it is too long; {_ADVICE}")
    if not plain[-1:].isdigit():
        plain = re.sub(_REMARK, "", plain.rstrip(".,;。 "))
    if plain[:1] + plain[-1:] in ("()", "[]"):
        plain = plain[1:-1].strip()
    if decimals := _DECIMAL_PAIR.fullmatch(plain):
        lat, separator, lon = decimals.groups()
        if separator == "," and "," in lat + lon:
            raise BadValueError("its commas can be read in two ways; put a space before the longitude")
        return checked_position(float(lat.replace(",", ".")), float(lon.replace(",", ".")))
    return _read_pair(*_in_order(*_split(plain)))


def _split(plain: str) -> _Pair:
    """The two coordinates of a text, found by trying every place where it could part."""
    coordinate, separator = coordinate_pattern(), re.compile(_SEPARATOR)
    # The commonest form parts in only one place.
    halves = [coordinate.fullmatch(half) for half in plain.split(" ")] if _DASHED.fullmatch(plain) else []
    if halves and halves[0] and halves[1]:
        return halves[0], halves[1]
    lone = coordinate.fullmatch(plain)
    # `35.45 39.65E` fits the grammar of one coordinate, but is meant as two.
    if lone and not (lone["degrees_decimals"] and lone["minutes"]):
        axis = axis_of(lone)
        cause = f"it has only a {AXIS_NAMES[axis]}" if axis else "it has only one coordinate"
        raise BadValueError(f"{cause}; {_ADVICE}")

    pairs = []
    for end in range(len(plain) - 1, 0, -1):
        between = separator.match(plain, end)
        if not between or not (second := coordinate.fullmatch(plain, between.end())):
            continue
        if not (first := coordinate.fullmatch(plain, 0, end)):
            continue
        if not (axis_of(first) or axis_of(second)) and not _parts_clearly(first, between[0], second):
            continue
        # Two halves may touch only at a letter or label: 35N139E.
        if between[0] or first["after"] or second["before"] or second["label"]:
            pairs.append((first, second))
    if not pairs:
        raise BadValueError(f"{slip_in(plain)}; {_ADVICE}")
    named = [pair for pair in pairs if all(map(axis_of, pair))]
    if len({(first["figures"], second["figures"]) for first, second in named}) > 1:
        raise BadValueError(f"it can be read in two ways; {_ADVICE}")
    return (named or pairs)[0]


def _parts_clearly(first: re.Match[str], separator: str, second: re.Match[str]) -> bool:
    """With no letters, a dash might be a minus, and a space might be inside a coordinate or between two."""
    halves = first, second
    return (
        "-" not in separator
        and bool(first["minutes"]) == bool(second["minutes"])
        and all(half["degrees_sign"] or " " not in half["figures"] for half in halves)
        and not (separator == "," and any("," in half["figures"] for half in halves))
    )


def _in_order(first: re.Match[str], second: re.Match[str]) -> _Pair:
    one, other = axis_of(first), axis_of(second)
    if one and one == other:
        raise BadValueError(f"it has two {AXIS_NAMES[one]}s; give one latitude and one longitude")
    return (second, first) if one == "lon" or other == "lat" else (first, second)


def _read_pair(lat: re.Match[str], lon: re.Match[str]) -> Position:
    lettered = bool(hemisphere_of(lat) or hemisphere_of(lon))
    if lettered:
        _require_hemisphere(lat, "lat")
        _require_hemisphere(lon, "lon")
    # With nothing to tell them apart, both get the wider range, so that a swap is named as a swap.
    north = read_coordinate(lat, "lat" if lettered or lat["label"] else "lon")
    position = position_from(north, read_coordinate(lon, "lon"))
    for one, other in (lat, lon), (lon, lat):
        in_decimal_degrees = one["degrees_decimals"] and len(one["degrees"]) <= 3
        if in_decimal_degrees and other["minutes"]:
            raise BadValueError(f"{one[0]} may have lost its degrees; write both coordinates in one form")
    return position


def _require_hemisphere(written: re.Match[str], axis: Axis) -> None:
    if hemisphere_of(written):
        return
    # The equator and the meridians of 0° and 180° lie in neither hemisphere.
    if written["minutes"] and abs(read_coordinate(written, axis).degrees) in (0, 180):
        return
    raise BadValueError(f"the {AXIS_NAMES[axis]} has no hemisphere; add {' or '.join(LETTERS[axis])}")
