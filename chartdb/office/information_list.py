"""A chart's information list, gathered from each feature that knows something of it."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from sqlalchemy.orm import Session

from chartdb.catalogue.panels import placed_panels
from chartdb.catalogue.placement import add_pages
from chartdb.charts.areas.sea_areas import AreaTree, load_areas
from chartdb.charts.letterhead import office_name
from chartdb.charts.retrieval.chart_details import information_of
from chartdb.charts.store import load_chart
from chartdb.errors import UsageError
from chartdb.notices.register.chart_notices import add_notices
from chartdb.rendering.output import render
from chartdb.rendering.report import Report, Section, shown
from chartdb.stock.reports.chart_figures import add_stock
from chartdb.surveys.reports import add_surveys


def information_report(
    session: Session, number: str, day: date, only: Sequence[str] = (), with_stock: bool = True
) -> Report:
    chart = load_chart(session, number)
    information = information_of(chart, day, AreaTree(load_areas(session)))
    add_pages(information, session, chart, day)
    add_notices(information, session, chart, day)
    add_surveys(information, session, chart.number, day)
    if with_stock and not chart.deleted:
        add_stock(information, session, chart, day)
    sections = information.sections
    chosen = [name.strip() for names in only for name in names.split(",")] or list(sections)
    if unknown := [name for name in chosen if name not in sections]:
        raise UsageError(f"There is no section {unknown[0]}; choose from {', '.join(sections)}.")
    report = Report(
        f"Chart {chart.number}",
        [sections[name] for name in chosen],
        data=lambda: information.data,
        flat=sections[chosen[0] if only else "kinds"],
        office=office_name(session),
    )
    panels = [] if only else placed_panels(session, [chart], day)

    def with_map(format: str) -> str | bytes:
        from chartdb.rendering.maps.drawing import Feature, draw_map, view_of

        features = [Feature(each.ground, "chart", each.label, shown(each.title)) for each in panels]
        figure = draw_map(features, view_of([each.ground for each in panels], margin=0.15), 560, 300)
        first, *rest = report.sections
        return render(
            replace(report, sections=[first, Section("Outline", (), [], figure=figure), *rest]), format
        )

    return replace(
        report, own={"html": lambda: with_map("html"), "pdf": lambda: with_map("pdf")} if panels else {}
    )
