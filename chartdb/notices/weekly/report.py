"""A weekly issue as a report, made from its content alone."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from sqlalchemy.orm import Session

from chartdb.notices.report_words import as_day, chart_name, chart_title, edition_name, references_in_words
from chartdb.notices.weekly import edition
from chartdb.notices.weekly.content import Printed, block_files
from chartdb.notices.weekly.publishing import Week
from chartdb.notices.wording.blocks import as_address
from chartdb.notices.wording.per_chart import in_words
from chartdb.rendering.language import Bilingual, Phrase, translate
from chartdb.rendering.plain import as_table, printable
from chartdb.rendering.report import Report, Section, Value, in_language, scale_of, shown

_CHARTS = ("Chart", "INT", "Title", "Previous correction", "Datum", "Plotting")
_DETAILS = ("Chart", "Wording", "Positions on the chart's datum")


class Block(NamedTuple):
    """One notice as it is printed, in the reader's language."""

    heading: str
    facts: str
    text: str
    tables: list[Section]


def weekly_report(issue: Printed, files: edition.Files | None = None) -> Report:
    """Pages give each notice a block; a workbook has one sheet of notices and one of their charts."""
    name = Phrase("Notices to Mariners, week {week} of {year}", week=issue["week"], year=issue["year"])
    notes = [Phrase("Issued on {date}.", date=issue["date"])]
    if not issue["published"]:
        name = Phrase("PROOF: {title}", title=name)
        notes = [Phrase("A proof as of {date}: not published, and not for navigation.", date=issue["date"])]
    office = Bilingual(issue["office"]["en"], issue["office"]["ja"])
    front = Report(name, [_index(issue), _editions(issue)], lambda: issue, notes, office=office)
    notices = issue["notices"]
    corrections = Section(
        "Corrections",
        ("Notice", *_CHARTS, *_DETAILS[1:], "Correction"),
        [
            [n["label"], *_chart(c), *_details(c)[1:], _correction(c)]
            for n in notices
            for c in _with_overprints(n)
        ],
    )
    texts = Section(
        "Notices",
        ("Notice", "Kind", "Title", "Published", "Expires", "References", "Text", "Source"),
        [
            [
                n["label"],
                Phrase(n["kind"]),
                n["title"],
                *_days(n),
                references_in_words(n),
                n["text"],
                n.get("source"),
            ]
            for n in notices
        ],
    )
    own: dict[str, Callable[[], str | bytes]] = {
        "table": lambda: _as_text(front, issue),
        "html": lambda: _as_page(front, issue, files or {}),
        "pdf": lambda: _as_pdf(front, issue, files or {}),
    }
    return replace(
        front, sections=[*front.sections, texts, corrections, *_indexes(issue)], flat=corrections, own=own
    )


def issue_report(session: Session, issue: Printed) -> Report:
    """With its blocks."""
    return weekly_report(issue, block_files(session, issue["notices"]))


def issues_report(issues: Sequence[Printed], office: str) -> Report:
    facts: list[Printed] = [
        {
            "week": str(Week(issue["year"], issue["week"])),
            "date": as_day(issue["date"]),
            "editions": len(issue["editions"]),
            "notices": [notice["label"] for notice in issue["notices"]],
        }
        for issue in issues
    ]
    rows = [[each["week"], each["date"], each["editions"], ", ".join(each["notices"])] for each in facts]
    section = Section("Issues", ("Week", "Date", "Editions", "Notices"), rows, "No issue has been published.")
    return Report("Weekly issues", [section], lambda: {"issues": facts}, office=office)


def _index(issue: Printed) -> Section:
    rows = [[chart_name(chart), ", ".join(chart["notices"])] for chart in issue["index"]]
    return Section("Index of charts affected", ("Chart", "Notices"), rows, "No chart is affected.")


def _editions(issue: Printed) -> Section:
    headings = ("Chart", "INT", "Title", "Scale", "Event", "Edition", "Date", "In force from")
    rows: list[list[Value]] = [
        [
            *(chart_name(each), each["int_number"], chart_title(each), scale_of(each["scale"])),
            *(Phrase(each["event"]), each["edition"], as_day(each["date"]), as_day(each["in_force_from"])),
        ]
        for each in issue["editions"]
    ]
    return Section("New and withdrawn editions", headings, rows, "None.")


def _with_overprints(notice: Printed) -> list[Printed]:
    """Each overprint has a chain of its own, so it gets a row: one, after the last panel of its chart."""
    charts = notice["charts"]
    last = {chart["number"]: chart for chart in charts}
    return [
        row
        for chart in charts
        for row in (chart, *(chart["overprints"] if last[chart["number"]] is chart else ()))
    ]


def _chart(chart: Printed) -> list[Value]:
    plotting = chart.get("datum_state") and Phrase(chart["datum_state"])
    if chart.get("shift"):
        plotting = Phrase("apply shift {shift}", shift=chart["shift"])
    previous = chart.get("previous") or edition_name(chart)
    return [
        chart_name(chart),
        chart.get("int_number"),
        chart_title(chart),
        previous,
        chart.get("datum"),
        plotting,
    ]


def _details(chart: Printed) -> list[Value]:
    plots = chart.get("positions", ())
    several = any(plot["shape"] > 1 for plot in plots)
    positions = "\n".join(f"({plot['shape']}) " * several + plot["text"] for plot in plots)
    return [chart_name(chart), chart.get("wording"), positions]


def _correction(chart: Printed) -> str | None:
    return None if chart.get("wording") else in_words(chart.get("correction", ())) or None


def _indexes(issue: Printed) -> list[Section]:
    return edition.indexes(issue["notices"]) if "form" in issue else []


def _days(notice: Printed) -> list[Value]:
    return [as_day(notice["published_on"]), as_day(notice["expires_on"])]


def _block(notice: Printed) -> Block:
    facts = [
        translate(f"{notice['kind'].capitalize()} notice of {{date}}.", date=notice["published_on"]),
        notice["expires_on"] and translate("In force until {date}.", date=notice["expires_on"]),
        shown(references_in_words(notice)),
    ]
    details = [row for row in map(_details, notice["charts"]) if any(row[1:])]
    used = [at for at in range(len(_DETAILS)) if any(row[at] for row in details)]
    tables = [
        Section("", _CHARTS, [_chart(chart) for chart in _with_overprints(notice)], "No chart is affected."),
        Section("", [_DETAILS[at] for at in used], [[row[at] for at in used] for row in details]),
    ]
    heading = f"{notice['label']}  {notice['title']}"
    text = notice["text"].strip()
    return Block(heading, " ".join(filter(None, facts)), text, [table.in_language() for table in tables])


def _as_text(front: Report, issue: Printed) -> str:
    front = in_language(replace(front, sections=[*_indexes(issue), *front.sections]))
    head = [printable(line) for line in (front.office, front.title, *front.notes) if line]
    parts = ["\n".join(head) + "\n", as_table(replace(front, notes=()))]
    for part in edition.parts_of(issue["notices"]) if "form" in issue else ():
        parts += [part["title"].upper() + "\n", *map(edition.as_text, part["notices"])]
    for block in () if "form" in issue else map(_block, issue["notices"]):
        lines = [block.heading, block.facts, "", *block.text.splitlines()]
        parts += ["\n".join(map(printable, lines)) + "\n", as_table(Report("", block.tables, dict))]
    return "\n".join(parts)


# `notices` is for the issues of release 1.0, and for an office's own templates that know no other form.
def _as_page(front: Report, issue: Printed, files: edition.Files) -> str:
    from chartdb.rendering.pages import render_page

    notices, more = issue["notices"], {}
    if "form" in issue:
        pictures = [
            each | {"address": as_address(each, files[each["notice_id"], each["serial"]])}
            for each in edition.blocks_of(notices)
        ]
        more = {"parts": edition.parts_of(notices), "pictures": pictures}
    report = in_language(replace(front, sections=[*_indexes(issue), *front.sections]))
    return render_page(
        "weekly.html",
        report=report,
        notices=list(map(_block, notices)),
        **{"parts": None, "pictures": []} | more,
    )


def _as_pdf(front: Report, issue: Printed, files: edition.Files) -> bytes:
    from chartdb.rendering.pdf import PORTRAIT, Table, as_pdf

    notices = issue["notices"]
    blocks = [
        block._asdict() | {"tables": [Table(table).as_data(PORTRAIT) for table in block.tables]}
        for block in map(_block, notices)
    ]
    pictures = edition.blocks_of(notices) if "form" in issue else []
    return as_pdf(
        front,
        "weekly.typ",
        upright=True,
        files={each["file"]: files[each["notice_id"], each["serial"]] for each in pictures},
        notices=blocks,
        notices_title=Phrase("Notices"),
        indexes=[Table(each.in_language()).as_data(PORTRAIT) | {"figure": None} for each in _indexes(issue)],
        parts=edition.parts_of(notices) if "form" in issue else None,
        pictures=pictures,
    )
