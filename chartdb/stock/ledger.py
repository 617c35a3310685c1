"""Posting to the ledger. Writers go one at a time, so what is checked here still holds when it is written."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from itertools import accumulate

from sqlalchemy import insert, select, true
from sqlalchemy.orm import Session

from chartdb.charts.publications import PublishedEdition
from chartdb.db.chain import seal
from chartdb.db.ids import last_id
from chartdb.db.journal import note, user_of
from chartdb.errors import BadValueError, ChartdbError, NotFoundError
from chartdb.stock.holdings import Holding
from chartdb.stock.lines import Line, read_lines
from chartdb.stock.models import Kind, Movement, Recipient
from chartdb.stock.shelves import Shelves, edition_name, is_obsolete
from chartdb.stock.years import closed_through
from chartdb.text import counted

MOST_COPIES = 1_000_000
_OUTGOING = ("issue", "write-off")


@dataclass(frozen=True)
class Request:
    """`quantity` is a count of copies; only an adjustment's has a sign. With no `day` it is today's."""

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

    @property
    def change(self) -> int:
        return -self.quantity if self.kind in _OUTGOING else self.quantity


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
        self.session, self.shelves = session, Shelves(session, numbers)
        self.posted: list[Line] = []
        self._closed, self._user = closed_through(session), user_of(session)
        self._recipients = set(session.scalars(select(Recipient.code)))
        self._next_id = last_id(session.connection(), "movement") + 1
        self._is_whole = numbers is None
        self._lines: dict[int, Line] = {}
        self._by_key: dict[str, Line] = {}
        self._stock: dict[tuple[int, str | None], _Running] = defaultdict(_Running)
        self._holdings: dict[tuple[int, str | None], Holding] = defaultdict(Holding)
        scope = true() if numbers is None else Movement.publication_id.in_(self.shelves.editions)
        for line in read_lines(session, scope):
            self._remember(line)

    def post(self, request: Request) -> tuple[Line, bool]:
        """The movement, and whether it is new: a request with a known key gives the earlier one."""
        if earlier := self._repeated(request):
            return earlier, False
        day = request.day or date.today()
        edition = self.shelves.edition(request.number, request.overprint, request.edition, day)
        self._check(request, edition, day)
        unit_price, is_free = request.unit_price, request.is_free
        if request.kind == "return":
            if unit_price is None and not is_free:
                unit_price, is_free = self._terms_of_return(edition.id, request, day)
        elif unit_price is None:
            unit_price = self.shelves.price(edition, day)
        line = Line(
            *(
                self._next_id,
                edition.id,
                day,
                request.kind,
                request.change,
                request.recipient,
                unit_price,
                is_free,
            ),
            *(request.notice_id, None, request.key, request.note, self._user),
        )
        return self._append(line), True

    def reverse(self, movement_id: int, reason: str, day: date | None = None) -> Line:
        """Post the opposite of a mistaken movement."""
        if (original := self._lines.get(movement_id)) is None:
            raise NotFoundError(f"There is no movement {movement_id}; `chartdb stock movements` lists them.")
        if original.reverses_id:
            raise ChartdbError(f"Movement {movement_id} is itself a reversal; post the right movement anew.")
        if earlier := next((line for line in self._lines.values() if line.reverses_id == movement_id), None):
            raise ChartdbError(f"Movement {movement_id} is reversed already, by movement {earlier.id}.")
        day = day or date.today()
        if day < original.day:
            raise ChartdbError(
                f"Movement {movement_id} is of {original.day}, and cannot be reversed before that."
            )
        opposite = {"quantity": -original.quantity, "reverses_id": movement_id, "key": None, "note": reason}
        return self._append(original._replace(id=self._next_id, day=day, user_name=self._user, **opposite))  # type: ignore[arg-type]

    def commit(self, action: str) -> None:
        if self.posted:
            self.session.connection().execute(insert(Movement), [line._asdict() for line in self.posted])
            seal(self.session, "movement", [line.id for line in self.posted])
            charts = {self.shelves.editions[line.publication_id].chart.number for line in self.posted}
            note(self.session, action, charts)

    def _repeated(self, request: Request) -> Line | None:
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
        asked = request.kind, request.change, request.recipient, request.day or earlier.day
        is_free = request.is_free or (request.kind == "return" and earlier.is_free)
        if not (
            same_shelf
            and (*asked, is_free)
            == (earlier.kind, earlier.quantity, earlier.recipient_code, earlier.day, earlier.is_free)
            and request.unit_price in (None, earlier.unit_price)
        ):
            raise ChartdbError(
                f"The key {request.key} belongs to movement {earlier.id}, which differs. Use a new key."
            )
        return earlier

    def _terms_of_return(self, publication_id: int, request: Request, day: date) -> tuple[int | None, bool]:
        """Copies come back on the terms that they went out on, the last issued first."""
        parts = self._holdings[publication_id, request.recipient].terms_of_return(request.quantity, day)
        if len(parts) > 1 and parts.total() == request.quantity:
            most = " and ".join(f"{copies:,}" for copies in parts.values())
            raise ChartdbError(
                f"These copies went out at different prices; return them apart, at most {most}."
            )
        return next(iter(parts), (None, False))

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

    def _append(self, line: Line) -> Line:
        if line.day > date.today():
            raise BadValueError(f"{line.day} is in the future; a movement is posted once it has happened.")
        if self._closed and line.day <= self._closed:
            raise ChartdbError(
                f"The ledger is closed up to {self._closed}; nothing can be posted on {line.day}."
            )
        edition = self.shelves.editions[line.publication_id]
        holder = line.recipient_code if line.quantity > 0 else None
        if line.quantity < 0 or holder:
            least, when = self._stock[edition.id, holder].least_from(line.day)
            if least < abs(line.quantity):
                who = f"Recipient {holder} holds" if holder else "Not enough stock: there are"
                raise ChartdbError(
                    f"{who} {counted(least, 'copy', 'copies')} of chart {edition.name}, edition "
                    f"{edition_name(edition)}, on {when}, fewer than {abs(line.quantity):,}."
                )
        self._remember(line)
        self.posted.append(line)
        self._next_id += 1
        return line

    def _remember(self, line: Line) -> None:
        self._lines[line.id] = line
        if line.key:
            self._by_key[line.key] = line
        self._stock[line.publication_id, None].add(line.day, line.quantity)
        if holding := line.recipient_code and (line.publication_id, line.recipient_code):
            self._stock[holding].add(line.day, -line.quantity)
            self._holdings[holding].add(line)
