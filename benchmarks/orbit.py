"""The fit of 2016, against the bare import of its libraries."""

import os
import sys
from pathlib import Path

from measuring import CHARTDB, cost_of, verdict

if __name__ == "__main__":
    folder = Path(os.environ.get("CHARTDB_SAMPLES", "")) / "orbit"
    if folder.is_dir():
        bare = min(cost_of((sys.executable, "-c", "import erfa, scipy.integrate")).seconds for _ in range(3))
        files = [folder / "lageos2_20160214.npt", "--prediction", folder / "lageos2_cpf_160213_5441.sgf"]
        fit = cost_of(
            (*CHARTDB, "control", "orbit", *files, "--stations", folder / "stations-2016.csv")
        ).seconds
        print(
            f"Orbit: {fit:.1f} s, {fit / bare:.0f} times the import; under 150: {verdict(fit < 150 * bare)}"
        )
    else:
        print("Orbit: skipped, since CHARTDB_SAMPLES names no folder that holds orbit/.")
