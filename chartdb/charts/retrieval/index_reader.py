"""Reading the coordinate index, and remembering what was read while the office stays unchanged."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from sqlalchemy import ColumnElement, or_, select, true
from sqlalchemy.orm import Session

from chartdb.charts.models import Chart, ChartKind, Coverage, IndexCell, IndexEntry, Publication
from chartdb.charts.records import shown_title
from chartdb.charts.retrieval.grid import cell_ranges, cells_at
from chartdb.charts.retrieval.hits import IRREGULAR_REMARK, Hit, listing_key
from chartdb.db.rows import batches
from chartdb.errors import ChartdbError
from chartdb.geo.datums import Shift
from chartdb.geo.plane import Box, boxes_of, inner_box

# Plain tables, so that a lookup does not wait for the mappers to be configured.
_chart, _kind, _publication, _coverage, _entry, _cell = (
    model.__table__ for model in (Chart, ChartKind, Publication, Coverage, IndexEntry, IndexCell)
)

# A handle that has needed this many reads is in steady use, and does better to read the rest at once.
_READS_BEFORE_ALL = 100

Span = tuple[date, date]
Listing = tuple[float, float, float, float, "IndexedPanel"]


class IndexedPanel:
    """One edition of one panel, with its outline on WGS 84."""

    def __init__(self, row: Any, overprints: Sequence[tuple[str, Span]]) -> None:
        self.made_from = tuple(row), overprints
        self.ground = shapely.from_wkb(row.ground)
        self.margin_m: float = row.margin_m
        self.boxes = boxes_of(self.ground)
        self.first_day, self.end_day = _span(row)
        self._overprints = overprints
        self._hit = Hit(
            number=row.number,
            plan=row.code or None,
            title=shown_title(row.title, row.title_en, row.title_ja, row.title_kana),
            scale=row.scale,
            datum=row.datum or "WGS84",
            int_number=row.int_number,
            edition=row.label,
            edition_date=row.published,
            remark=IRREGULAR_REMARK if row.irregular else None,
            title_ja=row.title_ja,
            datum_state=row.datum_state,
            shift=None if row.shift_lat is None else Shift(row.shift_lat, row.shift_lon),
            area=None if row.scale else self.ground.area * math.cos(math.radians(self.ground.centroid.y)),
        )
        self.listing_key = listing_key(self._hit)

    @cached_property
    def pieces(self) -> list[tuple[Box, Box]]:
        """Each part's box, and a box within the part. Only between the two must the outline be tested."""
        shapely.prepare(self.ground)
        return list(
            zip(self.boxes, map(inner_box, getattr(self.ground, "geoms", [self.ground])), strict=True)
        )

    @cached_property
    def reach(self) -> list[Box]:
        """Boxes that hold the outline and all that is near it."""
        return [piece for box in self.boxes for piece in box.grown(self.margin_m).folded()]

    @cached_property
    def listings(self) -> list[Listing]:
        return [(*box, self) for box in self.reach]

    def in_force(self, day: date) -> bool:
        return self.first_day <= day < self.end_day

    def covers(self, lat: float, lon: float) -> bool:
        for box, (west, south, east, north) in self.pieces:
            if west <= lon <= east and south <= lat <= north:
                return True
            if box.west <= lon <= box.east and box.south <= lat <= box.north:
                return bool(shapely.intersects_xy(self.ground, lon, lat))
        return False

    def hit_on(self, day: date) -> Hit:
        if not self._overprints:
            return self._hit
        codes = tuple(code for code, (first, end) in self._overprints if first <= day < end)
        return replace(self._hit, overprints=codes)


class Index:
    """What has been read of the index at one revision of the office. Not for two threads at once."""

    def __init__(self, revision: int | None = None, earlier: "Index | None" = None) -> None:
        """The panels of an `earlier` revision that turn out unchanged are taken over, ready as they are."""
        self.revision = revision
        self._earlier: dict[int, IndexedPanel] = (earlier._panels or earlier._earlier) if earlier else {}
        self._panels: dict[int, IndexedPanel] = {}
        self._cells: dict[int, list[Listing]] = {}
        self._reads: int = earlier._reads if earlier else 0
        self._unlisted: Sequence[Listing] | None = (
            None  # What a cell that was not read holds: None is unknown.
        )
        self._all: list[IndexedPanel] | None = None
        self._all_boxes: tuple[list[IndexedPanel], Any] | None = None

    def remembered_at(self, lat: float, lon: float) -> list[IndexedPanel] | None:
        """The panels whose reach holds a position, if its cells have been read."""
        candidates: list[IndexedPanel] = []
        cells, unlisted = self._cells, self._unlisted
        for cell in cells_at(lat, lon):
            if (listed := cells.get(cell, unlisted)) is None:
                return None
            for west, south, east, north, panel in listed:
                if west <= lon <= east and south <= lat <= north and panel not in candidates:
                    candidates.append(panel)
        return candidates

    def at(self, session: Session, lat: float, lon: float) -> list[IndexedPanel]:
        """The panels whose reach holds a position."""
        if self.remembered_at(lat, lon) is None:
            self._reads += 1
            if self._reads > _READS_BEFORE_ALL:
                self.everything(session)
                self._read_cells(session, None)
                self._unlisted = ()
            else:
                self._read_cells(session, [cell for cell in cells_at(lat, lon) if cell not in self._cells])
        return self.remembered_at(lat, lon) or []

    def around(self, session: Session, box: Box) -> list[IndexedPanel]:
        """The panels whose reach meets a box that lies within ±180°."""
        if self._all is not None:
            self._all_boxes = self._all_boxes or _reaches(self._all)
            owners, reaches = self._all_boxes
        else:
            cells = or_(*(_cell.c.cell.between(first, last) for first, last in cell_ranges(box)))
            ids = session.connection().scalars(select(_cell.c.coverage_id).where(cells).distinct()).all()
            self._read_panels(session, ids)
            owners, reaches = _reaches([self._panels[id] for id in ids])
        west, south, east, north = reaches
        meeting = (west <= box.east) & (east >= box.west) & (south <= box.north) & (north >= box.south)
        return [owners[at] for at in np.flatnonzero(meeting)]

    def everything(self, session: Session) -> list[IndexedPanel]:
        """Every panel, in listing order, for work that asks about many positions."""
        if self._all is None:
            self._read(session, true())
            self._all = sorted(self._panels.values(), key=lambda panel: panel.listing_key)
        return self._all

    def _read_cells(self, session: Session, cells: Sequence[int] | None) -> None:
        query = select(_cell.c.cell, _cell.c.coverage_id)
        rows = (
            session.connection()
            .execute(query if cells is None else query.where(_cell.c.cell.in_(cells)))
            .all()
        )
        self._read_panels(session, [id for _, id in rows])
        read: dict[int, list[Listing]] = {cell: [] for cell in cells or ()}
        for cell, id in rows:
            read.setdefault(cell, []).extend(self._panels[id].listings)
        self._cells |= read

    def _read_panels(self, session: Session, ids: Sequence[int]) -> None:
        for some in batches([id for id in set(ids) if id not in self._panels]):
            self._read(session, _coverage.c.id.in_(some))
            if not all(id in self._panels for id in some):
                raise ChartdbError(
                    "The coordinate index is damaged; run `chartdb check`, then `chartdb reindex`."
                )

    def _read(self, session: Session, scope: ColumnElement[bool]) -> None:
        connection = session.connection()
        days = _publication.c.in_force_from, _publication.c.in_force_until
        overprints = defaultdict(list)
        for row in connection.execute(
            select(_kind.c.chart_id, _kind.c.code, *days)
            .join_from(_kind, _publication)
            .where(
                _kind.c.role == "overprint", _kind.c.chart_id.in_(select(_coverage.c.chart_id).where(scope))
            )
            .order_by(_kind.c.listing_order)
        ):
            overprints[row.chart_id].append((row.code, _span(row)))
        shown = ("chart_id", "title", "title_en", "title_ja", "title_kana", "scale", "datum", "irregular")
        for row in connection.execute(
            select(_entry, _chart.c.number, _chart.c.int_number, _kind.c.code, *days)
            .add_columns(
                _publication.c.label, _publication.c.published, *(_coverage.c[name] for name in shown)
            )
            .join_from(_entry, _coverage)
            .join_from(_coverage, _kind)
            .join_from(_coverage, _publication)
            .join_from(_kind, _chart)
            .where(scope)
        ):
            id, its_overprints = row.coverage_id, overprints.get(row.chart_id, ())
            if id not in self._panels:
                known = self._earlier.pop(id, None)
                is_unchanged = known and known.made_from == (tuple(row), its_overprints)
                self._panels[id] = known if known and is_unchanged else IndexedPanel(row, its_overprints)


def _span(row: Any) -> Span:
    return row.in_force_from or date.min, row.in_force_until or date.max


def _reaches(panels: Sequence[IndexedPanel]) -> tuple[list[IndexedPanel], Any]:
    owners = [panel for panel in panels for _ in panel.reach]
    return owners, np.array([box for panel in panels for box in panel.reach]).reshape(-1, 4).T.copy()
