"""From a position, a place or a notice to its charts."""

from dataclasses import replace
from datetime import date
from typing import Annotated

from fastapi import Depends, HTTPException, Query, Response
from fastapi.exceptions import RequestValidationError
from pydantic import ValidationError

from chartdb.charts.datums.conversion import area_warnings
from chartdb.charts.datums.names import Datums
from chartdb.charts.retrieval.lookup import Lookup
from chartdb.errors import UsageError
from chartdb.formats.geojson import read_json
from chartdb.formats.source import Source
from chartdb.geo.positions import checked_position, parse_position
from chartdb.notices.extraction.finding import extract
from chartdb.notices.extraction.report import extraction_report
from chartdb.notices.files.reading import read_notices
from chartdb.office.notice_reading import reading_in
from chartdb.places.search import search_places
from chartdb.places.search_report import advice, candidates_report, place_report
from chartdb.web.access import Reader
from chartdb.web.api import schemas
from chartdb.web.api.checking import is_json, media_type
from chartdb.web.api.common import DatumName, NoticeBody, On, answer, router_for, with_warnings
from chartdb.web.visit import Visit

router = router_for("Lookups")

_FILES = {"type": "array", "items": {"type": "string", "format": "binary"}}
_EXTRACT_BODIES = {
    "application/json": {"schema": NoticeBody.model_json_schema()},
    "application/geo+json": {"schema": {"type": "object"}},
    "application/octet-stream": {"schema": {"type": "string", "format": "binary"}},
    "multipart/form-data": {"schema": {"type": "object", "properties": {"file": _FILES}}},
    "text/plain": {"schema": {"type": "string"}},
}


@router.get("/find", response_model=schemas.Found, summary="The charts at a position or a place")
def find(
    visit: Reader,
    lat: Annotated[float | None, Query(description="Degrees north.")] = None,
    lon: Annotated[float | None, Query(description="Degrees east.")] = None,
    position: Annotated[str | None, Query(description="Or a position like 35-27.0N 139-39.0E.")] = None,
    place: Annotated[str | None, Query(max_length=200, description="Or a place's name or id.")] = None,
    datum: DatumName = None,
    on: On = None,
) -> Response:
    day, given = on or date.today(), sum(each is not None for each in (lat, lon, position, place))
    if lat is not None and lon is not None and given == 2:
        where = checked_position(lat, lon)
    elif position is not None and given == 1:
        where = parse_position(position)
    elif place is not None and given == 1:
        if datum:
            raise UsageError("Places are kept on WGS 84; leave out datum.")
        return _find_place(visit, place, day)
    else:
        raise UsageError("Give either lat and lon, or position, or place.")
    warnings = []
    if datum:
        with visit.reading() as session:
            source = Datums(session).require(datum)
        where = source.to_wgs84(where)
        warnings = area_warnings([source], [where.lat], [where.lon])
    found = visit.site.finder.found(where, day).as_json()
    return answer(with_warnings({"position": {"lat": where.lat, "lon": where.lon}, **found}, warnings))


def _find_place(visit: Visit, name: str, day: date) -> Response:
    with visit.reading() as session:
        search = search_places(session, name)
        if search.place:
            return answer(place_report(Lookup(session, day), search.place).data())
    status = 404 if search.match == "similar" else 400
    cause = advice(search).replace("chartdb find --place ", "place=")
    refusal = {"code": str(status), "description": cause, "detail": cause}
    return answer(refusal | candidates_report(search).data(), status)


async def _sent(visit: Reader) -> list[Source]:
    """The body itself, or the files of a form."""
    if media_type(visit.request) not in ("application/x-www-form-urlencoded", "multipart/form-data"):
        return [Source("notice", await visit.request.body())]
    await visit.read_form()
    if visit.form or not visit.uploads:
        raise HTTPException(415, "Send the notice itself as the body, or a form that holds only files.")
    return visit.uploads


@router.post(
    "/extract",
    response_model=schemas.Extraction,
    summary="The charts that a notice affects",
    description="Charts may be missing wherever unread is not empty.",
    openapi_extra={"requestBody": {"required": True, "content": _EXTRACT_BODIES}},
)
def extract_charts(
    visit: Reader,
    sources: Annotated[list[Source], Depends(_sent)],
    datum: DatumName = None,
    on: On = None,
    whole: Annotated[bool, Query(description="Keep each file as one notice.")] = False,
) -> Response:
    if is_json(visit.request):
        source, datum, is_whole = _from_json(sources[0], datum)
        sources, whole = [source], whole or is_whole
    with visit.reading() as session:
        reading = reading_in(session, whole=whole)
        extraction = extract(Lookup(session, on), read_notices(sources, reading), datum)
    return answer(with_warnings(extraction_report(extraction).data(), reading.warnings))


def _from_json(source: Source, datum: str | None) -> tuple[Source, str | None, bool]:
    document = read_json(source, "utf-8")
    if isinstance(document, dict) and "type" in document:
        return replace(source, name="notice.geojson"), datum, False
    try:
        body = NoticeBody.model_validate(document)
    except ValidationError as error:
        faults = [{**fault, "loc": ("body", *fault["loc"])} for fault in error.errors()]
        raise RequestValidationError(faults) from error
    if datum and body.datum:
        raise UsageError("Give datum in the address or in the body, not in both.")
    return body.source(), datum or body.datum, body.whole
