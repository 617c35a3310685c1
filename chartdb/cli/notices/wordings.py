"""The commands that choose a draft's charts, and say what is to be done on each."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer
from sqlalchemy.orm import Session

from chartdb.charts.retrieval.hits import Tier
from chartdb.cli.common import Call, Writer, argument, command, option, tell, warn
from chartdb.errors import NotFoundError, UsageError
from chartdb.formats import values
from chartdb.formats.source import read_source
from chartdb.notices.models import Notice
from chartdb.notices.register import workflow
from chartdb.notices.register.proposal import content_of, instructions_of
from chartdb.notices.register.report import notice_report, tracing_for
from chartdb.notices.wording.instructions import VERBS, Instruction, shapes_named
from chartdb.rendering.report import Report
from chartdb.text import counted

commands = typer.Typer()

Which = Annotated[str, argument("The notice's id, or its number such as 12/2026.", "ID")]
Chart = Annotated[str, argument("The chart's number.")]
Plan = Annotated[str | None, option("This plan of the chart; 0 for the base chart alone.")]
Reason = Annotated[str, option("Why.")]


@command(commands, "add-chart")
def add_chart(call: Writer, which: Which, chart: Chart, reason: Reason, plan: Plan = None) -> None:
    """Add a chart that the search did not propose."""
    with changing(call, which) as (session, found):
        workflow.choose(session, found, chart, plan, "added", reason)


@command(commands, "remove-chart")
def remove_chart(call: Writer, which: Which, chart: Chart, reason: Reason, plan: Plan = None) -> None:
    """Leave out a proposed chart, with its plans."""
    with changing(call, which) as (session, found):
        workflow.choose(session, found, chart, plan, "removed", reason)


@command(commands, "wording")
def wording(
    call: Writer,
    which: Which,
    chart: Chart,
    text: Annotated[str, argument("What to do on it.")],
    plan: Plan = None,
) -> None:
    """Give a chart or a plan its own wording."""
    with changing(call, which) as (session, found):
        workflow.set_wording(session, found, chart, plan, text)


@command(commands, "choose")
def choose(
    call: Writer,
    which: Which,
    down_to: Annotated[Tier, option("The lowest tier to keep.")],
    reason: Annotated[str | None, option("Why; by default the tier.")] = None,
) -> None:
    """Leave out the charts below a tier, in one act. Those that you added or worded stay."""
    with changing(call, which) as (session, found):
        names = workflow.choose_down_to(session, found, down_to, reason)
        tell(f"Left out {counted(len(names), 'chart')}" + f": {', '.join(names[:40])}" * bool(names) + ".")


@command(commands, "instruction")
def instruction(
    call: Writer,
    which: Which,
    number: Annotated[int | None, argument("Its number in `notice show`; without it, a new one.")] = None,
    verb: Annotated[str | None, option("Insert, Delete, Move, Amend or Replace.", "--do")] = None,
    words: Annotated[str | None, option("The object, in words.", "--what")] = None,
    at: Annotated[list[str] | None, option("A shape of the notice: its number, or a position of it.")] = None,
    remove: Annotated[bool, option("Remove it.", "--remove")] = False,
    reset: Annotated[bool, option("Propose them all from the text again.", "--reset")] = False,
) -> None:
    """Change, add or remove one of a draft's instructions."""
    if bool(verb or words or at) + remove + reset != 1 or (
        number is None and not reset and not (verb and words)
    ):
        raise UsageError(
            "Give a number with --do, --what, --at or --remove; or --do, --what and --at; or --reset."
        )
    if not (chosen := next((each for each in VERBS if each.lower() == (verb or "").lower()), None)) and verb:
        raise UsageError(f"--do takes one of {', '.join(VERBS)}.")
    with changing(call, which) as (session, found):
        listed = instructions_of(found)
        if number is None:
            listed.append(Instruction("Insert", "", ()))
        elif not 0 < number <= len(listed):
            raise NotFoundError(f"Notice {found.id} has no instruction {number}; it has {len(listed)}.")
        old = listed[place := (number or len(listed)) - 1]
        shapes = shapes_named(content_of(found), at) if at else old.shapes
        new = replace(
            old, verb=chosen or old.verb, words=values.text(words) or old.words, shapes=shapes, basis="editor"
        )
        listed[place : place + 1] = [] if remove else [new]
        workflow.set_instructions(session, found, None if reset else listed)


@command(commands, "add-block")
def add_block(
    call: Writer,
    which: Which,
    chart: Chart,
    file: Annotated[Path, argument("A PNG, a JPEG or a PDF of one page.")],
    size: Annotated[str | None, option("On the chart, in mm; a PDF has its own.", metavar="WxH")] = None,
    plan: Plan = None,
) -> None:
    """Store a picture that is to be pasted on a chart."""
    source = read_source(file)
    with changing(call, which) as (session, found):
        workflow.add_block(session, found, chart, plan, source, size)


@command(commands, "remove-block")
def remove_block(
    call: Writer, which: Which, block: Annotated[int, argument("Its number in `notice show`.")]
) -> None:
    """Take a block off a draft."""
    with changing(call, which) as (session, found):
        workflow.remove_block(session, found, block)


@command(commands, "tracing")
def tracing(call: Call, which: Which, chart: Chart, plan: Plan = None) -> None:
    """One chart's correction as an overlay at its true scale, to --out FILE.pdf."""
    if call.chosen_format != "pdf":
        raise UsageError("A tracing is a PDF; give --out tracing.pdf.")
    with call.reading() as session:
        content = tracing_for(session, workflow.notice_named(session, which), chart, plan)
    call.show(Report("Tracing", [], dict, own={"pdf": lambda: content}))


@contextmanager
def changing(call: Writer, which: str) -> Iterator[tuple[Session, Notice]]:
    with call.writing() as session:
        yield session, (found := workflow.notice_named(session, which))
        report = notice_report(session, found)
    show_draft(call, report)


def show_draft(call: Call, report: Report) -> None:
    warn(*report.data()["conflicts"])
    call.show(report)
