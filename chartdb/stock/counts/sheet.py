"""The count sheet, to fill in at a desk or to carry along the shelves."""

import io
from datetime import date

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from chartdb.charts.letterhead import office_name
from chartdb.rendering.language import Phrase, translate
from chartdb.rendering.papers import Paper, papers_as_pdf
from chartdb.rendering.report import Report, Section, Value
from chartdb.stock.lines import balances_by_room
from chartdb.stock.models import Movement
from chartdb.stock.rooms import load_rooms, room_named
from chartdb.stock.shelves import Shelves, edition_name, is_obsolete

_SPARE_ROWS = 4


def count_sheet(session: Session, with_book: bool = False, room: str | None = None) -> Report:
    """Each row is stamped with the day and the last movement, which sets later issues apart."""
    today, shelves, known = date.today(), Shelves(session), load_rooms(session)
    on_hand, office = balances_by_room(session, today), office_name(session)
    rooms = [room_named(known, room)] if room else list(known)
    stamp = f"S{today:%Y%m%d}M{session.scalar(select(func.max(Movement.id))) or 0}"
    keys = [
        "chart",
        "overprint",
        "edition",
        "title",
        *["book"] * with_book,
        "counted",
        "date",
        "sheet",
        "room",
        "reason",
        "counted_by",
    ]
    rows: list[list[Value]] = [
        [
            *(edition.chart.number, edition.overprint, edition_name(edition), edition.chart.title_on(today)),
            *([on_hand[id, code]] * with_book),
            *(None, today, stamp, code, None, None),
        ]
        for code in rooms
        for id, edition in shelves.editions.items()
        if (id, code) in on_hand and (on_hand[id, code] or not is_obsolete(edition, today))
    ]
    section = Section("Count sheet", [key.replace("_", " ").capitalize() for key in keys], rows)

    def as_workbook() -> bytes:
        from chartdb.rendering.workbook import workbook

        buffer, counted_at = io.BytesIO(), keys.index("counted")
        with workbook(buffer, translate("Count sheet")) as book:
            sheet = book.add_section(section.in_language(), text_columns=range(3), to_fill_in=counted_at)
            hint = translate("Type the copies counted. Leave the cell empty if the shelf was not counted.")
            rule = {"validate": "integer", "criteria": ">=", "value": 0, "input_message": hint}
            sheet.data_validation(1, counted_at, len(rows) + 500, counted_at, rule)
            sheet.hide_gridlines(0)
        return buffer.getvalue()

    def on_paper(code: str) -> Paper:
        its = [
            [" ".join(str(cell) for cell in row[:2] if cell), *row[2 : 4 + with_book], None, None]
            for row in rows
            if row[-3] == code
        ]
        headings = ["Chart", "Edition", "Title", *["Book"] * with_book, "Counted", "Reason"]
        about = Phrase(
            "Room {room} ({name}). Made on {day}; sheet {sheet}.",
            room=code,
            name=known[code],
            day=today,
            sheet=stamp,
        )
        spare = [[None] * len(headings)] * _SPARE_ROWS
        return Paper(
            "Count sheet",
            [about],
            Section("", headings, its + spare),
            signatures=("Counted by", "Checked by", "Date and time"),
        )

    return Report(
        "Count sheet",
        [section],
        lambda: {"rows": [dict(zip(keys, row, strict=True)) for row in rows]},
        flat=Section("", keys, rows),
        own={"xlsx": as_workbook, "pdf": lambda: papers_as_pdf(office, list(map(on_paper, rooms)))},
    )
