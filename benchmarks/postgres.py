"""Scratch clusters of the system's own PostgreSQL, for the tests and the benchmarks.

Run as a script, it exits 1 where there is no such PostgreSQL.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

# Packages keep the server's programs off the path.
_HOMES = (
    "usr/lib/postgresql/*/bin",
    "usr/pgsql-*/bin",
    "opt/homebrew/opt/postgresql*/bin",
    "usr/local/opt/postgresql*/bin",
)


def installed() -> list[Path]:
    """The folders that hold a server's programs: the one on the path, then the newest first."""
    on_path = [Path(initdb).resolve().parent] if (initdb := shutil.which("initdb")) else []
    others = [folder for home in _HOMES for folder in Path("/").glob(home)]
    others.sort(key=lambda folder: (len(str(folder)), folder), reverse=True)
    return [folder for folder in on_path + others if (folder / "initdb").exists()]


class Cluster:
    """A server on a Unix socket alone, in a folder that only its owner may enter."""

    def __init__(self, folder: str, programs: Path, settings: str) -> None:
        self._folder, self._programs, self._settings = folder, programs, settings
        # The server refuses to run as root.
        self._user = "nobody" if os.geteuid() == 0 else None
        if self._user:
            shutil.chown(folder, self._user)
        self._run("initdb", "-D", "data", "-U", "postgres", "-A", "trust", "-E", "UTF8", "--no-locale", "-N")

    def url(self, database: str = "postgres") -> str:
        return f"postgresql://postgres@/{database}?host={self._folder}"

    def create(self, database: str) -> str:
        self._run("createdb", "-h", self._folder, "-U", "postgres", database)
        return self.url(database)

    def start(self) -> None:
        options = f"-k {self._folder} -c listen_addresses= {self._settings}"
        self._run("pg_ctl", "-D", "data", "-l", "log", "-o", options, "-w", "start")

    def stop(self) -> None:
        if Path(self._folder, "data", "postmaster.pid").exists():
            self._run("pg_ctl", "-D", "data", "-m", "fast", "-w", "stop")

    def _run(self, program: str, *arguments: str) -> None:
        command = [self._programs / program, *arguments]
        subprocess.run(command, user=self._user, cwd=self._folder, check=True, stdout=subprocess.DEVNULL)


@contextmanager
def running_cluster(settings: str = "-c fsync=off", programs: Path | None = None) -> Iterator[Cluster]:
    if not (programs := programs or next(iter(installed()), None)):
        raise RuntimeError("PostgreSQL's server is not installed. On Debian: sudo apt-get install postgresql")
    # Under /tmp, since a socket's path must be short, and the server's user must be able to reach it.
    with tempfile.TemporaryDirectory(prefix="chartdb-pg-", dir="/tmp") as folder:
        cluster = Cluster(folder, programs, settings)
        cluster.start()
        try:
            yield cluster
        finally:
            cluster.stop()


@contextmanager
def postgis_server() -> Iterator[str]:
    """Its URL, with `{}` for the name of a database: `postgis` and `office` are there."""
    controls = sorted(Path("/usr/share/postgresql").glob("*/extension/postgis.control"))
    if not controls:
        raise SystemExit(
            "The benchmark needs PostGIS. On Debian: sudo apt-get install postgresql postgresql-postgis"
        )
    programs = Path("/usr/lib/postgresql", controls[-1].parts[-3], "bin")
    with running_cluster("-c shared_buffers=512MB -c work_mem=256MB -c jit=off", programs) as cluster:
        for name in ("postgis", "office"):
            cluster.create(name)
        yield cluster.url("{}")


if __name__ == "__main__":
    sys.exit(not installed())
