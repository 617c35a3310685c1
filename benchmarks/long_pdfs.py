"""The memory that a long ledger takes as a PDF."""

import tempfile
from pathlib import Path

from catalogues import generated, office_with_catalogue
from measuring import CHARTDB, cost_of, verdict
from offices import FIRST_DAY, add_issues

MOST_MEGABYTES = {10_000: 600, 100_000: 1000}


def main() -> None:
    print("The ledger as PDF")
    for count, most in MOST_MEGABYTES.items():
        with office_with_catalogue(generated(1500)) as database, tempfile.TemporaryDirectory() as folder:
            add_issues(database, count)
            options = "--from", FIRST_DAY, "--out", Path(folder, "ledger.pdf"), "--db", database.name
            seconds, megabytes = cost_of((*CHARTDB, "stock", "ledger", *options))
            print(
                f"  {count:8,} issues {seconds:6.1f} s {megabytes:5.0f} MB ({verdict(megabytes < most)})",
                flush=True,
            )


if __name__ == "__main__":
    main()
