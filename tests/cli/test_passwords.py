"""No message or log shows the password of a database URL."""

import logging
import socket
from urllib.parse import quote

import pytest
from sqlalchemy import make_url

from chartdb.cli import _MODULES, main

PASSWORD = "Sw0rd@f1sh/Kx9"
ENCODED = quote(PASSWORD, safe="")
URLS = [
    f"postgresql://clerk:{ENCODED}@HOST/charts",
    f"postgresql://clerk@HOST/charts?password={ENCODED}",
]
MALFORMED = [
    f"postgresql://clerk:{PASSWORD}@HOST/charts",
    "postgresql://clerk:Sw0rd@f1sh@HOST/charts",
    f"postgresql://clerk:{ENCODED}/charts",
    f"postgresql://clerk@HOST/charts&password={ENCODED}",
    f"postgresql:/clerk:{ENCODED}@HOST/charts",
    f"postgresql//clerk:{ENCODED}@HOST/charts",
    f"clerk:{ENCODED}@HOST/charts",
    f"postgress://clerk:{ENCODED}@HOST/charts",
    f"jdbc:postgresql://HOST/charts?password={ENCODED}",
    f"host=HOST user=clerk password={ENCODED}",
]
ARGUMENTS = {
    "find": "1 1",
    "extract": "input.csv",
    "show": "1",
    "import": "input.csv",
    "chart": "withdraw 1",
    "export": "--out charts.csv",
    "stock": "balance",
    "backup": "--out office.backup",
    "restore": "input.csv",
    "edition": "plan",
    "route": "input.csv",
    "holdings": "input.csv",
    "variation": "--charts",
    "survey": "list",
    **dict.fromkeys(["area", "page", "notice", "datum", "control", "user"], "list"),
}


@pytest.fixture
def closed_port():
    with socket.create_server(("127.0.0.1", 0)) as ours:
        return f"127.0.0.1:{ours.getsockname()[1]}"


@pytest.fixture
def run(capfd, caplog, tmp_path, monkeypatch):
    """Runs a command line and gives its exit status, having searched all that it said."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("CHARTDB_URL", raising=False)
    (tmp_path / "input.csv").write_text("number,lat,lon\n1,1,1\n")
    caplog.set_level(logging.DEBUG)

    def run(*words):
        with pytest.raises(SystemExit) as exit:
            main(words)
        said = "".join([*capfd.readouterr(), caplog.text, *map(str, tmp_path.rglob("*"))]).lower()
        assert not any(part in said for part in ("sw0rd", "f1sh", "kx9")), (words, said)
        return exit.value.code

    return run


@pytest.mark.parametrize("command", _MODULES)
def test_no_command_shows_the_password_of_a_server_that_is_down(run, closed_port, command, monkeypatch):
    words = [command, *ARGUMENTS.get(command, "").split()]
    for url in (url.replace("HOST", closed_port) for url in URLS):
        assert run(*words, "--db", url) == 1
        monkeypatch.setenv("CHARTDB_URL", url)
        assert run(*words) == 1


@pytest.mark.parametrize("url", MALFORMED)
def test_a_malformed_url_is_refused_unseen(run, closed_port, url, monkeypatch):
    monkeypatch.setenv("CHARTDB_URL", url := url.replace("HOST", closed_port))
    for command in ("list", "init", "demo", "serve"):
        assert run(command) == run(command, "--db", url) == 2


def test_the_demonstration_on_postgresql_does_not_show_it(run, postgresql_databases):
    made = postgresql_databases.make()
    url = make_url(made).set(password=PASSWORD).update_query_dict({"password": PASSWORD})
    for command, status in (("serve", 1), ("demo", 0), ("history", 0), ("upgrade", 0)):
        assert run(command, "--db", url.render_as_string(hide_password=False)) == status
    postgresql_databases.drop(made)


@pytest.mark.parametrize(
    "line",
    [
        "URL",
        "--db URL",
        "--db=URL lsit",
        "list --bd URL",
        "list --bd=URL",
        "list -db URL",
        "init URL",
        "serve URL",
        "demo URL",
        "find URL",
        "import URL",
        "stock URL",
        "list --format --db URL",
        "serve --port --db URL",
        "init -- --db URL",
    ],
)
def test_a_mistyped_command_line_does_not_show_it(run, closed_port, line):
    for url in URLS:
        assert run(*line.replace("URL", url.replace("HOST", closed_port)).split()) != 0
