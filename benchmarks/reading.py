"""The notice reader's speed: on a year of warnings beside release 1.0, and on ten times the text."""

import csv
import io
import os
import subprocess
import sys
import tarfile
import tempfile
import time
from pathlib import Path

from measuring import verdict

from chartdb.formats.source import Source
from chartdb.notices.files.context import Reading
from chartdb.notices.files.reading import read_notices

ROOT, RELEASE = Path(__file__).parent.parent, "692e269"
YEAR = Path(os.environ.get("CHARTDB_SAMPLES", "samples"), "notices", "nga-hydrolant-2012.csv").absolute()
# Loading the reader counts, since its patterns are compiled then.
READ_THE_YEAR = """
import csv, sys, time, chartdb.charts.store
started = time.process_time()
from chartdb.notices.reader import read_text
for row in csv.DictReader(open(sys.argv[1], encoding="utf-8")):
    read_text(row["text"])
print(time.process_time() - started)
"""


def seconds_in(folder: Path | str) -> float:
    return float(subprocess.check_output([sys.executable, "-c", READ_THE_YEAR, YEAR], cwd=folder))


def seconds_for(rows: list[dict[str, str]], whole: bool) -> float:
    source = Source.typed("year", "".join(f"{row['id']}\n{row['text']}\n" for row in rows))
    started = time.process_time()
    read_notices([source], Reading(whole=whole))
    return time.process_time() - started


def main() -> None:
    if not YEAR.exists():
        print("The reader's benchmark needs the real samples; see CONTRIBUTING.md.")
        return
    with tempfile.TemporaryDirectory() as release:
        archive = subprocess.check_output(["git", "archive", RELEASE], cwd=ROOT)
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(release, filter="data")
        then, now = map(min, zip(*((seconds_in(release), seconds_in(ROOT)) for _ in range(3)), strict=True))
    print(f"The year 2012: {now:.1f} s, {now / then:.2f} times release 1.0 ({verdict(now / then <= 1.25)})")
    with YEAR.open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))[:3000]
    for whole, form in (False, "a bulletin"), (True, "one notice"):
        seconds_for(rows, whole)
        ratio = seconds_for(rows, whole) / seconds_for(rows[::10], whole)
        print(f"  Ten times the text, as {form}: {ratio:.1f} times the time ({verdict(ratio <= 12)})")


if __name__ == "__main__":
    main()
