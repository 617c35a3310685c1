"""A scratch PostgreSQL server with PostGIS, from Debian's packages, on a Unix socket alone."""

import os
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def postgres_server() -> Iterator[str]:
    """Its URL, with `{}` for the name of a database: `postgis` and `office` are there."""
    controls = sorted(Path("/usr/share/postgresql").glob("*/extension/postgis.control"))
    if not controls:
        raise SystemExit(
            "The benchmark needs PostGIS. On Debian: sudo apt-get install postgresql postgresql-postgis"
        )
    programs = Path("/usr/lib/postgresql", controls[-1].parts[-3], "bin")
    user = "postgres" if os.geteuid() == 0 else None
    with tempfile.TemporaryDirectory() as folder:
        if user:
            shutil.chown(folder, user)

        def run(program: str, *arguments: str) -> None:
            subprocess.run(
                [programs / program, *arguments], user=user, cwd=folder, check=True, stdout=subprocess.DEVNULL
            )

        run("initdb", "-D", "data", "-U", "postgres", "-A", "trust", "-E", "UTF8", "--no-locale")
        options = f"-k {folder} -c listen_addresses= -c shared_buffers=512MB -c work_mem=256MB -c jit=off"
        run("pg_ctl", "-D", "data", "-l", "log", "-o", options, "-w", "start")
        try:
            for name in ("postgis", "office"):
                run("createdb", "-h", folder, "-U", "postgres", name)
            yield f"postgresql://postgres@/{{}}?host={folder}"
        finally:
            run("pg_ctl", "-D", "data", "-m", "immediate", "stop")
