"""The reports of the `notice` group."""

from typing import Annotated

import typer

from chartdb.charts.letterhead import office_name
from chartdb.cli.common import Call, On, Writer, argument, command, day_of, option, tell
from chartdb.errors import BadValueError, UsageError
from chartdb.notices.register.standing_lists import cumulative_list, in_force_list
from chartdb.notices.weekly.publishing import (
    Week,
    issue_day,
    parse_week,
    past_issues,
    publish_issue,
    weekly_issue,
)
from chartdb.notices.weekly.report import issue_report, issues_report
from chartdb.notices.weekly.since import corrections_report
from chartdb.rendering.language import speaking
from chartdb.rendering.output import render

commands = typer.Typer()


@command(commands, "weekly")
def weekly(
    call: Writer,
    week: Annotated[str | None, option("An ISO week; this one by default.", metavar="YEAR-WEEK")] = None,
    publish: Annotated[bool, option("Fix the issue's content for good.", "--publish")] = False,
    date: Annotated[str | None, option("The issue's date.", "--date", metavar="DATE")] = None,
) -> None:
    """The weekly issue: a proof, or as it was published. `notice issues` lists past ones."""
    try:
        day = issue_day(None if week is None else parse_week(week), day_of(date, "--date") if date else None)
    except BadValueError as error:
        raise UsageError(f"--week: {error}") from error
    if publish:
        with call.writing() as session, speaking(call.lang):
            issue = publish_issue(session, day)
            # An issue that cannot be printed is not published.
            render(report := issue_report(session, issue), call.chosen_format)
        tell(f"Published the issue of week {Week.of(day)}.")
    else:
        with call.reading() as session:
            report = issue_report(session, weekly_issue(session, day))
    call.show(report)


@command(commands, "issues")
def issues(call: Call) -> None:
    """List the weekly issues that have been published."""
    with call.reading() as session:
        report = issues_report(past_issues(session), office_name(session))
    call.show(report)


@command(commands, "cumulative")
def cumulative(
    call: Call,
    numbers: Annotated[list[str] | None, argument("Only these charts.", "[NUMBER]...")] = None,
    on: On = None,
) -> None:
    """The cumulative list: each chart's edition, and the notices since."""
    with call.reading() as session:
        report = cumulative_list(session, day_of(on), numbers or ())
    call.show(report)


@command(commands, "corrections")
def corrections(
    call: Call,
    number: Annotated[str, argument("The chart's number.")],
    since: Annotated[str, option("After this notice, or from this date.", metavar="NOTICE|DATE")] = "",
) -> None:
    """What to do to one chart, notice by notice."""
    with call.reading() as session:
        call.show(corrections_report(session, number, since))


@command(commands, "in-force")
def in_force(
    call: Call,
    overdue: Annotated[bool, option("Only those to follow up or to review.", "--overdue")] = False,
    on: On = None,
) -> None:
    """The temporary and preliminary notices in force, and those that need attention."""
    with call.reading() as session:
        report = in_force_list(session, day_of(on), overdue)
    call.show(report)
