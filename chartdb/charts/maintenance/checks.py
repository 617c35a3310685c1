"""The checks of a chart as it would stand: its fields against each other and against the office."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from datetime import date

from sqlalchemy import select
from sqlalchemy.orm import Session

from chartdb.charts.areas.index_pages import load_pages
from chartdb.charts.areas.sea_areas import AreaTree, load_areas
from chartdb.charts.datums.names import Datums
from chartdb.charts.maintenance.entries import UNSTATED, Entry
from chartdb.charts.models import Chart
from chartdb.charts.records import CHART_TYPES, ChartRecord, Panel
from chartdb.formats.rows import Row
from chartdb.geo.outlines import Outline

# A full sheet is about 1.1 m long; strip charts and cells run to a few times that.
_LARGEST_SHEET_M = 6
_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|mai|okt|dez|mrz|janv|févr|sept|déc)\\.?"
_MANGLED = re.compile(
    rf"""\d(?:[.,]\d+)?E[-+]\d+ | \d{{1,3}}(?:,\d{{3}})+(?:\.0+)?
    | \d\d?[-./\ ]+{_MONTH}(?:[-\ ]\d+)? | {_MONTH}[-\ ]\d\d?
    | \d\d?月\d\d?日 | \d\d?([/.])\d\d?\1\d{{4}} | (?:19|20)\d\d([-/])\d\d?\2\d\d?(?:\ 0?0:00.*)?""",
    re.VERBOSE | re.IGNORECASE,
)


class Checker:
    def __init__(self, session: Session, today: date, numbers: Sequence[str]) -> None:
        """`numbers` are those of all the charts in the update."""
        self._today = today
        self._areas = AreaTree(load_areas(session))
        self._datums = Datums(session)
        self._pages = load_pages(session)
        self._int_numbers = defaultdict(list)
        self._unpadded = {}
        updated = set(numbers)
        for number, int_number in session.execute(
            select(Chart.number, Chart.int_number).where(~Chart.deleted)
        ):
            if number not in updated:
                self._int_numbers[int_number].append(number)
                self._unpadded[number.lstrip("0").casefold()] = number

    def check(self, chart: ChartRecord, entries: Sequence[Entry], before: ChartRecord | None) -> None:
        """Report on the entries' rows whatever is wrong with the chart that they make."""
        rows = {
            entry.plan: entry
            for entry in sorted(entries, key=lambda entry: entry.given.get("status") != "superseded")
            if not entry.overprint
        }
        head = rows.get(None, entries[0]).row
        self._check_sheet(chart, head, before)
        had = before.editions[-1].panels if before else ()
        for plan, named in rows.items():
            if named.given.get("status") != "superseded":
                self._check_codes(named, [panel for panel in had if panel.plan == plan])
        for panel in chart.editions[-1].panels:
            if (entry := rows.get(panel.plan)) and not entry.row.failed:
                sheet_datum = chart.editions[-1].panels[0].datum
                if (
                    panel.outline
                    and not panel.datum
                    and entry.row.place.unit == "row"
                    and self._datums.of_chart(sheet_datum).state != "plot directly"
                ):
                    entry.row.warn(
                        "datum",
                        f"The plan has no datum, which means WGS 84, but its sheet is on {sheet_datum}.",
                        "relation",
                    )
                self._check_panel(panel, entry.row, is_sheet=chart.type in (2, 3) and not panel.plan)

    def _check_sheet(self, chart: ChartRecord, row: Row, before: ChartRecord | None) -> None:
        base, *plans = chart.editions[-1].panels
        if chart.type in (2, 3):
            kind = CHART_TYPES[chart.type]
            if not plans:
                row.refuse("type", f"A {kind} needs plans. Add their rows, or make it type 1.", "pair")
            if base.outline or base.scale:
                message = f"A {kind} has no scale or outline of its own. Clear them, or make it type 1."
                row.refuse("type", message, "relation")
        if chart.int_number:
            if others := self._int_numbers[chart.int_number]:
                row.warn(
                    "int_number", f"INT {chart.int_number} is also that of chart {others[0]}.", "relation"
                )
            others.append(chart.number)
        if before is None and (alike := self._unpadded.get(chart.number.lstrip("0").casefold())):
            message = f"This is added as a new chart beside {alike}. If they are one, write the number alike."
            row.warn("number", message, "duplicate")
        if before is None and row.place.unit == "row" and _MANGLED.fullmatch(chart.number):
            message = (
                f"{chart.number} looks like what a spreadsheet makes of a chart's number. "
                "Format the column as text and type it again. If it is meant, use `chartdb chart add`."
            )
            row.refuse("number", message)
        starts = chart.editions[-1].in_force_from
        if starts and starts > self._today and not (before and before.editions[-1].in_force_from == starts):
            row.warn(
                "edition_date", f"The edition is dated ahead: lookups find it from {starts}.", "relation"
            )

    def _check_codes(self, entry: Entry, had: Sequence[Panel]) -> None:
        """A code that the panel has already is no reason to refuse its other changes."""
        registers: list[tuple[str, str, str, bool, Callable[[str], object]]] = [
            ("sea_areas", "sea area", "area", bool(self._areas.areas), self._areas.named),
            ("pages", "index page", "page", bool(self._pages), self._pages.get),
        ]
        for field, what, command, any_defined, find in registers:
            for code in entry.given.get(field) or ():
                if not any_defined:
                    entry.row.warn(
                        field, f"No {what}s are defined yet, so the codes are kept unchecked.", "relation"
                    )
                    break
                if not find(code):
                    report = (
                        entry.row.warn if any(code in getattr(p, field) for p in had) else entry.row.refuse
                    )
                    report(
                        field,
                        f"There is no {what} {code}. Correct it, or run `chartdb {command} add`.",
                        "relation",
                    )

    def _check_panel(self, panel: Panel, row: Row, is_sheet: bool) -> None:
        if not panel.shown_title:
            row.warn(None, "There is no title.")
        if is_sheet:
            return
        if not panel.scale:
            row.warn(None, "There is no scale, so the chart is listed last among the hits.")
        datum = self._datums.of_chart(panel.datum)
        if not datum.is_determined:
            is_named = panel.datum != UNSTATED
            message = f"The datum {panel.datum} is unknown" if is_named else "No datum is stated"
            advice = (
                "Say what it means with `chartdb datum add`." if is_named else "If you know it, give --datum."
            )
            row.warn("datum", f"{message}, so misses of up to 1 km count as near. {advice}")
        if panel.outline and (warning := datum.warning_for(panel.outline.extent)):
            row.warn("datum", warning, "relation")
        if not panel.outline:
            row.warn(None, "There is no outline, so no lookup can find the chart.")
            return
        if any(len(part) > 1 for part in panel.outline.parts):
            row.warn(None, "The outline has a hole, in which no lookup finds the chart.", "relation")
        largest_m = max(max(Outline((part,)).size_m) for part in panel.outline.parts)
        if panel.scale and (paper_m := largest_m / panel.scale) > _LARGEST_SHEET_M:
            message = f"The outline is too large for its scale: {paper_m:,.0f} m of paper. Check both."
            row.warn("scale", message, "relation")
