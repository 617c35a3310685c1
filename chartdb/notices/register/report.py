"""Notices as the register shows them: a list, or one in full."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from datetime import date
from typing import Any

from sqlalchemy.orm import Session

from chartdb.charts.maintenance.entries import plan_code
from chartdb.charts.retrieval.hits import panel_name
from chartdb.charts.retrieval.lookup import Lookup
from chartdb.charts.store import load_chart
from chartdb.errors import NotFoundError
from chartdb.geo.positions import Position, metres_apart
from chartdb.geo.shapes import Shape
from chartdb.notices.extraction.finding import Extracted
from chartdb.notices.models import Notice
from chartdb.notices.reader import read_text
from chartdb.notices.register.consistency import cancelled_by, conflicts, only_cancels
from chartdb.notices.register.proposal import (
    Proposed,
    content_of,
    corrections,
    extracted,
    instructions_of,
    proposal,
)
from chartdb.notices.report_words import tier_cells
from chartdb.notices.wording.instructions import CHART_HEADING, orders_without_position
from chartdb.notices.wording.per_chart import in_words, lines_in
from chartdb.rendering.language import Message, Phrase
from chartdb.rendering.report import Report, Section, Value, scale_of
from chartdb.text import counted, natural_key

ONLY_CANCELS = Phrase("It only cancels, so it is no correction to any chart or copy.")


def summary_of(notice: Notice) -> dict[str, Any]:
    numbers = {row.number for row in notice.charts if row.choice != "removed"}
    return {
        "id": notice.id,
        "number": notice.number,
        "kind": notice.kind,
        "state": notice.status_on(date.today()),
        "published_on": notice.published_on,
        "expires_on": notice.expires_on,
        "follow_up_on": notice.follow_up_on,
        "title": notice.title,
        "chart_numbers": sorted(numbers, key=natural_key),
    }


def notices_report(notices: Sequence[Notice]) -> Report:
    listed = list(map(summary_of, notices))
    rows = [
        [str(each["id"]), *list(each.values())[1:-1], ", ".join(each["chart_numbers"])] for each in listed
    ]
    headings = ("Id", "Number", "Kind", "State", "Published", "Expires", "Follow-up", "Title", "Charts")
    return Report(
        "Notices",
        [Section("Notices", headings, rows)],
        lambda: {"notices": listed},
        [counted(len(rows), "notice")],
    )


def notice_report(session: Session, notice: Notice, proposed: Sequence[Proposed] | None = None) -> Report:
    lookup = Lookup(session, notice.published_on)
    reading, summary = extracted(lookup, notice), summary_of(notice)
    charts = corrections(reading, notice, proposal(lookup, notice, reading) if proposed is None else proposed)
    instructions, ender = instructions_of(notice), cancelled_by(session, notice)
    is_open = notice.state != "published"
    ends_only = only_cancels(notice) if is_open else bool(notice.only_cancels)
    doubts = [*conflicts(session, notice, charts), *gaps_in(notice, charts)] if is_open else []
    references = [{"relation": each.relation, "number": each.target.number} for each in notice.references]
    facts: list[tuple[str, Value]] = [
        ("Id", str(notice.id)),
        ("Number", notice.number and notice.label),
        ("Title", notice.title),
        ("Kind", notice.kind),
        ("State", summary["state"]),
        ("Edited by", ", ".join(notice.editors)),
        ("Verified by", notice.verified_by),
        ("Published", notice.published_on),
        ("Expires", notice.expires_on),
        ("Follow-up", notice.follow_up_on),
        ("Cancelled", notice.cancelled_on),
        ("Cancelled by", ender.label if ender else None),
        ("Region", notice.region),
        ("Source", notice.source),
        ("Effect", ONLY_CANCELS if ends_only else None),
        *(
            ("Block", f"{each.serial}: {each.name}, {each.width_mm:g} × {each.height_mm:g} mm")
            for each in notice.blocks
        ),
        *((each.relation.capitalize(), each.target.label) for each in notice.references),
        *(("Unread", f"{unread.text}: {unread.reason}") for unread in reading.content.unread),
        *(("Check", remark) for remark in (*remarks_on(reading), *doubts)),
    ]
    rows = [
        [
            each.hit.name,
            scale_of(each.hit.scale),
            each.hit.title,
            each.included,
            each.standing,
            each.reason,
            each.wording,
            *tier_cells(each.hit),
        ]
        for each in charts
    ]
    chart_section = Section(
        "Charts",
        ("Chart", "Scale", "Title", "Corrected", "Why", "Reason", "Wording", "Tier", "Why this tier"),
        rows,
        "No chart is affected.",
    )
    return Report(
        f"Notice {notice.label}",
        [
            Section("Notice", ("Field", "Details"), [(Message(k), v) for k, v in facts if v]),
            Section("Text", ("",), [[line] for line in notice.text.splitlines()]),
            Section(
                "Instructions",
                ("No", "Do", "What", "Shapes", "Guessed"),
                [
                    [
                        at,
                        Phrase(each.verb),
                        each.words,
                        ", ".join(map(str, each.shapes)),
                        each.basis == "guess" or None,
                    ]
                    for at, each in enumerate(instructions, 1)
                ],
            ),
            chart_section,
            Section(
                "Corrections",
                ("Chart", "Correction"),
                [
                    ["" if at else each.hit.name, line]
                    for each in charts
                    if each.included and not each.wording and not ends_only
                    for at, line in enumerate(in_words(each.correction).splitlines())
                ],
            ),
        ],
        lambda: (
            reading.as_json()
            | summary
            | {
                "text": notice.text,
                "version": notice.version,
                "references": references,
                "source": notice.source,
                "region": notice.region,
                "cancelled_by": ender and ender.number,
                "only_cancels": ends_only,
                "instructions": list(map(asdict, instructions)),
                "blocks": [each.as_json() for each in notice.blocks],
                "conflicts": doubts,
                "charts": [each.as_json() for each in charts if each.included],
                "not_included": [each.as_json() for each in charts if not each.included],
            }
        ),
        flat=chart_section,
    )


def gaps_in(notice: Notice, charts: Sequence[Proposed]) -> list[str]:
    """What a mariner would be left without. `charts` have their corrections."""
    instructions, shapes = instructions_of(notice), content_of(notice).shapes
    gaps: list[str] = []
    used = {number for each in instructions for number in each.shapes}
    if (
        notice.instructions
        and instructions
        and (unused := [str(n) for n in range(1, len(shapes) + 1) if n not in used])
    ):
        gaps.append(Phrase("No instruction has the shapes {shapes}.", shapes=", ".join(unused)))
    if notice.instructions is None and shapes:
        gaps += [
            Phrase(
                "“{order}” has no position, so it is in no chart's correction. Word the charts by hand.",
                order=each,
            )
            for each in orders_without_position(content_of(notice))
        ]
    if len(set(CHART_HEADING.findall(notice.text))) > 1 and notice.instructions is None:
        gaps.append(
            Phrase(
                "The text has parts for several charts, but each instruction goes on every "
                "chart that it falls on."
            )
        )
    gaps += [gap for each in charts if each.included for gap in _gaps_on(each, shapes)]
    with_blocks = {block.name for block in notice.blocks}
    bare = [
        each.hit.name
        for each in charts
        if each.included
        and each.origin != "referred"
        and not (each.correction or each.wording or each.hit.name in with_blocks)
    ]
    if instructions and bare:
        gaps.append(
            Phrase(
                "No instruction falls on {charts}. Word each by hand, or it only refers to the text.",
                charts=", ".join(bare[:20]),
            )
        )
    return gaps


def _gaps_on(chart: Proposed, shapes: Sequence[Shape]) -> Iterator[str]:
    name = chart.hit.name
    if not chart.wording:
        return
    worded = [position for shape in read_text(chart.wording).shapes for position in shape.positions]
    if len(worded) < len(
        {point["text"] for line in chart.correction for run in line["runs"] for point in run}
    ):
        yield Phrase(
            "The wording for chart {chart} has fewer positions than its correction, and is "
            "printed in its place.",
            chart=name,
        )
    own = [position for shape in shapes if shape.datum != chart.hit.datum for position in shape.positions]
    shifted = [
        Position(point["lat"], point["lon"])
        for line in chart.correction
        for run in line["runs"]
        for point in run
    ]
    for position in worded if chart.hit.datum_state == "apply shift" else ():
        if min((metres_apart(position, each) for each in own), default=1e9) < 20 and all(
            metres_apart(position, each) > 100 for each in shifted
        ):
            yield Phrase(
                "The wording for chart {chart} has the notice's own figures, but that chart is on {datum}.",
                chart=name,
                datum=chart.hit.datum,
            )
            return


def tracing_for(session: Session, notice: Notice, number: str, plan: str | None) -> bytes:
    from chartdb.notices.wording.tracing import tracing

    lookup, chart = Lookup(session, notice.published_on), load_chart(session, number)
    reading, name = extracted(lookup, notice), panel_name(chart.number, plan and plan_code(plan))
    meant = [
        each
        for each in proposal(lookup, notice, reading)
        if each.hit.name == name or (not plan and each.hit.number == chart.number)
    ]
    meant = sorted((each for each in meant if each.included), key=lambda each: each.hit.name != name)
    if not meant or not (panel := chart.edition_on(lookup.day).panel(meant[0].hit.plan)):
        raise NotFoundError(f"Chart {name} is not among the charts of notice {notice.label}.")
    [one] = corrections(reading, notice, meant[:1])
    lines = lines_in(one.wording) if one.wording else []
    return tracing(f"{notice.label} {notice.title}", one.hit.name, panel, lines or one.correction)


def remarks_on(reading: Extracted) -> list[str]:
    """What an editor should look at before verifying."""
    content = reading.content
    remarks = [*content.remarks, *(remark for shape in content.shapes for remark in shape.remarks)]
    found = {hit.number for hit in reading.found.charts}
    if missing := [number for number in content.listed if number not in found]:
        remarks.append(f"The text lists charts that the search did not find: {', '.join(missing)}.")
    return remarks if content.shapes else [*remarks, "No position was read."]
