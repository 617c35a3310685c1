"""The catalogue as a file that can be edited and imported again."""

import io
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from sqlalchemy.orm import Session

from chartdb.charts.datums.names import Datums
from chartdb.charts.files.accumulation_out import as_records
from chartdb.charts.files.catalogue_rows import (
    USUAL_COLUMNS,
    CatalogueRow,
    Cells,
    columns_for,
    limit_cells,
    rows_of,
)
from chartdb.charts.files.exchange.s128 import LastNotice
from chartdb.charts.files.features import as_geojson
from chartdb.charts.letterhead import office_name
from chartdb.charts.maintenance.entries import LIMITS
from chartdb.charts.records import ChartRecord
from chartdb.charts.store import load_charts
from chartdb.errors import Problem, UsageError
from chartdb.rendering.plain import as_csv
from chartdb.rendering.report import Section
from chartdb.rendering.workbook import workbook
from chartdb.text import natural_key

_LONGEST_CELL = 32_000
FORMATS = ("xlsx", "csv", "geojson", "dat", "gpkg", "s128")
_NOT_TEXT = ("type", "scale", "edition_date", "in_force_from", "reprinted", "withdrawn", *LIMITS)


class Export(NamedTuple):
    """`charts` counts those in the file. Each error among the problems is a chart that was left out."""

    content: bytes
    charts: int
    problems: Sequence[Problem] = ()


def export_catalogue(
    session: Session,
    format: str,
    on: date | None = None,
    name: str = "export",
    notices: Mapping[str, LastNotice] | None = None,
) -> Export:
    """Every edition of every chart, or only what was in force `on` a day. Problems call the file `name`."""
    if format not in FORMATS:
        raise UsageError(f"The catalogue has no {format} form; use {', '.join(FORMATS)}.")
    charts = [chart for chart in load_charts(session).values() if not chart.deleted]
    if on:
        charts = [_as_it_stood(chart, on) for chart in charts if chart.status_on(on) == "in force"]
    day = on or date.today()
    if format == "dat":
        content, problems = as_records(charts, day, name)
        return Export(content, len(charts) - sum(each.severity == "error" for each in problems), problems)
    if format == "s128":
        from chartdb.charts.files.exchange.s128_out import as_s128

        content, problems = as_s128(charts, notices or {}, Datums(session), day, office_name(session), name)
        return Export(content, len(charts), problems)
    rows = [row for chart in charts for row in rows_of(chart, day)]
    if format == "gpkg":
        from chartdb.charts.files.exchange.geopackages import as_geopackage

        return Export(as_geopackage(rows, Datums(session)), len(charts))
    if format == "geojson":
        return Export(as_geojson(rows, Datums(session)).encode(), len(charts))
    # Without the mark, Excel reads a CSV file in the local code page.
    content = (
        as_csv(catalogue_table(rows)).encode("utf-8-sig")
        if format == "csv"
        else _as_workbook(catalogue_table(rows, _in_pieces))
    )
    return Export(content, len(charts))


def _as_it_stood(chart: ChartRecord, day: date) -> ChartRecord:
    overprints = tuple(
        replace(overprint, editions=(overprint.edition_on(day),))
        for overprint in chart.overprints
        if overprint.status_on(day) == "in force"
    )
    return replace(chart, editions=(chart.edition_on(day),), overprints=overprints)


def _in_pieces(cells: Cells) -> Cells:
    """A workbook's cell holds 32,767 characters, so a long outline goes on in `outline 2` and so on."""
    for name in ("outline", "trace"):
        if len(cells.get(name) or "") > _LONGEST_CELL:
            pieces = re.findall(rf".{{1,{_LONGEST_CELL}}}(?:,|\Z)|.{{{_LONGEST_CELL}}}", cells[name])
            cells |= {f"{name} {at}".removesuffix(" 1"): piece.strip() for at, piece in enumerate(pieces, 1)}
    return cells


def catalogue_table(rows: Sequence[CatalogueRow], fitted: Callable[[Cells], Cells] = dict) -> Section:
    filled = [fitted(cells | limit_cells(outline)) for cells, outline in rows]
    columns = columns_for(filled, (*USUAL_COLUMNS, *LIMITS))
    columns += sorted({name for cells in filled for name in cells if " " in name}, key=natural_key)
    return Section("Charts", columns, [[cells.get(name) for name in columns] for cells in filled])


def _as_workbook(table: Section) -> bytes:
    buffer = io.BytesIO()
    with workbook(buffer, "Chart catalogue") as book:
        book.add_section(table, [at for at, name in enumerate(table.headings) if name not in _NOT_TEXT])
    return buffer.getvalue()
