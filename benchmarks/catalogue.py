"""The time and memory that a whole catalogue takes as PDF: python benchmarks/catalogue.py [FILE]."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from catalogues import catalogue
from pypdf import PdfReader

MOST_IMPORTS, MOST_MEGABYTES = 100, 1000


def measured(*arguments: str | Path) -> tuple[float, float, float]:
    """Seconds by the clock, seconds of processor and peak megabytes, of Python run with these arguments."""
    start = time.perf_counter()
    process = subprocess.Popen(
        [sys.executable, *arguments], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"This failed: {process.args}")
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
    return time.perf_counter() - start, usage.ru_utime + usage.ru_stime, peak


def main(name: str = "noaa-2017.geojson") -> None:
    source = catalogue(name)
    with tempfile.TemporaryDirectory() as folder:
        charts, pdf = Path(folder, Path(source.name).name), Path(folder, "catalogue.pdf")
        charts.write_bytes(source.content)
        office = ("--db", Path(folder, "office.sqlite"))
        measured("-m", "chartdb", "init", *office)
        measured("-m", "chartdb", "import", charts, *office)
        bare, bare_cpu, _ = sorted(measured("-c", "import sqlalchemy.orm, shapely") for _ in range(3))[1]
        seconds, cpu, megabytes = measured("-m", "chartdb", "catalogue", "--out", pdf, *office)
        print(f"{charts.name}: {len(PdfReader(pdf).pages)} pages, {pdf.stat().st_size / 1e6:.1f} MB")
    print(f"{seconds:.1f} s, {seconds / bare:.0f} times the bare import (limit {MOST_IMPORTS})")
    print(f"{cpu:.1f} s of processor, {cpu / bare_cpu:.0f} times the bare import")
    print(f"{megabytes:.0f} MB of memory (limit {MOST_MEGABYTES})")
    sys.exit(seconds > MOST_IMPORTS * bare or megabytes > MOST_MEGABYTES)


if __name__ == "__main__":
    main(*sys.argv[1:])
