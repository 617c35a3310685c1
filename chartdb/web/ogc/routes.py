"""The service's resources, and the links between them."""

from datetime import date
from typing import Annotated, Any

from fastapi import Path, Query, Response
from fastapi.responses import JSONResponse

from chartdb.errors import NotFoundError
from chartdb.geo.plane import shifted
from chartdb.web.access import Reader
from chartdb.web.api.common import Offset, answer, paged, router_for
from chartdb.web.api.description import OPENAPI
from chartdb.web.ogc import schemas
from chartdb.web.ogc.features import current_features
from chartdb.web.ogc.filters import MOST_FEATURES, PARAMETERS, USUAL_FEATURES, areas_of, days_of
from chartdb.web.visit import Visit

router = router_for("OGC API Features", "/ogc")

_JSON, _GEOJSON = "application/json", "application/geo+json"
_CHARTS = "/ogc/collections/charts"
_CRS84 = "http://www.opengis.net/def/crs/OGC/1.3/CRS84"
_CLASSES = [f"http://www.opengis.net/spec/ogcapi-features-1/1.0/conf/{name}" for name in ("core", "geojson")]


class GeoJsonResponse(JSONResponse):
    media_type = _GEOJSON


@router.get("", response_model=schemas.LandingPage, summary="The service's landing page")
@router.get("/", include_in_schema=False)
def get_landing_page(visit: Reader) -> Response:
    links = [
        _link(visit, "self", "/ogc"),
        _link(visit, "service-desc", "/api/openapi.json", OPENAPI),
        _link(visit, "service-doc", "/api/docs", "text/html"),
        _link(visit, "conformance", "/ogc/conformance"),
        _link(visit, "data", "/ogc/collections"),
    ]
    return answer({"title": "chartdb", "description": "The outlines of nautical charts.", "links": links})


@router.get("/conformance", response_model=schemas.Conformance, summary="The conformance classes")
def get_conformance(visit: Reader) -> Response:
    return answer({"conformsTo": _CLASSES})


@router.get("/collections", response_model=schemas.Collections, summary="The list of collections")
def list_collections(visit: Reader) -> Response:
    return answer({"collections": [_collection(visit)], "links": [_link(visit, "self", "/ogc/collections")]})


@router.get("/collections/charts", response_model=schemas.Collection, summary="The collection of charts")
def get_collection(visit: Reader) -> Response:
    return answer(_collection(visit))


@router.get(
    "/collections/charts/items",
    response_model=schemas.FeatureCollection,
    response_class=GeoJsonResponse,
    summary="A feature for each panel",
    openapi_extra={"parameters": PARAMETERS},
)
def list_features(
    visit: Reader,
    bbox: Annotated[str | None, Query(include_in_schema=False)] = None,
    datetime: Annotated[str | None, Query(include_in_schema=False)] = None,
    limit: Annotated[int, Query(ge=1, include_in_schema=False)] = USUAL_FEATURES,
    offset: Offset = 0,
) -> Response:
    areas = None if bbox is None else areas_of(bbox)
    days = (date.today(), date.today()) if datetime is None else days_of(datetime)
    matched = current_features(visit.site.database).matching(areas, *days)
    some, following = paged(visit.request, matched, min(limit, MOST_FEATURES), offset)
    addresses = {"self": str(visit.request.url), "next": following}
    collection = {
        "type": "FeatureCollection",
        "numberMatched": len(matched),
        "numberReturned": len(some),
        "links": [{"href": href, "rel": rel, "type": _GEOJSON} for rel, href in addresses.items() if href],
        "features": [feature.geojson for feature in some],
    }
    return answer(collection, media_type=_GEOJSON)


@router.get(
    "/collections/charts/items/{id}",
    response_model=schemas.Feature,
    response_class=GeoJsonResponse,
    summary="One panel of one edition",
)
def get_feature(visit: Reader, id: Annotated[str, Path(description="The feature's id.")]) -> Response:
    if (feature := current_features(visit.site.database).by_id.get(id)) is None:
        raise NotFoundError(f"There is no feature {id[:80]}; {_CHARTS}/items gives each one's id.")
    links = [_link(visit, "self", f"{_CHARTS}/items/{id}", _GEOJSON), _link(visit, "collection", _CHARTS)]
    return answer(feature.geojson | {"links": links}, media_type=_GEOJSON)


def _collection(visit: Visit) -> dict[str, Any]:
    extent: dict[str, Any] = {"temporal": {"interval": [[None, None]]}}
    if box := current_features(visit.site.database).extent:
        east = shifted(box.east, -360 * (box.east > 180))
        extent["spatial"] = {"bbox": [[box.west, box.south, east, box.north]], "crs": _CRS84}
    return {
        "id": "charts",
        "title": "Charts",
        "description": "A feature for each base chart and plan: without datetime, those in force today.",
        "itemType": "feature",
        "crs": [_CRS84],
        "extent": extent,
        "links": [_link(visit, "self", _CHARTS), _link(visit, "items", f"{_CHARTS}/items", _GEOJSON)],
    }


def _link(visit: Visit, rel: str, path: str, media_type: str = _JSON) -> dict[str, str]:
    return {"href": str(visit.request.base_url).rstrip("/") + path, "rel": rel, "type": media_type}
