from typing import Annotated

from chartdb.cli.common import Call, Writer, argument, command, group
from chartdb.cli.stock.options import Number, OfOverprint, Quantity
from chartdb.stock.depot.orders import Wanted, set_minimum
from chartdb.stock.reports.lists import rooms_report
from chartdb.stock.rooms import add_room

commands, room = group("room", "Stock rooms. Every office has the room main.")


@command(room, "add")
def add(
    call: Writer, code: Annotated[str, argument("Its code.")], name: Annotated[str, argument("Its name.")]
) -> None:
    """Add a stock room."""
    with call.writing() as session:
        code = add_room(session, code, name)
    call.say(f"Room {code} is added.", code=code)


@command(room, "list")
def list_rooms(call: Call) -> None:
    """The rooms, and the copies in each."""
    with call.reading() as session:
        call.show(rooms_report(session))


@command(commands, "minimum")
def minimum(call: Writer, number: Number, quantity: Quantity, overprint: OfOverprint = None) -> None:
    """Put a chart on the reprint list whenever it falls below so many copies; 0 for never."""
    with call.writing() as session:
        set_minimum(session, Wanted(number, quantity, overprint))
    call.say(f"The minimum stock of chart {number} is {quantity:,}.", number=number, minimum=quantity)
