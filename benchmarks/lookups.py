"""chartdb's lookups beside the peers', on the same work, with every answer compared."""

import multiprocessing
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from datetime import date
from statistics import median
from typing import Any

import numpy as np
import peers
import psycopg
import shapely
from catalogues import office_with_catalogue
from measuring import BARE_IMPORT, CHARTDB, best_of, cost_of, peak_megabytes, verdict

import chartdb
from chartdb.charts.retrieval.hits import panel_name
from chartdb.charts.retrieval.lookup import Lookup
from chartdb.charts.store import load_charts
from chartdb.db.database import Database
from chartdb.geo.plane import folded
from postgres import postgis_server

CATALOGUE = "noaa-2017.geojson"
_PEERS = {
    "PostGIS": (peers.postgis_join, 10),
    "geopandas sjoin": (peers.geopandas_join, 10),
    "shapely STRtree": (peers.strtree_join, None),
    "SedonaDB": (peers.sedonadb_join, 2),
}


def work_on(database: Database, count: int, postgis: str = "") -> peers.Work:
    """Each position is drawn inside the box of a random panel."""
    with database.reading() as session:
        panels = {
            panel_name(chart.number, panel.plan): panel.outline
            for chart in load_charts(session).values()
            for panel in chart.editions[-1].panels
            if panel.outline
        }
        # In chartdb's own order, so that every contender numbers the outlines alike.
        panels = {
            name: panels[name]
            for name in (each.hit_on(date.today()).name for each in Lookup(session).panels())
        }
    rng = np.random.default_rng(1)
    west, south, east, north = rng.choice(np.array([outline.extent for outline in panels.values()]), count).T
    lats, lons = rng.uniform(south, north), (rng.uniform(west, east) + 180) % 360 - 180
    outlines = np.array([folded(outline.geometry()) for outline in panels.values()])
    return peers.Work(database.name, postgis, list(panels), outlines, lats, lons)


def many_positions(work: peers.Work) -> None:
    ours, memory, expected = _in_own_process(peers.chartdb_join, work)
    sizes = f"{len(work.lats):,} positions, {len(work.names):,} panels, {len(expected):,} pairs"
    print(f"find_many: {sizes}; best of 5; every answer is compared")
    print(f"  {'chartdb':18}{ours:7.3f} s{memory:6.0f} MB")
    for name, (prepare, goal) in _PEERS.items():
        seconds, memory, pairs = _in_own_process(prepare, work)
        if not np.array_equal(pairs, expected):
            raise SystemExit(f"{name} and chartdb disagree.")
        held = "  client" if name == "PostGIS" else f"{memory:5.0f} MB"
        reach = f" (goal {goal}: {verdict(seconds / ours >= goal)})" if goal else ""
        print(f"  {name:18}{seconds:7.3f} s {held}  chartdb is {seconds / ours:.1f} times as fast{reach}")


def one_position(work: peers.Work, offices: dict[str, str]) -> None:
    positions = list(zip(work.lats[:10_000].tolist(), work.lons[:10_000].tolist(), strict=True))
    query = "SELECT id FROM outlines WHERE ST_Intersects(geom, ST_Point(%s, %s))"
    with psycopg.connect(work.postgis, autocommit=True) as connection:
        cursor = connection.cursor()
        theirs, rows = best_of(
            3, lambda: [cursor.execute(query, (lon, lat), prepare=True).fetchall() for lat, lon in positions]
        )
    expected = [{work.names[id] for (id,) in found} for found in rows]
    print(f"find: one position at a time, {len(positions):,} different ones; best of 3")
    print(f"  {'PostGIS, prepared':24}{theirs / len(positions) * 1e6:5.0f} µs")
    for name, location in offices.items():
        with chartdb.open(location) as office:
            ours, hits = best_of(3, lambda office=office: [office.find(lat, lon) for lat, lon in positions])
        if [{hit.name for hit in found} for found in hits] != expected:
            raise SystemExit(f"PostGIS and chartdb on {name} disagree.")
        ratio = theirs / ours
        reach = f" (goal 3: {verdict(ratio >= 3)})" if name == "SQLite" else ""
        print(
            f"  {'chartdb on ' + name:24}{ours / len(positions) * 1e6:5.0f} µs  "
            f"{ratio:.1f} times as fast{reach}"
        )


def whole_process(work: peers.Work) -> None:
    find = (*CHARTDB, "find", work.lats[0], work.lons[0], "--db", work.office)
    runs = [(cost_of(BARE_IMPORT), cost_of(find)) for _ in range(15)]
    bare, ours = (median(cost.seconds for cost in costs) for costs in zip(*runs, strict=True))
    print("chartdb find, the whole process; median of 15")
    print(
        f"  {ours:.2f} s, {runs[0][1].megabytes:.0f} MB: "
        f"{ours / bare:.2f} times the bare import (goal 1.5: {verdict(ours / bare <= 1.5)})"
    )


def _in_own_process(
    prepare: Callable[[peers.Work], peers.Join], work: peers.Work
) -> tuple[float, float, Any]:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(_measured, prepare, work).result()


def _measured(prepare: Callable[[peers.Work], peers.Join], work: peers.Work) -> tuple[float, float, Any]:
    shapely.prepare(work.outlines)
    seconds, (positions, outlines) = best_of(5, prepare(work))
    return seconds, peak_megabytes(), np.sort(positions.astype(np.int64) * len(work.names) + outlines)


def main() -> None:
    with (
        postgis_server() as url,
        office_with_catalogue(CATALOGUE) as database,
        office_with_catalogue(CATALOGUE, url.format("office")),
    ):
        work = work_on(database, 200_000, url.format("postgis"))
        many_positions(work)
        one_position(work, {"SQLite": database.name, "PostgreSQL": url.format("office")})
        whole_process(work)


if __name__ == "__main__":
    main()
