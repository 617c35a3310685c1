"""What a clerk can do to one chart: for each task, its form and its use case."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date

from sqlalchemy.orm import Session

from chartdb.charts.maintenance import typed_edits
from chartdb.charts.records import ChartRecord, Published
from chartdb.errors import BadValueError, NotFoundError
from chartdb.formats.dates import Day, parse_day
from chartdb.web.charts.fields import EDITION, PANEL, SHEET, fields_of

Fields = dict[str, str]


@dataclass
class Target:
    """The chart, its plan or overprint if one is meant, and a day of the edition meant."""

    number: str = ""
    plan: str = ""
    overprint: str = ""
    on: str = ""

    @property
    def day(self) -> date:
        return parse_day(self.on or date.today()).date

    @property
    def part(self) -> Fields:
        return {name: code for name, code in (("plan", self.plan), ("overprint", self.overprint)) if code}

    def owner_in(self, chart: ChartRecord) -> Published:
        if not (owner := chart.overprint(self.overprint) if self.overprint else chart):
            raise NotFoundError(f"Chart {chart.number} has no overprint {self.overprint}.")
        return owner


@dataclass(frozen=True)
class Task:
    """`shown` gives the values that the form opens with. `plan` gets those that the user changed."""

    title: str
    plan: Callable[[Session, Target, Fields], typed_edits.ChartUpdate]
    names: Sequence[str] = ()
    shown: Callable[[ChartRecord, Target], Fields] = lambda chart, target: {}
    always: Sequence[str] = ()
    note: str = ""
    is_grave: bool = False

    def names_for(self, target: Target) -> Sequence[str]:
        """A plan has no edition of its own, and an overprint no coverage."""
        own = PANEL if target.plan else (*EDITION, "date") if target.overprint else self.names
        return [name for name in self.names if name in own]


def _as_it_is(chart: ChartRecord, target: Target) -> Fields:
    edition = target.owner_in(chart).edition_on(target.day)
    if not (panel := edition.panel(target.plan or None)) and target.plan:
        raise NotFoundError(f"Chart {chart.number} has no plan {target.plan}.")
    return fields_of(chart, edition, panel)


def _as_next_edition(chart: ChartRecord, target: Target) -> Fields:
    last = target.owner_in(chart).editions[-1]
    label = str(int(last.label) + 1) if last.label and last.label.isdecimal() else ""
    return fields_of(chart, last, last.panel(None)) | {"edition": label, "edition_date": str(date.today())}


def _add(session: Session, target: Target, given: Fields) -> typed_edits.ChartUpdate:
    return typed_edits.add_chart(session, given.get("number", ""), given)


def _edit(session: Session, target: Target, given: Fields) -> typed_edits.ChartUpdate:
    return typed_edits.edit_chart(session, target.number, given | target.part, target.day)


def _publish(session: Session, target: Target, given: Fields) -> typed_edits.ChartUpdate:
    if target.plan:
        raise BadValueError("A plan is published only with its sheet.")
    stated = {name: text for name, text in given.items() if text or name not in EDITION}
    return typed_edits.publish_edition(session, target.number, stated | target.part)


def _add_part(session: Session, target: Target, given: Fields) -> typed_edits.ChartUpdate:
    if not (given.get("plan") or given.get("overprint")):
        raise BadValueError("Give the plan's number or the overprint's code.")
    return typed_edits.add_part(session, target.number, given, target.day)


def _remove_part(session: Session, target: Target, given: Fields) -> typed_edits.ChartUpdate:
    if target.overprint:
        return typed_edits.remove_overprint(session, target.number, target.overprint)
    return typed_edits.remove_plan(session, target.number, target.plan, target.day)


def _dated(
    act: Callable[[Session, str, str | None, Day], typed_edits.ChartUpdate], title: str, note: str
) -> Task:
    def plan(session: Session, target: Target, given: Fields) -> typed_edits.ChartUpdate:
        return act(
            session, target.number, target.overprint or None, parse_day(given.get("date") or date.today())
        )

    return Task(title, plan, ["date"], lambda chart, target: {"date": str(date.today())}, ["date"], note)


_WHOLE = (*EDITION, *SHEET, *PANEL)
TASKS = {
    "add": Task(
        "Add a chart",
        _add,
        ("number", *_WHOLE),
        note="For a sheet of plans, give no limits, then add its plans.",
    ),
    "edit": Task("Edit", _edit, _WHOLE, _as_it_is, note="Only the fields that you change are saved."),
    "publish": Task(
        "Publish an edition",
        _publish,
        _WHOLE,
        _as_next_edition,
        EDITION,
        "The new edition starts as a copy of the last. It may be dated ahead.",
    ),
    "add-plan": Task("Add a plan", _add_part, ("plan", *PANEL)),
    "add-overprint": Task("Add an overprint", _add_part, ("overprint", *EDITION)),
    "remove": Task("Remove", _remove_part, note="This is for a part entered by mistake.", is_grave=True),
    "reprint": _dated(typed_edits.record_reprint, "Record a reprint", "A reprint is no new edition."),
    "withdraw": _dated(
        typed_edits.withdraw,
        "Withdraw",
        "Give the first day without it. Lookups for earlier days still find it.",
    ),
    "delete": Task(
        "Delete",
        lambda session, target, given: typed_edits.delete_chart(session, target.number),
        note="This is for a chart entered by mistake. No lookup will find it, for any day.",
        is_grave=True,
    ),
    "restore": Task(
        "Restore",
        lambda session, target, given: typed_edits.restore(session, target.number, target.overprint or None),
        note="This takes back a deletion or a withdrawal.",
    ),
}
