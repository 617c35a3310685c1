"""The catalogues that benchmarks run on: real ones from the folder CHARTDB_SAMPLES, else generated."""

import json
import os
import random
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from chartdb.charts.files.reading import read_catalogue
from chartdb.charts.maintenance.update_plan import plan_update
from chartdb.db.database import Database
from chartdb.db.migrations import upgrade
from chartdb.formats.source import Source, read_source
from chartdb.formats.tables import ReadOptions

REAL = Path(os.environ.get("CHARTDB_SAMPLES", "samples"), "catalogues")


def generated(count: int, seed: int = 1) -> Source:
    """Charts of five scales strung along a made-up coast; every third has a cut corner."""
    rng, features = random.Random(seed), []
    for number in range(1, count + 1):
        scale = rng.choices([10_000, 50_000, 200_000, 800_000, 3_000_000], [60, 25, 10, 4, 1])[0]
        along, size = rng.random(), scale / 120_000
        west, south = 100 + 60 * along + rng.gauss(0, 2), 5 + 40 * along + rng.gauss(0, 2)
        east, north = west + size, south + size * 0.7
        cut = [[west + size * 0.8, north], [east, north - size * 0.2]] if number % 3 == 0 else [[east, north]]
        ring = [[west, south], [west, north], *cut, [east, south], [west, south]]
        properties = {"number": str(number), "title": f"Generated chart {number}", "scale": scale}
        geometry = {"type": "Polygon", "coordinates": [ring]}
        features.append({"type": "Feature", "properties": properties, "geometry": geometry})
    return Source(
        "generated.geojson", json.dumps({"type": "FeatureCollection", "features": features}).encode()
    )


def catalogue(name: str) -> Source:
    return read_source(REAL / name) if (REAL / name).exists() else generated(2000)


@contextmanager
def office_with_catalogue(source: str | Source, url: str | None = None) -> Iterator[Database]:
    """An office that holds the catalogue, in a scratch file unless `url` names an empty database."""
    batch = read_catalogue([catalogue(source) if isinstance(source, str) else source], ReadOptions())
    with tempfile.TemporaryDirectory() as folder, Database(url or Path(folder, "office.sqlite")) as database:
        upgrade(database)
        with database.writing() as session:
            plan_update(session, batch).apply(session, "import")
        yield database
