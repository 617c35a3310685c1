"""The application: its routes, its static files, and how a refusal is shown."""

import logging
from collections.abc import AsyncIterator, Iterator, Mapping
from contextlib import asynccontextmanager
from importlib import import_module
from importlib.metadata import version
from importlib.resources import files
from urllib.parse import urlencode

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse, RedirectResponse
from fastapi.routing import APIRoute
from fastapi.staticfiles import StaticFiles
from starlette.exceptions import HTTPException
from starlette.middleware.gzip import GZipMiddleware

from chartdb.db.database import ReplacedError
from chartdb.errors import ChartdbError
from chartdb.web.access import Rule
from chartdb.web.advice import for_a_page
from chartdb.web.failures import status_of
from chartdb.web.guard import Guard
from chartdb.web.site import Config, Site
from chartdb.web.visit import Visit, is_for_a_program

_ROUTERS = (
    "api",
    "ogc",
    "desk",
    "notices",
    "charts",
    "stock",
    "voyages",
    "variation",
    "surveys",
    "reports",
    "accounts",
    "office",
)


def routes() -> Iterator[APIRoute]:
    for name in _ROUTERS:
        for router in import_module(f"chartdb.web.{name}").ROUTERS:
            yield from router.routes


def rule_of(route: APIRoute) -> str:
    rules = [each.call.name for each in route.dependant.dependencies if isinstance(each.call, Rule)]
    if len(rules) != 1:
        raise TypeError(f"The route {route.path} needs one rule of access: see chartdb/web/access.py.")
    return rules[0]


def create_app(config: Config) -> FastAPI:
    site = Site(config)

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        yield
        site.close()

    for route in routes():
        rule_of(route)
    app = FastAPI(
        title="chartdb",
        version=version("chartdb"),
        routes=list(routes()),
        openapi_url=None,
        lifespan=lifespan,
    )
    app.state.site = site
    app.mount(
        "/static/leaflet", StaticFiles(directory=str(files("js_lib_leaflet") / "static" / "js_lib_leaflet"))
    )
    app.mount("/static", StaticFiles(packages=[("chartdb.web", "static")]))
    app.add_middleware(GZipMiddleware, minimum_size=8000, compresslevel=1)
    app.add_middleware(Guard, config=config)
    for kind in (ChartdbError, HTTPException, RequestValidationError):
        app.add_exception_handler(kind, _refusal)
    return app


def _refusal(request: Request, error: Exception) -> Response:
    headers: Mapping[str, str] | None = None
    if isinstance(error, HTTPException):
        status, cause, headers = error.status_code, error.detail, error.headers
    elif isinstance(error, RequestValidationError):
        faults = (
            f"{'.'.join(map(str, each['loc'][1:])) or 'the body'}: {each['msg']}"
            for each in error.errors()[:10]
        )
        status, cause = 400, "; ".join(faults)
    else:
        assert isinstance(error, ChartdbError)
        status, cause = status_of(error), str(error)
    if status == 503:
        # The cause names the database's whereabouts, which is for the administrator.
        logging.getLogger("uvicorn.error").error("%s", cause)
        cause = "The database or the server cannot be used just now. Try again shortly."
        if isinstance(error, ReplacedError):
            cause = "The database's file was replaced. The administrator must restart the server."
    cause = cause.encode(errors="replace").decode()
    if is_for_a_program(request):
        return JSONResponse({"code": str(status), "description": cause, "detail": cause}, status, headers)
    if status == 401 and request.method == "GET":
        back = request.url.path + f"?{request.url.query}" * bool(request.url.query)
        return RedirectResponse(f"/login?{urlencode({'next': back})}", 303)
    visit: Visit = getattr(request.state, "visit", None) or Visit(request, request.app.state.site, None)
    visit.status, visit.errors = status, [for_a_page(cause)]
    response = visit.bare_page("refusal.html")
    response.headers.update(headers or {})
    return response
