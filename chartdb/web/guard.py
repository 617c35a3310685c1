"""What every request passes first: its host, origin, size and language; and the headers of every answer."""

import re
import socket
from urllib.parse import urlsplit

from starlette.datastructures import MutableHeaders
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from chartdb.rendering.language import Language, speaking
from chartdb.web.site import Config

LARGEST_UPLOAD = 32 * 2**20
LARGEST_REQUEST = 2 * 2**20
SAFE_METHODS = ("GET", "HEAD", "OPTIONS")
_PUBLIC = re.compile(r"/(?:ogc|api/(?:find|charts|notices|openapi\.json)|notices/feed\.atom)(?:/|$)")
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; "
    "img-src 'self' data:; connect-src 'self'; form-action 'self'; frame-ancestors 'none'; base-uri 'none'",
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}


class Guard:
    def __init__(self, app: ASGIApp, config: Config) -> None:
        self._app, self._is_private = app, config.is_private
        own = ("localhost", "127.0.0.1", "::1", socket.gethostname())
        self._hosts = {name.lower() for name in (*own, *config.hosts)}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        request, received = Request(scope), 0
        is_upload = request.headers.get("content-type", "").startswith("multipart/")
        limit = LARGEST_UPLOAD if is_upload else LARGEST_REQUEST
        too_large = HTTPException(413, f"The request is larger than {limit >> 20} MB.")

        async def receive_within_limit() -> Message:
            nonlocal received
            message = await receive()
            if (received := received + len(message.get("body", b""))) > limit:
                raise too_large
            return message

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _HEADERS.items():
                    headers.setdefault(name, value)
                if self._is_open_to_all(request):
                    # With a star, a browser lets no other site read what a login was sent for.
                    headers["Access-Control-Allow-Origin"] = "*"
                if chosen := _language_in(request.query_params.get("lang")):
                    headers.append(
                        "Set-Cookie", f"lang={chosen}; Path=/; Max-Age=31536000; SameSite=Lax; HttpOnly"
                    )
            await send(message)

        length = request.headers.get("content-length", "")
        refusal = self._refusal(request) or (
            too_large if length.isdecimal() and int(length) > limit else None
        )
        if refusal:
            return await JSONResponse({"detail": refusal.detail}, refusal.status_code)(
                scope, receive, send_with_headers
            )
        if request.method == "OPTIONS" and self._is_open_to_all(request):
            allowed = {
                "Access-Control-Allow-Methods": "GET, HEAD",
                "Access-Control-Allow-Headers": "Accept, Content-Type",
            }
            return await Response(None, 204, allowed)(scope, receive, send_with_headers)
        # HEAD is answered as GET is, and the server leaves out the body.
        scope = {**scope, "method": "GET"} if request.method == "HEAD" else scope
        with speaking(_language_of(request)):
            return await self._app(scope, receive_within_limit, send_with_headers)

    def _is_open_to_all(self, request: Request) -> bool:
        return (
            not self._is_private
            and request.method in SAFE_METHODS
            and bool(_PUBLIC.match(request.scope["path"]))
        )

    def _refusal(self, request: Request) -> HTTPException | None:
        host, origin = request.headers.get("host", ""), request.headers.get("origin")
        try:
            parts = urlsplit(f"//{host}")
            is_plain = parts.netloc == host and not parts.username and parts.port != 0
            origin_host = urlsplit(origin).netloc if origin else host
        except ValueError:
            return HTTPException(400, "The Host or Origin header cannot be read.")
        own_address = (request.scope.get("server") or ("",))[0]
        if not is_plain or parts.hostname not in (*self._hosts, own_address):
            return HTTPException(
                400, "The server does not answer to this host name; start it with --allow-host."
            )
        is_foreign = (
            origin_host.lower() != host.lower() or request.headers.get("sec-fetch-site") == "cross-site"
        )
        if request.method not in SAFE_METHODS and is_foreign:
            return HTTPException(403, "A request from another site is refused.")
        if "\0" in request.scope["path"] or b"%00" in request.scope["query_string"]:
            return HTTPException(400, "The address holds a NUL character.")
        return None


def _language_of(request: Request) -> Language:
    wishes = (
        request.query_params.get("lang"),
        request.cookies.get("lang"),
        request.headers.get("accept-language"),
    )
    return next(filter(None, map(_language_in, wishes)), "en")


def _language_in(wish: str | None) -> Language | None:
    known: dict[str, Language] = {"en": "en", "ja": "ja"}
    return known.get((wish or "")[:2].lower())
