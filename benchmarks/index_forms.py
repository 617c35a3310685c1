"""Compares three forms of coordinate index in SQLite: rows stored, and the cost of a point's candidates."""

import math
import random
import sqlite3
import time
from collections.abc import Callable, Iterable

from catalogues import office_with_catalogue

from chartdb.charts.retrieval.grid import cells_at, cells_for
from chartdb.charts.retrieval.lookup import Lookup
from chartdb.geo.plane import Box


def degree_cells(box: Box) -> Iterable[int]:
    lats, lons = (range(math.floor(a), math.floor(b) + 1) for a, b in (box[1::2], box[::2]))
    return (lat * 1000 + lon for lat in lats for lon in lons)


def main() -> None:
    with office_with_catalogue("noaa-enc-2026.csv") as database, database.reading() as session:
        boxes = [box for panel in Lookup(session).panels() for box in panel.reach]
    rng = random.Random(1)
    points = [
        (rng.uniform(b.south, b.north), rng.uniform(b.west, b.east)) for b in rng.choices(boxes, k=5000)
    ]
    db = sqlite3.connect(":memory:")
    db.execute("CREATE TABLE boxes (w, s, e, n, id, PRIMARY KEY (w, s, e, n, id)) WITHOUT ROWID")
    db.executemany("INSERT INTO boxes VALUES (?, ?, ?, ?, ?)", [(*box, id) for id, box in enumerate(boxes)])
    for table, cells in (("degree_grid", degree_cells), ("layered_grid", cells_for)):
        db.execute(f"CREATE TABLE {table} (cell, id, PRIMARY KEY (cell, id)) WITHOUT ROWID")
        rows = [(cell, id) for id, box in enumerate(boxes) for cell in cells(box)]
        db.executemany(f"INSERT INTO {table} VALUES (?, ?)", rows)
    forms: dict[str, tuple[str, Callable[[float, float], list[float] | list[int]]]] = {
        "boxes": ("w <= ? AND e >= ? AND s <= ? AND n >= ?", lambda lat, lon: [lon, lon, lat, lat]),
        "degree_grid": ("cell = ?", lambda lat, lon: list(degree_cells(Box(lon, lat, lon, lat)))),
        "layered_grid": ("cell IN (?, ?, ?, ?, ?, ?)", cells_at),
    }
    print(f"{len(boxes):,} boxes\n{'form':14}{'rows':>9}{'candidates':>12}{'µs':>7}")
    for table, (condition, keys) in forms.items():
        started = time.perf_counter()
        found = sum(
            len(db.execute(f"SELECT id FROM {table} WHERE {condition}", keys(*p)).fetchall()) for p in points
        )
        each = (time.perf_counter() - started) / len(points) * 1e6
        (stored,) = db.execute(f"SELECT count(*) FROM {table}").fetchone()
        print(f"{table:14}{stored:9,}{found / len(points):12.1f}{each:7.0f}")


if __name__ == "__main__":
    main()
