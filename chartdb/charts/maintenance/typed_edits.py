"""Changing one chart. Typed fields make a table of one row, and pass the same checks as a file."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from datetime import date
from itertools import pairwise

from sqlalchemy.orm import Session

from chartdb.charts.datums.names import datum_key
from chartdb.charts.maintenance.entries import CATALOGUE, Batch, plan_code
from chartdb.charts.maintenance.entry_merging import Rules
from chartdb.charts.maintenance.update_plan import CHARTS, plan_update
from chartdb.charts.records import ChartRecord, Edition, Overprint, Published, with_edition
from chartdb.charts.store import load_chart, load_charts
from chartdb.db.updates import Update
from chartdb.errors import ChartdbError, NotFoundError, Place
from chartdb.formats.dates import Day
from chartdb.formats.tables import Table

Fields = Mapping[str, str]
"""Catalogue columns as typed. An empty text clears a field; `plan` or `overprint` says whose they are."""

ChartUpdate = Update[ChartRecord]
Editions = tuple[Edition, ...]


def add_chart(session: Session, number: str, fields: Fields) -> ChartUpdate:
    batch = _batch(number, fields)
    if chart := load_charts(session, [batch.entries[0].number]).get(batch.entries[0].number):
        message = f"Chart {chart.number} exists already; {'restore' if chart.deleted else 'edit'} it instead."
        batch.entries[0].row.refuse("number", message, "duplicate")
    return plan_update(session, batch, Rules(date.today(), keep_others=True))


def add_part(session: Session, number: str, fields: Fields, day: date) -> ChartUpdate:
    """Add a plan to the edition of `day`, or an overprint."""
    chart = _living(session, number)
    batch = _batch(chart.number, fields)
    entry = batch.entries[0]
    if chart.overprint(entry.overprint) if entry.overprint else chart.edition_on(day).panel(entry.plan):
        what = "overprint" if entry.overprint else "plan"
        entry.row.refuse(what, f"Chart {chart.number} has this {what} already; edit it instead.", "duplicate")
    return plan_update(session, batch, Rules(day, keep_others=True))


def edit_chart(
    session: Session, number: str, fields: Fields, day: date, all_plans: bool = False
) -> ChartUpdate:
    """Correct the edition of `day`, its number and date included. With `all_plans`, they take its datum."""
    chart = _living(session, number)
    batch = _batch(chart.number, fields)
    entry = batch.entries[0]
    if entry.plan and not chart.edition_on(day).panel(entry.plan):
        raise NotFoundError(
            f"Chart {chart.number} has no plan {entry.plan}; add it with `chartdb chart add-plan`."
        )
    if "datum" in fields and not entry.plan:
        _carry_datum(batch, chart.edition_on(day), fields["datum"], all_plans)
    renamed = {name: entry.given.pop(key) for key, name in _EDITION_NAMES.items() if key in entry.given}
    owner = _owner(chart, entry.overprint)
    sequence = owner.sequence_on(day)
    if published := renamed.get("published"):
        renamed["in_force_from"] = published.date
    elif "published" in renamed and sequence == 0:
        renamed["in_force_from"] = None
    editions = with_edition(owner.editions, sequence, **renamed)
    if any((b.in_force_from or date.min) < (a.in_force_from or date.min) for a, b in pairwise(editions)):
        entry.row.refuse("edition_date", "This date would put the publications out of order.", "relation")
    start = _with_editions(chart, entry.overprint, editions)
    return plan_update(
        session,
        batch,
        Rules(max(day, editions[sequence].in_force_from or day), keep_others=True),
        {chart.number: start},
    )


def _carry_datum(batch: Batch, edition: Edition, datum: str, all_plans: bool) -> None:
    sheet, (base, *plans) = batch.entries[0], edition.panels
    others = [
        str(plan.plan) for plan in plans if datum_key(plan.datum or "WGS84") != datum_key(datum or "WGS84")
    ]
    if all_plans:
        records = [{"number": sheet.number, "plan": plan, "datum": datum} for plan in others]
        batch.add(Table.from_records(Place(unit="typed"), records, CATALOGUE))
    elif others and (datum or None) != base.datum:
        message = f"These plans keep another datum: {', '.join(others)}. To set theirs too, give --all-plans."
        sheet.row.warn("datum", message, "relation")


def publish_edition(session: Session, number: str, fields: Fields) -> ChartUpdate:
    """A new edition starts as a copy of the last. By default it has the next number, and today's date."""
    chart = _living(session, number)
    editions = _owner(chart, fields.get("overprint")).editions
    last = editions[-1]
    defaults = {"edition_date": date.today().isoformat()}
    if last.label and last.label.isdecimal():
        defaults["edition"] = str(int(last.label) + 1)
    batch = _batch(chart.number, defaults | dict(fields))
    entry = batch.entries[0]
    label, published = entry.given.get("edition"), entry.given["edition_date"]
    if any(known.label == label if label else known.published == published for known in editions):
        message = "That edition is published already. A reprint is no new edition: record it with --reprint."
        entry.row.refuse("edition" if label else "edition_date", message, "duplicate")
    return plan_update(session, batch, Rules(date.today(), keep_others=True))


def record_reprint(session: Session, number: str, overprint: str | None, day: Day) -> ChartUpdate:
    return _change_editions(
        session,
        number,
        overprint,
        lambda owner: with_edition(owner.editions, owner.sequence_on(day.date), reprinted=day),
    )


def withdraw(session: Session, number: str, overprint: str | None, day: Day) -> ChartUpdate:
    def withdrawn(owner: Published) -> Editions:
        if owner.editions[-1].withdrawn:
            raise ChartdbError(f"It is withdrawn already, from {owner.editions[-1].withdrawn}.")
        if Published.status_on(owner, day.date) == "forthcoming" and day.date < date.today():
            raise ChartdbError(f"It cannot be withdrawn on {day}, before it was published.")
        return owner.withdrawn_from(day)

    return _change_editions(session, number, overprint, withdrawn)


def restore(session: Session, number: str, overprint: str | None) -> ChartUpdate:
    """Take back a deletion, or else the last withdrawal."""
    chart = load_chart(session, number)
    if chart.deleted:
        return _update(chart, replace(chart, deleted=False))

    def restored(owner: Published) -> Editions:
        if not (day := owner.editions[-1].withdrawn):
            raise ChartdbError("It is neither withdrawn nor deleted, so there is nothing to restore.")
        return tuple(replace(e, withdrawn=None) if e.withdrawn == day else e for e in owner.editions)

    return _change_editions(session, number, overprint, restored)


def delete_chart(session: Session, number: str) -> ChartUpdate:
    chart = _living(session, number)
    return _update(chart, replace(chart, deleted=True))


def remove_plan(session: Session, number: str, plan: str, day: date) -> ChartUpdate:
    chart = _living(session, number)
    edition, code = chart.edition_on(day), plan_code(plan)
    if not code or not edition.panel(code):
        raise NotFoundError(f"Chart {chart.number} has no plan {plan}.")
    panels = tuple(panel for panel in edition.panels if panel.plan != code)
    if chart.type in (2, 3) and len(panels) == 1:
        raise ChartdbError(
            f"Chart {chart.number} is a sheet of plans and this is its last; withdraw the chart."
        )
    return _update(
        chart, replace(chart, editions=with_edition(chart.editions, chart.sequence_on(day), panels=panels))
    )


def remove_overprint(session: Session, number: str, code: str) -> ChartUpdate:
    chart = _living(session, number)
    gone = _owner(chart, code)
    return _update(chart, replace(chart, overprints=tuple(op for op in chart.overprints if op is not gone)))


_EDITION_NAMES = {"edition": "label", "edition_date": "published"}


def _living(session: Session, number: str) -> ChartRecord:
    chart = load_chart(session, number)
    if chart.deleted:
        raise ChartdbError(f"Chart {chart.number} is deleted; `chartdb chart restore` brings it back.")
    return chart


def _batch(number: str, fields: Fields) -> Batch:
    batch = Batch()
    batch.add(Table.from_records(Place(unit="typed"), [{"number": number, **fields}], CATALOGUE))
    return batch


def _owner(chart: ChartRecord, overprint: str | None) -> Published:
    owner = chart.overprint(overprint) if overprint else chart
    if owner is None:
        raise NotFoundError(f"Chart {chart.number} has no overprint {overprint}.")
    return owner


def _with_editions(chart: ChartRecord, overprint: str | None, editions: Editions) -> ChartRecord:
    if not overprint:
        return replace(chart, editions=editions)
    changed = Overprint(code=overprint, editions=editions)
    return replace(
        chart, overprints=tuple(changed if op.code == overprint else op for op in chart.overprints)
    )


def _change_editions(
    session: Session, number: str, overprint: str | None, change: Callable[[Published], Editions]
) -> ChartUpdate:
    chart = _living(session, number)
    return _update(chart, _with_editions(chart, overprint, change(_owner(chart, overprint))))


def _update(before: ChartRecord, after: ChartRecord) -> ChartUpdate:
    update = Update(CHARTS)
    update.propose(before.number, {before.number: before}, after)
    return update
