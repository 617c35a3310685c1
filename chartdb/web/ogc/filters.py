"""The standard's `bbox`, `datetime` and `limit`."""

import math
import re
from datetime import UTC, date, datetime, time

import shapely
from shapely.geometry.base import BaseGeometry

from chartdb.errors import BadValueError

USUAL_FEATURES, MOST_FEATURES = 100, 10_000

# FastAPI can describe neither a list with commas nor a maximum that clamps.
PARAMETERS = [
    {"name": name, "in": "query", "required": False, "style": "form", "explode": False}
    | {"description": description, "schema": schema}
    for name, description, schema in (
        (
            "bbox",
            "west,south,east,north. West greater than east crosses 180°.",
            {"type": "array", "minItems": 4, "maxItems": 6, "items": {"type": "number"}},
        ),
        (
            "datetime",
            "An instant, or start/end with .. for an open end; today by default.",
            {"type": "string"},
        ),
        (
            "limit",
            "The most to give at once.",
            {"type": "integer", "minimum": 1, "maximum": MOST_FEATURES, "default": USUAL_FEATURES},
        ),
    )
]

# RFC 3339, or its date alone. An offset's plus arrives as a space when a client has not escaped it.
_MOMENT = re.compile(r"\d{4}-\d\d-\d\d(T\d\d:\d\d:\d\d(\.\d+)?(Z|[-+ ]\d\d:[0-5]\d))?", re.ASCII)
_LEAP_SECOND = re.compile(r"(?<=T\d\d:\d\d:)60")
_OPEN = ("", "..")


def areas_of(bbox: str) -> list[BaseGeometry]:
    """The box in pieces within ±180°. Heights are checked and then left out, as outlines have none."""
    try:
        numbers = list(map(float, bbox.split(",")))
    except ValueError:
        numbers = []
    if len(numbers) not in (4, 6) or not all(map(math.isfinite, numbers)):
        raise BadValueError("bbox: give west,south,east,north, or six numbers with a height for each corner.")
    half = len(numbers) // 2
    (west, south, *bottom), (east, north, *top) = numbers[:half], numbers[half:]
    if max(abs(west), abs(east)) > 180 or max(abs(south), abs(north)) > 90:
        raise BadValueError(
            "bbox: longitudes come first and lie within ±180, latitudes within ±90. "
            "A box across 180° is written like 170,-20,-170,20."
        )
    if south > north or bottom > top:
        raise BadValueError("bbox: the first corner lies above the second; swap them.")
    spans = [(west, east)] if west <= east else [(west, 180), (-180, east)]
    spans += [(-edge, -edge) for edge in (west, east) if abs(edge) == 180]
    # The hull of a box with no width or height is a valid line or point.
    return [shapely.box(first, south, last, north).convex_hull for first, last in spans]


def days_of(text: str) -> tuple[date, date]:
    """The first and the last day, in UTC, of an instant or an interval."""
    start, slash, end = text.partition("/")
    if not slash:
        end = start
    if start in _OPEN and end in _OPEN:
        raise BadValueError("datetime: give an instant, or an interval with at least one end.")
    first = datetime.min if start in _OPEN else _moment(start, time.min)
    last = datetime.max if end in _OPEN else _moment(end, time.max)
    if first > last:
        raise BadValueError("datetime: the interval ends before it starts; swap its ends.")
    return first.date(), last.date()


def _moment(text: str, of_a_date: time) -> datetime:
    try:
        if not (match := _MOMENT.fullmatch(text.upper())):
            raise ValueError(text)
        if not match[1]:
            return datetime.combine(date.fromisoformat(text), of_a_date)
        written = _LEAP_SECOND.sub("59", match[0]).replace(" ", "+")
        return datetime.fromisoformat(written).astimezone(UTC).replace(tzinfo=None)
    except (ValueError, OverflowError):
        raise BadValueError(f"datetime: cannot read '{text[:40]}'; write 2020-04-03T00:00:00Z.") from None
