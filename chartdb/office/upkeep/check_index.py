"""The coordinate index and the days in force, against what the chart file gives."""

import math
from collections.abc import Iterator
from typing import Any

import shapely
from sqlalchemy import select
from sqlalchemy.orm import Session

from chartdb.charts.models import Publication
from chartdb.charts.retrieval.grid import cells_for
from chartdb.geo.plane import boxes_of
from chartdb.office.upkeep.derived import Derived, derive, index_in
from chartdb.office.upkeep.findings import Finding

# Other versions of GEOS and PROJ differ in the last digits. This is about a centimetre.
_SAME_GROUND_DEGREES = 1e-7
# A millimetre of margin, and one unit of the last figure that a shift is rounded to.
_SAME_WITHIN = {"margin_m": 1e-3, "shift_lat": 1.5e-4, "shift_lon": 1.5e-4}


def index(session: Session) -> Iterator[Finding]:
    ends = dict(session.execute(select(Publication.id, Publication.in_force_until)).all())
    for derived in derive(session):
        if isinstance(derived, Finding):
            yield derived
            continue
        for id, (name, end) in derived.ends.items():
            if ends[id] != end:
                stored, due = (f"until {day}" if day else "with no end" for day in (ends[id], end))
                yield Finding(f"chart {name}", f"An edition is held in force {stored}, but should be {due}.")
        yield from _panels(session, derived)


def _panels(session: Session, derived: Derived) -> Iterator[Finding]:
    entries, cells = index_in(session, list(derived.numbers))
    for id, number in derived.numbers.items():
        stored, due, subject = entries.get(id), derived.entries.get(id), f"chart {number}"
        if stored is None or due is None:
            if stored != due:
                yield Finding(subject, f"It {'is missing from' if due else 'does not belong in'} the index.")
        elif wrong := [name for name in due if not _is_same(name, stored[name], due[name])]:
            yield Finding(subject, f"Its index entry has the wrong {' and '.join(wrong)}.")
        elif cells[id] != derived.cells[id] and cells[id] != _cells_of(stored):
            yield Finding(subject, "It is not listed in the right cells of the index.")


def _is_same(name: str, stored: Any, due: Any) -> bool:
    if stored == due:
        return True
    if name == "ground" and isinstance(stored, bytes):
        ground = shapely.from_wkb(stored, on_invalid="ignore")
        if ground is None or not ground.is_valid or shapely.get_dimensions(ground) != 2:
            return False
        return bool(ground.hausdorff_distance(shapely.from_wkb(due)) <= _SAME_GROUND_DEGREES)
    are_figures = name in _SAME_WITHIN and isinstance(stored, float) and isinstance(due, float)
    return are_figures and math.isclose(stored, due, abs_tol=_SAME_WITHIN[name])


def _cells_of(entry: dict[str, Any]) -> set[int]:
    """A last digit can tip an edge into the next cell, so an entry is also right with its own cells."""
    boxes = [box.grown(entry["margin_m"]) for box in boxes_of(shapely.from_wkb(entry["ground"]))]
    return {cell for box in boxes for piece in box.folded() for cell in cells_for(piece)}
