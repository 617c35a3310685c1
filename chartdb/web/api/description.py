"""The OpenAPI description, and the page that is made from it."""

from typing import Any

from fastapi import APIRouter, Response
from fastapi.routing import APIRoute

from chartdb.web.access import Reader, Rule
from chartdb.web.api.common import answer
from chartdb.web.api.schemas import Refusal
from chartdb.web.visit import Visit

router = APIRouter(prefix="/api", include_in_schema=False)

OPENAPI = "application/vnd.oai.openapi+json;version=3.0"
_SUMMARY = "A bad request gets status 400, or another 4xx, with its cause in detail."
_REFUSALS = {
    "400": "A parameter or the body is wrong, or the office refuses the change.",
    "401": "The token is missing, unknown, expired or revoked.",
    "403": "The user lacks the role.",
    "404": "What the request names does not exist.",
    "4XX": "Another refusal, such as 409 for a stale version or 413 for a large body.",
    "503": "The database cannot be used just now.",
}
_BEARER = {"type": "http", "scheme": "bearer", "description": "An API token, made on the account page."}


@router.get("/openapi.json")
def openapi(visit: Reader) -> Response:
    is_asked_for = "vnd.oai.openapi" in visit.request.headers.get("accept", "")
    return answer(_description(visit), media_type=OPENAPI if is_asked_for else "application/json")


@router.get("/docs")
def docs(visit: Reader) -> Response:
    return visit.page("api/docs.html", api=_description(visit), refusals=_REFUSALS)


def _description(visit: Visit) -> dict[str, Any]:
    app = visit.request.app
    api: dict[str, Any] = _in_version_3_0(app.openapi())
    api["openapi"], api["info"]["description"] = "3.0.3", _SUMMARY
    schemas = api["components"]["schemas"]
    # FastAPI describes its own 422, which this application never sends.
    del schemas["HTTPValidationError"], schemas["ValidationError"]
    schemas["Refusal"] = Refusal.model_json_schema()
    api["components"]["securitySchemes"] = {"bearer": _BEARER}
    for route in app.routes:
        if isinstance(route, APIRoute) and route.include_in_schema:
            for method in route.methods or ():
                _complete(
                    api["paths"][route.path_format][method.lower()], route, visit.site.config.is_private
                )
    return api


def _complete(operation: dict[str, Any], route: APIRoute, is_private: bool) -> None:
    rule = next(each.call.name for each in route.dependant.dependencies if isinstance(each.call, Rule))
    is_open = rule == "reader" and not is_private
    operation["operationId"] = route.name
    operation["security"] = [{"bearer": []}, {}] if is_open else [{"bearer": []}]
    if rule != "reader":
        operation["x-role"] = rule
    content = {"application/json": {"schema": {"$ref": "#/components/schemas/Refusal"}}}
    operation["responses"].pop("422", None)
    for status, cause in _REFUSALS.items():
        operation["responses"][status] = {"description": cause, "content": content}


def _in_version_3_0(part: Any) -> Any:
    """A copy without the null type of OpenAPI 3.1, since GIS clients ask for 3.0."""
    if isinstance(part, list):
        return list(map(_in_version_3_0, part))
    if not isinstance(part, dict):
        return part
    copy = {key: _in_version_3_0(value) for key, value in part.items()}
    if {"type": "null"} in copy.get("anyOf", ()):
        kinds = [kind | {"nullable": True} for kind in copy.pop("anyOf") if kind != {"type": "null"}]
        copy |= kinds[0] if len(kinds) == 1 else {"anyOf": kinds}
    return copy
