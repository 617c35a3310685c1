"""The same spatial join by each contender.

Each is given the outlines and positions, and loads and indexes them untimed. The function that it returns is
the timed work, and gives the pairs as two arrays: positions and outlines.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import shapely


class Work(NamedTuple):
    office: str
    postgis: str
    names: list[str]
    outlines: Any
    lats: Any
    lons: Any


Join = Callable[[], tuple[Any, Any]]


def chartdb_join(work: Work) -> Join:
    import chartdb

    office = chartdb.open(work.office)

    if [hit.name for hit in office.find_many([], []).hits] != work.names:
        raise SystemExit("The outlines are not numbered as chartdb numbers them.")

    def join() -> tuple[Any, Any]:
        pairs = office.find_many(work.lats, work.lons)
        return pairs.position, pairs.panel

    return join


def strtree_join(work: Work) -> Join:
    tree = shapely.STRtree(shapely.points(work.lons, work.lats))
    return lambda: tuple(tree.query(work.outlines, "intersects")[::-1])


def geopandas_join(work: Work) -> Join:
    points, outlines = _frames(work)

    def join() -> tuple[Any, Any]:
        joined = points.sjoin(outlines, predicate="intersects")
        return joined["position"].to_numpy(), joined["outline"].to_numpy()

    return join


def sedonadb_join(work: Work) -> Join:
    import sedonadb

    database = sedonadb.connect()
    for name, frame in zip(("points", "outlines"), _frames(work), strict=True):
        database.create_data_frame(frame).to_memtable().to_view(name)
    query = (
        "SELECT p.position, o.outline FROM points p JOIN outlines o ON ST_Intersects(o.geometry, p.geometry)"
    )
    return lambda: tuple(column.to_numpy() for column in database.sql(query).to_arrow_table().columns)


def postgis_join(work: Work) -> Join:
    import psycopg

    connection = psycopg.connect(work.postgis, autocommit=True)
    connection.execute("CREATE EXTENSION postgis")
    for table, geometries in (("outlines", work.outlines), ("points", shapely.points(work.lons, work.lats))):
        connection.execute(f"CREATE TABLE {table} (id int, geom geometry)")
        with connection.cursor().copy(f"COPY {table} FROM STDIN") as copy:
            for row in enumerate(shapely.to_wkb(geometries, hex=True)):
                copy.write_row(row)
        connection.execute(f"CREATE INDEX ON {table} USING gist (geom)")
    connection.execute("ANALYZE")
    # The pairs come back as one block of bytes, so that the driver's time for rows is not counted.
    query = (
        "SELECT string_agg(int4send(p.id) || int4send(o.id), '') "
        "FROM outlines o JOIN points p ON ST_Intersects(o.geom, p.geom)"
    )

    def join() -> tuple[Any, Any]:
        [(block,)] = connection.execute(query, binary=True)
        return tuple(np.frombuffer(block, ">i4").reshape(-1, 2).T)

    return join


def _frames(work: Work) -> tuple[Any, Any]:
    from geopandas import GeoDataFrame

    points = GeoDataFrame(
        {"position": np.arange(len(work.lats))}, geometry=shapely.points(work.lons, work.lats)
    )
    return points, GeoDataFrame({"outline": np.arange(len(work.outlines))}, geometry=work.outlines)
