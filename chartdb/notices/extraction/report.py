"""The chart extraction report, which reads both ways: notice to charts, and chart to notices."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from chartdb.charts.retrieval.found_report import FLAT_HIT_HEADINGS, HIT_HEADINGS, flat_hit_rows, hit_cells
from chartdb.geo.shapes import Shape
from chartdb.notices.content import Content, marked_runs
from chartdb.notices.extraction.finding import Affected, Extracted, Extraction
from chartdb.notices.report_words import tier_cells
from chartdb.rendering.language import Message, Phrase
from chartdb.rendering.plain import as_table
from chartdb.rendering.report import Report, Section, Value, scale_of
from chartdb.text import counted

_POSITIONS_IN_A_CELL = 200


def extraction_report(extraction: Extraction) -> Report:
    notices, by_chart = extraction.notices, extraction.by_chart()
    charts_section = Section(
        "Charts to notices",
        ("Chart", "Plan", "Scale", "Title", "Overprints", "Notices", "Near misses"),
        [
            [hit.number, hit.plan, scale_of(hit.scale), hit.title, *map(_listed, (hit.overprints, ids, near))]
            for hit, ids, near in by_chart
        ],
    )
    unread_section = Section(
        "Unread",
        ("Notice", "Where", "Text", "Reason"),
        [
            [n.content.id, Message(unread.where), unread.text, Message(unread.reason)]
            for n in notices
            for unread in n.content.unread
        ],
    )
    shapes = ([notice.content.id, *row] for notice in notices for row in _shape_rows(notice))
    flat = Section(
        "Notices to charts", ("id", *FLAT_HIT_HEADINGS, "plot_at", "tier", "tier_reason"), _flat_rows(notices)
    )
    report = Report(
        "Chart extraction report",
        [
            replace(flat, headings=("Notice", "Match", *HIT_HEADINGS, "Plot at", "Tier", "Why")),
            charts_section,
            Section("Shapes", ("Notice", "Shape", "Kind", "Positions", "Remarks"), shapes),
            unread_section,
            *_text_sections(notices),
        ],
        data=lambda: {
            "notices": [n.as_json() for n in notices],
            "by_chart": list(map(_affected_json, by_chart)),
        },
        notes=[summary(extraction, by_chart)],
        flat=flat,
        office=extraction.office,
    )

    def table() -> str:
        sections = [section for notice in notices for section in _notice_sections(notice)]
        both_ways = [charts_section] * (len(notices) > 1)
        return as_table(replace(report, sections=[*sections, *both_ways, unread_section]))

    def page() -> str:
        from chartdb.notices.extraction.page import extraction_page

        return extraction_page(extraction, described)

    def pdf() -> bytes:
        from chartdb.notices.extraction.printed import extraction_pdf

        return extraction_pdf(
            extraction, replace(report, sections=[charts_section]), _shape_rows, _comparison_rows
        )

    return replace(report, own={"table": table, "html": page, "pdf": pdf})


def _text_sections(notices: Sequence[Extracted]) -> list[Section]:
    if not any(notice.content.text for notice in notices):
        return []
    compared = ([n.content.id, *row] for n in notices for row in _comparison_rows(n))
    lines = ([n.content.id, *row] for n in notices for row in _text_rows(n.content))
    return [
        Section("Listed charts", ("Notice", "Outcome", "Charts"), compared),
        Section("Texts", ("Notice", "Text, with what was read in [ ]"), lines),
    ]


def summary(extraction: Extraction, by_chart: Sequence[Affected]) -> str:
    charts = {affected.hit.number for affected in by_chart if affected.notices}
    text = f"{counted(len(extraction.notices), 'notice')}, {counted(len(charts), 'chart')} to correct"
    unread = f"; {counted(extraction.unread_count, 'position')} NOT READ" if extraction.unread_count else ""
    return f"{text}{unread}. Catalogue as of {extraction.day}."


def described(shape: Shape) -> str:
    radius = f"{shape.radius_m:,.0f} m"
    if shape.kind in ("point", "circle"):
        return f"circle, radius {radius}" if shape.radius_m else shape.kind
    text = f"{shape.kind} of {len(shape.positions)} points"
    return f"{text}, {radius} {'around' if shape.kind == 'area' else 'each side'}" if shape.radius_m else text


def _listed(items: Sequence[object]) -> str:
    more = f" and {len(items) - _POSITIONS_IN_A_CELL:,} more" if len(items) > _POSITIONS_IN_A_CELL else ""
    return ", ".join(map(str, items[:_POSITIONS_IN_A_CELL])) + more


def _flat_rows(notices: Sequence[Extracted]) -> Iterator[list[Value]]:
    """Every notice has a row, so that one on no chart, or not wholly read, is seen."""

    def remark_row(match: str, remark: str) -> list[Value]:
        return [match, *[None] * (len(HIT_HEADINGS) - 1), remark, None, None, None]

    for notice in notices:
        rows = [] if notice.found.charts else [remark_row("none", notice.why_no_chart)]
        hits = notice.found.charts + notice.found.near
        for hit, row in zip(hits, flat_hit_rows(notice.found), strict=True):
            rows.append([*row, _listed([plot.text for plot in notice.plots_on(hit)]), *tier_cells(hit)])
        rows += [remark_row("remark", remark) for remark in notice.content.remarks]
        rows += [
            remark_row("unread", ": ".join(filter(None, (unread.text, unread.reason))))
            for unread in notice.content.unread
        ]
        rows += [
            remark_row("remark", f"Shape {number}: {remark}.")
            for number, shape in enumerate(notice.content.shapes, 1)
            for remark in shape.remarks
        ]
        rows += [remark_row("listed", f"{label}: {numbers}") for label, numbers in _comparison_rows(notice)]
        rows += [remark_row("text", _marked(notice.content))] if notice.content.text else []
        yield from ([notice.content.id, *row] for row in rows)


def _marked(content: Content) -> str:
    """The text for formats that have no colour."""
    return "".join(
        run if kind is None else f"[NOT READ: {run}]" if kind == "unread" else f"[{run}]"
        for run, kind in marked_runs(content)
    )


def _text_rows(content: Content) -> list[list[Value]]:
    return [[line.rstrip()] for line in _marked(content).strip().splitlines()]


def _comparison_rows(notice: Extracted) -> list[list[Value]]:
    comparison = notice.comparison
    return (
        [[Message(label), _listed(numbers) or "none"] for label, numbers in comparison.labelled()]
        if comparison
        else []
    )


def _shape_rows(notice: Extracted) -> list[list[Value]]:
    return [
        [number, Message(described(shape)), _listed(shape.positions), Message("; ".join(shape.remarks))]
        for number, shape in enumerate(notice.content.shapes, 1)
    ]


def _notice_sections(notice: Extracted) -> list[Section]:
    title = Phrase("Notice {id}", id=notice.content.id)
    shapes, text = notice.content.shapes, _text_rows(notice.content)
    plots = [
        [_listed([hit.name for hit in hits]), hits[0].datum, _listed([plot.text for plot in plots])]
        for hits, plots in notice.plot_groups()
    ]
    return [
        Section(title, ("",), text),
        Section("" if text else title, ("",) * 4, _shape_rows(notice), notice.why_no_chart),
        Section(
            "",
            (*HIT_HEADINGS, "Tier", "Why"),
            [[*hit_cells(hit), *tier_cells(hit)] for hit in notice.found.charts],
            notice.why_no_chart * bool(shapes),
        ),
        Section("Near misses", HIT_HEADINGS, map(hit_cells, notice.found.near)),
        Section("The notice's own list", ("", ""), _comparison_rows(notice)),
        Section("Positions to plot", ("Charts", "Datum", "Positions"), plots),
        Section("", ("",), [[Message(remark)] for remark in notice.content.remarks]),
    ]


def _affected_json(affected: Affected) -> dict[str, Any]:
    return replace(affected.hit, distance_m=None, tier=None).as_json() | {
        "notices": affected.notices,
        "near": affected.near,
    }
