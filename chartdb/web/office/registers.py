"""The page of one register, and the preview of a file for it."""

from dataclasses import asdict
from urllib.parse import urlencode

from fastapi import APIRouter, HTTPException, Response
from fastapi.responses import RedirectResponse
from sqlalchemy.orm import Session

from chartdb.charts.maintenance.update_report import posting_report, update_report
from chartdb.db.updates import Update, is_refused
from chartdb.errors import ChartdbError, NotFoundError, RefusedError, StaleError
from chartdb.formats.source import Source
from chartdb.rendering.language import Phrase
from chartdb.rendering.report import Report
from chartdb.web.access import Member
from chartdb.web.charts.wording import error_list
from chartdb.web.downloads import Format
from chartdb.web.office.loading import Loading, Options
from chartdb.web.office.register_list import REGISTERS, Outcome, Register
from chartdb.web.office.uploads import held, hold
from chartdb.web.since_shown import fingerprint
from chartdb.web.visit import Done, Visit

router = APIRouter(include_in_schema=False)


@router.get("/office/{name}.{format}")
def register_file(visit: Member, name: str, format: Format) -> Response:
    if not _named(visit, name).report:
        raise NotFoundError("There is no such page.")
    return visit.download(name, format, _report, name)


@router.get("/office/{name}")
def register_page(visit: Member, name: str, loading: Options) -> Response:
    register, preview, columns = _named(visit, name), None, []
    if loading.upload and register.layout:
        source = held(visit, loading.upload)
        columns = loading.columns(source, register.layout)
        try:
            # What is only ever added to is tried out by posting it.
            with visit.writing() as session:
                report = _changes(outcome := _loaded(session, register, source, loading))
                session.rollback()
            problems = outcome.problems if outcome else []
            preview = {
                "report": report,
                "errors": error_list(problems),
                "is_refused": is_refused(problems),
                "shown": fingerprint(report.data()["changes"]),
            }
        except ChartdbError as error:
            visit.refuse(error)
    with visit.reading() as session:
        listed = register.report(session) if register.report else None
    query = urlencode(asdict(loading))
    return visit.page(
        "office/register.html",
        name=name,
        register=register,
        listed=listed,
        preview=preview,
        columns=columns,
        loading=loading,
        query=query,
    )


@router.post("/office/{name}")
def change_register(visit: Member, name: str, loading: Options) -> Response:
    register, form = _named(visit, name), visit.field("_form")
    if form == "upload" and "file" in visit.files:
        return RedirectResponse(
            f"/office/{name}?{urlencode({'upload': hold(visit, visit.files['file'])})}", 303
        )
    source = held(visit, loading.upload) if form == "confirm" else None

    def act(session: Session) -> Done:
        if source:
            outcome = _loaded(session, register, source, loading)
            if fingerprint(_changes(outcome).data()["changes"]) != visit.field("shown"):
                raise StaleError(
                    Phrase(
                        "The file would no longer do what you were shown. "
                        "Check the changes and confirm again."
                    )
                )
        elif form == "remove" and register.remove:
            outcome = register.remove(session, visit.field("key"))
        else:
            outcome = register.typed(
                session, {field: text for field in register.fields if (text := visit.field(field))}
            )
        if isinstance(outcome, Update):
            outcome.apply(session, f"{outcome.keeper.subject} {f'import {source.name}' if source else form}")
        elif outcome and is_refused(outcome.problems):
            raise RefusedError(outcome.problems)
        has_changed = outcome is None or (outcome.changes if isinstance(outcome, Update) else outcome.posted)
        return Done(
            f"/office/{name}",
            Phrase("Saved." if has_changed else "Nothing changed."),
            [str(each) for each in outcome.problems[:20]] if outcome else (),
        )

    return visit.submit(act, lambda: register_page(visit, name, loading))


def _named(visit: Visit, name: str) -> Register:
    if name not in REGISTERS:
        raise NotFoundError("There is no such page.")
    if not visit.may(role := REGISTERS[name].role):
        raise HTTPException(403, f"This needs the role {role}.")
    return REGISTERS[name]


def _loaded(session: Session, register: Register, source: Source, loading: Loading) -> Outcome:
    if not register.load:
        raise NotFoundError("There is no such page.")
    return register.load(session, register.tables_in(source, loading.options))


def _changes(outcome: Outcome) -> Report:
    assert outcome
    return (
        update_report(outcome, False) if isinstance(outcome, Update) else posting_report(outcome, False, True)
    )


def _report(session: Session, name: str) -> Report:
    build = REGISTERS[name].report
    assert build
    return build(session)
