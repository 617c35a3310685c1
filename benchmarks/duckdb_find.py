"""`find --file` by DuckDB, as a process of its own: duckdb_find.py DATABASE [POSITIONS OUT].

With the database alone, it loads the panels from the CSV file of the same name.
"""

import sys
from importlib.resources import files
from pathlib import Path

import duckdb

_LOAD = """
CREATE TABLE panels AS SELECT * EXCLUDE (wkb), ST_GeomFromHEXWKB(wkb) AS outline
FROM read_csv('{panels}', all_varchar = true)
"""
# The quickest form that was tried: small buffers let its threads share the file, and rows come in any order.
_FIND = """
SET enable_progress_bar = false;
SET preserve_insertion_order = false;
COPY (
    SELECT id, lat, lon, number, plan, scale, title
    FROM read_csv('{positions}', buffer_size=1000000, max_line_size=1000)
    LEFT JOIN panels ON ST_Intersects(outline, ST_Point(lon, lat))
) TO '{out}' (FORMAT csv)
"""


def main(database: str, positions: str = "", out: str = "") -> None:
    extension = next(Path(str(files("duckdb_extension_spatial"))).rglob("spatial.duckdb_extension"))
    with duckdb.connect(database, read_only=bool(positions)) as connection:
        connection.load_extension(str(extension))
        # Bound parameters would have DuckDB import pandas, at its cost.
        if positions:
            connection.execute(_FIND.format(positions=positions, out=out))
        else:
            connection.execute(_LOAD.format(panels=Path(database).with_suffix(".csv")))


if __name__ == "__main__":
    main(*sys.argv[1:])
