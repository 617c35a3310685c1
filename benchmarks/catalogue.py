"""The time and memory that a whole catalogue takes as PDF: python benchmarks/catalogue.py [FILE]."""

import sys
import tempfile
from pathlib import Path
from statistics import median

from catalogues import office_with_catalogue
from measuring import BARE_IMPORT, CHARTDB, cost_of, verdict
from pypdf import PdfReader


def main(name: str = "noaa-2017.geojson") -> None:
    with tempfile.TemporaryDirectory() as folder, office_with_catalogue(name) as database:
        pdf = Path(folder, "catalogue.pdf")
        bare = median(cost_of(BARE_IMPORT).seconds for _ in range(5))
        seconds, megabytes = cost_of((*CHARTDB, "catalogue", "--out", pdf, "--db", database.name))
        print(f"The catalogue as PDF, {len(PdfReader(pdf).pages)} pages")
    print(
        f"  {seconds:.1f} s, {seconds / bare:.0f} times the bare import "
        f"(goal 100: {verdict(seconds <= 100 * bare)})"
    )
    print(f"  {megabytes:.0f} MB (goal 1,000: {verdict(megabytes < 1000)})")


if __name__ == "__main__":
    main(*sys.argv[1:])
