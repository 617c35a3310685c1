from typing import Annotated

import typer

from chartdb.cli.common import Writer, argument, command, day_of, option, position_text, warn
from chartdb.errors import UsageError
from chartdb.geo.positions import parse_position
from chartdb.variation.register import forget_rose, outcome_of, record_rose
from chartdb.variation.report import position_report, roses_report

app = typer.Typer()


@command(app, "variation", signed=True)
def variation(
    call: Writer,
    position: Annotated[list[str] | None, argument("Such as 35-27.0N 139-39.0E, or -33.85 151.2.")] = None,
    charts: Annotated[bool, option("The compass rose of each chart in force.", "--charts")] = False,
    stale: Annotated[bool, option("Only roses past the setting rose-tolerance.", "--stale")] = False,
    chart: Annotated[str | None, option("The rose of this chart.", metavar="NUMBER")] = None,
    record: Annotated[
        str | None, option("The rose that --chart prints, like '7-50W 2026 (3W)'.", metavar="ROSE")
    ] = None,
    at: Annotated[str | None, option("Where that rose stands; else mid-chart.", metavar="POSITION")] = None,
    forget: Annotated[bool, option("Remove the rose recorded for --chart.", "--forget")] = False,
    on: Annotated[str | None, option("The day, from 1900 on; it picks the edition.", metavar="DATE")] = None,
) -> None:
    """Magnetic variation at a position; the charts' compass roses, and which have gone stale."""
    text, day, is_recording = position_text(position), day_of(on), record is not None
    if bool(text) + (charts or stale) + bool(chart) != 1:
        raise UsageError("Give either a position, like 35-27.0N 139-39.0E, or --charts, or --chart NUMBER.")
    if is_recording + forget > bool(chart) or (at and not is_recording):
        raise UsageError("Give --record or --forget with --chart NUMBER, and --at only with --record.")
    if text:
        report = position_report(parse_position(text), day)
        if call.out or call.chosen_format != "table":  # A table on the screen shows them itself.
            warn(*report.notes)
        call.show(report)
    elif chart and (is_recording or forget):
        with call.writing() as session:
            if record is None:
                entry = forget_rose(session, chart, day)
            else:
                entry = record_rose(session, chart, record, day, at or "")
            message, change = outcome_of(entry), entry.id if entry else None
        call.say(message, change=change)
    else:
        with call.reading() as session:
            report = roses_report(session, day, chart, stale)
        call.show(report)
