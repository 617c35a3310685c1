"""All that a weekly issue prints, as JSON that no longer depends on the catalogue."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, timedelta

from sqlalchemy import select
from sqlalchemy.orm import Session

from chartdb.charts.areas.sea_areas import AreaTree, load_areas
from chartdb.charts.letterhead import office_name
from chartdb.charts.publications import PublishedEdition, published_editions
from chartdb.charts.records import Panel
from chartdb.charts.retrieval.lookup import Lookup
from chartdb.notices.extraction.finding import Extracted
from chartdb.notices.extraction.plotting import decimals_for, plots_of
from chartdb.notices.models import Notice, NoticeBlock, NoticeChart, WeeklyIssue
from chartdb.notices.register.corrections import chains
from chartdb.notices.register.proposal import content_of, extracted, instructions_of
from chartdb.notices.report_words import Printed as Printed
from chartdb.notices.wording.instructions import beyond_instructions
from chartdb.notices.wording.per_chart import correction_on
from chartdb.text import natural_key

# Release 1.0's issues have no `form`, and are printed as they were.
FORM = 2
# A notice's entries on one chart, by overprint (None for the sheet): the edition and the notice before.
Entries = dict[str | None, tuple[PublishedEdition, Notice | None]]


def issue_content(session: Session, day: date, notices: Sequence[Notice]) -> Printed:
    editions, printed = published_editions(session), printed_notices(session, notices)
    return {
        "form": FORM,
        "year": day.isocalendar().year,
        "week": day.isocalendar().week,
        "date": day.isoformat(),
        "published": False,
        "office": office_name(session).values,
        "index": _index(printed),
        "editions": _unannounced(session, editions, day),
        "notices": printed,
    }


def printed_notices(session: Session, notices: Sequence[Notice], only: str | None = None) -> list[Printed]:
    """With all their charts, or `only` one."""
    numbers = {chart.number for notice in notices for chart in notice.charts}
    concerned = {edition.id: edition for edition in published_editions(session, numbers)}
    entries: dict[tuple[int, str], Entries] = defaultdict(dict)
    for id, links in chains(session, concerned).items():
        edition = concerned[id]
        for notice, previous in links:
            entries[notice.id, edition.chart.number][edition.overprint] = edition, previous
    areas = AreaTree(load_areas(session))
    return [_notice(session, notice, entries, areas, {only} if only else numbers) for notice in notices]


def block_files(session: Session, notices: Sequence[Printed]) -> dict[tuple[int, int], bytes]:
    keys = [(block["notice_id"], block["serial"]) for notice in notices for block in notice.get("blocks", ())]
    return {key: session.get_one(NoticeBlock, key).content for key in keys}


def edition_facts(edition: PublishedEdition, day: date, plan: str | None = None) -> Printed:
    """What names an edition in a list. An overprint has the titles of its base chart on that day."""
    panel, published = _panel(edition, day, plan), edition.edition.published
    return {
        "number": edition.chart.number,
        "overprint": edition.overprint,
        "int_number": edition.chart.int_number,
        "title": panel.shown_title,
        "title_ja": panel.title_ja,
        "scale": panel.scale,
        "edition": edition.edition.label,
        "edition_date": str(published) if published else None,
    }


def _panel(edition: PublishedEdition, day: date, plan: str | None) -> Panel:
    sheet = edition.chart.edition_on(day) if edition.overprint else edition.edition
    return sheet.panel(plan) or Panel(plan, datum="unknown")


def _notice(
    session: Session,
    notice: Notice,
    entries: dict[tuple[int, str], Entries],
    areas: AreaTree,
    numbers: set[str],
) -> Printed:
    assert notice.published_on
    day = notice.published_on
    found = extracted(Lookup(session, day), notice)
    charts = [chart for chart in notice.charts if chart.choice != "removed" and chart.number in numbers]
    charts.sort(key=lambda chart: (natural_key(chart.number), natural_key(chart.plan)))
    instructions = [] if notice.only_cancels else instructions_of(notice)
    hits = {hit.name: hit for hit in found.found.charts + found.found.near}
    printed = [
        _chart(chart, entries[notice.id, chart.number], found, day)
        | {"correction": correction_on(found, instructions, hits[chart.name]) if chart.name in hits else []}
        for chart in charts
    ]
    panels = [
        _panel(entries[notice.id, c.number][None][0], day, c.plan or None)
        for c in notice.charts
        if None in entries[notice.id, c.number]
    ]
    region = notice.region or _region_in(notice)
    # A chart with no correction of its own is referred to the text, which must then be whole.
    is_derived = all(each["correction"] or each["wording"] for each in printed)
    return {
        "id": notice.id,
        "region": {"en": region, "ja": None} if region else _region(panels, areas),
        "source": notice.source,
        "remarks": beyond_instructions(content_of(notice), instructions if is_derived else []),
        "only_cancels": bool(notice.only_cancels),
        "blocks": [block.as_json() for block in notice.blocks if block.number in numbers],
        "number": notice.number,
        "label": notice.label,
        "kind": notice.kind,
        "title": notice.title,
        "text": notice.text,
        "published_on": day.isoformat(),
        "expires_on": notice.expires_on and notice.expires_on.isoformat(),
        "references": [
            {"relation": reference.relation, "notice": reference.target.label}
            for reference in sorted(notice.references, key=lambda reference: reference.target_id)
        ],
        "charts": printed,
    }


def _region_in(notice: Notice) -> str | None:
    """As in `DENMARK - The Sound - Wreck` and `Danmark. Sundet. Køge Havn. Mole fjernes`."""
    for line in (notice.title, *notice.text.strip().splitlines()[:1]):
        if found := re.match(r"(?:\S*[0-9]\S*\s+)?([A-Z][A-Z ,]+ [-–] [^\d]+?) [-–] ", line):
            return found[1]
    parts = notice.title.split(". ")
    return ". ".join(parts[:2]) if len(parts) > 3 else None


def _region(panels: Sequence[Panel], areas: AreaTree) -> Printed:
    """The sea area of the largest scale that has one, or else the title of the largest-scale base chart."""
    by_scale = sorted(panels, key=lambda panel: panel.scale or 10**10)
    for area in (area for panel in by_scale for code in panel.sea_areas for area in areas.named(code)):
        return {"en": area.name or area.code, "ja": area.local_name}
    panel = next((each for each in by_scale if not each.plan), by_scale[0] if by_scale else Panel(None))
    return {"en": panel.shown_title, "ja": panel.title_ja}


def _chart(chart: NoticeChart, entries: Entries, found: Extracted, day: date) -> Printed:
    own = {"number": chart.number, "plan": chart.plan or None, "wording": chart.wording}
    if None not in entries:
        # The catalogue has lost the edition, but the mariner must still be told of the chart.
        return own | {"overprints": [], "positions": []}
    edition, previous = entries[None]
    overprints = [
        edition_facts(overprint, day) | {"previous": before and before.label}
        for code in sorted(filter(None, entries), key=natural_key)
        for overprint, before in [entries[code]]
    ]
    return (
        edition_facts(edition, day, chart.plan or None)
        | own
        | {"previous": previous and previous.label, "overprints": overprints}
        | _plotting(chart.name, _panel(edition, day, chart.plan or None), found)
    )


def _plotting(name: str, panel: Panel, found: Extracted) -> Printed:
    """A chart that the editor added and no shape reaches is given all the notice's positions."""
    datum = found.datums.of_chart(panel.datum or "WGS84")
    hit = next((hit for hit in found.found.charts + found.found.near if hit.name == name), None)
    if datum.state != "apply shift":
        plots = []
    elif hit:
        plots = found.plots_on(hit)
    else:
        by_shape = plots_of(found.content.shapes, datum, decimals_for(panel.scale))
        plots = [plot for shape in by_shape for plot in shape]
    return {
        "datum": panel.datum or "WGS84",
        "datum_state": datum.state,
        "shift": str(hit.shift) if hit and hit.shift else None,
        "positions": [plot._asdict() for plot in plots],
    }


def _index(notices: Sequence[Printed]) -> list[Printed]:
    labels: dict[tuple[str, str], dict[str, None]] = defaultdict(dict)
    for notice in notices:
        for chart in notice["charts"]:
            for code in ["", *(overprint["overprint"] for overprint in chart["overprints"])]:
                labels[chart["number"], code][notice["label"]] = None
    return [
        {"number": number, "overprint": code or None, "notices": list(labels[number, code])}
        for number, code in sorted(labels, key=lambda names: tuple(map(natural_key, names)))
    ]


def _unannounced(session: Session, editions: Sequence[PublishedEdition], day: date) -> list[Printed]:
    """Going by what earlier issues printed, not by the last one's date, keeps an edition entered late."""

    def key(event: Printed) -> tuple[str, ...]:
        return tuple(event[name] for name in ("number", "overprint", "event", "edition", "date"))

    earlier = session.execute(select(WeeklyIssue.published_on, WeeklyIssue.content["editions"])).all()
    announced = {key(event) for _, events in earlier for event in events}
    start = min((published_on for published_on, _ in earlier), default=day) - timedelta(7)
    return [
        event for edition in editions for event in _events(edition, start, day) if key(event) not in announced
    ]


def _events(edition: PublishedEdition, after: date, until: date) -> Iterator[Printed]:
    record, facts = edition.edition, {}
    if edition.chart.deleted:
        return
    published = record.published.date if record.published else record.in_force_from
    if published and after < published <= until:
        facts[record.event] = str(record.published or published)
    withdrawn = record.withdrawn
    if withdrawn and after < withdrawn.date <= until:
        facts["withdrawn"] = str(withdrawn)
    for event, when in facts.items():
        begins = record.in_force_from if event != "withdrawn" and record.in_force_from != published else None
        dates = {"date": when, "in_force_from": begins and begins.isoformat()}
        yield edition_facts(edition, until) | {"event": event} | dates
