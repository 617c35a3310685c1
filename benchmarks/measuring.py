"""Time and peak memory."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

BARE_IMPORT = (sys.executable, "-c", "import sqlalchemy.orm, shapely")
CHARTDB = (sys.executable, "-m", "chartdb")
# A child starts with its parent's peak, so a small process stands between.
_LAUNCHER = """
import os, subprocess, sys, time
started = time.perf_counter()
child = subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL)
_, status, usage = os.wait4(child.pid, 0)
print(time.perf_counter() - started, usage.ru_maxrss / 1024, status)
"""


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def cost_of(command: Sequence[Any]) -> Cost:
    """Of a whole process."""
    done = subprocess.run(
        [sys.executable, "-c", _LAUNCHER, *map(str, command)], capture_output=True, text=True, check=True
    )
    seconds, megabytes, status = map(float, done.stdout.split())
    if status:
        raise SystemExit(f"{' '.join(map(str, command))} failed:\n{done.stderr[-2000:]}")
    return Cost(seconds, megabytes)


def best_of(runs: int, work: Callable[[], Any]) -> tuple[float, Any]:
    """The shortest time, and the answer."""
    times = []
    for _ in range(runs):
        started = time.perf_counter()
        answer = work()
        times.append(time.perf_counter() - started)
    return min(times), answer


def peak_megabytes() -> float:
    """Of this process."""
    status = Path(f"/proc/{os.getpid()}/status").read_text()
    return int(status.partition("VmHWM:")[2].split()[0]) / 1024


def verdict(is_met: bool) -> str:
    return "met" if is_met else "NOT MET"
