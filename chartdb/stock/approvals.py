"""Write-offs and variances that wait for a second person."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import select
from sqlalchemy.orm import Session

from chartdb.db.journal import note, user_of, utc_now
from chartdb.db.settings import setting
from chartdb.errors import ChartdbError, NotFoundError
from chartdb.rendering.language import Phrase
from chartdb.stock.models import StockRequest

NEEDING_APPROVAL = ("write-off", "adjustment")


def needs_approval(session: Session) -> bool:
    return setting(session, "second-person") == "yes"


def hold(session: Session, subject: str, items: Sequence[Any], summary: Sequence[str]) -> StockRequest:
    """The same request twice waits once."""
    content = _adapter(type(items[0])).dump_json(list(items)).decode()
    request = session.scalar(select(StockRequest).filter_by(content=content, outcome=None))
    if request is None:
        request = StockRequest(
            subject=subject,
            content=content,
            summary="; ".join(summary),
            user_name=user_of(session),
            at=utc_now(),
        )
        session.add(request)
        session.flush()
        note(session, f"request {request.id} for approval")
    return request


def held_words(request: int) -> str:
    return Phrase(
        "This is not posted yet: it waits as request {id}, for another person to approve.", id=request
    )


def waiting(session: Session) -> Sequence[StockRequest]:
    return session.scalars(select(StockRequest).filter_by(outcome=None).order_by(StockRequest.id)).all()


def decide(session: Session, id: int, outcome: str) -> StockRequest:
    request, user = next((each for each in waiting(session) if each.id == id), None), user_of(session)
    if request is None:
        raise NotFoundError(f"No request {id} is waiting; `chartdb stock approvals` lists those that are.")
    if outcome == "approved" and user.casefold() == request.user_name.casefold():
        raise ChartdbError(f"{user} made request {id}, and this office wants a second person to approve it.")
    request.outcome, request.decided_by = outcome, user
    note(session, f"request {id} {outcome}")
    return request


def items_of(request: StockRequest, kind: type) -> list[Any]:
    return list(_adapter(kind).validate_json(request.content))


def _adapter(kind: type) -> Any:
    from pydantic import TypeAdapter

    return TypeAdapter(list[kind])  # type: ignore[valid-type]
