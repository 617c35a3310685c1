"""`find --file` from CSV to CSV beside DuckDB, as whole processes, with every row compared."""

import csv
import sys
import tempfile
from pathlib import Path
from statistics import median

from catalogues import office_with_catalogue
from lookups import CATALOGUE, work_on
from measuring import CHARTDB, Cost, cost_of, verdict

from chartdb.charts.retrieval.found_report import panel_cells
from chartdb.charts.retrieval.lookup import Lookup
from chartdb.db.database import Database

DUCKDB = (sys.executable, Path(__file__).with_name("duckdb_find.py"))
COUNT, RUNS = 200_000, 5


def write_positions(path: Path, database: Database, count: int) -> Path:
    work = work_on(database, count)
    where = enumerate(zip(work.lats.tolist(), work.lons.tolist(), strict=True))
    path.write_text("id,lat,lon\n" + "".join(f"P{at},{lat:.6f},{lon:.6f}\n" for at, (lat, lon) in where))
    return path


def load_duckdb(path: Path, database: Database) -> Path:
    """With the outlines of chartdb's index, since rounded positions often lie on an edge."""
    with database.reading() as session, path.with_suffix(".csv").open("w", newline="") as file:
        lookup, writer = Lookup(session), csv.writer(file)
        writer.writerow(("number", "plan", "scale", "title", "wkb"))
        writer.writerows(
            (*panel_cells(each.hit_on(lookup.day)), each.ground.wkb_hex) for each in lookup.panels()
        )
    cost_of((*DUCKDB, path))
    return path


def rows_of(path: Path) -> list[int]:
    with path.open(encoding="utf-8-sig", newline="") as file:
        return sorted(hash(tuple(row)) for row in csv.reader(file))


def main() -> None:
    with office_with_catalogue(CATALOGUE) as database, tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        positions = write_positions(folder / "positions.csv", database, COUNT)
        # A heading that only the general table reader knows.
        (unusual := folder / "unusual.csv").write_text(
            positions.read_text().replace("id", "地点", 1), "utf-8"
        )
        find = (*CHARTDB, "find", "--db", database.name, "--file")
        commands = {
            "chartdb": (*find, positions, "--out"),
            "DuckDB": (*DUCKDB, load_duckdb(folder / "panels.duckdb", database), positions),
            "general reader": (*find, unusual, "--out"),
            "with --near": (*find, positions, "--near", "--out"),
        }
        outs = {name: folder / f"{name}.csv" for name in commands}
        runs = [
            {name: _afresh(command, outs[name]) for name, command in commands.items()} for _ in range(RUNS)
        ]
        if not rows_of(outs["chartdb"]) == rows_of(outs["DuckDB"]) == rows_of(outs["general reader"]):
            raise SystemExit("DuckDB and chartdb disagree.")
        costs = {
            name: Cost(*map(median, zip(*(run[name] for run in runs), strict=True))) for name in commands
        }
        write_positions(positions, database, 10 * COUNT)
        costs["chartdb, tenfold"] = _afresh(commands["chartdb"], outs["chartdb"])
    print(f"find --file: {COUNT:,} positions from CSV to CSV; median of {RUNS}; every row is compared")
    for name, cost in costs.items():
        print(f"  {name:18}{cost.seconds:6.2f} s{cost.megabytes:6.0f} MB")
    ratio = costs["DuckDB"].seconds / costs["chartdb"].seconds
    is_met = ratio >= 2 and costs["chartdb"].megabytes < 200
    print(f"  chartdb is {ratio:.1f} times as fast (goal 2, in under 200 MB: {verdict(is_met)})")


def _afresh(command: tuple[object, ...], out: Path) -> Cost:
    """Replacing a large file would time the file system."""
    out.unlink(missing_ok=True)
    return cost_of((*command, out))


if __name__ == "__main__":
    main()
