"""The manual's examples run, its links lead somewhere, and its reference is the commands' own help."""

import contextlib
import io
import re
import runpy
import shlex
import shutil
from pathlib import Path

import pytest

from chartdb.cli import main
from support import ROOT

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]
REFERENCE = runpy.run_path(str(ROOT / "docs" / "make_reference.py"))


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```$", page.read_text("utf-8"), re.DOTALL | re.MULTILINE)


def commands_in(page):
    lines = "".join(blocks(page, "sh")).replace("\\\n", " ").splitlines()
    return [shlex.split(line, comments=True)[1:] for line in lines if line.startswith("chartdb ")]


def status_of(words):
    try:
        main(words)
    except SystemExit as exit:
        return exit.code or 0
    return 0


@pytest.fixture(scope="module")
def after_the_demo(tmp_path_factory):
    folder = tmp_path_factory.mktemp("manual")
    with contextlib.chdir(folder):
        assert status_of(["demo", "--db", "chartdb.sqlite"]) == 0
    return folder


@pytest.fixture
def readers_folder(after_the_demo, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(after_the_demo, tmp_path / "office"))
    monkeypatch.delenv("CHARTDB_URL", raising=False)
    monkeypatch.setattr("sys.stdin", io.StringIO("a typed password\n" * 9))


@pytest.mark.parametrize("page", list(filter(commands_in, PAGES)), ids=lambda page: page.name)
def test_the_commands_of_a_page_run_in_order(page, readers_folder, capsys):
    for words in commands_in(page):
        assert status_of(words) == 0, f"chartdb {shlex.join(words)}\n{capsys.readouterr().err}"
        assert "--out" not in words or Path(words[words.index("--out") + 1]).stat().st_size


@pytest.mark.filterwarnings("ignore::chartdb.ChartdbWarning")
def test_the_python_examples_run_in_order(readers_folder, capsys):
    exec("".join(blocks(ROOT / "docs" / "python.md", "python")), {})
    assert "D101 None 15000" in capsys.readouterr().out
    assert all(Path(name).stat().st_size for name in ("extraction.html", "ledger.xlsx", "changes.xlsx"))


def test_no_block_escapes_by_having_no_language():
    for page in PAGES:
        assert "```" not in re.findall("^```.*", page.read_text("utf-8"), re.MULTILINE)[::2], page.name


def test_every_link_leads_to_a_file_and_the_readme_to_every_page():
    linked = {
        page: {
            (page.parent / target).resolve()
            for target in re.findall(r"\]\(([^):#]+)[)#]", page.read_text("utf-8"))
        }
        for page in PAGES
    }
    assert [target for targets in linked.values() for target in targets if not target.exists()] == []
    assert {page.resolve() for page in PAGES[1:]} <= linked[PAGES[0]]


def test_every_command_and_option_has_help():
    for words, command in REFERENCE["commands"]():
        assert command.help, words
        assert [each.name for each in command.params if not each.help] == [], words


def test_the_reference_is_up_to_date():
    is_current = REFERENCE["PAGE"].read_text("utf-8") == REFERENCE["reference"]()
    assert is_current, "Run python docs/make_reference.py"
