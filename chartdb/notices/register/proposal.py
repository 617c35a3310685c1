"""A notice's charts: those that a search finds now, together with what the editor has chosen."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, replace
from functools import cache
from typing import Any

from chartdb.charts.datums.names import Datums
from chartdb.charts.records import ChartRecord
from chartdb.charts.retrieval.hits import Hit, listing_key, panel_name
from chartdb.charts.retrieval.lookup import Lookup
from chartdb.charts.store import load_charts
from chartdb.notices.content import Content
from chartdb.notices.extraction.finding import Extracted, extract
from chartdb.notices.models import Notice, NoticeChart
from chartdb.notices.wording.instructions import Instruction
from chartdb.notices.wording.instructions import proposed as proposed_instructions
from chartdb.notices.wording.per_chart import Line, correction_on


@dataclass(frozen=True)
class Proposed:
    """One panel. Its `origin` is found, near, added, or referred from a notice that this one ends."""

    hit: Hit
    origin: str
    in_force: bool = True
    is_new: bool = False
    choice: str | None = None
    reason: str | None = None
    wording: str | None = None
    correction: Sequence[Line] = ()

    @property
    def included(self) -> bool:
        by_default = self.origin in ("found", "referred")
        return self.in_force and (self.choice == "added" or (by_default and self.choice != "removed"))

    @property
    def standing(self) -> str:
        if not self.in_force:
            return "not in force"
        return self.choice or ("newly affected" if self.is_new else self.origin)

    def as_json(self) -> dict[str, Any]:
        own = ("included", "standing", "is_new", "choice", "reason", "wording", "correction")
        return self.hit.as_json() | {name: getattr(self, name) for name in own}


def content_of(notice: Notice) -> Content:
    content: Content = _adapter().validate_json(notice.content)
    return replace(content, id=notice.label)


def stored(content: Content) -> str:
    return str(_adapter().dump_json(content, exclude_defaults=True).decode())


def instructions_of(notice: Notice) -> list[Instruction]:
    if notice.instructions is None:
        return proposed_instructions(content_of(notice), notice.title)
    return [
        Instruction(**each | {"shapes": tuple(each["shapes"])}) for each in json.loads(notice.instructions)
    ]


def store_instructions(notice: Notice, instructions: Sequence[Instruction]) -> None:
    notice.instructions = json.dumps(list(map(asdict, instructions)), ensure_ascii=False)


def extracted(lookup: Lookup, notice: Notice) -> Extracted:
    return extract(lookup, [content_of(notice)]).notices[0]


def corrections(reading: Extracted, notice: Notice, charts: Sequence[Proposed]) -> list[Proposed]:
    """The same, each with its own correction."""
    instructions = [] if notice.only_cancels else instructions_of(notice)
    return [replace(each, correction=correction_on(reading, instructions, each.hit)) for each in charts]


def proposal(lookup: Lookup, notice: Notice, reading: Extracted | None = None) -> list[Proposed]:
    """A published notice has just the charts that it was published with."""
    rows = {(row.number, row.plan): row for row in notice.charts}
    hits, origins = {}, {}
    found = (reading or extracted(lookup, notice)).found
    for hit in found.charts + found.near:
        key = hit.number, hit.plan or ""
        hits[key], origins[key] = hit, "found" if hit.distance_m is None else "near"
    if notice.state == "published":
        origins = dict.fromkeys(rows, "found")
    else:
        # Whoever holds a chart that had the earlier notice must learn that it has ended.
        ended = [reference.target for reference in notice.references if reference.relation != "refers to"]
        for row in (row for target in ended for row in target.charts if row.choice != "removed"):
            if origins.get((row.number, row.plan)) != "found":
                origins[row.number, row.plan] = "referred"
        origins |= {key: "added" for key, row in rows.items() if key not in origins and row.choice == "added"}
    charts = load_charts(lookup.session, {number for number, plan in origins if (number, plan) not in hits})
    proposed, unseen = [], NoticeChart(was_seen=False)
    for key, origin in origins.items():
        known = hits.get(key) or _named_hit(charts.get(key[0]), key[1], lookup)
        row = rows.get(key) or unseen
        each = Proposed(
            known or Hit(key[0], key[1] or None, "", None, ""),
            origin,
            in_force=bool(known) or notice.state == "published",
            choice=row.choice,
            reason=row.reason,
            wording=row.wording,
        )
        proposed.append(replace(each, is_new=each.included and not row.was_seen and not row.choice))
    return sorted(proposed, key=lambda each: listing_key(each.hit))


def row_for(notice: Notice, number: str, plan: str | None) -> NoticeChart:
    """The notice's row for a panel, made if need be."""
    name = panel_name(number, plan)
    row = next((row for row in notice.charts if row.name == name), None)
    if row is None:
        notice.charts.append(row := NoticeChart(number=number, plan=plan or "", was_seen=False))
    return row


def rows_for(notice: Notice, hits: Iterable[Hit]) -> list[NoticeChart]:
    """The same for many."""
    rows, wanted = {row.name: row for row in notice.charts}, list(hits)
    new = {
        hit.name: NoticeChart(number=hit.number, plan=hit.plan or "", was_seen=False)
        for hit in wanted
        if hit.name not in rows
    }
    notice.charts.extend(new.values())
    return [rows.get(hit.name) or new[hit.name] for hit in wanted]


def _named_hit(chart: ChartRecord | None, plan: str, lookup: Lookup) -> Hit | None:
    """A panel in force that the search did not give, such as one with no outline."""
    if chart is None or chart.status_on(lookup.day) != "in force":
        return None
    edition = chart.edition_on(lookup.day)
    if (panel := edition.panel(plan or None)) is None:
        return None
    return Hit(
        *(chart.number, panel.plan, panel.shown_title, panel.scale, panel.datum or "WGS84", chart.int_number),
        edition=edition.label,
        edition_date=str(edition.published or "") or None,
        overprints=tuple(op.code for op in chart.overprints if op.status_on(lookup.day) == "in force"),
        datum_state=Datums(lookup.session).of_chart(panel.datum).state,
        title_ja=panel.title_ja,
    )


@cache
def _adapter() -> Any:
    from pydantic import TypeAdapter

    return TypeAdapter(Content)
