"""Holding a draft against its own text, and a wording against its chart."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from sqlalchemy import select
from sqlalchemy.orm import Session

from chartdb.charts.publications import published_editions
from chartdb.charts.retrieval.hits import Hit
from chartdb.charts.retrieval.lookup import Lookup
from chartdb.errors import BadValueError
from chartdb.geo.positions import metres_apart
from chartdb.geo.shapes import Shape
from chartdb.notices.extraction.finding import extract
from chartdb.notices.models import Notice, NoticeReference
from chartdb.notices.reader import last_day_in, read_text
from chartdb.notices.register.corrections import chains
from chartdb.notices.register.proposal import Proposed, content_of, instructions_of
from chartdb.notices.wording.instructions import CHART_HEADING, names_a_change
from chartdb.rendering.language import Phrase

_PREVIOUS = re.compile(
    r"(?i)(?:previous|last) (?:update|correction)\W*([0-9]+ ?/ ?[0-9]{2,4}|new (?:edition|chart)|none)"
)
# Rounding, and a datum's shift.
_SAME_POSITION_M = 1000


class Said(NamedTuple):
    """What a text says of its notice. `unknown` are those that it cancels and the register lacks."""

    kind: str | None
    expires_on: date | None
    cancels: list[Notice]
    unknown: list[str]


def said_by(session: Session, notice: Notice) -> Said:
    content = content_of(notice)
    kind = content.kind if content.kind != "permanent" else None
    until = last_day_in(notice.text)
    expires_on = content.expires_on or (until if until and until >= date.today() else None)
    if expires_on and (kind or notice.kind) == "permanent":
        kind = "temporary"
    targets = {written: cited(session, written) for written in content.cancels}
    standing = [each for each in targets.values() if each and not each.cancelled_on]
    return Said(kind, expires_on, standing, [written for written, each in targets.items() if not each])


def cited(session: Session, written: str) -> Notice | None:
    """The office's notice that a text means by `2(T)/26`, or by `48/1257 2015` with its week."""
    figures = [int(each) for each in re.findall("[0-9]{1,9}", written)]
    if len(figures) < 2:
        return None
    serial, year = figures[-2:]
    return session.scalar(select(Notice).filter_by(serial=serial, year=year + 2000 * (year < 100)))


def conflicts(session: Session, notice: Notice, charts: Sequence[Proposed]) -> list[str]:
    """Where the draft and its text disagree.

    They are the editor's to decide: the text may be another office's.
    """
    said, ended = (
        said_by(session, notice),
        [each.target for each in notice.references if each.relation != "refers to"],
    )
    found: list[str] = []
    if said.kind and said.kind != notice.kind:
        found.append(
            Phrase(
                "The text reads as a {said} notice, but the draft is {kind}. Give --kind, or --adopt.",
                said=Phrase(said.kind),
                kind=Phrase(notice.kind),
            )
        )
    if said.expires_on and said.expires_on != notice.expires_on:
        found.append(
            Phrase(
                "The text expires on {day}, but the draft does not. Give --expires, or --adopt.",
                day=said.expires_on,
            )
        )
    found += [
        Phrase(
            "The text cancels {notice}, which would stay in force. Give --cancels, or --adopt.",
            notice=each.label,
        )
        for each in said.cancels
        if each not in ended
    ]
    found += [
        Phrase(
            "The text cancels {notice}, which is not in the register. If it is ours, give --cancels.",
            notice=each,
        )
        for each in said.unknown
        if not ended
    ]
    found += [
        Phrase("Notice {notice} has been cancelled already.", notice=each.label)
        for each in ended
        if each.cancelled_on and notice.state != "published"
    ]
    shown = {each.hit.name for each in charts}
    found += [
        Phrase(
            "Chart {chart} is no longer affected, so its wording is not used: {wording}",
            chart=row.name,
            wording=row.wording,
        )
        for row in notice.charts
        if row.wording and row.name not in shown
    ]
    return found + list(
        _other_previous(session, notice, {each.hit.number for each in charts if each.included})
    )


def only_cancels(notice: Notice) -> bool:
    """A permanent notice that ends a preliminary one may well make it final, so it must then have no
    position."""
    ended = [each.target for each in notice.references if each.relation == "cancels"]
    if (
        not ended
        or any(each.kind == "permanent" for each in ended)
        or any(each.relation == "replaces" for each in notice.references)
    ):
        return False
    if notice.blocks or any(row.wording for row in notice.charts):
        return False
    instructions, shapes = instructions_of(notice), content_of(notice).shapes
    if notice.instructions is not None and shapes and not instructions:
        return True
    known = [
        p
        for each in ended
        if each.kind == "temporary"
        for shape in content_of(each).shapes
        for p in shape.positions
    ]
    return (
        all(each.basis in ("report", "guess") for each in instructions)
        and not names_a_change(f"{notice.title}\n{notice.text}")
        and "permanent" not in notice.text.lower()
        and all(
            any(metres_apart(p, other) < 20 for other in known) for shape in shapes for p in shape.positions
        )
    )


def cancelled_by(session: Session, notice: Notice) -> Notice | None:
    query = (
        select(Notice)
        .join(NoticeReference, NoticeReference.notice_id == Notice.id)
        .where(
            NoticeReference.target_id == notice.id,
            NoticeReference.relation != "refers to",
            Notice.state == "published",
        )
    )
    return (
        session.scalar(query.order_by(Notice.year, Notice.serial).limit(1)) if notice.cancelled_on else None
    )


def check_wording(lookup: Lookup, notice: Notice, hit: Hit, wording: str) -> None:
    """Its positions are on the chart's datum. Only the notice's own may lie beyond the border."""
    written = read_text(wording)
    if not written.shapes or not _has_outline(lookup, hit):
        return
    datum = None if hit.datum_state == "shift undetermined" else hit.datum
    [read] = extract(lookup, [replace(written, datum=written.datum or datum)]).notices
    own = [position for shape in content_of(notice).shapes for position in shape.positions]
    for shape, found, as_written in zip(read.content.shapes, read.by_shape, written.shapes, strict=True):
        reaches = hit.name in {each.name for each in found.charts + found.near}
        for position, shown in zip(shape.positions, as_written.positions, strict=True):
            at = lookup.touching(Shape("point", (position,)))
            is_own = reaches and any(metres_apart(position, other) < _SAME_POSITION_M for other in own)
            if not is_own and hit.name not in {each.name for each in at.charts + at.near}:
                raise BadValueError(
                    Phrase(
                        "The wording for chart {chart} has the position {position}, which is off "
                        "that chart. Correct it.",
                        chart=hit.name,
                        position=shown,
                    )
                )


def _has_outline(lookup: Lookup, hit: Hit) -> bool:
    editions = [each for each in published_editions(lookup.session, [hit.number]) if not each.overprint]
    panel = editions[0].chart.edition_on(lookup.day).panel(hit.plan) if editions else None
    return bool(panel and panel.outline)


def _other_previous(session: Session, notice: Notice, numbers: set[str]) -> Iterator[str]:
    stated = {
        heading[1]: found[1]
        for heading in CHART_HEADING.finditer(notice.text)
        if (found := _PREVIOUS.search(heading[0]))
    }
    if not stated and len(numbers) == 1 and (found := _PREVIOUS.search(notice.text)):
        stated = dict.fromkeys(numbers, found[1])
    editions = [
        each
        for each in published_editions(session, stated.keys() & numbers)
        if not each.overprint and each.status_on(date.today()) == "in force"
    ]
    links = chains(session, [each.id for each in editions])
    for edition in editions:
        last = next((link.notice for link in reversed(links[edition.id]) if link.notice.is_correction), None)
        written = stated[edition.chart.number]
        if cited(session, written) != last or (last is None and written[0].isdigit()):
            yield Phrase(
                "The text gives {said} as the previous update of chart {chart}, but the office has {ours}.",
                said=written,
                chart=edition.chart.number,
                ours=last.label if last else Phrase("none"),
            )
