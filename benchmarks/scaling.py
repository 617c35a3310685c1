"""Each job with ten times its input: it should take at most twelve times the time and the memory."""

import random
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from catalogues import generated, office_with_catalogue
from lookups import CATALOGUE, work_on
from measuring import CHARTDB, Cost, cost_of, verdict
from offices import FIRST_DAY, add_issues

from chartdb.geo.positions import Position

OFFICE_CHARTS, OFFICE_ISSUES = 1500, 50_000


def importing(folder: Path, count: int) -> Cost:
    (charts := folder / "charts.geojson").write_bytes(generated(count).content)
    return cost_of((*CHARTDB, "import", charts, "--db", folder / "office.sqlite"))


def extracting(folder: Path, count: int) -> Cost:
    rng = random.Random(1)
    with office_with_catalogue(CATALOGUE) as database:
        work, rows = work_on(database, count), []
        for at, (lat, lon) in enumerate(zip(work.lats.tolist(), work.lons.tolist(), strict=True)):
            a, b, c = (
                Position(lat + up, lon) if up else Position(lat, lon * 0.9999) for up in (0, 0.01, -0.01)
            )
            texts = (
                f"WRECK IN {a}",
                f"WITHIN 2 MILES OF {a}",
                f"AREA BOUND BY {a}, {b}, {c}",
                f"TRACKLINE JOINING {a}, {b}",
            )
            rows.append(f'{at},"{rng.choice(texts)}."\n')
        (notices := folder / "notices.csv").write_text("id,text\n" + "".join(rows))
        return cost_of((*CHARTDB, "extract", notices, "--format", "csv", "--db", database.name))


def ledger(folder: Path, count: int) -> Cost:
    with office_with_catalogue(generated(OFFICE_CHARTS)) as database:
        add_issues(database, count)
        return cost_of(
            (
                *CHARTDB,
                "stock",
                "ledger",
                "--from",
                FIRST_DAY,
                "--out",
                folder / "ledger.xlsx",
                "--db",
                database.name,
            )
        )


def catalogue(folder: Path, count: int) -> Cost:
    with office_with_catalogue(generated(count)) as database:
        return cost_of((*CHARTDB, "catalogue", "--out", folder / "catalogue.pdf", "--db", database.name))


JOBS: dict[str, tuple[Callable[[Path, int], Cost], int, str]] = {
    "import": (importing, OFFICE_CHARTS, "charts"),
    "extract": (extracting, 3000, "notices"),
    "ledger": (ledger, OFFICE_ISSUES, "issues"),
    "catalogue": (catalogue, OFFICE_CHARTS, "charts"),
}


def main(*chosen: str) -> None:
    print("Whole commands, with ten times the input")
    for name in chosen or JOBS:
        job, count, what = JOBS[name]
        costs = []
        for times in (1, 10):
            with tempfile.TemporaryDirectory() as folder:
                costs.append(job(Path(folder), count * times))
        small, large = costs
        time, memory = large.seconds / small.seconds, large.megabytes / small.megabytes
        print(
            f"  {name:10}{count:8,} {what:10}{small.seconds:6.1f} s {small.megabytes:4.0f} MB; tenfold: "
            f"{time:4.1f} times the time, "
            f"{memory:3.1f} times the memory ({verdict(max(time, memory) <= 12)})",
            flush=True,
        )


if __name__ == "__main__":
    main(*sys.argv[1:])
