"""What the commands share: their options, their transactions, and showing a result."""

import inspect
import shutil
import signal
import sys
import threading
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date
from functools import wraps
from pathlib import Path
from typing import Annotated, Any, Literal

import typer
from sqlalchemy.orm import Session

from chartdb.db.database import Database, Saving
from chartdb.errors import INTERRUPTED, BadValueError, Problem, UsageError
from chartdb.formats.dates import Day, parse_day
from chartdb.formats.rows import ReadOptions
from chartdb.progress import watcher
from chartdb.rendering.language import Language, Phrase, speaking, translate
from chartdb.rendering.output import Format, check_target, file_content, format_for, render, replace_file
from chartdb.rendering.plain import printable, terminal_width
from chartdb.rendering.problems import problem_lines
from chartdb.rendering.report import Report


def option(help: str, *names: str, metavar: str | None = None) -> Any:
    return typer.Option(*names, help=help, metavar=metavar, show_default=False)


def argument(help: str, metavar: str | None = None) -> Any:
    return typer.Argument(help=help, metavar=metavar, show_default=False)


On = Annotated[str | None, option("Answer as the catalogue stood on this day.", metavar="DATE")]
DatumName = Annotated[
    str | None, option("The datum of the positions; WGS84 by default.", "--datum", metavar="NAME")
]


@dataclass
class Call:
    """The options that every command takes."""

    db: Annotated[
        str | None, option("A file or a URL; else CHARTDB_URL, else chartdb.sqlite.", metavar="DATABASE")
    ] = None
    format: Annotated[Format | None, option("The form of the result.")] = None
    out: Annotated[
        Path | None, option("Write the result here; the extension implies the format.", metavar="FILE")
    ] = None
    lang: Annotated[Language, option("The language of the result; English by default.")] = "en"

    def __post_init__(self) -> None:
        if self.out and str(self.out) == "-":
            self.out = None
        if self.out:
            format_for(self.out, self.format)
            check_target(self.out, Database(self.db).file)

    @property
    def chosen_format(self) -> str:
        return format_for(self.out, self.format)

    @contextmanager
    def reading(self) -> Iterator[Session]:
        with Database(self.db) as database, database.require_current().reading() as session:
            yield session

    def show(self, report: Report) -> None:
        is_watched = not self.out and sys.stdout.isatty()
        terminal_width.set(max(40, shutil.get_terminal_size().columns) if is_watched else None)
        if self.out:
            replace_file(self.out, file_content(report, self.chosen_format))
            tell(Phrase("Wrote {out}", out=self.out))
        elif isinstance(content := render(report, self.chosen_format), str):
            sys.stdout.write(content)
        elif sys.stdout.isatty():
            raise UsageError(f"A {self.chosen_format} file is not for a terminal; add --out FILE.")
        else:
            sys.stdout.buffer.write(content)

    def say(self, message: str, **data: Any) -> None:
        """Show the outcome of a command that has no table to give."""
        self.show(Report.of_outcome(message, data))


@dataclass
class Writer(Call):
    """The options of every command that changes the office."""

    user: Annotated[
        str | None, option("Who to name in the journal; else the login name.", metavar="NAME")
    ] = None

    @contextmanager
    def writing(self) -> Iterator[Session]:
        with Database(self.db) as database, database.require_current().writing(self.user) as session:
            yield session


@dataclass
class FileOptions:
    """The options of every command that reads a user's table."""

    map: Annotated[list[str] | None, option("Read a field from this column.", metavar="FIELD=COLUMN")] = None
    encoding: Annotated[str | None, option("The text's encoding, if it cannot be told.", metavar="NAME")] = (
        None
    )
    sheet: Annotated[str | None, option("Read only this sheet of a workbook.", metavar="NAME")] = None
    date_order: Annotated[Literal["dmy", "mdy"] | None, option("How to read a date like 03/04/2020.")] = None
    ignore: Annotated[list[str] | None, option("Leave this column out.", metavar="COLUMN")] = None

    @property
    def options(self) -> ReadOptions:
        pairs = [pair.partition("=") for pair in self.map or ()]
        for field, _, column in pairs:
            if not field or not column:
                raise UsageError(f"--map {field or column} needs both sides, like --map number=ChartNo.")
        mapping = {field.strip(): column.strip() for field, _, column in pairs}
        return ReadOptions(mapping, self.encoding, self.sheet, self.date_order, self.ignore or ())


def group(name: str, help: str) -> tuple[typer.Typer, typer.Typer]:
    """A module's `app`, and the group of commands within it."""
    app, commands = typer.Typer(), typer.Typer(help=help, no_args_is_help=True)
    app.add_typer(commands, name=name)
    return app, commands


def command(app: typer.Typer, name: str, signed: bool = False) -> Callable[[Callable[..., None]], None]:
    """Register a command. A parameter whose type is a dataclass stands for that class's options.

    With `signed`, an argument may start with a minus, as a southern latitude does.
    """

    def register(function: Callable[..., None]) -> None:
        own = inspect.signature(function).parameters
        groups = {
            name: p.annotation for name, p in own.items() if hasattr(p.annotation, "__dataclass_fields__")
        }
        members = {name: inspect.signature(group).parameters for name, group in groups.items()}

        @wraps(function)
        def run(**given: Any) -> None:
            for name, group in groups.items():
                given[name] = group(**{member: given.pop(member) for member in members[name]})
            _refuse_overwriting(given)
            token = watcher.set(_progress_bar if sys.stderr.isatty() else None)
            try:
                with speaking(given["call"].lang), _interruptible(name):
                    function(**given)
            finally:
                watcher.reset(token)

        parameters = [p for name, p in own.items() if name not in groups]
        parameters += [p for name in reversed(groups) for p in members[name].values()]
        run.__signature__ = inspect.Signature([p.replace(kind=p.KEYWORD_ONLY) for p in parameters])  # type: ignore[attr-defined]
        run.__annotations__ = {p.name: p.annotation for p in parameters}
        app.command(name, context_settings={"ignore_unknown_options": signed})(run)

    return register


@contextmanager
def _interruptible(command: str) -> Iterator[None]:
    """Ctrl-C is not heeded during a commit, so that it can always be said whether the work was saved."""

    def interrupt(*_: object) -> None:
        if not Saving.is_under_way:
            raise KeyboardInterrupt

    if command == "serve" or threading.current_thread() is not threading.main_thread():
        yield
        return
    Saving.is_done, before = False, signal.signal(signal.SIGINT, interrupt)
    try:
        yield
    except KeyboardInterrupt:
        is_saved = Saving.is_done and command != "check"
        tell("chartdb: interrupted, but the change was saved." if is_saved else INTERRUPTED)
        raise typer.Exit(130) from None
    finally:
        signal.signal(signal.SIGINT, before)


def _refuse_overwriting(given: dict[str, Any]) -> None:
    inputs = [path for path in (given.get("file"), *given.get("files", ())) if isinstance(path, Path)]
    if (out := given["call"].out) and out.resolve() in map(Path.resolve, inputs):
        raise UsageError(f"--out names the input file, {out}; give another.")


def position_text(words: Sequence[str] | None) -> str:
    """The words of a position, among which a command that takes signs lets unknown options through."""
    for word in words or ():
        if word.startswith("--") or (word.startswith("-") and word[1:2].isalpha()):
            raise UsageError(f"No such option: {word.partition('=')[0]}")
    return " ".join(words or ())


def day_of(text: str | None, name: str = "--on") -> date:
    """The day that an option gives; today without it."""
    return partial_day_of(text, name).date


def partial_day_of(text: str | None, name: str) -> Day:
    try:
        return parse_day(text or date.today())
    except BadValueError as error:
        cause = str(error).partition("Give --date-order")[0].strip()
        raise UsageError(f"{name}: {cause} An option's date is best written like 2020-04-03.") from error


def tell(message: str) -> None:
    print(printable(translate(message)), file=sys.stderr)


def warn(*messages: str) -> None:
    for message in messages:
        print(printable(f"{translate('warning')}: {translate(message)}"), file=sys.stderr)


def tell_problems(problems: Sequence[Problem]) -> None:
    for line in problem_lines(problems):
        print(printable(line), file=sys.stderr)


def _progress_bar(items: Collection[Any], doing: str) -> Iterable[Any]:
    from rich.console import Console
    from rich.progress import track

    doing = translate(doing)
    return track(items, doing, console=Console(stderr=True), transient=True) if len(items) > 1 else items
