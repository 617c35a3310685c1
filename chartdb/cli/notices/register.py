from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Any

from chartdb.cli.common import (
    Call,
    DatumName,
    FileOptions,
    Writer,
    argument,
    command,
    day_of,
    group,
    option,
    warn,
)
from chartdb.cli.notices import reports, wordings
from chartdb.cli.notices.extract import Whole, notices_in
from chartdb.cli.notices.wordings import Which, changing, show_draft
from chartdb.cli.updates import Loading, run_posting
from chartdb.formats.source import read_source
from chartdb.formats.tables import read_tables
from chartdb.geo.positions import NAUTICAL_MILE_M, parse_position
from chartdb.notices.content import Content
from chartdb.notices.files.reading import one_notice
from chartdb.notices.models import Kind, Status
from chartdb.notices.register import workflow
from chartdb.notices.register.past import PAST_CORRECTIONS, post_past_corrections
from chartdb.notices.register.report import notice_report, notices_report
from chartdb.notices.register.search import NoticeQuery, search_notices
from chartdb.notices.register.workflow import Details, details_of, notice_named

app, notice = group("notice", "The register of Notices to Mariners, and its reports.")

Numbers = list[str] | None


@dataclass
class DetailOptions:
    kind: Annotated[Kind | None, option("Permanent by default.")] = None
    expires: Annotated[str | None, option("The last day of a T or P notice.", metavar="DATE")] = None
    follow_up: Annotated[str | None, option("When to look at it again.", metavar="DATE")] = None
    cancels: Annotated[Numbers, option("A notice that this cancels.", metavar="NUMBER")] = None
    replaces: Annotated[Numbers, option("A notice that this replaces.", metavar="NUMBER")] = None
    refers_to: Annotated[Numbers, option("A notice that this mentions.", metavar="NUMBER")] = None
    source: Annotated[str | None, option("Who reported it.")] = None
    region: Annotated[str | None, option("Its region; by default its chart's sea area.")] = None
    adopt: Annotated[
        bool, option("Take the kind, expiry and cancellations that the text gives.", "--adopt")
    ] = False

    def over(self, details: Details) -> Details:
        """An empty value clears a date or a reference."""
        days = {"expires_on": ("--expires", self.expires), "follow_up_on": ("--follow-up", self.follow_up)}
        changes: dict[str, Any] = {
            field: day_of(text, name) if text else None
            for field, (name, text) in days.items()
            if text is not None
        }
        given = {"cancels": self.cancels, "replaces": self.replaces, "refers to": self.refers_to}
        references = {relation: list(filter(None, names)) for relation, names in given.items() if names}
        changes["references"] = {**(details.references or {}), **references}
        changes |= {
            name: text
            for name, text in (("source", self.source), ("region", self.region))
            if text is not None
        }
        return replace(details, kind=self.kind or details.kind, adopt=self.adopt, **changes)


@dataclass
class Picking:
    notice: Annotated[str | None, option("Take this notice out of a bulletin.", metavar="NUMBER")] = None
    whole: Whole = False


@command(notice, "draft")
def draft(
    call: Writer,
    reading: FileOptions,
    details: DetailOptions,
    picking: Picking,
    file: Annotated[Path, argument("The notice's text or positions; - for standard input.")],
    title: Annotated[str, option("Its title.")],
    datum: DatumName = None,
) -> None:
    """Store a notice with its shapes, and propose its charts."""
    content = _one_notice(call, file, reading, picking)
    with call.writing() as session:
        report = notice_report(session, workflow.draft(session, content, details.over(Details(title)), datum))
    warn(*(f"not read: {unread}" for unread in content.unread))
    show_draft(call, report)


@command(notice, "edit")
def edit(
    call: Writer,
    reading: FileOptions,
    details: DetailOptions,
    picking: Picking,
    which: Which,
    file: Annotated[Path | None, argument("Its new text; - for standard input.")] = None,
    title: Annotated[str | None, option("Its new title.")] = None,
    datum: DatumName = None,
) -> None:
    """Change an unpublished notice, which makes it a draft again. Chosen charts and wordings stay."""
    content = _one_notice(call, file, reading, picking) if file else None
    with changing(call, which) as (session, found):
        workflow.edit(
            session,
            found,
            content,
            replace(details.over(details_of(found)), title=title or found.title),
            datum,
        )


@command(notice, "verify")
def verify(
    call: Writer,
    which: Which,
    accept_unread: Annotated[
        bool, option("Verify although positions were not read.", "--accept-unread")
    ] = False,
) -> None:
    """Find the charts again, and pass the notice for publication."""
    with call.writing() as session:
        found = notice_named(session, which)
        proposed = workflow.verify(session, found, accept_unread)
        report = notice_report(session, found, proposed)
    warn(*(f"chart {each.hit.name} is newly affected since the draft." for each in proposed if each.is_new))
    show_draft(call, report)


@command(notice, "publish")
def publish(
    call: Writer,
    which: Which,
    day: Annotated[str | None, option("Today by default.", "--date", metavar="DATE")] = None,
) -> None:
    """Number a verified notice, and enter it on its charts."""
    with call.writing() as session:
        found = notice_named(session, which)
        proposed = workflow.publish(session, found, day_of(day, "--date"))
    warn(
        *(
            f"chart {each.hit.name} is not in force, and was left out."
            for each in proposed
            if not each.in_force
        )
    )
    numbers = list(dict.fromkeys(each.hit.number for each in proposed if each.included))
    call.say(
        f"Published as {found.label}, on {', '.join(numbers) or 'no chart'}.",
        id=found.id,
        number=found.number,
        charts=numbers,
    )


@command(notice, "discard")
def discard(call: Writer, which: Which) -> None:
    """Throw away an unpublished notice."""
    with call.writing() as session:
        workflow.discard(session, found := notice_named(session, which))
    call.say(f"Discarded notice {found.id}.", id=found.id)


@command(notice, "show")
def show(call: Call, which: Which) -> None:
    """One notice. An unpublished one has its charts found again, with the new ones flagged."""
    with call.reading() as session:
        call.show(notice_report(session, notice_named(session, which)))


@command(notice, "list")
def list_notices(
    call: Call,
    words: Annotated[list[str] | None, argument("Words to find in the title or text.")] = None,
    chart: Annotated[str | None, option("Only those for this chart.")] = None,
    since: Annotated[str | None, option("Published on or after.", metavar="DATE")] = None,
    until: Annotated[str | None, option("Published on or before.", metavar="DATE")] = None,
    state: Annotated[Status | None, option("Only those in this state.")] = None,
    kind: Annotated[Kind | None, option("Only those of this kind.")] = None,
    at: Annotated[str | None, option("Only those near this position.", metavar="POSITION")] = None,
    within: Annotated[float, option("How near, in nautical miles; 1 by default.")] = 1,
) -> None:
    """Search notices by chart, text, date, state and position."""
    days = [day_of(text, name) if text else None for name, text in (("--since", since), ("--until", until))]
    position = parse_position(at) if at else None
    query = NoticeQuery(
        " ".join(words or ()), chart, days[0], days[1], state, kind, position, abs(within) * NAUTICAL_MILE_M
    )
    with call.reading() as session:
        call.show(notices_report(search_notices(session, query)))


@command(notice, "import")
def import_past(
    call: Writer,
    reading: FileOptions,
    loading: Loading,
    file: Annotated[Path, argument("A table of notice, chart and date.")],
) -> None:
    """Bring in past corrections. Numbering goes on from the highest of each year."""
    tables = read_tables(read_source(file), PAST_CORRECTIONS, reading.options)
    run_posting(call, loading, lambda session: post_past_corrections(session, tables))


notice.add_typer(wordings.commands)
notice.add_typer(reports.commands)


def _one_notice(call: Writer, file: Path, reading: FileOptions, picking: Picking) -> Content:
    with call.reading() as session:
        contents = notices_in(session, [file], reading, picking.whole)
    return one_notice(contents, picking.notice, "Pick one with --notice NUMBER, or keep all with --whole.")
