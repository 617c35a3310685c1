"""Lookups a second over HTTP, from 32 clients on loopback, while a clerk changes a chart every second."""

import asyncio
import itertools
import socket
import subprocess
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date

import numpy as np
from catalogues import office_with_catalogue
from lookups import CATALOGUE, work_on
from measuring import CHARTDB

from chartdb.charts.maintenance.typed_edits import edit_chart
from chartdb.db.database import Database
from postgres import postgis_server

CLIENTS, SECONDS, WORKERS = 32, 10, 2


@contextmanager
def served(location: str) -> Iterator[int]:
    command = (*CHARTDB, "serve", "--port", "0", "--workers", str(WORKERS), "--db", location)
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        try:
            announced = next(line for line in server.stderr or () if "http://" in line)
            port = int(announced.split(":")[2].partition("/")[0])
            for _ in range(300):
                with socket.socket() as probe:
                    if probe.connect_ex(("127.0.0.1", port)) == 0:
                        break
                time.sleep(0.1)
            time.sleep(5)  # For every worker to have started.
            yield port
        finally:
            server.terminate()


async def _client(port: int, paths: Iterator[str], until: float) -> list[float]:
    """A client as light as can be, since it shares the machine with the server."""
    reader, writer = await asyncio.open_connection("127.0.0.1", port)
    waits = []
    while (started := time.perf_counter()) < until:
        writer.write(f"GET {next(paths)} HTTP/1.1\r\nHost: 127.0.0.1\r\n\r\n".encode())
        head = (await reader.readuntil(b"\r\n\r\n")).lower()
        body = await reader.readexactly(int(head.partition(b"content-length:")[2].split()[0]))
        if not head.startswith(b"http/1.1 200") or b'"charts"' not in body:
            raise SystemExit(f"A lookup failed: {head[:20]!r} {body[:200]!r}")
        waits.append(time.perf_counter() - started)
    writer.close()
    return waits


async def _load(port: int, paths: Sequence[str], seconds: float) -> list[float]:
    shared, until = itertools.cycle(paths), time.perf_counter() + seconds
    answers = await asyncio.gather(*(_client(port, shared, until) for _ in range(CLIENTS)))
    return [wait for waits in answers for wait in waits]


def measure(name: str, database: Database, location: str) -> None:
    work, done, edits = work_on(database, 50_000), threading.Event(), []
    paths = [f"/api/find?lat={lat:.5f}&lon={lon:.5f}" for lat, lon in zip(work.lats, work.lons, strict=True)]

    def clerk() -> None:
        while not done.wait(1):
            with database.writing("clerk") as session:
                fields = {"title": f"Title {len(edits)}"}
                edits.append(edit_chart(session, work.names[0], fields, date.today()).apply(session, "edit"))

    with served(location) as port:
        asyncio.run(_load(port, paths[::-1], 2))
        (writer := threading.Thread(target=clerk)).start()
        try:
            waits = asyncio.run(_load(port, paths, SECONDS))
        finally:
            done.set()
            writer.join()
    middle, tail = np.percentile(waits, [50, 99]) * 1000
    print(
        f"  {name:12}{len(waits) / SECONDS:6,.0f} a second; "
        f"median {middle:.0f} ms, 99th percentile {tail:.0f} ms; {len(edits)} edits"
    )


def main() -> None:
    print(f"/api/find, {CLIENTS} clients, {WORKERS} server processes, {SECONDS} s")
    with office_with_catalogue(CATALOGUE) as database:
        measure("SQLite", database, database.name)
    with postgis_server() as url, office_with_catalogue(CATALOGUE, url.format("office")) as database:
        measure("PostgreSQL", database, url.format("office"))


if __name__ == "__main__":
    main()
