from pathlib import Path
from typing import Annotated

from chartdb.cli.common import Call, FileOptions, On, Writer, argument, command, day_of, group, option
from chartdb.cli.updates import Loading, run_edit, run_load
from chartdb.formats.source import read_source
from chartdb.surveys.decisions import plan_decision
from chartdb.surveys.importing import plan_surveys, read_surveys
from chartdb.surveys.register import plan_removal
from chartdb.surveys.reports import outdated_report, surveys_report

app, survey = group("survey", "The survey register, and the charts that its surveys outdate.")

Id = Annotated[str, argument("The survey's id.", "ID")]
Number = Annotated[str, argument("The chart's number.", "NUMBER")]
Reason = Annotated[str | None, option("Why, for the record.", metavar="TEXT")]


@command(survey, "import")
def import_surveys(
    call: Writer,
    reading: FileOptions,
    loading: Loading,
    files: Annotated[list[Path], argument("Tables, GeoJSON or KML with id, kind, dates and a footprint.")],
) -> None:
    """Load or update surveys."""
    tables = [table for file in files for table in read_surveys(read_source(file), reading.options)]
    action = f"survey import {' '.join(file.name for file in files)}"
    run_load(call, loading, action, lambda session: plan_surveys(session, tables))


@command(survey, "list")
def list_surveys(call: Call) -> None:
    """List the surveys; as GeoJSON, with their footprints."""
    with call.reading() as session:
        call.show(surveys_report(session))


@command(survey, "outdated")
def outdated(call: Call, on: On = None) -> None:
    """The charts in force that are older than a bathymetric survey that touches them."""
    with call.reading() as session:
        call.show(outdated_report(session, day_of(on)))


@command(survey, "taken-in")
def taken_in(call: Writer, id: Id, number: Number, reason: Reason = None) -> None:
    """Record that the edition in force has taken a survey in."""
    action = f"survey taken-in {id} {number}"
    run_edit(call, action, lambda session: plan_decision(session, id, number, "taken in", reason))


@command(survey, "not-needed")
def not_needed(call: Writer, id: Id, number: Number, reason: Reason = None) -> None:
    """Record that the edition in force need not take a survey in."""
    action = f"survey not-needed {id} {number}"
    run_edit(call, action, lambda session: plan_decision(session, id, number, "not needed", reason))


@command(survey, "reopen")
def reopen(call: Writer, id: Id, number: Number) -> None:
    """Take back a decision on a survey and a chart."""
    run_edit(call, f"survey reopen {id} {number}", lambda session: plan_decision(session, id, number, None))


@command(survey, "remove")
def remove(call: Writer, id: Id) -> None:
    """Remove a survey."""
    run_edit(call, f"survey remove {id}", lambda session: plan_removal(session, id))
