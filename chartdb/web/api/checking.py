"""What a program's request passes before its handler, so that a slip is refused and never ignored."""

import math
import re
from collections.abc import Callable, Coroutine
from typing import Any

from fastapi import HTTPException, Request, Response
from fastapi.routing import APIRoute
from starlette.concurrency import run_in_threadpool

from chartdb.errors import BadValueError
from chartdb.formats.geojson import read_json
from chartdb.formats.source import Source

_DEEPEST = 32
_NOT_TEXT = re.compile("[\0\ud800-\udfff]")


class CheckedRoute(APIRoute):
    """Were a misspelt `datum` passed over, the answer would be for the wrong place."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle = super().get_route_handler()
        known = [*(parameter.alias for parameter in self.dependant.query_params), "f", "lang"]

        async def checked(request: Request) -> Response:
            _check_query(request, known)
            if request.method == "POST" and is_json(request) and (body := await request.body()):
                await run_in_threadpool(_check_json, body)
            return await handle(request)

        return checked


def media_type(request: Request) -> str:
    return request.headers.get("content-type", "").partition(";")[0].strip().lower()


def is_json(request: Request) -> bool:
    return media_type(request).endswith(("/json", "+json"))


def _check_query(request: Request, known: list[str]) -> None:
    seen = set()
    for name, value in request.query_params.multi_items():
        if name not in known:
            raise HTTPException(400, f"There is no parameter '{name[:40]}'; use {', '.join(known)}.")
        if name in seen:
            raise HTTPException(400, f"{name}: it is given twice; give it once.")
        if name == "f" and value not in ("json", "geojson"):
            raise HTTPException(400, "f: the only format is json.")
        seen.add(name)


def _check_json(body: bytes) -> None:
    _check_value(read_json(Source("The body", body), "utf-8"), ())


def _check_value(value: Any, path: tuple[str | int, ...]) -> None:
    fault = None
    if len(path) > _DEEPEST:
        fault = f"is nested more than {_DEEPEST} deep"
    elif isinstance(value, str) and _NOT_TEXT.search(value):
        fault = "holds a NUL or half of a surrogate pair, which is not text"
    elif isinstance(value, float | int) and not abs(value) < math.ldexp(1, 63):
        fault = "is not a number, or is too large"
    elif isinstance(value, dict):
        for key, member in value.items():
            _check_value(key, path)
            _check_value(member, (*path, key))
    elif isinstance(value, list):
        for at, member in enumerate(value):
            _check_value(member, (*path, at))
    if fault:
        raise BadValueError(f"{'.'.join(map(str, path))[:80] or 'the body'}: it {fault}.")
