"""Balances, and the two postings that a print shop or an order system makes."""

from dataclasses import replace
from datetime import date
from typing import Annotated, Any

from fastapi import Query, Response
from pydantic import Field

from chartdb.charts.maintenance.entries import short_code
from chartdb.errors import BadValueError
from chartdb.stock.ledger import Request
from chartdb.stock.models import Kind
from chartdb.stock.posting import cost_in, post_movement
from chartdb.stock.reports.lists import balance_report
from chartdb.web.access import Auditor, Clerk
from chartdb.web.api import schemas
from chartdb.web.api.common import Body, Day, On, Text, answer, router_for
from chartdb.web.visit import Visit

router = router_for("Stock", "/api/stock")


_POSTING: dict[str, Any] = {
    "response_model": schemas.Receipt,
    "status_code": 201,
    "responses": {200: {"model": schemas.Receipt, "description": "It was posted before, under this key."}},
}


class Movement(Body):
    key: Text = Field(max_length=200, description="Your name for this request. A repeat posts nothing.")
    number: str
    quantity: int
    overprint: str | None = None
    edition: str | None = None
    date: Day | None = None
    note: Text | None = None
    room: str | None = None

    def post(
        self, visit: Visit, kind: Kind, corrected_to: str | None = None, cost: str | None = None, **more: Any
    ) -> Response:
        if not self.key:
            raise BadValueError("key: it is blank; give each request a key of its own.")
        what = self.number, self.quantity, self.date, self.overprint, self.edition
        request = Request(kind, *what, key=self.key, note=self.note or None, room=self.room, **more)
        with visit.writing() as session:
            request = replace(request, unit_cost=cost_in(session, cost))
            receipt = post_movement(session, request, corrected_to)
        return answer(receipt.as_json(), 201 if receipt.is_new else 200)


class Production(Movement):
    corrected_to: str | None = Field(None, description="The last notice that the copies carry, or latest.")
    cost: str | None = Field(None, description="Of one copy, as text.")


class Issue(Movement):
    to: str = Field(description="The recipient's code.")
    free: bool = False
    obsolete: bool = False


@router.get("/balances", response_model=schemas.Balances, summary="The copies on hand")
def list_balances(
    visit: Auditor,
    chart: Annotated[str | None, Query(description="The chart's number.")] = None,
    on: On = None,
    room: Annotated[str | None, Query(description="Only this room.")] = None,
) -> Response:
    with visit.reading() as session:
        return answer(balance_report(session, chart, on or date.today(), room).data())


@router.post("/productions", summary="Post a production run", **_POSTING)
def post_production(visit: Clerk, body: Production) -> Response:
    return body.post(visit, "production", body.corrected_to, body.cost)


@router.post("/issues", summary="Post an issue of copies", **_POSTING)
def post_issue(visit: Clerk, body: Issue) -> Response:
    recipient = short_code(body.to)
    return body.post(visit, "issue", recipient=recipient, is_free=body.free, as_obsolete=body.obsolete)
