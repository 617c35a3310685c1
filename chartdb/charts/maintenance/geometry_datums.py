"""From a file's geometry, which should be on WGS 84, to the limits that the chart prints on its own datum."""

from collections.abc import Iterable, Mapping
from datetime import date

from chartdb.charts.datums.names import Datums
from chartdb.charts.datums.outlines import as_printed, is_much_the_same, on_wgs84
from chartdb.charts.maintenance.entries import Entry
from chartdb.charts.records import ChartRecord
from chartdb.errors import BadValueError


def settle_geometries(entries: Iterable[Entry], known: Mapping[str, ChartRecord], datums: Datums) -> None:
    """The geometry decides. An `outline` that agrees with it keeps the printed figures, and their order."""
    for entry in entries:
        if not entry.drawn:
            continue
        (drawn, on), written = entry.drawn, entry.given.get("outline")
        chart = known.get(entry.number)
        before = chart.edition_on(date.today()).panel(entry.plan) if chart else None
        datum = datums.of_chart(entry.given.get("datum", before and before.datum)).at(drawn.centre)
        printed = [each for each in (written, before and before.outline) if each]
        if datum.state != "apply shift" or (written and written.covers_same_ground(drawn) and on != "wgs84"):
            outline = written if written and written.covers_same_ground(drawn) else drawn
        elif on != "chart" and (
            same := [each for each in printed if is_much_the_same(on_wgs84(each, datum), drawn)]
        ):
            outline = same[0]
        elif on == "wgs84":
            try:
                outline = as_printed(drawn, datum)
            except BadValueError as error:
                entry.row.refuse("geometry", str(error), error.check)
                continue
        else:
            outline = drawn
            if on is None:
                message = (
                    "Geometry on a datum with a shift was taken as the limits printed on that datum. "
                    "If it is on WGS 84, give --geometry wgs84; --geometry chart says that it is not."
                )
                entry.row.table.warn(message)
        if written and not is_much_the_same(written, outline):
            entry.row.warn(
                None, "The limits among the properties differ from the geometry, which was used.", "relation"
            )
        if on == "wgs84" and before:  # Nothing about the datum is assumed.
            entry.given.setdefault("datum", before.datum)
        entry.given["outline"], entry.drawn = outline, None
