"""The commands that post to the ledger. The group's other commands are in the modules beside this."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Any

from chartdb.charts.maintenance.entries import short_code
from chartdb.cli.common import FileOptions, Writer, argument, command, day_of, group, option, warn
from chartdb.cli.stock import audit, depot, orders, recipients, reports
from chartdb.cli.stock.options import Cost, InRoom, Number, OfOverprint, Quantity, When
from chartdb.cli.updates import Loading, run_posting
from chartdb.db.settings import setting
from chartdb.formats import values
from chartdb.formats.source import read_source
from chartdb.formats.tables import read_tables
from chartdb.stock.approvals import held_words
from chartdb.stock.files import MOVEMENT_LAYOUT, PRICE_LAYOUT, post_movements, post_prices
from chartdb.stock.ledger import Request
from chartdb.stock.models import Kind, StockRequest
from chartdb.stock.money import amount_in
from chartdb.stock.posting import (
    Receipt,
    cost_in,
    post_movement,
    reverse_movement,
    set_price,
    write_off_obsolete,
)
from chartdb.stock.posting import write_off as write_off_copies
from chartdb.stock.years import close_year

app, stock = group("stock", "Paper stock: the ledger, corrections owed and the audit.")

Carried = Annotated[str | None, option("The last notice that the copies carry, or latest.", metavar="NOTICE")]


@dataclass
class Entry:
    overprint: OfOverprint = None
    edition: Annotated[str | None, option("This edition, not the one in force that day.")] = None
    when: When = None
    key: Annotated[str | None, option("A request repeated with this key is posted once.")] = None
    note: Annotated[str | None, option("A remark for the ledger.", "--note", "--reason")] = None

    def post(
        self,
        call: Writer,
        kind: Kind,
        number: str,
        quantity: int,
        carried: str | None = None,
        cost: str | None = None,
        on_demand: bool = False,
        **more: Any,
    ) -> None:
        day = day_of(self.when, "--date") if self.when else None
        key, note = (values.text(text) if text else None for text in (self.key, self.note))
        request = Request(
            kind, number, quantity, day, self.overprint, self.edition, key=key, note=note, **more
        )
        with call.writing() as session:
            request = replace(request, unit_cost=cost_in(session, cost))
            receipt = (
                write_off_copies(session, request)
                if kind == "write-off"
                else post_movement(session, request, carried, on_demand)
            )
        _show(call, receipt)


@command(stock, "opening")
def opening(
    call: Writer,
    entry: Entry,
    number: Number,
    quantity: Quantity,
    corrected_to: Carried = None,
    cost: Cost = None,
    room: InRoom = None,
) -> None:
    """Enter the copies that were on the shelf when the ledger began."""
    entry.post(call, "opening", number, quantity, corrected_to, cost, room=room)


@command(stock, "produce")
def produce(
    call: Writer,
    entry: Entry,
    number: Number,
    quantity: Quantity,
    corrected_to: Carried = None,
    cost: Cost = None,
    room: InRoom = None,
) -> None:
    """Enter a production run."""
    entry.post(call, "production", number, quantity, corrected_to, cost, room=room)


@command(stock, "issue")
def issue(
    call: Writer,
    entry: Entry,
    number: Number,
    quantity: Quantity,
    to: Annotated[str, option("The recipient's code.", metavar="CODE")],
    free: Annotated[bool, option("Given, not sold.", "--free")] = False,
    obsolete: Annotated[bool, option("Allow obsolete copies, such as for training.", "--obsolete")] = False,
    on_demand: Annotated[bool, option("Print them now, corrected to date.", "--print-on-demand")] = False,
    cost: Cost = None,
    room: InRoom = None,
) -> None:
    """Hand copies to a recipient at the price of the day."""
    entry.post(
        call,
        "issue",
        number,
        quantity,
        None,
        cost,
        on_demand,
        recipient=short_code(to),
        is_free=free,
        as_obsolete=obsolete,
        room=room,
    )


@command(stock, "return")
def take_back(
    call: Writer,
    entry: Entry,
    number: Number,
    quantity: Quantity,
    code: Annotated[str, option("The recipient's code.", "--from", metavar="CODE")],
    room: InRoom = None,
) -> None:
    """Take copies back, at the prices that they went out at."""
    entry.post(call, "return", number, quantity, recipient=short_code(code), room=room)


@command(stock, "write-off")
def write_off(call: Writer, entry: Entry, number: Number, quantity: Quantity, room: InRoom = None) -> None:
    """Write off damaged or obsolete copies."""
    entry.post(call, "write-off", number, quantity, room=room)


@command(stock, "transfer")
def transfer(
    call: Writer,
    entry: Entry,
    number: Number,
    quantity: Quantity,
    to_room: Annotated[str, option("The room that they go to.", "--to", metavar="ROOM")],
    room: Annotated[
        str, option("The room that they leave; main by default.", "--from", metavar="ROOM")
    ] = "main",
) -> None:
    """Move copies from one room to another."""
    entry.post(call, "transfer", number, quantity, room=room, to_room=to_room)


@command(stock, "write-off-obsolete")
def write_off_all(call: Writer, when: When = None) -> None:
    """Write off all that `stock obsolete` lists."""
    with call.writing() as session:
        lines = write_off_obsolete(session, day_of(when, "--date"))
    if isinstance(lines, StockRequest):
        _show(call, lines)
        return
    copies = -sum(line.quantity for line in lines)
    call.say(f"Copies written off: {copies:,}.", copies=copies, movements=[line.id for line in lines])


@command(stock, "correct")
def correct(
    call: Writer,
    entry: Entry,
    number: Number,
    up_to: Annotated[
        str, option("The last notice done; by default the latest.", "--up-to", "--to", metavar="NOTICE")
    ] = "latest",
    room: InRoom = None,
) -> None:
    """Record that the copies on the shelf are hand-corrected up to a notice."""
    entry.post(call, "hand correction", number, 0, up_to, room=room)


@command(stock, "reverse")
def reverse(
    call: Writer,
    movement: Annotated[int, argument("Its number in `stock movements`.")],
    reason: Annotated[str, option("What was wrong.")] = "a mistake",
    when: When = None,
) -> None:
    """Mend a mistake by posting its opposite, linked to it."""
    with call.writing() as session:
        receipt = reverse_movement(session, movement, values.text(reason), day_of(when, "--date"))
    _show(call, receipt)


@command(stock, "price")
def price(
    call: Writer,
    number: Number,
    amount: Annotated[str, argument("In the office's currency.")],
    overprint: OfOverprint = None,
    when: Annotated[
        str | None, option("Its first day; today by default.", "--from", "--date", metavar="DATE")
    ] = None,
) -> None:
    """Set a price from a day on. Issues already made keep theirs."""
    day = day_of(when, "--from")
    with call.writing() as session:
        exact = amount_in(setting(session, "currency"), amount)
        set_price(session, number, overprint, exact, day)
    call.say(
        f"Chart {number}{f' overprint {overprint}' * bool(overprint)} costs {exact:,} from {day}.",
        number=number,
        price=exact,
        valid_from=day,
    )


@command(stock, "import")
def import_movements(
    call: Writer,
    reading: FileOptions,
    loading: Loading,
    file: Annotated[Path, argument("A table of date, kind, chart and quantity.")],
) -> None:
    """Post movements from a table. Loading it twice posts nothing twice."""
    tables = read_tables(read_source(file), MOVEMENT_LAYOUT, reading.options)
    run_posting(call, loading, lambda session: post_movements(session, tables))


@command(stock, "import-prices")
def import_prices(
    call: Writer,
    reading: FileOptions,
    loading: Loading,
    file: Annotated[Path, argument("A table of chart, price and date.")],
) -> None:
    """Set prices from a table."""
    tables = read_tables(read_source(file), PRICE_LAYOUT, reading.options)
    run_posting(call, loading, lambda session: post_prices(session, tables))


@command(stock, "close")
def close(call: Writer, year: Annotated[int, argument("The year in which it began.")]) -> None:
    """Close a fiscal year for good: its balances carry over, and nothing more is posted into it."""
    with call.writing() as session:
        last_day = close_year(session, year)
    call.say(f"The ledger is closed up to {last_day}.", closed_through=last_day)


stock.add_typer(reports.commands)
stock.add_typer(recipients.app)
stock.add_typer(audit.app)
stock.add_typer(audit.commands)
stock.add_typer(depot.commands)
stock.add_typer(orders.app)


def _show(call: Writer, receipt: Receipt | StockRequest) -> None:
    if isinstance(receipt, StockRequest):
        call.say(held_words(receipt.id), posted=False, request=receipt.id)
        return
    warn(*receipt.warnings)
    call.say(str(receipt), **receipt.as_json())
