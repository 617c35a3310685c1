"""The answers of `find`, for one position and for a table of them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from chartdb.charts.retrieval.hits import Found, Hit
from chartdb.charts.retrieval.lookup import Lookup
from chartdb.charts.retrieval.sweep import Sweep
from chartdb.formats.positions import Positions
from chartdb.geo.positions import Position
from chartdb.rendering.language import Message
from chartdb.rendering.report import Report, Section, Value, scale_of

HIT_HEADINGS = (
    "Chart",
    "Plan",
    "Scale",
    "Title",
    "INT",
    "Edition",
    "Datum",
    "Plotting",
    "Overprints",
    "Missed by (m)",
    "Remark",
)
FLAT_HIT_HEADINGS = (
    "match",
    "number",
    "plan",
    "scale",
    "title",
    "int_number",
    "edition",
    "datum",
    "plotting",
    "overprints",
    "distance_m",
    "remark",
)
POSITION_HEADINGS = ("id", "lat", "lon", "number", "plan", "scale", "title")


def hit_cells(hit: Hit) -> list[Value]:
    edition = " of ".join(filter(None, (hit.edition, hit.edition_date)))
    return [
        *(
            hit.number,
            hit.plan,
            scale_of(hit.scale),
            hit.title,
            hit.int_number,
            edition,
            hit.datum,
            hit.plotting,
        ),
        *(", ".join(hit.overprints), hit.distance_m, hit.remark and Message(hit.remark)),
    ]


def panel_cells(hit: Hit) -> tuple[Value, ...]:
    return hit.number, hit.plan, scale_of(hit.scale), hit.title


def flat_hit_rows(found: Found) -> list[list[Value]]:
    return [
        ["near" if hit.distance_m is not None else "hit", *hit_cells(hit)]
        for hit in found.charts + found.near
    ]


def found_report(position: Position, found: Found) -> Report:
    where = {"lat": position.lat, "lon": position.lon}
    return Report(
        f"Charts at {position}",
        [
            Section(
                f"Charts at {position}", HIT_HEADINGS, map(hit_cells, found.charts), "No chart covers it."
            ),
            Section("Near misses", HIT_HEADINGS, map(hit_cells, found.near)),
        ],
        data=lambda: {"position": where, **found.as_json()},
        flat=Section("", FLAT_HIT_HEADINGS, flat_hit_rows(found)),
    )


def positions_report(lookup: Lookup, positions: Positions) -> Report:
    """Near misses cost more than hits, so they are found only for the formats that show them."""
    sweep, panels = Sweep(positions.lats, positions.lons), lookup.panels()
    pairs = sweep.pairs(panels, lookup.day)

    def rows() -> Iterator[Sequence[Value]]:
        uncharted = np.flatnonzero(np.bincount(pairs.position, minlength=len(positions.ids)) == 0)
        position = np.concatenate([pairs.position, uncharted])
        order = np.argsort(position, kind="stable")
        panel = np.concatenate([pairs.panel, np.full(len(uncharted), -1)])[order]
        cells = map(panel_cells, pairs.hits)
        where = np.array([positions.ids, positions.lats.tolist(), positions.lons.tolist()], object)
        what = np.array([*cells, (None,) * 4], object).T
        yield from zip(*where[:, position[order]], *what[:, panel], strict=True)

    def misses() -> Iterator[tuple[int, Hit]]:
        near, metres = sweep.near(panels, lookup.day, positions.doubts_m)
        found = zip(near, metres.round(1).tolist(), strict=True)
        yield from sorted(
            ((at, replace(hit, distance_m=m)) for (at, hit), m in found), key=lambda pair: pair[0]
        )

    def data() -> dict[str, Any]:
        answers: list[dict[str, Any]] = [
            {"id": id, "position": {"lat": lat, "lon": lon}, "charts": [], "near": []}
            for id, lat, lon in zip(
                positions.ids, positions.lats.tolist(), positions.lons.tolist(), strict=True
            )
        ]
        hits = [hit.as_json() for hit in pairs.hits]
        for at, panel in zip(pairs.position.tolist(), pairs.panel.tolist(), strict=True):
            answers[at]["charts"].append(hits[panel])
        for at, hit in misses():
            answers[at]["near"].append(hit.as_json())
        return {"positions": answers}

    def near_rows() -> Iterator[Sequence[Value]]:
        for at, hit in misses():
            yield [positions.ids[at], *panel_cells(hit), hit.plotting, hit.distance_m]

    found = (pairs.hits[at] for at in np.unique(pairs.panel).tolist())
    states = ([hit.number, hit.plan, hit.datum, hit.plotting] for hit in found)
    return Report(
        "Charts at each position",
        [
            Section("Charts", POSITION_HEADINGS, rows(), "The file holds no positions."),
            Section("Datums of these charts", ("number", "plan", "datum", "plotting"), states),
            Section("Near misses", ("id", *POSITION_HEADINGS[3:], "plotting", "distance_m"), near_rows()),
        ],
        data,
    )
