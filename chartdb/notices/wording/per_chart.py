"""One panel's own correction: what falls on it, on its datum, as finely as its scale can show."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from chartdb.charts.retrieval.hits import Hit
from chartdb.geo.datums import WGS84, Datum
from chartdb.geo.positions import NAUTICAL_MILE_M, Position, metres_apart
from chartdb.geo.shapes import Shape
from chartdb.notices.extraction.finding import Extracted
from chartdb.notices.extraction.plotting import decimals_for, plots_of
from chartdb.notices.reader import read_text
from chartdb.notices.wording.instructions import Instruction, proposed
from chartdb.rendering.language import Phrase

Line = dict[str, Any]
"""One instruction on one panel, as JSON:

`verb`, `words`, `kind`, `radius_m`, `is_cut`, and `runs` of points.
"""

_LEADS = {
    "line": "joining",
    "area": "bounded by",
    "circle": "within {radius} of",
    "band": "within {radius} of the line joining",
}


class _Point(NamedTuple):
    position: Position
    is_on_border: bool = False


class Row(NamedTuple):
    """A line of print. `position` never breaks."""

    verb: str
    words: str
    position: str = ""
    remark: str = ""


def correction_on(notice: Extracted, instructions: Sequence[Instruction], hit: Hit) -> list[Line]:
    touching, ground = set(notice.shapes_on(hit)), notice.grounds.get(hit.name)
    datum = notice.datums.of_chart(hit.datum)
    lines: list[Line] = []
    for instruction in instructions:
        shapes = {
            n: notice.content.shapes[n - 1] for n in instruction.shapes if n <= len(notice.content.shapes)
        }
        if ground is None or touching.isdisjoint(shapes):
            continue
        # A near miss is on the chart only by the editor's choice, so nothing is cut from it.
        within = ground if hit.distance_m is None else None
        for verb, kind, radius_m, runs, is_cut in _parts(instruction, shapes, touching, within):
            line: Line = {
                "verb": verb,
                "words": instruction.words,
                "kind": kind,
                "radius_m": radius_m,
                "is_cut": is_cut,
            }
            line["is_guess"] = instruction.basis == "guess"
            line["runs"] = [_plotted(run, datum, hit.scale, kind != "move") for run in runs]
            # A move too small for this scale to show is none.
            if line not in lines and not (
                kind == "move" and len({each["text"] for each in line["runs"][0]}) == 1
            ):
                lines.append(line)
    return lines


def lines_in(wording: str) -> list[Line]:
    """What an editor's own wording draws. It is on the chart's datum already."""
    content = read_text(wording)
    return [
        {"verb": verb, "words": each.words, "kind": kind, "radius_m": radius_m, "is_cut": False}
        | {"runs": [_plotted(run, WGS84, None, each_once=False) for run in runs]}
        for each in proposed(content, "")
        for verb, kind, radius_m, runs, _ in _parts(
            each, {n: content.shapes[n - 1] for n in each.shapes}, set(each.shapes), None
        )
    ]


def rows_of(lines: Sequence[Line]) -> Iterator[Row]:
    """In the reader's language. A verb stands once over the lines that share it, and a guess is no order."""
    last: tuple[str, ...] = ("",)
    for line in lines:
        now = "See text" if line.get("is_guess") else line["verb"], line["words"], (kind := line["kind"])
        verb = Phrase(now[0]).translated() if now[0] != last[0] else ""
        words, last = "" if now == last and kind == "point" else line["words"], now
        if line["runs"] and (kind in _LEADS or line["radius_m"]):
            words = (
                re.sub(r"(?i),? *(?:of )?radius:? *[0-9.]+ *\w*$", "", words) if line["radius_m"] else words
            )
            lead = (
                "within {radius} of the area bounded by"
                if kind == "area" and line["radius_m"]
                else _LEADS[kind]
            )
            words = (
                Phrase("{words}, {lead}:", words=words, lead=Phrase(lead, radius=_length(line["radius_m"])))
                .translated()
                .lstrip(", 、")
            )
        for run in line["runs"]:
            for at, point in enumerate(run):
                remark = (
                    ("from", "to")[at > 0] if kind == "move" else "border" if point["is_on_border"] else ""
                )
                yield Row(verb, words, point["text"], remark and f"({Phrase(remark).translated()})")
                verb, words = "", ""
            words = Phrase("and").translated()
        if not line["runs"]:
            yield Row(verb, line["words"], "", Phrase("(covers the whole panel)").translated())
        elif line["is_cut"]:
            yield Row("", Phrase("Cut at the border: it goes on beyond this panel.").translated())


def in_words(lines: Sequence[Line]) -> str:
    return "\n".join(" ".join(filter(None, row)) for row in rows_of(lines))


def _length(metres: float) -> str:
    miles = metres / NAUTICAL_MILE_M
    return f"{miles:g} M" if abs(miles - round(miles, 2)) < 1e-6 else f"{metres:,.0f} m"


def _parts(
    instruction: Instruction, shapes: dict[int, Shape], touching: set[int], ground: BaseGeometry | None
) -> Iterator[tuple[str, str, float, list[list[_Point]], bool]]:
    ends = [position for shape in shapes.values() for position in shape.positions]
    if instruction.verb == "Move" and len(ends) == 2 and not any(shape.radius_m for shape in shapes.values()):
        # What moves onto a panel is new to it, and what moves off it is gone.
        on = [end for end in ends if ground is None or _covers(ground, end)]
        verb = "Move" if len(on) == 2 else "Delete" if on == ends[:1] else "Insert"
        if on:
            yield verb, "move" if verb == "Move" else "point", 0.0, [list(map(_Point, on))], False
        return
    for number, shape in shapes.items():
        if number in touching:
            runs, is_cut = [list(map(_Point, shape.positions))], False
            if ground is not None and not ground.covers(_drawn(shape)):
                is_cut = shape.kind != "point"
                if shape.kind in ("line", "area") and not shape.radius_m and not shape.crosses_itself:
                    cut = _cut(shape, ground)
                    # Only a wider search may have reached the panel, and then there is nothing to cut.
                    runs = cut if cut or _drawn(shape).intersects(ground) else runs
            yield instruction.verb, shape.kind, shape.radius_m, runs, is_cut


@lru_cache(256)
def _drawn(shape: Shape) -> BaseGeometry:
    return shape.drawn()


@lru_cache(256)
def _edges(shape: Shape) -> tuple[list[tuple[Position, Position]], Any]:
    ends = list(pairwise([*shape.positions, *shape.positions[: shape.kind == "area"]]))
    return ends, np.array([Shape("line", pair).core() for pair in ends], object)


def _covers(ground: BaseGeometry, position: Position) -> bool:
    return bool(shapely.intersects_xy(ground, position.lon, position.lat))


def _cut(shape: Shape, ground: BaseGeometry) -> list[list[_Point]]:
    """The stretches of a line, or of an area's limit, that lie on the panel."""
    ends, edges = _edges(shape)
    runs: list[list[_Point]] = []
    for at in np.flatnonzero(shapely.intersects(ground, edges)).tolist():
        for piece in _pieces(edges[at] & ground, *ends[at]):
            if runs and metres_apart(runs[-1][-1].position, piece[0].position) < 0.5:
                # The meridian of 180° parts an edge without being a border.
                runs[-1] = runs[-1][: len(runs[-1]) - piece[0].is_on_border] + piece[1:]
            else:
                runs.append(piece)
    if len(runs) > 1 and runs[-1][-1] == runs[0][0]:
        runs[0] = runs.pop()[:-1] + runs[0]
    return runs


def _pieces(on_panel: BaseGeometry, start: Position, end: Position) -> list[list[_Point]]:
    def point(lon: float, lat: float) -> _Point:
        own = next((each for each in (start, end) if metres_apart(each, Position(lat, lon)) < 0.5), None)
        return _Point(own or Position(lat, lon), own is None)

    def along(each: _Point) -> float:
        return metres_apart(start, each.position)

    parts = [shapely.get_coordinates(part).tolist() for part in shapely.get_parts(on_panel)]
    pieces = [sorted((point(*part[0]), point(*part[-1])), key=along) for part in parts if part]
    return sorted(pieces, key=lambda piece: along(piece[0]))


def _plotted(run: Sequence[_Point], datum: Datum, scale: int | None, each_once: bool) -> list[dict[str, Any]]:
    [plots] = plots_of([Shape("point", tuple(point.position for point in run))], datum, decimals_for(scale))
    return [
        {"lat": plot.lat, "lon": plot.lon, "text": plot.text, "is_on_border": point.is_on_border}
        for at, (plot, point) in enumerate(zip(plots, run, strict=True))
        if not (each_once and at and plot.text == plots[at - 1].text)
    ]
