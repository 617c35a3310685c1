"""Writing the coordinate index, in the transaction that writes the chart."""

from collections.abc import Mapping

import shapely
from shapely.geometry.base import BaseGeometry
from sqlalchemy import insert
from sqlalchemy.orm import Session

from chartdb.charts.grid import cells_for
from chartdb.charts.models import IndexCell, IndexEntry
from chartdb.charts.records import Panel
from chartdb.geo.outlines import Outline
from chartdb.geo.plane import boxes_of, folded
from chartdb.text import squash

NEAR_ON_PAPER_M = 0.002
UNKNOWN_DATUM_M = 1000.0
# Outlines grow by about 0.05 mm, so that rounding never takes a position off the edge that it lies on.
_EDGE_DEGREES = 5e-10


def is_wgs84(datum: str | None) -> bool:
    return squash(datum or "") in ("", "wgs84")


def index_panels(session: Session, panels: Mapping[int, Panel]) -> None:
    """Enter panels that have no entry, by the id of their coverage."""
    entries, cells = [], []
    for coverage_id, panel in panels.items():
        if panel.outline:
            ground, margin_m = _ground(panel.outline), _margin_m(panel, panel.outline)
            entries.append({"coverage_id": coverage_id, "ground": ground.wkb, "margin_m": margin_m})
            reach = [piece for box in boxes_of(ground) for piece in box.grown(margin_m).folded()]
            reached = {cell for box in reach for cell in cells_for(box)}
            cells += [{"cell": cell, "coverage_id": coverage_id} for cell in reached]
    if entries:
        session.connection().execute(insert(IndexEntry), entries)
        session.connection().execute(insert(IndexCell), cells)


def _margin_m(panel: Panel, outline: Outline) -> float:
    # A panel with no scale is taken as one metre wide on paper.
    on_paper = NEAR_ON_PAPER_M * (panel.scale or outline.size_m[0])
    return on_paper if is_wgs84(panel.datum) else max(on_paper, UNKNOWN_DATUM_M)


def _ground(outline: Outline) -> BaseGeometry:
    edge = _EDGE_DEGREES
    west, south, east, north = outline.extent
    ground: BaseGeometry
    if outline.limits:
        ground = shapely.box(west - edge, south - edge, east + edge, north + edge)
    else:
        exact = outline.geometry()
        ground = exact.buffer(edge, join_style="mitre")
        if not (ground.is_valid and ground.covers(exact)):
            ground = exact
    ground = folded(ground)
    # A pole is one place, whatever longitude it is given.
    for pole in {south, north} & {-90, 90}:
        ground |= shapely.box(-180, pole - edge, 180, pole + edge)
    return ground
