"""The command line: each command reads the request, opens a transaction, calls a use case and shows it."""

import gc
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from importlib import import_module
from itertools import pairwise

import typer

from chartdb.cli.passwords import with_password_in_place
from chartdb.errors import INTERRUPTED, ChartdbError, RefusedError, UsageError, errors_among
from chartdb.rendering.language import Language, speaking, translate
from chartdb.text import counted

# Each command's module. Only the one that is run is loaded, which keeps `find` quick to start.
_MODULES = {
    "find": "charts.find",
    "extract": "notices.extract",
    "show": "charts.retrieval",
    "list": "charts.retrieval",
    "import": "charts.importing",
    "export": "charts.export",
    "chart": "charts.chart",
    "area": "charts.area",
    "edition": "office.edition_plan",
    "page": "charts.page",
    "gazetteer": "gazetteer",
    "notice": "notices.register",
    "catalogue": "catalogue",
    "stock": "stock.postings",
    "route": "voyages",
    "holdings": "voyages",
    "setting": "office.setting",
    "datum": "charts.datum",
    "control": "control.group",
    "variation": "variation",
    "survey": "surveys",
    "history": "office.history",
    "undo": "office.history",
    "serve": "office.serve",
    "user": "office.user",
    "check": "office.upkeep",
    "reindex": "office.upkeep",
    "backup": "office.upkeep",
    "restore": "office.upkeep",
    "init": "office.setup",
    "upgrade": "office.setup",
    "demo": "office.demo",
}
_GLOBAL_OPTIONS = ("--db", "--format", "--out", "--user", "--lang")


def build_app(command: str | None = None) -> typer.Typer:
    app = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )

    @app.callback()
    def chartdb(
        version: bool = typer.Option(False, "--version", help="Show the release.", callback=_show_version),
    ) -> None:
        """Manage a hydrographic office's nautical charts. Start with `chartdb demo`."""

    for module in [_MODULES[command]] if command in _MODULES else dict.fromkeys(_MODULES.values()):
        app.add_typer(import_module(f"chartdb.cli.{module}").app)
    return app


def main(arguments: Sequence[str] | None = None) -> None:
    words = _command_first(list(sys.argv[1:] if arguments is None else arguments))
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(encoding="utf-8", errors="replace")
    with speaking(_language_among(words)):
        _run(words, whole_process=arguments is None)


def _language_among(words: list[str]) -> Language:
    """A refusal can come before the options are read, and is told after the command has ended."""
    options = words[: words.index("--")] if "--" in words else words
    parts = [part for word in options for part in word.split("=", 1)]
    chosen = [value for name, value in pairwise(parts) if name == "--lang"]
    return "ja" if chosen[-1:] == ["ja"] else "en"


def _run(words: list[str], whole_process: bool) -> None:
    try:
        with _loading(whole_process):
            app = build_app(words[0] if words else None)
        app(with_password_in_place(words), prog_name="chartdb")
    except RefusedError as refusal:
        from chartdb.cli.common import tell_problems

        with suppress(ChartdbError):  # The phrase files may be at fault, which the last line then says.
            tell_problems(refusal.problems)
        _fail(f"{counted(len(errors_among(refusal.problems)), 'error')}; nothing was done.", 1)
    except ChartdbError as error:
        _fail(str(error), 2 if isinstance(error, UsageError) else 1)
    except KeyboardInterrupt:  # While loading: a command says so itself.
        print(translate(INTERRUPTED), file=sys.stderr)
        sys.exit(130)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


@contextmanager
def _loading(whole_process: bool) -> Iterator[None]:
    """Modules live as long as the process, so searching them for garbage only costs time."""
    gc.disable()
    try:
        yield
    finally:
        if whole_process:
            gc.freeze()
        gc.enable()


def _command_first(words: list[str]) -> list[str]:
    """Options belong after a command's name; those typed before it are moved there."""
    early: list[str] = []
    while words and words[0].partition("=")[0] in _GLOBAL_OPTIONS:
        count = 1 if "=" in words[0] else 2
        early, words = early + words[:count], words[count:]
    end = words.index("--") if "--" in words else len(words)
    return words[:end] + early + words[end:]


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"chartdb {version('chartdb')}")
        raise typer.Exit


def _fail(message: str, status: int) -> None:
    try:
        message = translate(message)
    except ChartdbError as fault:
        message = message if message == str(fault) else f"{message}\nchartdb: {fault}"
    print(f"chartdb: {message}", file=sys.stderr)
    sys.exit(status)
