"""Writing the coordinate index, in the transaction that writes the chart."""

from collections.abc import Mapping
from typing import Any

import shapely
from shapely.geometry.base import BaseGeometry
from sqlalchemy import insert
from sqlalchemy.orm import Session

from chartdb.charts.datums.names import Datums
from chartdb.charts.models import IndexCell, IndexEntry
from chartdb.charts.records import Panel
from chartdb.charts.retrieval.grid import cells_for
from chartdb.geo.datums import UNKNOWN_DATUM_M, Datum
from chartdb.geo.outlines import Outline
from chartdb.geo.plane import boxes_of, folded

NEAR_ON_PAPER_M = 0.002
# Outlines grow by about 0.05 mm, so that rounding never takes a position off the edge that it lies on.
_EDGE_DEGREES = 5e-10
# A shifted edge is a faint curve. Pieces this long follow it to within the centimetre that it then grows by.
_SHIFTED_PIECE_DEGREES, _SHIFTED_EDGE_DEGREES = 0.25, 1e-7


def index_panels(session: Session, panels: Mapping[int, Panel]) -> None:
    """Enter panels that have no entry, by the id of their coverage."""
    entries, cells, datums = [], [], Datums(session)
    for coverage_id, panel in panels.items():
        if panel.outline:
            datum = datums.of_chart(panel.datum).at(panel.outline.centre)
            ground, margin_m = ground_of(panel.outline, datum), _margin_m(panel, panel.outline, datum)
            entry = {"coverage_id": coverage_id, "ground": ground.wkb, "margin_m": margin_m}
            entries.append(entry | _shift_columns(panel.outline, datum))
            reach = [piece for box in boxes_of(ground) for piece in box.grown(margin_m).folded()]
            reached = {cell for box in reach for cell in cells_for(box)}
            cells += [{"cell": cell, "coverage_id": coverage_id} for cell in reached]
    datums.pin(session)
    if entries:
        session.connection().execute(insert(IndexEntry), entries)
        session.connection().execute(insert(IndexCell), cells)


def _shift_columns(outline: Outline, datum: Datum) -> dict[str, Any]:
    lat, lon = (
        datum.shift_at(datum.to_wgs84(outline.centre)) if datum.state == "apply shift" else (None, None)
    )
    return {
        "datum_state": datum.state,
        "shift_lat": lat and round(lat, 4),
        "shift_lon": lon and round(lon, 4),
    }


def _margin_m(panel: Panel, outline: Outline, datum: Datum) -> float:
    # A panel with no scale is taken as one metre wide on paper.
    on_paper = NEAR_ON_PAPER_M * (panel.scale or outline.size_m[0])
    return on_paper if datum.is_determined else max(on_paper, UNKNOWN_DATUM_M)


def ground_of(outline: Outline, datum: Datum) -> BaseGeometry:
    datum = datum.at(outline.centre) if datum.regions else datum
    is_shifted = datum.state == "apply shift"
    edge = _SHIFTED_EDGE_DEGREES if is_shifted else _EDGE_DEGREES
    west, south, east, north = outline.extent
    ground: BaseGeometry
    if outline.limits and not is_shifted:
        ground = shapely.box(west - edge, south - edge, east + edge, north + edge)
    else:
        exact = outline.geometry()
        if is_shifted:
            exact = shapely.transform(exact.segmentize(_SHIFTED_PIECE_DEGREES), datum.points_to_wgs84)
            exact = exact if exact.is_valid else exact.buffer(0)
        ground = exact.buffer(edge, join_style="mitre")
        if not (ground.is_valid and ground.covers(exact)):
            ground = exact
    ground = folded(ground)
    # A pole is one place, whatever longitude it is given.
    for pole in {south, north} & {-90, 90}:
        ground |= shapely.box(-180, pole - edge, 180, pole + edge)
    return ground
