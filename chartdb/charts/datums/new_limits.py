"""The new editions of charts on old datums, with their limits on WGS 84, as a table that `import` takes."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

import numpy as np
from sqlalchemy.orm import Session

from chartdb.charts.datums.names import Datums
from chartdb.charts.files.catalogue_rows import CatalogueRow, rows_of
from chartdb.charts.files.exporting import catalogue_table
from chartdb.charts.records import ChartRecord, Edition, Panel
from chartdb.charts.store import load_chart, load_charts
from chartdb.errors import BadValueError
from chartdb.formats.dates import parse_day
from chartdb.geo.outlines import Outline, outline_of, rectangle
from chartdb.rendering.language import Phrase
from chartdb.rendering.report import Report

_DECIMALS = 6


def old_datums(edition: Edition, datums: Datums) -> list[str]:
    named = (panel.datum for panel in edition.panels if panel.datum)
    return [name for name in dict.fromkeys(named) if datums.of_chart(name).state != "plot directly"]


def new_limits_report(session: Session, day: date, numbers: Sequence[str] = ()) -> Report:
    """`day` is the date of the new editions. The notes name the charts that were left out, or need a hand."""
    datums, rows, notes = Datums(session), list[CatalogueRow](), list[str]()
    charts = [load_chart(session, each) for each in dict.fromkeys(numbers)] or list(
        load_charts(session).values()
    )
    for chart in charts:
        if not numbers and not (
            chart.status_on(day) == "in force" and old_datums(chart.editions[-1], datums)
        ):
            continue
        try:
            edition = _next_edition(chart, day, datums)
            rows += rows_of(replace(chart, editions=(edition,), overprints=()), day)
            if (label := chart.editions[-1].label) and not edition.label:
                notes.append(
                    Phrase(
                        "Chart {chart}: fill in the edition that follows {label}.",
                        chart=chart.number,
                        label=label,
                    )
                )
        except BadValueError as error:
            notes.append(Phrase("Chart {chart} is left out: {why}", chart=chart.number, why=error.args[0]))
    table = replace(catalogue_table(rows), empty="No chart can be moved to WGS 84.")
    records = [dict(zip(table.headings, row, strict=True)) for row in table.rows]
    return Report("New editions on WGS 84", [table], lambda: {"panels": records, "notes": notes}, notes)


def _next_edition(chart: ChartRecord, day: date, datums: Datums) -> Edition:
    last = chart.editions[-1]
    if chart.status_on(day) != "in force":
        raise BadValueError(Phrase("it is not in force on that day."))
    if last.published and last.published.date >= day:
        raise BadValueError(Phrase("it has an edition of that day or later."))
    if not old_datums(last, datums):
        raise BadValueError(Phrase("it needs no shift."))
    label = str(int(last.label) + 1) if last.label and last.label.isdecimal() else None
    panels = tuple(_on_wgs84(panel, datums) for panel in last.panels)
    return Edition(label, parse_day(day), "new edition", day, panels=panels)


def _on_wgs84(panel: Panel, datums: Datums) -> Panel:
    datum, outline = datums.of_chart(panel.datum), panel.outline
    if datum.state == "plot directly":
        return panel
    if outline is None:
        return replace(panel, datum="WGS84", datum_note=None)
    if not datum.is_determined:
        raise BadValueError(Phrase("no shift is known for {datum}.", datum=panel.datum))
    local = datum.at(outline.centre)

    def moved(ring: Sequence[tuple[float, float]]) -> list[tuple[float, float]]:
        return [(lon, lat) for lon, lat in local.points_to_wgs84(np.array(ring)).round(_DECIMALS).tolist()]

    shifted: Outline
    if box := outline.limits:
        # A sheet stays a rectangle, so two corners give it.
        (west, south), (east, north) = moved([(box.west, box.south), (box.east, box.north)])
        shifted = rectangle(west, south, east, north)
    else:
        shifted = outline_of([list(map(moved, part)) for part in outline.parts], outline.trace)
    return replace(panel, datum="WGS84", datum_note=None, outline=shifted)
