"""Files for download, made in other processes so that a long one keeps nobody else waiting."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from multiprocessing.connection import Connection, wait
from typing import Any, Literal
from urllib.parse import quote

from fastapi import HTTPException, Response

from chartdb.db.database import Database
from chartdb.rendering.language import Language, language, speaking
from chartdb.rendering.output import file_content
from chartdb.rendering.report import Report

Format = Literal["pdf", "xlsx", "html", "csv", "json"]
Build = Callable[..., Report | bytes]
"""A module's own function, of a session and of arguments that can be pickled."""

_PROCESSES, _MOST_WAITING = 2, 8
_MEDIA_TYPES = {
    "pdf": "application/pdf",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "html": "text/html",
    "csv": "text/csv",
    "json": "application/json",
    "geojson": "application/geo+json",
    "gpkg": "application/geopackage+sqlite3",
    "gml": "application/gml+xml",
}


class Printer:
    def __init__(self, database: str) -> None:
        self._database, self._places = database, threading.Semaphore(_MOST_WAITING)
        self._their_end, self._lifeline = multiprocessing.Pipe(duplex=False)
        self._pool = self._new_pool()

    def download(self, name: str, format: str, build: Build, *arguments: Any) -> Response:
        if not self._places.acquire(blocking=False):
            raise HTTPException(
                429, "Many reports are being made; try again in a minute.", {"Retry-After": "60"}
            )
        try:
            content = self._pool.submit(_make, self._database, language(), format, build, arguments).result()
        except BrokenExecutor:
            self._pool = self._new_pool()
            raise HTTPException(503, "The process that makes reports has stopped; try again.") from None
        finally:
            self._places.release()
        filename = f"{name}.{format}"
        plain = "".join(c if c.isascii() and (c.isalnum() or c in "-.") else "_" for c in filename)
        disposition = f"attachment; filename=\"{plain}\"; filename*=UTF-8''{quote(filename, safe='')}"
        return Response(
            content,
            200,
            {"Content-Disposition": disposition},
            _MEDIA_TYPES.get(format, "application/octet-stream"),
        )

    def close(self) -> None:
        """Only a pool that is waited for frees its semaphores. With the lifeline cut, the wait is short."""
        self._lifeline.close()
        self._pool.shutdown(cancel_futures=True)
        self._their_end.close()

    def _new_pool(self) -> ProcessPoolExecutor:
        spawning = multiprocessing.get_context("spawn")
        return ProcessPoolExecutor(_PROCESSES, spawning, _serve_the_parent, (self._their_end,))


def _serve_the_parent(lifeline: Connection) -> None:
    """Give way to the server's own work, and end when it lets go of the lifeline, however that happens."""

    def follow() -> None:
        wait([lifeline])
        os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if hasattr(os, "nice"):
        os.nice(5)
    threading.Thread(target=follow, daemon=True).start()


def _make(location: str, chosen: Language, format: str, build: Build, arguments: tuple[Any, ...]) -> bytes:
    with Database(location) as database, database.reading() as session, speaking(chosen):
        made = build(session, *arguments)
        return made if isinstance(made, bytes) else file_content(made, format)
