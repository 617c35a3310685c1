"""The Office page: backup, check, settings and the year's close."""

from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

from fastapi import APIRouter, Response
from fastapi.responses import FileResponse
from sqlalchemy.orm import Session
from starlette.background import BackgroundTask

from chartdb.db.settings import SETTINGS, change_setting, stored_setting
from chartdb.errors import ChartdbError
from chartdb.formats import values
from chartdb.office.upkeep.backup import back_up
from chartdb.office.upkeep.checking import check_office, check_report
from chartdb.office.upkeep.reindexing import reindex
from chartdb.rendering.language import Phrase
from chartdb.stock.years import close_year, closed_through
from chartdb.web.access import Admin, Auditor, Clerk, Member
from chartdb.web.office.register_list import REGISTERS
from chartdb.web.visit import Done

router = APIRouter(include_in_schema=False)


@router.get("/office")
def office_page(visit: Member) -> Response:
    with visit.reading() as session:
        settings = {name: (stored_setting(session, name), each.meaning) for name, each in SETTINGS.items()}
        closed = closed_through(session)
    registers = {name: each for name, each in REGISTERS.items() if visit.may(each.role)}
    return visit.page("office/office.html", settings=settings, closed=closed, registers=registers)


@router.get("/office/backup")
def backup_file(visit: Admin) -> Response:
    folder = TemporaryDirectory()
    back_up(visit.site.database, path := Path(folder.name, f"office-{date.today()}.backup"))
    return FileResponse(
        path, media_type="application/zip", filename=path.name, background=BackgroundTask(folder.cleanup)
    )


@router.get("/office/check")
def check_page(visit: Auditor, head: str = "") -> Response:
    report, found = None, {}
    with visit.reading() as session:
        try:
            report = check_report(found := check_office(session, head or None))
        except ChartdbError as error:
            visit.refuse(error)
    return visit.page("office/check.html", report=report, head=head, needs_reindex=bool(found.get("index")))


@router.post("/office/reindex")
def reindex_office(visit: Admin) -> Response:
    def act(session: Session) -> Done:
        return Done("/office/check", Phrase("Saved."), list(map(str, reindex(session).unreadable)))

    return visit.submit(act, lambda: office_page(visit))


@router.post("/office/settings")
def save_settings(visit: Admin) -> Response:
    def act(session: Session) -> Done:
        for name in SETTINGS:
            if visit.field(name) != visit.field(f"was {name}"):
                change_setting(session, name, visit.field(name))
        return Done("/office", Phrase("Saved."))

    return visit.submit(act, lambda: office_page(visit))


@router.post("/office/close")
def close(visit: Clerk) -> Response:
    def act(session: Session) -> Done:
        return Done(
            "/office",
            Phrase(
                "The ledger is closed up to {day}.",
                day=close_year(session, values.integer(visit.field("year"))),
            ),
        )

    return visit.submit(act, lambda: office_page(visit))
