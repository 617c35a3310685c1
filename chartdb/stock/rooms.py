"""Stock rooms."""

from sqlalchemy import select
from sqlalchemy.orm import Session

from chartdb.charts.maintenance.entries import short_code
from chartdb.db.journal import note
from chartdb.errors import BadValueError, ChartdbError, NotFoundError
from chartdb.formats import values
from chartdb.rendering.language import Phrase
from chartdb.stock.models import MAIN, Room
from chartdb.text import natural_key


def load_rooms(session: Session) -> dict[str, str]:
    """Their names by code, with `main` first."""
    own = sorted(session.execute(select(Room.code, Room.name)), key=lambda row: natural_key(row.code))
    return {MAIN: Phrase("Main store")} | {row.code: row.name for row in own}


def room_named(rooms: dict[str, str], typed: str | None) -> str:
    wanted = short_code(typed).casefold() if typed else MAIN
    for code in rooms:
        if code.casefold() == wanted:
            return code
    raise NotFoundError(
        Phrase("There is no room {room}; the rooms are {rooms}.", room=typed, rooms=", ".join(rooms))
    )


def stored_room(code: str) -> str | None:
    return None if code == MAIN else code


def add_room(session: Session, code: str, name: str) -> str:
    code, name = short_code(code), values.text(name)
    if code.casefold() in map(str.casefold, load_rooms(session)):
        raise ChartdbError(f"Room {code} exists already.")
    if not name:
        raise BadValueError("A room needs a name.")
    session.add(Room(code=code, name=name))
    note(session, f"room add {code}")
    return code
