"""A recall on record: a letter for each holder, and what has come back."""

from collections import Counter
from dataclasses import replace
from datetime import date
from itertools import groupby

from sqlalchemy import select
from sqlalchemy.orm import Session

from chartdb.db.ids import last_id
from chartdb.db.journal import note
from chartdb.errors import ChartdbError, NotFoundError
from chartdb.notices.models import Notice
from chartdb.rendering.language import Phrase
from chartdb.rendering.papers import Paper, papers_as_pdf
from chartdb.rendering.report import Report, Section
from chartdb.stock.depot.order_reports import address_of
from chartdb.stock.lines import read_lines
from chartdb.stock.models import Movement, Recall, RecallLine
from chartdb.stock.recipients import load_recipients
from chartdb.stock.reports.lists import Listed, listing, recall_report, shelf_facts
from chartdb.stock.shelves import Shelves


def start_recall(session: Session, notice: Notice | None, number: str | None) -> Recall:
    shelves, today = Shelves(session), date.today()
    lines = [
        RecallLine(
            recipient_code=each["recipient"],
            publication_id=shelves.edition(each["number"], each["overprint"], each["edition"], today).id,
            quantity=each["copies"],
        )
        for each in recall_report(session, notice, number).data()["recall"]
    ]
    if not lines:
        raise ChartdbError("Nobody holds affected copies.")
    session.add(
        recall := Recall(
            day=today,
            notice_id=notice.id if notice else None,
            last_movement_id=last_id(session.connection(), "movement"),
            lines=lines,
        )
    )
    session.flush()
    note(session, f"recall {recall.id}")
    return recall


def recalls_report(session: Session) -> Report:
    shelves = Shelves(session)
    listed = [
        {"id": recall.id, "date": recall.day}
        | {name: sum(line[name] for line in lines) for name in ("recalled", "returned", "outstanding")}
        for recall in session.scalars(select(Recall).order_by(Recall.id))
        for lines in [_progress(session, shelves, recall)]
    ]
    return listing(session, "Recalls", "recalls", listed, "None.")


def recall_progress(session: Session, id: int) -> Report:
    """As a PDF it is the letters, to those who still hold copies."""
    if (recall := session.get(Recall, min(abs(id), 2**31 - 1))) is None:
        raise NotFoundError(f"There is no recall {id}; `chartdb stock recalls` lists them.")
    listed, recipients = _progress(session, Shelves(session), recall), load_recipients(session)
    notice = session.get(Notice, recall.notice_id) if recall.notice_id else None
    why = (
        Phrase(
            "The copies below were issued to you without Notice to Mariners {notice}. "
            "Do not navigate by them until they are corrected. Please return them to us.",
            notice=", ".join(filter(None, (notice.label, notice.title))),
        )
        if notice
        else Phrase(
            "The editions below have been replaced or withdrawn. "
            "Do not sell them or navigate by them. Please return your copies to us."
        )
    )
    title = Phrase("Recall {id}", id=recall.id)
    report = listing(session, title, "lines", listed, "", [Phrase("Begun on {day}.", day=recall.day)])
    letters = [
        Paper(
            title,
            [*address_of(recipients[code]), str(date.today()), "", why],
            Section("", ("Chart", "Edition", "Title", "Copies", "Returned"), rows),
            signatures=("For the office", "Returned by"),
        )
        for code, its in groupby(
            (each for each in listed if each["outstanding"]), lambda each: each["recipient"]
        )
        for rows in [
            [
                [
                    f"{each['number']} {each['overprint'] or ''}",
                    each["edition"],
                    each["title"],
                    each["outstanding"],
                    None,
                ]
                for each in its
            ]
        ]
    ]
    return replace(report, own={"pdf": lambda: papers_as_pdf(report.office, letters)}) if letters else report


def _progress(session: Session, shelves: Shelves, recall: Recall) -> list[Listed]:
    back: Counter[tuple[str | None, int]] = Counter()
    for line in read_lines(session, Movement.kind == "return", Movement.id > recall.last_movement_id):
        back[line.recipient_code, line.publication_id] += line.quantity
    return [
        {"recipient": each.recipient_code}
        | shelf_facts(shelves.editions[each.publication_id], recall.day)
        | {"recalled": each.quantity, "returned": returned, "outstanding": each.quantity - returned}
        for each in recall.lines
        for returned in [max(0, min(each.quantity, back[each.recipient_code, each.publication_id]))]
    ]
