"""Chart records as the Python interface gives them."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date

from sqlalchemy.orm import Session

from chartdb.charts import records
from chartdb.charts.publications import published_editions
from chartdb.notices.register.corrections import chains
from chartdb.office.results import Chart, Correction, Edition, Panel


def charts_of(session: Session, charts: Sequence[records.ChartRecord], day: date) -> list[Chart]:
    editions = [e for e in published_editions(session, [chart.number for chart in charts]) if not e.overprint]
    links = chains(session, [edition.id for edition in editions])
    corrections: dict[str, list[Correction]] = defaultdict(list)
    for edition in editions:
        corrections[edition.chart.number] += [
            Correction(
                *(notice.number or "", notice.title, notice.kind, notice.status_on(day), notice.published_on),
                edition.edition.label,
                previous.number if previous else None,
            )
            for notice, previous in links[edition.id]
            if notice.published_on and notice.published_on <= day
        ]
    return [_chart(chart, day, corrections[chart.number]) for chart in charts]


def _chart(chart: records.ChartRecord, day: date, corrections: list[Correction]) -> Chart:
    editions = [
        Edition(
            edition.label,
            str(edition.published or "") or None,
            chart.status_of(sequence, day),
            list(map(_panel, edition.panels)),
        )
        for sequence, edition in enumerate(chart.editions)
    ]
    current = editions[chart.sequence_on(day)]
    return Chart(
        *(chart.number, current.panels[0].title, current.panels[0].scale, chart.status_on(day)),
        chart.int_number,
        [overprint.code for overprint in chart.overprints],
        *(current, current.panels, editions, corrections),
    )


def _panel(panel: records.Panel) -> Panel:
    outline = panel.outline.wkt() if panel.outline else None
    return Panel(panel.plan, panel.shown_title, panel.scale, panel.datum or "WGS84", outline, panel.sea_areas)
