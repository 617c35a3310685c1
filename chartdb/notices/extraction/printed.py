"""The extraction report as a PDF to file: each notice with its marked text, its map and its charts."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from chartdb.charts.retrieval.hits import Hit
from chartdb.notices.content import marked_runs
from chartdb.notices.extraction.finding import Extracted, Extraction
from chartdb.notices.extraction.page import notice_map
from chartdb.notices.report_words import hit_name, hit_title, tier_cells
from chartdb.progress import tracked
from chartdb.rendering.language import Message, Phrase, translate
from chartdb.rendering.pdf import PORTRAIT, Table, in_parts
from chartdb.rendering.report import Report, Section, Value, in_language, scale_of

Rows = Callable[[Extracted], list[list[Value]]]
_NOTICES_IN_A_PART = 15


def extraction_pdf(extraction: Extraction, report: Report, shapes: Rows, listed: Rows) -> bytes:
    """The report's own sections follow the notices, where there are several."""
    report, notices = in_language(report), extraction.notices
    front = {"title": report.title, "office": report.office, "notes": report.notes, "landscape": False}

    def parts() -> Iterator[tuple[dict[str, Any], dict[str, str]]]:
        for start in tracked(range(0, len(notices) or 1, _NOTICES_IN_A_PART), "Drawing maps"):
            some = dict(enumerate(notices[start : start + _NOTICES_IN_A_PART]))
            maps = {
                f"map-{at}.svg": str(map)
                for at, each in some.items()
                if (map := notice_map(each, extraction))
            }
            is_last = len(notices) > 1 and start + _NOTICES_IN_A_PART >= len(notices)
            data = {
                "notices": [
                    _notice(each, shapes(each), listed(each))
                    | {"map": f"map-{at}.svg" if each.content.shapes else None}
                    for at, each in some.items()
                ],
                "sections": [_table(section) for section in report.sections if is_last],
            }
            yield data, maps

    return in_parts("extraction.typ", front, parts())


def _notice(
    notice: Extracted, shapes: Sequence[list[Value]], listed: Sequence[list[Value]]
) -> dict[str, Any]:
    content, headings = notice.content, ("Chart", "Scale", "Title", "Edition", "Datum")
    plots: list[list[Value]] = [
        [", ".join(hit.name for hit in hits), _datum(hits[0]), ", ".join(plot.text for plot in its)]
        for hits, its in notice.plot_groups()
    ]

    def on_shapes(hit: Hit) -> str:
        numbers = notice.shapes_on(hit)
        return Phrase("all") if len(numbers) == len(shapes) else ", ".join(map(str, numbers))

    charts = [
        [*_cells(hit), *tier_cells(hit), on_shapes(hit) if shapes[1:] else None]
        for hit in notice.found.charts
    ]
    near = [[*_cells(hit), f"{hit.distance_m:,.0f} m"] for hit in notice.found.near]
    sections = [
        Section("", ("Shape", "Kind", "Positions", "Remarks"), shapes),
        Section("", (*headings, "Tier", "Why", "Shapes"), charts, notice.why_no_chart),
        Section("Near misses: check these against the sheet", (*headings, "Missed by"), near),
        Section("Positions to plot", ("Charts", "Datum", "Positions"), plots),
        Section("The notice's own list", ("", ""), listed),
    ]
    unread = [
        f"{translate('Not read')}: {each.text} ({translate(each.where)}): {translate(each.reason)}"
        for each in content.unread
    ]
    return {
        "id": content.id if content.number in (None, content.id) else f"{content.number} ({content.id})",
        "runs": list(marked_runs(content)) if content.text else [],
        "alerts": [*unread, *map(translate, content.remarks)],
        "sections": list(map(_table, sections)),
    }


def _cells(hit: Hit) -> list[Value]:
    title = [
        hit_title(hit),
        hit.int_number and f"INT {hit.int_number}",
        hit.overprints and Phrase("Also correct overprint {codes}", codes=", ".join(hit.overprints)),
        hit.remark and Phrase("This chart {remark}", remark=hit.remark),
    ]
    return [
        hit_name(hit),
        scale_of(hit.scale),
        Phrase.joined("\n", [each for each in title if each]),
        "\n".join(filter(None, (hit.edition, hit.edition_date))),
        _datum(hit),
    ]


def _datum(hit: Hit) -> str:
    is_direct = hit.datum_state == "plot directly"
    return hit.datum if is_direct else Phrase.joined(": ", [hit.datum, Message(hit.plotting)])


def _table(section: Section) -> dict[str, Any]:
    return Table(section.in_language()).as_data(PORTRAIT) | {"figure": None, "leading": 0.35}
