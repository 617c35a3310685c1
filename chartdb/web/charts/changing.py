"""The one form by which every task on a chart is done."""

from dataclasses import asdict, replace
from typing import Annotated

from fastapi import APIRouter, Depends, HTTPException, Response
from sqlalchemy.orm import Session

from chartdb.charts.store import load_chart
from chartdb.errors import NotFoundError
from chartdb.office.consequences import add_consequences
from chartdb.rendering.language import Phrase
from chartdb.web.access import Clerk
from chartdb.web.charts import fields
from chartdb.web.charts.addresses import chart_address
from chartdb.web.charts.journal import last_entry, refuse_if_stale
from chartdb.web.charts.tasks import TASKS, Target, Task
from chartdb.web.charts.wording import LABELS
from chartdb.web.visit import Done

router = APIRouter(include_in_schema=False)


@router.get("/catalogue/chart/{name}")
def task_page(visit: Clerk, name: str, target: Annotated[Target, Depends()]) -> Response:
    """A refused form comes back on the chart as it now is, with the user's own changes laid over it."""
    task = _task(name)
    names, shown = task.names_for(target), {}
    with visit.reading() as session:
        seen = last_entry(session)
        try:
            if name != "add":
                shown = task.shown(load_chart(session, target.number), target)
        except NotFoundError:
            if not visit.errors:
                raise
            shown = {field: visit.form.get(f"shown_{field}", "") for field in names}
    visit.errors = [line for error in visit.errors for line in error.split("\n")]
    return visit.page(
        "charts/task.html",
        name=name,
        task=task,
        target=target,
        query=asdict(replace(target, on=str(target.day))),
        back=chart_address(target.number) if target.number else "/charts",
        names=names,
        shown=shown,
        typed=shown | fields.changed(visit.form, names),
        seen=seen,
        labels=LABELS,
        choices=fields.CHOICES,
        hints=fields.HINTS,
    )


@router.post("/catalogue/chart/{name}")
def do_task(visit: Clerk, name: str, target: Annotated[Target, Depends()]) -> Response:
    task = _task(name)

    def act(session: Session) -> Done:
        number = ""
        if name != "add":
            number = load_chart(session, target.number).number
            refuse_if_stale(session, visit.field("seen"), number)
        given = fields.changed(visit.form, task.names_for(target))
        given |= {field: visit.field(field) for field in task.always}
        fields.refuse_unclear_coverage(given)
        update = task.plan(session, target, given)
        number = update.changes[0].key if update.changes else number
        add_consequences(session, update.apply(session, f"chart {name} {number}"))
        message = (
            Phrase("Saved as change {id}.", id=update.entry.id)
            if update.entry
            else Phrase("Nothing changed.")
        )
        return Done(chart_address(number), message, list(map(str, update.problems)))

    return visit.submit(act, lambda: task_page(visit, name, target))


def _task(name: str) -> Task:
    if name not in TASKS:
        raise HTTPException(404, "There is no such page.")
    return TASKS[name]
