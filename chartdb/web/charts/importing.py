"""Loading a catalogue file: upload it, see what it would do, and confirm just that."""

import hashlib
from dataclasses import asdict, fields, replace
from typing import Any, Literal
from urllib.parse import urlencode

from fastapi import APIRouter, Response
from fastapi.responses import RedirectResponse
from sqlalchemy.orm import Session

from chartdb.charts.maintenance.entries import CATALOGUE
from chartdb.charts.maintenance.update_report import update_report
from chartdb.db.journal import Difference
from chartdb.db.updates import Update, is_refused
from chartdb.errors import ChartdbError, StaleError
from chartdb.formats.source import Source
from chartdb.office.consequences import add_consequences
from chartdb.office.loading import import_plan
from chartdb.rendering.language import Phrase, translate
from chartdb.rendering.problems import problems_json, problems_section
from chartdb.rendering.report import Report
from chartdb.web.access import Clerk
from chartdb.web.charts.journal import changes_since, last_entry
from chartdb.web.charts.wording import LABELS, changes_section, error_list
from chartdb.web.downloads import Format
from chartdb.web.office.loading import Loading, Options
from chartdb.web.office.uploads import held, hold
from chartdb.web.visit import Done

router = APIRouter(include_in_schema=False)


def _plan(session: Session, loading: Loading, source: Source) -> Update[Any]:
    return import_plan([source], loading.options, bool(loading.whole))(session)


@router.get("/catalogue/upload")
def upload_page(visit: Clerk) -> Response:
    return visit.page("charts/upload.html", loading=Loading())


@router.post("/catalogue/upload")
def upload(visit: Clerk) -> Response:
    try:
        token = hold(visit, visit.file("file"))
    except ChartdbError as error:
        visit.refuse(error)
        return upload_page(visit)
    options = {field.name: visit.field(field.name) for field in fields(Loading)} | {"upload": token}
    return RedirectResponse(f"/catalogue/preview?{urlencode(options)}", 303)


@router.get("/catalogue/preview")
def preview_page(visit: Clerk, loading: Options) -> Response:
    source, preview = held(visit, loading.upload), None
    try:
        with visit.reading() as session:
            update, seen = _plan(session, loading, source), last_entry(session)
        told = update_report(update, written=False).data()
        preview = {
            "counts": told,
            "losses": [(LABELS.get(what, what.capitalize()), count) for what, count in told["losses"].items()]
            + [(what, told[what]) for what in ("removed", "withdrawn") if told[what]],
            "changes": changes_section(Difference(**line) for line in told["changes"]),
            "errors": error_list(update.problems),
            "is_refused": is_refused(update.problems, bool(loading.skip_invalid)),
            "fingerprint": _fingerprint(update),
            "seen": seen,
        }
    except ChartdbError as error:
        visit.refuse(error)
    visit.errors = [line for error in visit.errors for line in error.split("\n")]
    query = urlencode(asdict(loading))
    return visit.page(
        "charts/preview.html",
        name=source.name,
        loading=loading,
        query=query,
        preview=preview,
        columns=loading.columns(source, CATALOGUE),
        fields=CATALOGUE.fields,
    )


@router.get("/catalogue/preview/{part}.{format}")
def preview_file(
    visit: Clerk, part: Literal["changes", "errors"], format: Format, loading: Options
) -> Response:
    return visit.download(part, format, _report, part, loading, held(visit, loading.upload))


@router.post("/catalogue/preview")
def confirm(visit: Clerk, loading: Options) -> Response:
    source = held(visit, loading.upload)

    def act(session: Session) -> Done:
        update = _plan(session, loading, source)
        if _fingerprint(update) != visit.field("fingerprint"):
            lines = changes_since(session, visit.field("seen"))
            advice = translate(
                "The file would no longer do what you were shown. Check the changes and confirm again."
            )
            raise StaleError("\n".join([advice, *lines]))
        previewed = len(update.problems)
        add_consequences(session, update.apply(session, f"import {source.name}", bool(loading.skip_invalid)))
        warnings = [str(problem) for problem in update.problems[previewed:]]
        if update.invalid:
            warnings.append(Phrase("Left out as invalid: {numbers}", numbers=", ".join(update.invalid)))
        if not update.entry:
            return Done("/charts", Phrase("Nothing changed."), warnings)
        id = update.entry.id
        return Done(f"/catalogue/history/{id}", Phrase("Saved as change {id}.", id=id), warnings)

    return visit.submit(act, lambda: preview_page(visit, loading))


def _report(session: Session, part: str, loading: Loading, source: Source) -> Report:
    update = _plan(session, loading, source)
    if part == "changes":
        return update_report(update, written=False)
    errors = replace(problems_section(update.problems), empty="None.")
    return Report("Error list", [errors], lambda: problems_json(update.problems))


def _fingerprint(update: Update[Any]) -> str:
    sides = [update.keeper.to_json(side) for change in update.changes for side in change[1:]]
    return hashlib.sha256(ascii([sides, update.invalid]).encode()).hexdigest()
