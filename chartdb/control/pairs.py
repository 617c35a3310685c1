"""The same points in two frames: from one table of pairs, or from two tables joined by id."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from chartdb.control.cells import COORDINATES, ID_NAMES, is_cartesian, read_vector, warnings_of
from chartdb.errors import ChartdbError, Problem, UsageError
from chartdb.formats import values
from chartdb.formats.source import Source
from chartdb.formats.tables import Layout, ReadOptions, Row, Table, read_tables
from chartdb.geo.cartesian import WGS84, Geodetic, to_cartesian, to_geodetic
from chartdb.geo.datums import Ellipsoid
from chartdb.geo.distance import Floats
from chartdb.text import squash

_KEYS = {"id": (*ID_NAMES, "name", "名称", "点名"), "set": ("group", "campaign")}
_FORMS = (("x", "y", "z"), ("lat", "lon"))
_SIDES = ("from_", "to_")
_SOURCE_WORDS, _TARGET_WORDS = ("from", "source", "src", "old"), ("to", "target", "dst", "new", "2", "wgs84")


class _PairLayout(Layout):
    """Also knows columns named after their frames, as tokyo_lat and wgs84_lat or x1 and x2 are."""

    def candidates(self, headings: Sequence[str], mapping: Mapping[str, str]) -> dict[str, list[str]]:
        frames = _frames_among(headings)
        if len(frames) != 2:
            return super().candidates(headings, mapping)
        guessed = {
            side + field: heading
            for side, columns in zip(_SIDES, frames, strict=True)
            for field, heading in columns.items()
            if heading not in mapping.values()
        }
        return super().candidates(headings, guessed | dict(mapping))


_ONE_FRAME = Layout(_KEYS | COORDINATES, required=[("id", *form) for form in _FORMS])
_TWO_FRAMES = _PairLayout(
    _KEYS
    | {
        side + field: [side + name for name in names]
        for side in _SIDES
        for field, names in COORDINATES.items()
    },
    required=[
        [*(f"from_{f}" for f in one), *(f"to_{f}" for f in other)] for one in _FORMS for other in _FORMS
    ],
)


@dataclass(frozen=True)
class Pairs:
    """`frames` are what the user's files call the source and the target."""

    ids: list[str]
    source: Floats
    target: Floats
    frames: tuple[str, str]
    has_heights: bool
    unmatched: list[str]
    warnings: list[Problem]


def read_pairs(
    files: Sequence[Source],
    options: ReadOptions,
    ellipsoids: tuple[Ellipsoid | None, Ellipsoid],
    chosen_set: str | None = None,
    reverse: bool = False,
) -> Pairs:
    """`ellipsoids` are those of the source and the target, after any reversal."""
    by_file = [read_tables(file, _TWO_FRAMES if len(files) == 1 else _ONE_FRAME, options) for file in files]
    tables = [table for each in by_file for table in each]
    if chosen_set and not any("set" in table.headings for table in tables):
        raise UsageError("--set needs a column called set; name yours with --map set=COLUMN.")
    rows = [_rows_by_id(each, chosen_set) for each in by_file]
    if len(files) == 1:
        sides = [(_frame_name(tables[0], prefix), prefix, rows[0]) for prefix in _SIDES]
    else:
        sides = [(file.name, "", each) for file, each in zip(files, rows, strict=True)]
    if reverse:
        sides.reverse()
    vectors, has_heights = [], True
    for (name, prefix, points), ellipsoid in zip(sides, ellipsoids, strict=True):
        geodetic = [row for row in points.values() if not is_cartesian(row, prefix)]
        if geodetic and not ellipsoid:
            raise UsageError(f"Say which ellipsoid the latitudes of {name} are on, like --ellipsoid bessel.")
        has_heights &= all(row.has(prefix + "height_m") for row in geodetic)
        vectors.append({id: read_vector(row, ellipsoid or WGS84, prefix) for id, row in points.items()})
    warnings = warnings_of(tables)
    ids = [id for id in vectors[0] if id in vectors[1]]
    unmatched = sorted(vectors[0].keys() ^ vectors[1].keys())
    source, target = (np.array([side[id] for id in ids]) for side in vectors)
    if not has_heights:  # Heights on one side alone would pass for a shift.
        source, target = _at_no_height(source, ellipsoids[0] or WGS84), _at_no_height(target, ellipsoids[1])
    return Pairs(ids, source, target, (sides[0][0], sides[1][0]), has_heights, unmatched, warnings)


def _at_no_height(points: Floats, ellipsoid: Ellipsoid) -> Floats:
    return np.array([to_cartesian(Geodetic(*to_geodetic(xyz, ellipsoid)[:2]), ellipsoid) for xyz in points])


def _rows_by_id(tables: Sequence[Table], chosen_set: str | None) -> dict[str, Row]:
    rows = [row for table in tables for row in table]
    sets = [values.shown(row.cell("set")) for row in rows]
    listed = ", ".join(name or "(blank)" for name in dict.fromkeys(sets))
    if chosen_set and any(sets):
        rows = [row for row, name in zip(rows, sets, strict=True) if name.casefold() == chosen_set.casefold()]
        if not rows:
            raise ChartdbError(f"{tables[0].place.file} has no set {chosen_set}; it has {listed}.")
    elif len(set(sets)) > 1:
        raise ChartdbError(f"{tables[0].place.file} holds the sets {listed}. Choose one with --set.")
    by_id: dict[str, Row] = {}
    for number, row in enumerate(rows, 1):
        row.subject = row.read("id", values.code, required=row.has("id")) or str(number)
        if by_id.setdefault(row.subject, row) is not row:
            row.refuse("id", f"Point {row.subject} is given twice. Remove one.", "duplicate")
    return by_id


def _frames_among(headings: Sequence[str]) -> list[dict[str, str]]:
    """The headings of each frame that has a whole position, source first."""
    frames: dict[str, dict[str, str]] = {}
    for heading in headings:
        key = squash(heading)
        for field, names in COORDINATES.items():
            for name in map(squash, (field, *names)):
                for frame in {key.removesuffix(name), key.removeprefix(name)} - {key}:
                    frames.setdefault(frame, {}).setdefault(field, heading)
    whole: dict[frozenset[str], str] = {}
    for frame in sorted(frames, key=len):  # x_m is X of the frame "", not also of a frame "m".
        if form := next((form for form in _FORMS if set(form) <= frames[frame].keys()), None):
            whole.setdefault(frozenset(frames[frame][field] for field in form), frame)

    def order(frame: str) -> tuple[int, int]:
        return (frame in _TARGET_WORDS) - (frame in _SOURCE_WORDS), min(
            map(headings.index, frames[frame].values())
        )

    return [frames[frame] for frame in sorted(whole.values(), key=order)]


def _frame_name(table: Table, prefix: str) -> str:
    headings = [heading for field, heading in table.headings.items() if field.startswith(prefix)]
    first_words = {re.split("[_ ]", heading)[0] for heading in headings}
    return first_words.pop() if len(first_words) == 1 else "/".join(headings)
