from dataclasses import dataclass
from datetime import date
from typing import Annotated

from chartdb.charts.maintenance import typed_edits
from chartdb.cli.common import Writer, argument, command, day_of, group, option, partial_day_of
from chartdb.cli.updates import run_edit, typed
from chartdb.errors import UsageError

app, chart = group("chart", "Add, edit, publish, withdraw, delete and restore charts.")

Number = Annotated[str, argument("The chart's number.")]
OfOverprint = Annotated[
    str | None, option("Act on this overprint of the chart.", "--overprint", metavar="CODE")
]
OfEdition = Annotated[str | None, option("Act on the edition in force that day.", "--on", metavar="DATE")]
Text = str | None


@dataclass
class Limits:
    west: Annotated[Text, option("Western limit, such as 139-39.0E or 139.65.")] = None
    south: Annotated[Text, option("Southern limit.")] = None
    east: Annotated[Text, option("Eastern limit.")] = None
    north: Annotated[Text, option("Northern limit.")] = None


@dataclass
class PanelFields(Limits):
    outline: Annotated[Text, option("In place of limits: POLYGON ((lon lat, ...)).", metavar="WKT")] = None
    title: Annotated[Text, option("The title.")] = None
    title_ja: Annotated[Text, option("The title in Japanese.")] = None
    title_kana: Annotated[Text, option("The title in kana.")] = None
    title_en: Annotated[Text, option("The title in English.")] = None
    scale: Annotated[Text, option("Such as 50000 or 1:50,000.")] = None
    scale_note: Annotated[Text, option("Such as 'at 35°'.")] = None
    datum: Annotated[Text, option("The datum of the limits; WGS 84 if blank.")] = None
    datum_note: Annotated[Text, option("The datum note as published.")] = None
    sea_areas: Annotated[Text, option("Codes or names, parted by semicolons.")] = None
    pages: Annotated[Text, option("Catalogue pages, in place of the computed ones.")] = None


@dataclass
class EditionFields:
    edition: Annotated[Text, option("The edition's number.")] = None
    edition_date: Annotated[Text, option("Its date.", "--edition-date", "--date", metavar="DATE")] = None


@dataclass
class ChartFields(EditionFields, PanelFields):
    type: Annotated[Text, option("1 base chart, 2 sheet of plans, 3 combined, 4 lone overprint.")] = None
    category: Annotated[Text, option("I, S, P or +.")] = None
    int_number: Annotated[Text, option("The INT number.")] = None
    sheet_size: Annotated[Text, option("full, half, quarter, or 'one and a half'.")] = None


@command(chart, "add")
def add(call: Writer, number: Number, fields: ChartFields) -> None:
    """Add a chart. For a sheet of plans, give no limits, then add its plans."""
    run_edit(
        call, f"chart add {number}", lambda session: typed_edits.add_chart(session, number, typed(fields))
    )


@command(chart, "edit")
def edit(
    call: Writer,
    number: Number,
    fields: ChartFields,
    plan: Annotated[Text, option("Act on this plan of the chart.")] = None,
    overprint: OfOverprint = None,
    on: OfEdition = None,
    all_plans: Annotated[bool, option("Set --datum for the sheet and all its plans.", "--all-plans")] = False,
) -> None:
    """Correct the current edition. An empty value clears a field."""
    if all_plans and (plan or overprint or fields.datum is None):
        raise UsageError("--all-plans goes with --datum, and with neither --plan nor --overprint.")
    if not typed(fields):
        raise UsageError("Give a field to change, such as --title.")
    sheet_only = typed(fields).keys() - PanelFields.__dataclass_fields__.keys()
    if plan and sheet_only:
        raise UsageError(f"{min(sheet_only)} belongs to the sheet, not to a plan.")
    if overprint and (shared := typed(fields).keys() - EditionFields.__dataclass_fields__.keys()):
        raise UsageError(f"An overprint shares its base chart's {min(shared)}.")
    given = typed(fields, plan=plan, overprint=overprint)
    run_edit(
        call,
        f"chart edit {number}",
        lambda session: typed_edits.edit_chart(session, number, given, day_of(on), all_plans),
    )


@command(chart, "publish")
def publish(
    call: Writer,
    number: Number,
    fields: ChartFields,
    overprint: OfOverprint = None,
    reprint: Annotated[bool, option("Record a reprint, which is no new edition.", "--reprint")] = False,
) -> None:
    """Publish a new edition: a copy of the last, with the fields given. It may be dated ahead."""
    if reprint:
        if typed(fields).keys() - {"edition_date"}:
            raise UsageError("A reprint changes nothing of the chart; give only --date.")
        day = partial_day_of(fields.edition_date, "--date")
        run_edit(
            call,
            f"reprint {number}",
            lambda session: typed_edits.record_reprint(session, number, overprint, day),
        )
    else:
        given = typed(fields, overprint=overprint)
        run_edit(
            call,
            f"chart publish {number}",
            lambda session: typed_edits.publish_edition(session, number, given),
        )


@command(chart, "add-plan")
def add_plan(
    call: Writer,
    number: Number,
    plan: Annotated[str, argument("The plan's number.")],
    fields: PanelFields,
    on: OfEdition = None,
) -> None:
    """Add a plan to the current edition."""
    given = typed(fields, plan=plan)
    run_edit(
        call,
        f"chart add-plan {number}",
        lambda session: typed_edits.add_part(session, number, given, day_of(on)),
    )


@command(chart, "remove-plan")
def remove_plan(
    call: Writer, number: Number, plan: Annotated[str, argument("The plan's number.")], on: OfEdition = None
) -> None:
    """Remove a plan from the current edition."""
    run_edit(
        call,
        f"chart remove-plan {number}",
        lambda session: typed_edits.remove_plan(session, number, plan, day_of(on)),
    )


@command(chart, "add-overprint")
def add_overprint(
    call: Writer,
    number: Number,
    code: Annotated[str, argument("Such as L for Loran.")],
    fields: EditionFields,
) -> None:
    """Add an overprint, which shares the chart's coverage."""
    given = typed(fields, overprint=code)
    run_edit(
        call,
        f"chart add-overprint {number}",
        lambda session: typed_edits.add_part(session, number, given, date.today()),
    )


@command(chart, "remove-overprint")
def remove_overprint(
    call: Writer, number: Number, code: Annotated[str, argument("The overprint's code.")]
) -> None:
    """Remove an overprint that was entered by mistake. One that was published is withdrawn instead."""
    run_edit(
        call,
        f"chart remove-overprint {number}",
        lambda session: typed_edits.remove_overprint(session, number, code),
    )


@command(chart, "withdraw")
def withdraw(
    call: Writer,
    number: Number,
    when: Annotated[
        Text, option("The first day without it; today by default.", "--date", "--on", metavar="DATE")
    ] = None,
    overprint: OfOverprint = None,
) -> None:
    """Withdraw a chart. Lookups for earlier days still find it."""
    day = partial_day_of(when, "--date")
    run_edit(
        call,
        f"chart withdraw {number}",
        lambda session: typed_edits.withdraw(session, number, overprint, day),
    )


@command(chart, "delete")
def delete(call: Writer, number: Number) -> None:
    """Delete a chart that was entered by mistake. No lookup finds it, for any day."""
    run_edit(call, f"chart delete {number}", lambda session: typed_edits.delete_chart(session, number))


@command(chart, "restore")
def restore(call: Writer, number: Number, overprint: OfOverprint = None) -> None:
    """Take back a deletion or a withdrawal."""
    run_edit(call, f"chart restore {number}", lambda session: typed_edits.restore(session, number, overprint))
