"""What needs doing today, for each role."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from fastapi import APIRouter, Response
from sqlalchemy import select
from sqlalchemy.orm import Session

from chartdb.notices.models import Notice
from chartdb.notices.register.standing_lists import in_force_list
from chartdb.rendering.language import Phrase
from chartdb.stock.approvals import waiting
from chartdb.stock.depot.order_reports import orders_report, standing_report
from chartdb.stock.reports import lists
from chartdb.web.access import Member

router = APIRouter(include_in_schema=False)


class Heap(NamedTuple):
    """Things of one sort, each with its address, and the page that has them all."""

    title: str
    address: str
    items: list[tuple[str, str | None]]


@router.get("/today")
def today_page(visit: Member) -> Response:
    with visit.reading() as session:
        heaps = [
            *(_for_editors(session) if visit.may("editor") else ()),
            *(_for_clerks(session) if visit.may("auditor") else ()),
        ]
    return visit.page("office/today.html", heaps=heaps, day=date.today())


def _for_editors(session: Session) -> Iterator[Heap]:
    def notices(**conditions: object) -> list[tuple[str, str | None]]:
        found = session.scalars(select(Notice).filter_by(**conditions).order_by(Notice.id))
        return [
            (f"{each.label if each.number else each.id} · {each.title}", f"/notices/{each.id}")
            for each in found
        ]

    yield Heap(Phrase("Drafts to verify"), "/notices?state=draft", notices(state="draft"))
    yield Heap(Phrase("Verified, to publish"), "/notices?state=verified", notices(state="verified"))
    yield Heap(
        Phrase("For the next weekly issue"),
        "/notices/proof",
        notices(state="published", is_imported=False, weekly_issue_id=None),
    )
    standing = in_force_list(session, date.today(), only_overdue=True).data()
    overdue = [*standing["notices"], *(each["notice"] for each in standing["to_review"])]
    yield Heap(
        Phrase("T and P notices to follow up"),
        "/notices/in-force",
        [(name, None) for name in dict.fromkeys(f"{each['label']} · {each['title']}" for each in overdue)],
    )


def _for_clerks(session: Session) -> Iterator[Heap]:
    owed = lists.owed_report(session, None).data()["owed"]
    yield Heap(
        Phrase("Corrections owed"),
        "/stock/owed",
        [
            (
                f"{each['number']} {each['overprint'] or ''} × {each['copies']:,}: "
                f"{', '.join(each['lacking'])}",
                None,
            )
            for each in owed
        ],
    )
    orders = orders_report(session).data()["orders"]
    yield Heap(
        Phrase("Open orders and back orders"),
        "/stock/orders",
        [
            (
                f"{each['id']} · {each['recipient']}: {each['delivered']:,} / {each['ordered']:,}",
                f"/stock/orders/{each['id']}",
            )
            for each in orders
        ],
    )
    due = standing_report(session, only_due=True).data()["standing"]
    yield Heap(
        Phrase("Deliveries due under standing orders"),
        "/stock/orders",
        [(f"{each['recipient']}: {each['number']} × {each['copies']:,}", None) for each in due],
    )
    reprints = lists.reprint_report(session, lists.REPRINT_DAYS, lists.REPRINT_DAYS).data()["reprints"]
    yield Heap(
        Phrase("Reprints due"),
        "/stock/lists",
        [(f"{each['number']} · {each['title']}", None) for each in reprints],
    )
    yield Heap(
        Phrase("Waiting for approval"),
        "/stock/counts",
        [(f"{each.user_name}: {each.summary[:100]}", None) for each in waiting(session)],
    )
