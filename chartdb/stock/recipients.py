"""Those to whom charts are issued."""

from collections.abc import Sequence
from dataclasses import asdict, astuple, dataclass

from sqlalchemy import select
from sqlalchemy.orm import Session

from chartdb.charts.maintenance.entries import short_code
from chartdb.db.journal import Change, Keeper
from chartdb.db.updates import Update
from chartdb.errors import ChartdbError, NotFoundError, Place
from chartdb.formats import values
from chartdb.formats.tables import Layout, Table
from chartdb.rendering.report import Report, Section
from chartdb.stock.models import Movement, Order, Recipient, StandingOrder
from chartdb.text import natural_key

RECIPIENT_LAYOUT = Layout(
    {
        "code": ("recipient code", "recipient", "id", "払出先コード", "コード"),
        "name": ("recipient name", "払出先名", "払出先", "名称"),
        "contact": ("address", "連絡先", "住所"),
    },
    required=[("code", "name")],
)


@dataclass(frozen=True)
class RecipientRecord:
    code: str
    name: str
    contact: str | None = None


def load_recipients(session: Session) -> dict[str, RecipientRecord]:
    rows = sorted(session.execute(select(Recipient.__table__)), key=lambda row: natural_key(row.code))
    return {row.code: RecipientRecord(**row._mapping) for row in rows}


def recipient_named(session: Session, code: str) -> RecipientRecord:
    if recipient := load_recipients(session).get(code := short_code(code)):
        return recipient
    raise NotFoundError(f"There is no recipient {code}; run `chartdb stock recipient add`.")


def _write(session: Session, changes: Sequence[Change[RecipientRecord]]) -> None:
    for code, _, after in changes:
        if after:
            session.merge(Recipient(**asdict(after)))
        elif any(
            session.scalar(select(each.recipient_code).filter_by(recipient_code=code).limit(1))
            for each in (Movement, Order, StandingOrder)
        ):
            raise ChartdbError(
                f"Recipient {code} stands in the ledger or in an order, and cannot be undone away."
            )
        else:
            session.delete(session.get(Recipient, code))
    session.flush()


RECIPIENTS = Keeper("recipient", RecipientRecord, load_recipients, _write)


def plan_recipients(session: Session, tables: Sequence[Table]) -> Update[RecipientRecord]:
    known, update, seen = load_recipients(session), Update(RECIPIENTS), set()
    for row in (row for table in tables for row in table):
        code = row.subject = row.read("code", short_code, required=True) or ""
        if code and code in seen:
            row.refuse("code", f"Recipient {code} is given twice. Remove one.", "duplicate")
        seen.add(code)
        kept = known[code].contact if code in known and not row.has("contact") else None
        name, contact = row.read("name", values.text, required=True), row.read("contact", values.text)
        update.propose(code, known, RecipientRecord(code, name or "", contact or kept), row.failed)
    update.problems = [problem for table in tables for problem in table.problems]
    return update


def typed_recipient(
    session: Session, code: str, name: str, contact: str | None, is_new: bool
) -> Update[RecipientRecord]:
    if (short_code(code) in load_recipients(session)) == is_new:
        raise ChartdbError(
            f"Recipient {code} {'exists already; edit' if is_new else 'is not known; add'} it instead."
        )
    fields = {"code": code, "name": name} | ({} if contact is None else {"contact": contact})
    return plan_recipients(session, [Table.from_records(Place(unit="typed"), [fields], RECIPIENT_LAYOUT)])


def recipients_report(session: Session) -> Report:
    listed = list(load_recipients(session).values())
    section = Section(
        "Recipients", ("Code", "Name", "Contact"), list(map(astuple, listed)), "There are no recipients."
    )
    return Report("Recipients", [section], lambda: {"recipients": list(map(asdict, listed))})
