"""The charts of a route, as a report with a map."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

import shapely

from chartdb.charts.retrieval.hits import Hit
from chartdb.geo.positions import Position, format_position
from chartdb.rendering.language import Bilingual, Phrase
from chartdb.rendering.maps.drawing import Feature, draw_map, view_of
from chartdb.rendering.report import Report, Section, Value, scale_of
from chartdb.voyages.passage import Passage, Stretch

_MOST_MARKED = 30


def passage_report(passage: Passage, with_map: bool = True) -> Report:
    charts: list[list[Value]] = [
        [
            *_named(each.hit),
            *(_miles(start), _miles(end), Phrase(each.hit.tier or "")),
            None if each.is_on_track else Phrase("beside the track"),
        ]
        for start, end, each in sorted(
            ((*span, each) for each in passage.charts for span in each.stretches),
            key=lambda row: round(row[0], 3),
        )
    ]
    notices = [
        [each["label"], each["title"], ", ".join(each["charts"]), each["expires_on"], each["touches_route"]]
        for each in passage.notices
    ]
    sections = [
        Section(
            "Charts in order of passage",
            ("Chart", "Plan", "Title", "Scale", "From mile", "To mile", "Tier", "Remark"),
            charts,
            "None.",
            _map(passage) if with_map else "",
        ),
        _stretches("Stretches on no chart", passage.gaps),
        _stretches("Stretches on a small scale only", passage.small_scale_only),
        Section(
            "Charts just missed",
            ("Chart", "Plan", "Title", "Scale", "Missed by (m)"),
            [[*_named(hit), round(hit.distance_m or 0)] for hit in passage.near],
        ),
        Section(
            "T and P in force", ("Notice", "Title", "Charts", "Expires", "On the route"), notices, "None."
        ),
        _waypoints(passage),
    ]
    notes = [
        Phrase("As of {date}.", date=passage.day),
        Phrase(
            "The route is {miles} nautical miles long. A small scale is one below {scale}.",
            miles=f"{passage.miles[-1]:,.1f}",
            scale=f"1:{passage.small_scale:,}",
        ),
        Phrase(
            "Each leg is searched on both sides to its wider cross-track limit, or to the margin if more."
        ),
        Phrase("Turning circles, depths, speeds and schedules are not used."),
    ]
    title = Phrase("Charts for the route {name}", name=passage.route.name)
    return Report(title, sections, lambda: passage_json(passage), notes, office=passage.office)


def passage_json(passage: Passage) -> dict[str, Any]:
    return {
        "name": passage.route.name,
        "date": passage.day,
        "length_nm": round(passage.miles[-1], 3),
        "margin_nm": passage.margin_nm,
        "charts": [
            each.hit.as_json()
            | {
                "enter_nm": round(each.enter_nm, 3),
                "leave_nm": round(each.leave_nm, 3),
                "stretches": [{"from_nm": round(a, 3), "to_nm": round(b, 3)} for a, b in each.stretches],
                "on_track": each.is_on_track,
            }
            for each in passage.charts
        ],
        "near": [hit.as_json() for hit in passage.near],
        "gaps": list(map(_stretch_json, passage.gaps)),
        "small_scale_only": list(map(_stretch_json, passage.small_scale_only)),
        "notices": passage.notices,
        "waypoints": [
            {"name": each.name, **_position_json(each.position), "at_nm": round(miles, 3)}
            for each, miles in zip(passage.route.waypoints, passage.miles, strict=True)
        ],
    }


def _position_json(position: Position) -> dict[str, float]:
    return {"lat": position.lat, "lon": position.lon}


def _stretch_json(stretch: Stretch) -> dict[str, Any]:
    return {
        "from_nm": round(stretch.from_nm, 3),
        "to_nm": round(stretch.to_nm, 3),
        "start": _position_json(stretch.start),
        "end": _position_json(stretch.end),
    }


def _named(hit: Hit) -> list[Value]:
    return [hit.number, hit.plan, Bilingual(hit.title, hit.title_ja), scale_of(hit.scale)]


def _miles(miles: float) -> Decimal:
    return Decimal(f"{miles:.2f}")


def _stretches(title: str, stretches: Sequence[Stretch]) -> Section:
    rows: list[list[Value]] = [
        [_miles(each.from_nm), _miles(each.to_nm), format_position(each.start), format_position(each.end)]
        for each in stretches
    ]
    return Section(title, ("From mile", "To mile", "From position", "To position"), rows, "None.")


def _waypoints(passage: Passage) -> Section:
    rows: list[list[Value]] = []
    for number, (each, miles) in enumerate(zip(passage.route.waypoints, passage.miles, strict=True), 1):
        width = _miles(max(passage.margin_nm, each.port_nm, each.starboard_nm))
        leg: list[Value] = [Phrase("great circle") if each.is_great else Phrase("rhumb line"), width]
        rows.append(
            [number, each.name, format_position(each.position), _miles(miles), *(leg if rows else [None] * 2)]
        )
    return Section(
        "Waypoints", ("Waypoint", "Name", "Position", "At mile", "Leg to it", "Miles each side"), rows
    )


def _map(passage: Passage) -> str:
    features = [
        Feature(passage.grounds[each.hit.name], "chart", each.hit.name, each.hit.title)
        for each in passage.charts
    ]
    features.append(Feature(passage.corridor, "shape"))
    marked = list(enumerate(passage.route.waypoints, 1))
    for number, each in marked if len(marked) <= _MOST_MARKED else (marked[0], marked[-1]):
        point = shapely.Point(each.position.lon, each.position.lat)
        features.append(Feature(point, "shape", f"WP{number}", each.name))
    return draw_map(features, view_of([passage.corridor]), height=440)
