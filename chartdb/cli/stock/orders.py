from pathlib import Path
from typing import Annotated

from chartdb.cli.common import (
    Call,
    FileOptions,
    Writer,
    argument,
    command,
    day_of,
    group,
    option,
    tell,
    tell_problems,
    warn,
)
from chartdb.cli.stock.options import Cost, InRoom, When
from chartdb.errors import UsageError
from chartdb.formats import values
from chartdb.formats.source import read_source
from chartdb.formats.tables import read_tables
from chartdb.stock.depot import orders
from chartdb.stock.depot.order_reports import delivery_note, order_report, orders_report, standing_report
from chartdb.stock.posting import cost_in

app, order = group("order", "Orders, back orders, delivery notes and standing orders.")

Id = Annotated[int, argument("The order's number.")]
Lines = Annotated[
    list[str] | None, argument("Such as 101=5, or 101/L=5 for an overprint.", "[CHART=COPIES]...")
]
Free = Annotated[bool, option("Given, not sold.", "--free")]


@command(order, "add")
def add(
    call: Writer,
    reading: FileOptions,
    code: Annotated[str, argument("The recipient's code.")],
    lines: Lines = None,
    file: Annotated[Path | None, option("A table of chart and quantity.", "--file", metavar="FILE")] = None,
    key: Annotated[str | None, option("The recipient's reference. Repeated, it makes one order.")] = None,
    free: Free = False,
    when: When = None,
) -> None:
    """Enter an order, and show what can be sent. Nothing is issued yet."""
    tables = read_tables(read_source(file), orders.ORDER_LAYOUT, reading.options) if file else []
    wanted = [*map(orders.wanted_in, lines or ()), *orders.wanted_by(tables)]
    tell_problems([problem for table in tables for problem in table.problems])
    with call.writing() as session:
        made = orders.add_order(session, code, wanted, day_of(when, "--date"), values.text(key), free)
        report = order_report(session, made.id)
    call.show(report)


@command(order, "list")
def list_orders(
    call: Call, every: Annotated[bool, option("Filled and cancelled ones too.", "--all")] = False
) -> None:
    """The open orders and the back orders."""
    with call.reading() as session:
        call.show(orders_report(session, every))


@command(order, "show")
def show(call: Call, id: Id, room: InRoom = None) -> None:
    """What is owed, what is ready, and the corrections that those copies lack."""
    with call.reading() as session:
        call.show(order_report(session, id, room))


@command(order, "fill")
def fill(
    call: Writer,
    id: Id,
    part: Annotated[bool, option("Send what there is; the rest is a back order.", "--part")] = False,
    on_demand: Annotated[
        bool, option("Print what is short, corrected to date.", "--print-on-demand")
    ] = False,
    dry_run: Annotated[bool, option("Show the delivery note; post nothing.", "--dry-run")] = False,
    cost: Cost = None,
    room: InRoom = None,
    when: When = None,
) -> None:
    """Issue an order in one act, and give its delivery note."""
    if cost and not on_demand:
        raise UsageError("--cost goes with --print-on-demand.")
    with call.writing() as session:
        first = orders.fill(
            session,
            orders.order_named(session, id),
            room,
            day_of(when, "--date"),
            part,
            on_demand,
            cost_in(session, cost),
        )
        report, warnings = delivery_note(session, id, first.id), orders.delivery_warnings(session, first)
        if dry_run:
            session.rollback()
            tell("Nothing was posted.")
    warn(*report.data()["corrections_owed"], *warnings)
    call.show(report)


@command(order, "note")
def note(
    call: Call, id: Id, delivery: Annotated[int | None, option("This delivery; by default the last.")] = None
) -> None:
    """A delivery note again."""
    with call.reading() as session:
        call.show(delivery_note(session, id, delivery))


@command(order, "cancel")
def cancel(call: Writer, id: Id) -> None:
    """Drop what an order is still owed. What was delivered stays."""
    with call.writing() as session:
        copies = orders.cancel(session, orders.order_named(session, id))
    call.say(f"Order {id} is cancelled. Copies no longer owed: {copies:,}.", id=id, copies=copies)


@command(order, "standing")
def standing(
    call: Writer,
    code: Annotated[str | None, argument("The recipient's code.")] = None,
    lines: Lines = None,
    free: Free = False,
) -> None:
    """Set copies of each new edition for a recipient, or end that with 0. Alone, it lists them."""
    if bool(code) != bool(lines):
        raise UsageError("Give a recipient and lines, like A01 101=5; or neither.")
    with call.writing() if code else call.reading() as session:
        for line in lines or ():
            orders.set_standing(session, code or "", orders.wanted_in(line), free)
        report = standing_report(session)
    call.show(report)


@command(order, "propose")
def propose(call: Writer, make: Annotated[bool, option("Enter them as orders.", "--make")] = False) -> None:
    """The deliveries that standing orders call for, now that new editions are in force."""
    with call.writing() if make else call.reading() as session:
        report = standing_report(session, only_due=True)
        made = [str(each.id) for each in orders.order_what_is_due(session)] if make else []
    call.show(report)
    if made:
        tell(f"Orders made: {', '.join(made)}.")
