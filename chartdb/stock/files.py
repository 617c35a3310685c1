"""Prices and movements from tables."""

import hashlib
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import astuple, replace
from datetime import date
from decimal import Decimal
from typing import cast

from sqlalchemy.orm import Session

from chartdb.charts.maintenance.entries import CATALOGUE, one_of, short_code
from chartdb.db.journal import note
from chartdb.db.settings import setting
from chartdb.db.updates import Posting
from chartdb.errors import BadValueError, ChartdbError
from chartdb.formats import values
from chartdb.formats.tables import Layout, Row, Table
from chartdb.progress import tracked
from chartdb.stock.approvals import NEEDING_APPROVAL, held_words, hold, needs_approval
from chartdb.stock.ledger import Ledger, Request
from chartdb.stock.models import Kind
from chartdb.stock.money import WHOLE_CURRENCIES, check_currency, thousandths
from chartdb.stock.posting import record_price, warnings_on
from chartdb.stock.shelves import Shelves, edition_name

SHELF_FIELDS = {
    "chart": ("number", *CATALOGUE.fields["number"]),
    "overprint": CATALOGUE.fields["overprint"],
    "edition": CATALOGUE.fields["edition"],
}
_DATE = ("day", "on", "日付", "年月日")
_PRICE = ("unit price", "単価", "価格", "定価")
_CURRENCY = ("ccy", "cur", "curr", "currency code", "price currency", "通貨")
_IN_A_TITLE = r"\b(?:USD|EUR|GBP|JPY|CNY|KRW|[Dd]ollars|[Ee]uros|[Pp]ounds|[Yy]en)\b|[$€£]"
PRICE_LAYOUT = Layout(
    {
        **SHELF_FIELDS,
        "price": (*_PRICE, "amount"),
        "currency": _CURRENCY,
        "date": ("from", "valid from", "適用日", *_DATE),
    },
    [("chart", "price")],
    beside=("title",),
)
MOVEMENT_LAYOUT = Layout(
    {
        **SHELF_FIELDS,
        "date": _DATE,
        "kind": ("movement", "type", "種別", "区分"),
        "quantity": ("qty", "copies", "数量", "部数"),
        "recipient": ("to", "recipient code", "払出先", "払出先コード"),
        "free": ("無償",),
        "price": _PRICE,
        "currency": _CURRENCY,
        "key": ("reference", "ref", "voucher", "伝票番号"),
        "note": ("remark", "reason", "備考"),
        "room": ("stock room", "from room", "store", "倉庫"),
        "to_room": ("移動先",),
        "cost": ("unit cost", "cost per copy", "原価"),
    },
    required=[("chart", "date", "kind", "quantity")],
)
_KIND = one_of(
    "movement",
    {
        "opening": "opening balance, 繰越, 期首",
        "production": "produce, produced, production run, print, 印刷, 生産",
        "issue": "issued, sale, sold, 払出, 販売",
        "free issue": "free, 無償払出",
        "return": "returned, 返品",
        "transfer": "transferred, 移動",
        "write-off": "written off, 廃棄",
        "adjustment": "audit adjustment, adjusted, 棚卸調整",
    },
)


@contextmanager
def refusing(row: Row, field: str | None) -> Iterator[None]:
    """A refusal by the ledger becomes a line of the error list."""
    try:
        yield
    except ChartdbError as error:
        row.refuse(field, str(error), "item" if isinstance(error, BadValueError) else "relation")


def shelf_named(row: Row) -> tuple[str, str | None, str | None]:
    row.subject = row.read("chart", short_code, required=True) or ""
    return row.subject, row.read("overprint", short_code), row.read("edition", short_code)


def _price(row: Row, currency: str, required: bool = False, field: str = "price") -> Decimal | None:
    if (amount := row.read(field, values.decimal, required)) is not None:
        unit = re.sub(r"(?i)\b(?:vat|tax|net|inc|new|old|per)\b", "", row.table.headings[field])
        named = values.shown(row.cell("currency"))
        with refusing(row, field):
            check_currency(currency, values.shown(row.cell(field)), unit, named.upper())
            if not named:
                check_currency(currency, *re.findall(_IN_A_TITLE, " ".join(row.table.titles)))
            if (
                currency in WHOLE_CURRENCIES
                and amount % 1
                and re.fullmatch(r"\d+\.\d{3}", str(row.cell(field)))
            ):
                raise BadValueError(
                    f"This could be {amount.normalize()} or {amount * 1000:.0f}. Write the one that you mean."
                )
            if named and not re.fullmatch(values.CURRENCY, values.narrow(named).upper()):
                raise BadValueError(
                    f"{named!r} is no currency's code. The office keeps its prices in {currency}."
                )
    return amount


def post_prices(session: Session, tables: Sequence[Table]) -> Posting:
    """A price with no date holds from today, unless it is today's price already."""
    posting, shelves, seen = (
        Posting("price", ("Chart", "Overprint", "From", "Price"), tables),
        Shelves(session),
        set(),
    )
    currency = setting(session, "currency")
    for row in (row for table in tables for row in table):
        number, overprint, _ = shelf_named(row)
        amount, given = _price(row, currency, required=True), row.day("date")
        day = given.date if given else date.today()
        if (number, overprint, day) in seen:
            row.refuse("chart", "This chart has another price for the same day. Remove one.", "duplicate")
        seen.add((number, overprint, day))
        if amount is None or row.failed:
            continue
        with refusing(row, None):
            edition = shelves.edition(number, overprint, None, day)
            holds = not given and shelves.price(edition, day) == thousandths(amount)
            if not holds and record_price(session, shelves, edition, amount, day):
                posting.posted.append([number, overprint, day, amount])
            else:
                posting.unchanged += 1
    if posting.posted:
        note(session, "stock price import", [number for number, *_ in posting.posted])
    return posting


def post_movements(session: Session, tables: Sequence[Table]) -> Posting:
    """A row is known by its key and chart, or else by what it says and how often the file has said it."""
    headings = ("Date", "Kind", "Chart", "Edition", "Quantity", "Recipient")
    posting, ledger = Posting("movement", headings, tables), Ledger(session)
    said: Counter[str] = Counter()
    requests, unkeyed, currency = [], set(), setting(session, "currency")
    for row in (row for table in tables for row in table):
        if request := _request(row, currency):
            if request.key:
                # One voucher may list several charts.
                name = f"{request.key} / {request.number} {request.overprint or ''}".strip()
            else:
                name = _content_key(request)
            said[name] += 1
            if request.key and said[name] > 1:
                row.refuse(
                    "key",
                    "This key is given twice for the chart. Remove a row, or change a key.",
                    "duplicate",
                )
                continue
            key = name if request.key else f"row {name} {said[name]}"
            unkeyed |= set() if request.key else {key}
            requests.append((replace(request, key=key), row))
    # Within a day, copies arrive before they leave, and leave before they come back.
    order = ("opening", "production", "transfer", "adjustment", "issue", "return", "write-off")
    requests.sort(key=lambda pair: (pair[0].day, order.index(pair[0].kind)))
    passed_over, held = [], []
    is_watched = needs_approval(session)
    for request, row in tracked(requests, "Posting movements"):
        with refusing(row, None):
            if is_watched and request.kind in NEEDING_APPROVAL and not ledger.repeated(request):
                ledger.shelves.edition(
                    request.number, request.overprint, request.edition, request.day or date.today()
                )
                held.append((request, row))
                continue
            line, is_new = ledger.post(request)
            edition = ledger.shelves.editions[line.publication_id]
            if is_new:
                cells = [
                    line.day,
                    line.kind,
                    edition.name,
                    edition_name(edition),
                    request.change,
                    line.recipient_code,
                ]
                posting.posted.append(cells)
                for warning in warnings_on(ledger, line):
                    row.warn(None, warning, "relation")
                if line.kind == "issue" and line.unit_price is None and not line.is_free:
                    row.warn(None, "The chart had no price that day, so the issue has no value.", "relation")
            else:
                posting.unchanged += 1
                passed_over += [row] * (request.key in unkeyed)
    for row in passed_over if posting.posted else ():
        row.warn(
            None, "An equal row was loaded before. If this is another movement, give it a key.", "duplicate"
        )
    if held:
        waiting = hold(session, "movements", [each for each, _ in held], [str(each) for each, _ in held])
        for _, row in held:
            row.warn(None, held_words(waiting.id), "relation")
    ledger.commit("stock import")
    return posting


def _content_key(request: Request) -> str:
    """As release 1.0 made it, so that a file that it loaded is still known."""
    fields = astuple(replace(request, note=None))
    return hashlib.sha256(repr(fields if any(fields[13:]) else fields[:13]).encode()).hexdigest()[:20]


def _request(row: Row, currency: str) -> Request | None:
    number, overprint, edition = shelf_named(row)
    day, kind = (
        row.day("date", required=True),
        (row.read("kind", _KIND, required=True) if row.has("kind") else "opening"),
    )
    quantity, price = row.read("quantity", values.integer, required=True), _price(row, currency)
    is_free = bool(row.read("free", values.flag)) or kind == "free issue"
    recipient, key = row.read("recipient", short_code), row.read("key", short_code)
    remark = row.read("note", values.text)
    room, to_room, cost = (
        row.read("room", short_code),
        row.read("to_room", short_code, required=kind == "transfer"),
        _price(row, currency, field="cost"),
    )
    if day and quantity is not None and not row.failed:
        with refusing(row, "price"):
            unit_price = None if price is None else thousandths(price)
            # A ledger shows what leaves the shelf with a minus.
            copies = abs(quantity) if kind in ("issue", "free issue", "write-off") else quantity
            return Request(
                cast(Kind, "issue" if kind == "free issue" else kind),
                *(number, copies, day.date, overprint, edition),
                recipient=recipient,
                is_free=is_free,
                unit_price=unit_price,
                key=key,
                note=remark,
                room=room,
                to_room=to_room if kind == "transfer" else None,
                unit_cost=None if cost is None else thousandths(cost),
            )
    return None
