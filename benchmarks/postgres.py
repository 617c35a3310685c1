"""Scratch clusters of the system's own PostgreSQL, for the tests and the benchmarks.

Run as a script, it exits 1 where there is no such PostgreSQL.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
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
        self.folder, self._programs, self._settings = folder, programs, settings
        # The server refuses to run as root.
        self.user = "nobody" if os.geteuid() == 0 else None
        if self.user:
            shutil.chown(folder, self.user)
        self._run("initdb", "-D", "data", "-U", "postgres", "-A", "trust", "-E", "UTF8", "--no-locale", "-N")

    def url(self, database: str = "postgres") -> str:
        return f"postgresql://postgres@/{database}?host={self.folder}"

    def create(self, database: str) -> str:
        self._run("createdb", "-h", self.folder, "-U", "postgres", database)
        return self.url(database)

    def start(self) -> None:
        options = f"-k {self.folder} -c listen_addresses= {self._settings}"
        self._run("pg_ctl", "-D", "data", "-l", "log", "-o", options, "-w", "start")

    def stop(self) -> None:
        if Path(self.folder, "data", "postmaster.pid").exists():
            self._run("pg_ctl", "-D", "data", "-m", "fast", "-w", "stop")

    def _run(self, program: str, *arguments: str) -> None:
        command = [self._programs / program, *arguments]
        subprocess.run(command, user=self.user, cwd=self.folder, check=True, stdout=subprocess.DEVNULL)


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
def pgbouncer(cluster: Cluster) -> Iterator[str]:
    """A pooler in transaction mode, on a socket beside the cluster's. Its URL has `{}` for a database."""
    settings = Path(cluster.folder, "pgbouncer.ini")
    Path(cluster.folder, "users").write_text('"postgres" ""\n')
    settings.write_text(
        f"[databases]\n* = host={cluster.folder}\n[pgbouncer]\nunix_socket_dir = {cluster.folder}\n"
        "listen_port = 6432\nauth_type = trust\nauth_file = users\npool_mode = transaction\n"
        "default_pool_size = 3\nserver_round_robin = 1\n"
    )
    command = [shutil.which("pgbouncer") or "/usr/sbin/pgbouncer", "-q", settings]
    with subprocess.Popen(command, user=cluster.user, cwd=cluster.folder) as pooler:
        try:
            while pooler.poll() is None and not Path(cluster.folder, ".s.PGSQL.6432").exists():
                time.sleep(0.02)
            yield f"{cluster.url('{}')}&port=6432"
        finally:
            pooler.terminate()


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
