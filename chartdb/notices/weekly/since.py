"""What a holder of one chart must do, since the notice or the day to which their copy is corrected."""

import re
from datetime import date

from sqlalchemy import select, tuple_
from sqlalchemy.orm import Session

from chartdb.charts.letterhead import office_name
from chartdb.charts.publications import published_editions
from chartdb.charts.store import load_chart
from chartdb.errors import BadValueError
from chartdb.formats.dates import parse_day
from chartdb.notices.models import Notice
from chartdb.notices.register.corrections import chains
from chartdb.notices.weekly import edition
from chartdb.notices.weekly.content import printed_notices
from chartdb.rendering.language import Phrase
from chartdb.rendering.report import Report, Section, Value, shown


def notices_since(session: Session, number: str, since: str) -> list[Notice]:
    """Those on the edition in force. T and P notices that have ended are left out."""
    today, last, first_day = date.today(), (0, 0), date.min
    if found := re.fullmatch(
        r"([0-9]{1,9}) ?(?:\([TP]\))? ?/ ?([0-9]{4}|[0-9]{2})", since.strip(), re.IGNORECASE
    ):
        last = int(found[2]) + 2000 * (len(found[2]) == 2), int(found[1])
        if not session.scalar(select(Notice.id).where(tuple_(Notice.year, Notice.serial) >= last).limit(1)):
            raise BadValueError(f"{since.strip()} is later than the last notice published. Check the number.")
    elif since.strip():
        try:
            first_day = parse_day(since).date
        except BadValueError:
            raise BadValueError(
                f"{since[:40]!r} is neither a notice like 12/2026 nor a date like 2026-04-03."
            ) from None
    [current] = [
        each
        for each in published_editions(session, [number])
        if not each.overprint and each.sequence == each.owner.sequence_on(today)
    ]
    return [
        notice
        for notice, _ in chains(session, [current.id])[current.id]
        if (notice.year or 0, notice.serial or 0) > last
        and (notice.published_on or today) >= first_day
        and (notice.kind == "permanent" or notice.status_on(today) == "published")
    ]


def corrections_report(session: Session, number: str, since: str) -> Report:
    chart = load_chart(session, number)
    printed = printed_notices(session, notices_since(session, chart.number, since), chart.number)
    title = Phrase("Corrections to chart {chart}", chart=chart.number)
    status, name = chart.status_on(date.today()), chart.edition_on(date.today()).name
    notes = [Phrase("They are for edition {edition}.", edition=name)] * bool(name)
    notes += [Phrase("{chart} is {status}.", chart=chart.number, status=Phrase(status))] * (
        status != "in force"
    )
    texts = [edition.as_text(edition.set_out(each)) for each in printed]
    rows: list[list[Value]] = [
        [each["label"], date.fromisoformat(each["published_on"]), text.partition("  ")[2].strip()]
        for each, text in zip(printed, texts, strict=True)
    ]
    return Report(
        title,
        [Section("Corrections", ("Notice", "Published", "Correction"), rows, "None.")],
        lambda: {"number": chart.number, "notices": printed},
        notes,
        own={
            "table": lambda: "\n".join(
                [
                    " ".join(map(shown, (Phrase("{title}.", title=title), *notes))) + "\n",
                    *(texts or [shown(Phrase("None.")) + "\n"]),
                ]
            )
        },
        office=office_name(session),
    )
