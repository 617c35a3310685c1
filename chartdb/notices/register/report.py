"""Notices as the register shows them: a list, or one in full."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from sqlalchemy.orm import Session

from chartdb.charts.retrieval.lookup import Lookup
from chartdb.notices.extraction.finding import Extracted
from chartdb.notices.models import Notice
from chartdb.notices.register.proposal import Proposed, extracted, proposal
from chartdb.rendering.report import Report, Section, Value, scale_of
from chartdb.text import counted, natural_key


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
    charts = proposal(lookup, notice) if proposed is None else proposed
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
        *((each.relation.capitalize(), each.target.label) for each in notice.references),
        *(("Unread", f"{unread.text}: {unread.reason}") for unread in reading.content.unread),
        *(("Check", remark) for remark in remarks_on(reading)),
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
        ]
        for each in charts
    ]
    chart_section = Section(
        "Charts",
        ("Chart", "Scale", "Title", "Corrected", "Why", "Reason", "Wording"),
        rows,
        "No chart is affected.",
    )
    return Report(
        f"Notice {notice.label}",
        [
            Section("Notice", ("Field", "Details"), [fact for fact in facts if fact[1]]),
            Section("Text", ("",), [[line] for line in notice.text.splitlines()]),
            chart_section,
        ],
        lambda: (
            reading.as_json()
            | summary
            | {
                "text": notice.text,
                "version": notice.version,
                "references": references,
                "charts": [each.as_json() for each in charts if each.included],
                "not_included": [each.as_json() for each in charts if not each.included],
            }
        ),
        flat=chart_section,
    )


def remarks_on(reading: Extracted) -> list[str]:
    """What an editor should look at before verifying."""
    content = reading.content
    remarks = [*content.remarks, *(remark for shape in content.shapes for remark in shape.remarks)]
    found = {hit.number for hit in reading.found.charts}
    if missing := [number for number in content.listed if number not in found]:
        remarks.append(f"The text lists charts that the search did not find: {', '.join(missing)}.")
    return remarks if content.shapes else [*remarks, "No position was read."]
