"""Posting to the ledger. Writers go one at a time, so what is checked here still holds when it is written."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime
from itertools import accumulate
from typing import Any

from sqlalchemy import insert, select, true
from sqlalchemy.orm import Session

from chartdb.charts.publications import PublishedEdition
from chartdb.db.chain import seal
from chartdb.db.ids import last_id
from chartdb.db.journal import local, note, user_of, utc_now
from chartdb.errors import BadValueError, ChartdbError, NotFoundError
from chartdb.stock.approvals import hold, needs_approval
from chartdb.stock.holdings import Holding
from chartdb.stock.lines import Line, read_lines
from chartdb.stock.models import MAIN, Kind, Movement, Recipient, StockCount
from chartdb.stock.rooms import load_rooms, room_named, stored_room
from chartdb.stock.shelves import Shelves, edition_name, is_obsolete
from chartdb.stock.years import closed_through
from chartdb.text import counted

MOST_COPIES = 1_000_000
CLOSE_OF_DAY = 2**31 - 1
KEEPS_COUNT = "keeps the count of"
_OPENING_IS_FIXED = (
    "A year is closed, and the next opens at its closing figures. Post a print run, or count the shelf."
)
_OUTGOING = ("issue", "write-off", "transfer")


@dataclass(frozen=True)
class Request:
    """`quantity` is a count of copies; only an adjustment's has a sign. With no `day` it is today's.

    A transfer goes from `room` to `to_room`.
    """

    kind: Kind
    number: str
    quantity: int
    day: date | None = None
    overprint: str | None = None
    edition: str | None = None
    recipient: str | None = None
    is_free: bool = False
    as_obsolete: bool = False
    unit_price: int | None = None
    notice_id: int | None = None
    key: str | None = None
    note: str | None = None
    room: str | None = None
    to_room: str | None = None
    unit_cost: int | None = None
    count_id: int | None = None
    order_line_id: int | None = None

    @property
    def change(self) -> int:
        return -self.quantity if self.kind in _OUTGOING else self.quantity

    def __str__(self) -> str:
        """For whoever is asked to approve it."""
        shelf = filter(None, (self.number, self.overprint, self.edition and f"edition {self.edition}"))
        return (
            f"{self.kind} {self.change:+,} of {' '.join(shelf)} in {self.room or MAIN} on {self.day}"
            + f" ({self.note})" * bool(self.note)
        )


class _Running:
    """A quantity by day, such as the stock of an edition or what one recipient holds of it."""

    def __init__(self) -> None:
        self._changes: Counter[date] = Counter()
        self._total, self._last_day = 0, date.min

    def add(self, day: date, change: int) -> None:
        self._changes[day] += change
        self._total, self._last_day = self._total + change, max(self._last_day, day)

    def least_from(self, day: date) -> tuple[int, date]:
        """The lowest figure at the close of `day` or any later one, and its day."""
        if day >= self._last_day:
            return self._total, day
        days = sorted({day, *self._changes})
        closings = zip(accumulate(self._changes[each] for each in days), days, strict=True)
        return min(closing for closing in closings if closing[1] >= day)


class Ledger:
    """The ledger of these charts, or of all. What is posted is written by `commit`."""

    def __init__(self, session: Session, numbers: Iterable[str] | None = None) -> None:
        self.session, self.shelves, self.rooms = session, Shelves(session, numbers), load_rooms(session)
        self.posted: list[Line] = []
        # By act: adjustments that would enlarge a count's variance, and so wait for a second person.
        self.held: dict[int, list[Request]] = defaultdict(list)
        self.user = user_of(session)
        self.approver: str | None = None
        self._closed, self._now = closed_through(session), utc_now()
        self._recipients = set(session.scalars(select(Recipient.code)))
        self._next_id = last_id(session.connection(), "movement") + 1
        self._is_whole = numbers is None
        self._lines: dict[int, Line] = {}
        self._by_key: dict[str, Line] = {}
        self._parts: dict[int, list[Line]] = defaultdict(list)
        self._reversals: dict[int, int] = {}
        # By count; release 1.0 did not name the count, so there by edition and day.
        self._variances: Counter[int | tuple[int, date]] = Counter()
        # By edition and room, or by edition and recipient.
        self._stock: dict[tuple[int, str, str | None], _Running] = defaultdict(_Running)
        self._holdings: dict[tuple[int, str | None], Holding] = defaultdict(Holding)
        self._counts: dict[tuple[int, str | None], list[StockCount]] = defaultdict(list)
        scope = true() if numbers is None else Movement.publication_id.in_(self.shelves.editions)
        for line in read_lines(session, scope):
            self._add_to_stock(line, 1)
            self._remember(line)
        counted = true() if numbers is None else StockCount.publication_id.in_(self.shelves.editions)
        for count in session.scalars(
            select(StockCount)
            .where(counted)
            .order_by(StockCount.day, StockCount.last_movement_id, StockCount.id)
        ):
            self._counts[count.publication_id, count.room].append(count)

    def post(self, request: Request, part_of: Line | None = None) -> tuple[Line, bool]:
        """The act's first movement, and whether it is new: a request with a known key gives the earlier
        one."""
        if earlier := self.repeated(request):
            return earlier, False
        day = request.day or date.today()
        edition = self.shelves.edition(request.number, request.overprint, request.edition, day)
        self._check(request, edition, day)
        price = self.shelves.price(edition, day) if request.unit_price is None else request.unit_price
        line = Line(
            *(0, edition.id, day, request.kind, request.change, request.recipient, price, request.is_free),
            *(request.notice_id, None, request.key, request.note, self.user, self._room(request.room)),
            *(request.unit_cost, self._now, self.approver, None, request.count_id, request.order_line_id),
        )
        lines = [line]
        if request.kind == "transfer":
            lines.append(line._replace(quantity=request.quantity, room=self._room(request.to_room)))
            if lines[0].room == lines[1].room:
                raise BadValueError("A transfer needs two different rooms.")
        elif request.kind == "return":
            lines = self._by_terms(line._replace(unit_price=request.unit_price))
        return self._append(lines, part_of), True

    def reverse(self, movement_id: int, reason: str, day: date | None = None) -> Line:
        """Post the opposite of a mistaken movement: of both halves of a transfer, and of all of a return."""
        if (original := self._lines.get(movement_id)) is None:
            raise NotFoundError(f"There is no movement {movement_id}; `chartdb stock movements` lists them.")
        if original.reverses_id:
            raise ChartdbError(f"Movement {movement_id} is itself a reversal; post the right movement anew.")
        if earlier := self._reversals.get(movement_id):
            raise ChartdbError(f"Movement {movement_id} is reversed already, by movement {earlier}.")
        day = day or date.today()
        if day < original.day:
            raise ChartdbError(
                f"Movement {movement_id} is of {original.day}, and cannot be reversed before that."
            )
        if original.kind == "adjustment" and original.part_of:
            raise ChartdbError(
                f"Movement {movement_id} only keeps a count true; "
                f"reverse movement {original.part_of} instead."
            )
        if original.kind == "opening" and self._closed and original.day <= self._closed:
            raise ChartdbError(_OPENING_IS_FIXED)
        is_split = original.kind in ("transfer", "return")
        whole = (
            [each for each in self.act_of(original) if each.kind == original.kind] if is_split else [original]
        )
        mine: dict[str, Any] = {
            "day": day,
            "note": reason,
            "key": None,
            "user_name": self.user,
            "entered_at": self._now,
            "approved_by": None,
        }
        return self._append(
            [each._replace(quantity=-each.quantity, reverses_id=each.id, **mine) for each in whole]
        )

    def act_of(self, line: Line) -> list[Line]:
        """All the movements of the act that this one belongs to."""
        first = line.part_of or line.id
        return [self._lines[first], *self._parts[first]] if first in self._lines else [line]

    def available(self, edition: PublishedEdition, room: str | None, day: date) -> int:
        return self._stock[edition.id, "room", self._room(room)].least_from(day)[0]

    def commit(self, action: str) -> None:
        if self.posted:
            self.session.connection().execute(insert(Movement), [line._asdict() for line in self.posted])
            seal(self.session, "movement", [line.id for line in self.posted])
            charts = {self.shelves.editions[line.publication_id].chart.number for line in self.posted}
            note(self.session, action, charts)
        if held := [request for requests in self.held.values() for request in requests]:
            hold(self.session, "movements", held, list(map(str, held)))

    def _room(self, typed: str | None) -> str | None:
        return stored_room(room_named(self.rooms, typed)) if typed else None

    def repeated(self, request: Request) -> Line | None:
        if request.key is None:
            return None
        earlier = self._by_key.get(request.key)
        if earlier is None and not self._is_whole:
            earlier = next(read_lines(self.session, Movement.key == request.key), None)
        if earlier is None:
            return None
        edition = self.shelves.edition(request.number, request.overprint, request.edition, earlier.day)
        then = self.shelves.editions.get(earlier.publication_id)
        # A new edition may have come out between the request and its repeat.
        same_shelf = then and (then.id == edition.id if request.edition else then.kind_id == edition.kind_id)
        act = [each for each in self.act_of(earlier) if each.kind == earlier.kind]
        quantity = sum(each.quantity for each in act) if earlier.kind == "return" else earlier.quantity
        rooms = [
            self._room(room) for room in (request.room, request.to_room)[: 1 + (request.kind == "transfer")]
        ]
        asked = request.kind, request.change, request.recipient, request.day or earlier.day
        is_free = request.is_free or (request.kind == "return" and earlier.is_free)
        if not (
            same_shelf
            and (*asked, is_free)
            == (earlier.kind, quantity, earlier.recipient_code, earlier.day, earlier.is_free)
            and request.unit_price in (None, earlier.unit_price)
            and request.unit_cost in (None, earlier.unit_cost)
            and rooms == [each.room for each in act[: len(rooms)]]
        ):
            raise ChartdbError(
                f"The key {request.key} belongs to movement {earlier.id}, which differs. Use a new key."
            )
        return earlier

    def _by_terms(self, line: Line) -> list[Line]:
        """Copies come back on the terms that they went out on, unless the clerk gives others."""
        if line.unit_price is not None or line.is_free:
            return [line]
        parts = self._holdings[line.publication_id, line.recipient_code].terms_of_return(
            line.quantity, line.day
        )
        # Too few are held, which posting will say; or a reversal has yet to take effect on that day.
        parts[next(iter(parts), (None, False))] += line.quantity - parts.total()
        return [
            line._replace(quantity=copies, unit_price=price, is_free=is_free)
            for (price, is_free), copies in parts.items()
        ]

    def _check(self, request: Request, edition: PublishedEdition, day: date) -> None:
        copies = abs(request.quantity) if request.kind == "adjustment" else request.quantity
        if request.kind != "hand correction" and not 0 < copies <= MOST_COPIES:
            raise BadValueError(f"{request.quantity:,} is no quantity; give 1 to {MOST_COPIES:,} copies.")
        if (request.kind in ("issue", "return")) != bool(request.recipient):
            raise BadValueError("An issue or a return needs a recipient, and no other movement has one.")
        if request.recipient and request.recipient not in self._recipients:
            raise NotFoundError(
                f"There is no recipient {request.recipient}; run `chartdb stock recipient add`."
            )
        status, name = edition.status_on(day), f"Edition {edition_name(edition)} of chart {edition.name}"
        if request.kind == "issue" and status == "forthcoming":
            raise ChartdbError(f"{name} is not yet in force on {day}, and cannot be issued.")
        if request.kind == "issue" and status != "in force" and not request.as_obsolete:
            raise ChartdbError(
                f"{name} is {status}: its copies are obsolete, and cannot be issued as current."
            )
        if request.kind == "production" and is_obsolete(edition, day):
            raise ChartdbError(f"{name} is {status} on {day}, and is not printed any more.")

        if request.kind == "opening" and self._closed and day > self._closed:
            raise ChartdbError(_OPENING_IS_FIXED)
        if request.unit_cost is not None and request.kind not in ("production", "opening"):
            raise BadValueError("Only a print run or an opening balance has a cost.")

    def _keeping_counts(self, lines: list[Line], first_id: int) -> tuple[list[Line], list[Request]]:
        """A count stands, so its variance changes instead: at once, or on approval."""
        changes: Counter[tuple[StockCount, date]] = Counter()
        for line in lines:
            original = self._lines.get(line.reverses_id or 0)
            counts = (
                self._counts.get((line.publication_id, line.room), ()) if line.kind != "adjustment" else ()
            )
            if count := next((each for each in counts if _was_counted(line, original, each)), None):
                changes[count, max(count.day, line.day)] -= line.quantity
        now, later = [], []
        for (count, day), change in changes.items():
            edition = self.shelves.editions[count.publication_id]
            was = self._variances[count.id] + self._variances[edition.id, count.day] * (count.book is None)
            remark = f"{KEEPS_COUNT} {count.day}: variance {was:,} becomes {was + change:,}"
            if abs(was + change) > abs(was) and not self.approver and needs_approval(self.session):
                shelf = edition.overprint, edition_name(edition)
                remark += f", by movement {first_id}"
                later.append(
                    Request(
                        "adjustment",
                        edition.chart.number,
                        change,
                        day,
                        *shelf,
                        note=remark,
                        room=count.room,
                        count_id=count.id,
                    )
                )
            elif change:
                price = self.shelves.price(edition, day)
                line = Line(
                    0,
                    edition.id,
                    day,
                    "adjustment",
                    change,
                    None,
                    price,
                    False,
                    None,
                    None,
                    None,
                    remark,
                    self.user,
                )
                now.append(
                    line._replace(
                        room=count.room, entered_at=self._now, approved_by=self.approver, count_id=count.id
                    )
                )
        return now, later

    def _append(self, lines: list[Line], part_of: Line | None = None) -> Line:
        """All of them, or none."""
        day = lines[0].day
        if day > date.today():
            raise BadValueError(f"{day} is in the future; a movement is posted once it has happened.")
        if self._closed and day <= self._closed:
            raise ChartdbError(f"The ledger is closed up to {self._closed}; nothing can be posted on {day}.")
        first_id = part_of.id if part_of else self._next_id
        adjustments, held = self._keeping_counts(lines, first_id)
        lines = [
            line._replace(
                id=id,
                part_of=first_id if id != first_id else None,
                key=line.key if id == self._next_id else None,
            )
            for id, line in enumerate([*lines, *adjustments], self._next_id)
        ]
        for line in lines:
            self._add_to_stock(line, 1)
        try:
            self._refuse_overdrawing(lines)
        except ChartdbError:
            for line in lines:
                self._add_to_stock(line, -1)
            raise
        for line in lines:
            self._remember(line)
        self.posted += lines
        if held:
            self.held[first_id] += held
        self._next_id += len(lines)
        return lines[0]

    def _refuse_overdrawing(self, lines: list[Line]) -> None:
        for line in lines:
            holder = ("room", line.room) if line.quantity < 0 else ("recipient", line.recipient_code)
            least, when = self._stock[line.publication_id, *holder].least_from(line.day)
            if least < 0:
                edition, wanted = (
                    self.shelves.editions[line.publication_id],
                    sum(
                        abs(each.quantity)
                        for each in lines
                        if each.kind == line.kind and (each.quantity < 0) == (line.quantity < 0)
                    ),
                )
                room = f" in room {line.room or MAIN}" * (len(self.rooms) > 1)
                who = (
                    f"Not enough stock{room}: there are"
                    if line.quantity < 0
                    else f"Recipient {line.recipient_code} holds"
                )
                raise ChartdbError(
                    f"{who} {counted(least + wanted, 'copy', 'copies')} of chart {edition.name}, edition "
                    f"{edition_name(edition)}, on {when}, fewer than {wanted:,}."
                    + self._other_editions(edition, holder, when)
                )

    def _other_editions(self, edition: PublishedEdition, holder: tuple[str, str | None], day: date) -> str:
        others = [
            f"{edition_name(other)} ({copies:,})"
            for id, other in self.shelves.editions.items()
            if other.kind_id == edition.kind_id
            and other is not edition
            and (copies := self._stock[id, *holder].least_from(day)[0])
        ]
        return f" There are copies of another edition: {', '.join(others)}. Name the edition." * bool(others)

    def _add_to_stock(self, line: Line, sign: int) -> None:
        self._stock[line.publication_id, "room", line.room].add(line.day, sign * line.quantity)
        if line.recipient_code:
            self._stock[line.publication_id, "recipient", line.recipient_code].add(
                line.day, -sign * line.quantity
            )

    def _remember(self, line: Line) -> None:
        self._lines[line.id] = line
        if line.key:
            self._by_key[line.key] = line
        if line.part_of:
            self._parts[line.part_of].append(line)
        if line.kind == "adjustment":
            self._variances[line.count_id or (line.publication_id, line.day)] += line.quantity
        if line.reverses_id:
            self._reversals[line.reverses_id] = line.id
        if line.recipient_code:
            self._holdings[line.publication_id, line.recipient_code].add(line)


def _was_counted(line: Line, original: Line | None, count: StockCount) -> bool:
    """Whether the shelf already showed this at the count.

    A reversal says that its original never happened.
    """
    line = original or line
    if line.day != count.day:
        return line.day < count.day
    if count.last_movement_id != CLOSE_OF_DAY:
        return original is not None and line.id <= count.last_movement_id
    if count.entered_at is None:
        return False
    # A count to the close of a day that was still going on has nothing to say of what was entered after it.
    return local(count.entered_at).date() > count.day or (line.entered_at or datetime.min) < count.entered_at
