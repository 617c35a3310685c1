"""For the shape editor: a text's shapes, and where in the text each vertex is written."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from fastapi import APIRouter, Response
from fastapi.responses import JSONResponse

from chartdb.charts.datums.names import Datums
from chartdb.errors import ChartdbError
from chartdb.geo.positions import Position, parse_position
from chartdb.geo.shapes import Shape
from chartdb.notices.reader.positions.spots import find_spots
from chartdb.notices.reader.tokens import Spot
from chartdb.notices.reader.vocabulary import languages_of
from chartdb.office.notice_reading import reading_in
from chartdb.web.access import Reader

router = APIRouter(include_in_schema=False)


@router.post("/desk/shapes")
def shapes_in_text(visit: Reader) -> Response:
    """It changes nothing. With `near`, it also gives the shift of the text's datum at that position."""
    text, near = visit.form.get("text", ""), visit.field("near")
    with visit.reading() as session:
        content, datums = reading_in(session).notice(text, ""), Datums(session)
        datum = content.datum or visit.field("datum")
        shapes = [
            {
                "kind": shape.kind,
                "radius": shape.radius_m,
                "shift": _shift(datums, shape.datum or datum, shape.positions[0]),
                **written,
            }
            for shape, written in zip(content.shapes, _as_written(text, content.shapes), strict=True)
        ]
        shift = _shift(datums, datum, parse_position(near)) if near else None
    return JSONResponse({"shapes": shapes, "shift": shift})


def _shift(datums: Datums, name: str, position: Position) -> dict[str, float]:
    """To WGS 84. A datum that is unknown, or half typed, has none: the page's own answer refuses it."""
    try:
        moved = datums.require(name).to_wgs84(position)
    except ChartdbError:
        moved = position
    return {"lat": moved.lat - position.lat, "lon": (moved.lon - position.lon + 180) % 360 - 180}


def _as_written(text: str, shapes: Sequence[Shape]) -> Iterator[dict[str, Any]]:
    """A vertex that is worked out, from a bearing or a box, has no span. `isList`: they stand in a row."""
    spots = [
        spot for spot in find_spots(text, languages_of(text)) if len(spot.positions) == 1 and not spot.fault
    ]
    given = [spot.positions[0] for spot in spots]
    places: dict[Position, list[int]] = defaultdict(list)
    for at, position in enumerate(given):
        places[position].append(at)
    wanted, taken = Counter(position for shape in shapes for position in shape.positions), set[int]()

    def free(position: Position) -> list[int]:
        return [at for at in places[position] if at not in taken]

    for shape in shapes:
        first, count = shape.positions[0], len(shape.positions)
        start = next((at for at in free(first) if tuple(given[at : at + count]) == shape.positions), None)
        own = [
            [start + at] if start is not None else (free(position) or places[position])[:1]
            for at, position in enumerate(shape.positions)
        ]
        taken.update(at for each in own for at in each)
        wanted.subtract(shape.positions)
        # An area may end by repeating its first position, unless the next shape begins there.
        spare = free(first) if shape.kind == "area" else []
        if start is not None and start + count in spare and len(spare) > wanted[first]:
            own[0].append(start + count)
            taken.add(start + count)
        vertices = [
            {"lat": position.lat, "lon": position.lon, "spans": [_span(text, spots[at]) for at in each]}
            for position, each in zip(shape.positions, own, strict=True)
        ]
        yield {"vertices": vertices, "isList": start is not None}


def _span(text: str, spot: Spot) -> list[int]:
    """JavaScript counts a character past U+FFFF as two."""
    if text.isascii():
        return [spot.start, spot.end]
    return [len(text[:at].encode("utf-16-le", "replace")) // 2 for at in (spot.start, spot.end)]
