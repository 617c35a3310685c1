"""Every test that takes `office` or `db` runs on SQLite and on a real PostgreSQL server."""

import contextlib
import io
import itertools
import json
import shlex
import shutil
from pathlib import Path
from typing import NamedTuple

import psycopg
import pytest
from hypothesis import HealthCheck, settings
from sqlalchemy import make_url

from chartdb.cli import main
from chartdb.db.database import Database
from chartdb.db.migrations import upgrade
from postgres import running_cluster
from support import names
from web_support import serving, watched_page

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


class Databases:
    """Makes databases of one kind: blank ones, and copies of others."""

    def __init__(self, folder, server_url=None):
        self._folder, self._server_url, self._count = folder, server_url, itertools.count()
        self.migrated = self.make()
        with Database(self.migrated) as database:
            upgrade(database)

    def make(self, like=None):
        name = f"office_{next(self._count)}"
        if not self._server_url:
            path = self._folder / f"{name}.sqlite"
            return str(shutil.copy(like, path) if like else path)
        self._administer(
            f"CREATE DATABASE {name} TEMPLATE {make_url(like).database if like else 'template0'}"
        )
        return make_url(self._server_url).set(database=name).render_as_string(hide_password=False)

    def drop(self, url):
        if self._server_url:
            self._administer(f"DROP DATABASE {make_url(url).database} WITH (FORCE)")

    def _administer(self, statement):
        with psycopg.connect(self._server_url, autocommit=True) as connection:
            connection.execute(statement)


@pytest.fixture(scope="session")
def postgres_server():
    with running_cluster() as cluster:
        yield cluster


@pytest.fixture(scope="session")
def sqlite_databases(tmp_path_factory):
    return Databases(tmp_path_factory.mktemp("databases"))


@pytest.fixture(scope="session")
def postgresql_databases(postgres_server):
    return Databases(None, postgres_server.url())


@pytest.fixture(scope="session", params=["sqlite", "postgresql"])
def databases(request):
    return request.getfixturevalue(f"{request.param}_databases")


class Result(NamedTuple):
    status: int
    out: str
    err: str


class Desk:
    """A user at the command line of one office, with a folder for their files."""

    def __init__(self, db, folder):
        self.db, self.folder = db, folder

    def run(self, *words, status=0):
        """Run a command, given as one line or as words, and check its exit status."""
        words = shlex.split(words[0]) + [str(word) for word in words[1:]]
        out, err, code = io.StringIO(), io.StringIO(), 0
        with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err), contextlib.chdir(self.folder):
            try:
                main([*words, "--db", self.db])
            except SystemExit as exit:
                code = exit.code or 0
        assert code == status, err.getvalue()
        return Result(code, out.getvalue(), err.getvalue())

    def json(self, *words, status=0):
        return json.loads(self.run(*words, "--format", "json", status=status).out)

    def write(self, name, content):
        """Text is saved as UTF-8, bytes as they are, and a list as a GeoJSON collection of its features."""
        if isinstance(content, list):
            content = json.dumps({"type": "FeatureCollection", "features": content})
        path = Path(self.folder, name)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    def load(self, content, *options, status=0):
        name = "charts.geojson" if isinstance(content, list) else "charts.csv"
        return self.run("import", self.write(name, content).name, *options, status=status)

    def found(self, *position):
        return names(self.json("find", *position)["charts"])


@pytest.fixture
def new_office(databases, tmp_path):
    """Makes further offices: empty by default, or a copy of another database, or with `like=None` unmade."""
    made = []

    def make(like=databases.migrated):
        made.append(databases.make(like))
        return Desk(made[-1], tmp_path)

    yield make
    for url in made:
        databases.drop(url)


@pytest.fixture
def office(new_office):
    return new_office()


@pytest.fixture(scope="session")
def demo_template(databases, tmp_path_factory):
    desk = Desk(databases.make(), tmp_path_factory.mktemp("demo"))
    desk.run("demo")
    return desk.db


@pytest.fixture
def demo(new_office, demo_template):
    """A copy of the demonstration office."""
    return new_office(demo_template)


@pytest.fixture(scope="session")
def browser():
    from playwright.sync_api import sync_playwright

    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    with sync_playwright() as playwright:
        # With none on the path, Playwright uses its own, or says how to install it.
        browser = playwright.chromium.launch(executable_path=path)
        yield browser
        browser.close()


@pytest.fixture
def serve():
    """Starts the real server on an office: `serve(office)` gives a `Served`."""
    with contextlib.ExitStack() as stack:
        yield lambda office, **config: stack.enter_context(serving(office, **config))


@pytest.fixture
def site(serve, demo):
    """The demonstration office, served."""
    return serve(demo)


@pytest.fixture
def visit(browser):
    """`visit(site, role)` gives a page, which fails the test on a console error or a foreign request."""
    with contextlib.ExitStack() as stack:
        yield lambda site, role=None, **options: stack.enter_context(
            watched_page(browser, site, role, **options)
        )
