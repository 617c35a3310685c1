"""The information list of one chart."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from chartdb.charts.areas.sea_areas import AreaTree
from chartdb.charts.records import (
    CATEGORIES,
    CHART_TYPES,
    ChartRecord,
    Edition,
    Panel,
    Published,
    scale_class,
)
from chartdb.geo.plane import shifted
from chartdb.geo.positions import format_coordinate
from chartdb.rendering.language import Bilingual, Phrase
from chartdb.rendering.report import Section, Value, scale_of


@dataclass
class Information:
    """The list as data and as named sections. Other features add their own to both."""

    data: dict[str, Any]
    facts: list[tuple[str, Value]]
    sections: dict[str, Section]


def information_of(chart: ChartRecord, day: date, areas: AreaTree) -> Information:
    edition = chart.edition_on(day)
    base = edition.panels[0]
    publications = _publications(chart, day)
    kinds = [
        _kind("plan" if panel.plan else "base", panel.plan, panel, publications) for panel in edition.panels
    ]
    kinds += [_kind("overprint", op.code, base, _publications(op, day)) for op in chart.overprints]
    data: dict[str, Any] = {
        "number": chart.number,
        "title": base.bilingual_title,
        "title_ja": base.title_ja,
        "title_kana": base.title_kana,
        "title_en": base.title_en,
        "type": chart.type,
        "category": chart.category,
        "int_number": chart.int_number,
        "sheet_size": chart.sheet_size,
        "lattice": chart.lattice,
        "status": chart.status_on(day),
        "edition": edition.label,
        "edition_date": str(edition.published or "") or None,
        "plan_count": len(edition.panels) - 1,
        "overprint_count": len(chart.overprints),
        "pages": _gathered(edition.panels, "pages"),
        "sea_areas": _gathered(edition.panels, "sea_areas"),
        "kinds": kinds,
        "notices": [],
    }
    facts: list[tuple[str, Value]] = [
        ("Number", chart.number),
        ("Title", " / ".join(filter(None, base.titles))),
        ("Status", data["status"]),
        ("Edition", _edition_name(edition)),
        ("Type", f"{chart.type}, {CHART_TYPES[chart.type]}"),
        ("Lattice", chart.lattice),
        ("Category", chart.category and CATEGORIES[chart.category]),
        ("INT number", chart.int_number),
        ("Sheet size", chart.sheet_size),
        ("Plans", str(data["plan_count"])),
        ("Overprints", str(data["overprint_count"])),
        ("Sea areas", Phrase.joined("; ", [_area_label(areas, code) for code in data["sea_areas"]])),
    ]
    facts = [fact for fact in facts if fact[1]]
    sections = {
        "chart": Section("Chart", ("Field", "Details"), facts),
        "kinds": _kinds_section(kinds),
        "publications": _publications_section(kinds),
        "coverage": _coverage_section(kinds),
    }
    return Information(data, facts, sections)


def kind_name(kind: dict[str, Any]) -> str:
    return f"{kind['kind']} {kind['code'] or ''}".strip()


def _edition_name(edition: Edition) -> str:
    if edition.label and edition.published:
        return Phrase("{label} of {date}", label=edition.label, date=str(edition.published))
    return edition.name


def _area_label(areas: AreaTree, code: str) -> str:
    if not (found := areas.named(code)):
        return code
    area = found[0]
    return Bilingual(area.label, area.local_name and f"{area.code or ''} {area.local_name}".strip())


def _gathered(panels: Sequence[Panel], name: str) -> list[str]:
    return list(dict.fromkeys(code for panel in panels for code in getattr(panel, name)))


def _publications(owner: Published, day: date) -> list[dict[str, Any]]:
    return [
        {
            "event": edition.event,
            "edition": edition.label,
            "date": str(edition.published or "") or None,
            "reprinted": str(edition.reprinted or "") or None,
            "withdrawn": str(edition.withdrawn or "") or None,
            "status": owner.status_of(sequence, day),
        }
        for sequence, edition in enumerate(owner.editions)
    ]


def _kind(role: str, code: str | None, panel: Panel, publications: list[dict[str, Any]]) -> dict[str, Any]:
    outline, points = panel.outline, []
    if outline and role != "overprint":
        rings = [ring for part in outline.parts for ring in part]
        for number, ring in enumerate(rings, 1):
            for at, (lon, lat) in enumerate(ring):
                traced = outline.trace[at : at + 1] != "0"
                points.append(
                    {"ring": number, "lat": lat, "lon": shifted(lon, -360 * (lon > 180)), "trace": traced}
                )
    return {
        "kind": role,
        "code": code,
        "plan": panel.plan,
        "title": panel.bilingual_title,
        "scale": panel.scale,
        "scale_class": panel.scale and scale_class(panel.scale),
        "scale_note": panel.scale_note,
        "datum": panel.datum or "WGS84",
        "datum_note": panel.datum_note,
        "irregular": panel.irregular,
        "notice_count": 0,
        "publications": [] if role == "plan" else publications,
        "coverage": points,
    }


def _kinds_section(kinds: Sequence[dict[str, Any]]) -> Section:
    headings = (
        "Kind",
        "Title",
        "Scale",
        "Scale note",
        "Class",
        "Datum",
        "Points",
        "Publications",
        "Notices",
        "Outline",
    )
    # Read only when shown, after the notices have been counted.
    rows = (
        [
            *(
                kind_name(kind),
                kind["title"],
                scale_of(kind["scale"]),
                kind["scale_note"],
                kind["scale_class"],
            ),
            *(kind["datum"], len(kind["coverage"]) or None, len(kind["publications"]) or None),
            kind["notice_count"],
            "extension or cut corner" if kind["irregular"] else None,
        ]
        for kind in kinds
    )
    return Section("Kinds", headings, rows)


def _publications_section(kinds: Sequence[dict[str, Any]]) -> Section:
    rows = [
        [kind_name(kind), *publication.values()] for kind in kinds for publication in kind["publications"]
    ]
    return Section(
        "Publications", ("Kind", "Event", "Edition", "Date", "Reprinted", "Withdrawn", "Status"), rows
    )


def _coverage_section(kinds: Sequence[dict[str, Any]]) -> Section:
    rows = [
        [
            *(kind_name(kind), point["ring"] if kind["coverage"][-1]["ring"] > 1 else None),
            *(format_coordinate(point["lat"], "lat"), format_coordinate(point["lon"], "lon")),
            None if point["trace"] else "not traced",
        ]
        for kind in kinds
        for point in kind["coverage"]
    ]
    return Section("Coverage", ("Kind", "Ring", "Latitude", "Longitude", "Edge to it"), rows)
